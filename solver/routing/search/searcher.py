"""The search as Python sees it: a set of stops prepared once, then searched under many conditions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, Records
from solver.clock import Clock
from solver.routing.model import DEPOT, NO_ROAD, TIME_SLACK, Route, Stops, Trip, Van
from solver.routing.reach import detours, shortest_times
from solver.routing.search.anneal import anneal_all
from solver.routing.search.layout import STOP, VAN, Network, Nodes

NEIGHBOURS = 64
# Temperatures, as shares of the prize for an average stop.
HOT, COLD = 1.0, 0.05
# A parcel of no value is still worth taking when it costs no other its place.
_LEAST_VALUE = 1e-6
# Iterations times stops between two looks at the clock: a few milliseconds.
_WORK_PER_CALL = 150_000


@dataclass(frozen=True)
class Found:
    """One row for each search."""

    plans: Nodes
    value: Floats
    duration: Floats


class Searcher:
    def __init__(self, stops: Stops, vans: Sequence[Van], release: Floats) -> None:
        """`vans` and `release` are typical of the searches to come; they only guide the detours."""
        legs = np.ascontiguousarray(stops.legs)
        legs_into = np.ascontiguousarray(legs.T)
        round_trip = legs[DEPOT] + legs_into[DEPOT]
        shortest_trip = np.add(*shortest_times(stops))
        reachable = shortest_trip[1:][shortest_trip[1:] < NO_ROAD]
        self.stop_prize = float(reachable.mean() / 2) if reachable.any() else 1.0
        """What an average stop is worth in minutes of driving: the mean time from the depot."""
        self._minutes_per_value = self.stop_prize / (stops.value[1:].mean() if stops.value.any() else 1.0)
        records = np.zeros(len(stops), STOP)
        records["opens"], records["closes"], records["size"] = (
            stops.opens,
            stops.closes + TIME_SLACK,
            stops.size,
        )
        records["prize"] = np.maximum(stops.value * self._minutes_per_value, _LEAST_VALUE * self.stop_prize)
        records["round_trip"], records["shortest_trip"] = round_trip, shortest_trip
        loops = detours(stops, vans, release)
        padded = np.zeros((len(loops), max(map(len, loops), default=0)), np.int32)
        for row, loop in zip(padded, loops, strict=True):
            row[: len(loop)] = loop
        nearest = _nearest(np.minimum(legs, legs_into))
        self._network = Network(legs, legs_into, records, nearest, padded, stops.has_windows, False)
        self._size = len(stops)

    def stored(self, trips: Sequence[Trip] = ()) -> Nodes:
        """These trips as a stored plan."""
        flat = [
            node for van, route in sorted(trips, key=lambda trip: trip.van) for node in (*route, -1 - van)
        ]
        plan = np.zeros(2 * self._size, np.int32)
        plan[: len(flat)] = flat
        return plan

    def improve(
        self,
        plans: Nodes,
        releases: Floats,
        vans: Records,
        *,
        iterations: int,
        rng: np.random.Generator,
        clock: Clock,
        hot: float = HOT,
        single_trip: bool = False,
    ) -> Found:
        """Search on from each plan, which need not fit its row of `releases` and `vans`.

        Once the clock has run out, the remaining plans are only repaired and filled up.
        """
        network = self._network._replace(single_trip=single_trip)
        walks, bests, scores = plans.copy(), np.zeros(plans.shape, np.int32), np.zeros((len(plans), 2))
        per_call = _WORK_PER_CALL // (self._size + 20)
        stages = max(-(-iterations // per_call), 1)
        rows_per_call = max(per_call // (iterations + self._size // 8 + 1), 1)
        heats = self.stop_prize * hot * (COLD / hot) ** (np.arange(stages + 1) / stages)
        seeds: Ints = rng.integers(2**63, size=(stages, len(plans)))
        stage_bests, stage_scores = bests, scores
        for stage in range(stages):
            if stage:
                if clock.expired():
                    break
                stage_bests, stage_scores = np.zeros_like(bests), np.zeros_like(scores)
            for first in range(0, len(plans), rows_per_call):
                rows = slice(first, first + rows_per_call)
                anneal_all(
                    network,
                    releases[rows],
                    vans[rows],
                    walks[rows],
                    stage_bests[rows],
                    stage_scores[rows],
                    seeds[stage, rows],
                    0 if clock.expired() else iterations // stages,
                    heats[stage],
                    heats[stage + 1],
                )
            if stage:
                gain = stage_scores[:, 0] - scores[:, 0]
                tied = np.abs(gain) <= 1e-9 * scores[:, 0]
                better = np.where(tied, stage_scores[:, 1] < scores[:, 1], gain > 0)
                bests[better], scores[better] = stage_bests[better], stage_scores[better]
        return Found(bests, scores[:, 0] / self._minutes_per_value, scores[:, 1])


def plan_trips(
    stops: Stops,
    vans: Sequence[Van],
    release: Floats,
    *,
    iterations: int,
    seed: int,
    clock: Clock,
    single_trip: bool = False,
    start: Sequence[Trip] = (),
) -> list[Trip]:
    """The plan of most value, then least driving, that the search finds. An infinite release is no stop."""
    searcher = Searcher(stops, vans, release)
    found = searcher.improve(
        searcher.stored(start)[None],
        np.array([release], dtype=np.float64),
        van_records(vans)[None],
        iterations=iterations,
        rng=np.random.default_rng(seed),
        clock=clock,
        single_trip=single_trip,
    )
    return trips_of(found.plans[0])


def van_records(vans: Sequence[Van]) -> Records:
    return np.array([tuple(van) for van in vans], VAN)


def trips_of(plan: Nodes) -> list[Trip]:
    trips, route = [], []
    for node in plan[: np.flatnonzero(plan == 0)[0]].tolist():
        if node > 0:
            route.append(node)
        else:
            trips.append(Trip(-1 - node, tuple(route)))
            route = []
    return trips


def _nearest(distance: Floats) -> Nodes:
    """Overwrites `distance`."""
    np.fill_diagonal(distance, -1)
    customers = distance[:, 1:]
    if customers.shape[1] <= NEIGHBOURS:
        return (customers.argsort(axis=1, kind="stable") + 1).astype(np.int32)
    close = np.argpartition(customers, NEIGHBOURS, axis=1)[:, :NEIGHBOURS]
    order = np.take_along_axis(customers, close, axis=1).argsort(axis=1, kind="stable")
    return (np.take_along_axis(close, order, axis=1) + 1).astype(np.int32)


def first_trips(plan: Sequence[Trip], vans: Sequence[int]) -> dict[int, Route]:
    """The route with which each of these vans starts, for those that the plan uses."""
    return {van: route for van, route in reversed(plan) if van in vans}
