"""The paper's objective for a fleet: what leaves now, plus the discounted batches that can follow it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.base.arrays import Bools, Floats
from solver.policies.protocol import Outlook
from solver.policies.vfa.batch_estimate import batch_duration, batch_size
from solver.policies.vfa.fleet.batching import BatchShape, Fleet, Parcels, assign_batches
from solver.policies.vfa.tuning import VFA
from solver.problem import Problem
from solver.problem.screening import screen
from solver.routing.folding import end_loads
from solver.routing.model import DEPOT, NO_ROAD, Route
from solver.routing.timetable import leaving_now
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import Options


@dataclass(frozen=True)
class Valued:
    routes: Mapping[int, Route]
    scores: Floats
    """The objective in each scenario."""
    chance: Floats
    """By node: the share of scenarios in which a batch takes it."""
    now: Outlook
    later: Outlook

    @cached_property
    def score(self) -> float:
        return float(self.scores.mean())

    @property
    def sent(self) -> Route:
        return tuple(node for route in self.routes.values() for node in route)


class FleetValuation:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.discount, stops = problem, options.discount, problem.stops
        scenarios = options.scenarios or int(np.clip(VFA.scenario_cells / len(stops) ** 2, 3, VFA.scenarios))
        self._releases = np.ascontiguousarray(problem.forecasts.sample(scenarios, options.seed))
        last_start = screen(problem).last_start + TIME_TOLERANCE
        self.shape = _shape(problem, options, self._releases <= last_start.max(axis=0))
        window_start = stops.closes - np.minimum(stops.legs[DEPOT], self.shape.fixed + self.shape.per_stop)
        window_start -= VFA.lead_share * self.shape.size * self.shape.per_stop
        on_the_way = self.shape.fixed / 2 + self.shape.size * self.shape.per_stop
        first_start = np.minimum(stops.opens - on_the_way, last_start.max(axis=0))
        self._parcels = Parcels(first_start, window_start, last_start, end_loads(stops, problem.vans[0])[0])
        urgency = np.broadcast_to(stops.closes[1:], self._releases[:, 1:].shape)
        self._orders = np.ascontiguousarray(np.lexsort((urgency, -self._releases[:, 1:])) + 1)
        # A van that stays can leave no sooner than the next decision.
        departures = stops.departures
        wait = options.max_wait + departures.margin if departures.times is None else departures.after_now()
        self._free_at = np.array([van.available_at or wait for van in problem.vans], dtype=np.float64)
        self._fleet = _fleet(problem, self.shape)
        self._driven: dict[tuple[int, Route], float] = {}
        self._valued: dict[tuple[tuple[int, Route], ...], Valued] = {}

    def of(self, routes: Mapping[int, Route]) -> Valued:
        if (key := tuple(routes.items())) not in self._valued:
            self._valued[key] = self._value(routes)
        return self._valued[key]

    def _value(self, routes: Mapping[int, Route]) -> Valued:
        stops, free_at = self.problem.stops, self._free_at.copy()
        gone = np.zeros(len(stops), dtype=bool)
        for van, route in routes.items():
            free_at[van], gone[list(route)] = self._free_after(van, route), True
        taken = assign_batches(self._fleet, self._parcels, self._releases, self._orders, gone, free_at)
        now, worth = Outlook.counted(stops, np.flatnonzero(gone).tolist()), taken @ stops.value
        later = Outlook(np.count_nonzero(taken) / len(taken), float(worth.mean()))
        return Valued(routes, now.value + self.discount * worth, taken.mean(axis=0), now, later)

    def _free_after(self, van: int, route: Route) -> float:
        if (van, route) not in self._driven:
            timing = leaving_now(self.problem.stops, self.problem.vans[van], route)
            assert timing, "only routes that fit are valued"
            self._driven[van, route] = np.inf if self.problem.vans[van].one_way else timing.back
        return self._driven[van, route]


def _shape(problem: Problem, options: Options, in_time: Bools) -> BatchShape:
    """A full batch lasts as long as the paper's.

    A shorter one still pays for loading and the way out and back.
    """
    size = batch_size(problem, options.batch_size)
    duration = batch_duration(problem, size, options, in_time)
    size = min(size, len(problem.stops) - 1)
    there_and_back = (problem.stops.drive[DEPOT] + problem.stops.drive[:, DEPOT])[1:]
    reachable = there_and_back[there_and_back < NO_ROAD]
    fixed = min(
        problem.stops.loading + VFA.stem_share * (reachable.mean() if len(reachable) else 0),
        VFA.stem_share * duration,
    )
    return BatchShape(size, float(fixed), float(duration - fixed) / size)


def _fleet(problem: Problem, shape: BatchShape) -> Fleet:
    """Each van's batches are driven at its pace, and have no more stops than its range allows."""
    stops = problem.stops
    deadline, pace, max_trip = np.array(
        [(van.deadline, van.pace, van.max_trip) for van in problem.vans]
    ).T.copy()
    one_way = np.array([van.one_way for van in problem.vans])
    stem = np.minimum(pace / (1 + one_way) * (shape.fixed - stops.loading), VFA.stem_share * max_trip)
    per_stop = shape.per_stop + (pace - 1) * max(
        shape.per_stop - (stops.service + stops.parking)[1:].mean(), 0
    )
    size = ((max_trip - stem) // per_stop).clip(1, shape.size).astype(np.int64)
    room = np.array([end_loads(stops, van)[1] for van in problem.vans])
    return Fleet(deadline, one_way, room, size, stops.loading + stem, per_stop, stops.departures.sure_windows)
