"""Search for the plan, then spend what time is left on the bound. Both count parcels, not value."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from simulator.day import Day
from simulator.depot import Depot, ReplayError
from simulator.hindsight import relaxation
from simulator.hindsight.exact_model import solve_day
from simulator.results import Hindsight, Run
from solver import Options, RoadTable, warm_up
from solver.arrays import Floats
from solver.clock import Clock
from solver.problem import build_problem
from solver.routing.model import DEPOT, TIME_SLACK, Stops, Trip, Van
from solver.routing.search import plan_trips
from solver.schema import Parcel, Route
from solver.screening import screen

DEFAULT_TIME_LIMIT_MS = 5000
# At about 4 microseconds each, the search takes some 55% of the limit.
ITERATIONS_PER_MS = 140
MAX_ITERATIONS = 2_000_000
RESTARTS = 6
MAX_RELAXED_STOPS = 600
_WORK_PER_SECOND = 0.1


def hindsight(
    day: Day,
    *,
    roads: RoadTable | None = None,
    time_limit_ms: float = DEFAULT_TIME_LIMIT_MS,
    seed: int = 0,
    runs: Sequence[Run] = (),
) -> Hindsight:
    """The plan is never worse than any of `runs`."""
    warm_up()
    clock = Clock(time_limit_ms)
    stops, vans, release, ids, vehicles = _revealed(day, roads)
    plans: list[list[Route]] = [[], *(run.trips for run in runs)]

    def offer(plan: list[Trip]) -> None:
        depot = Depot(day, roads)
        # A plan from rounded times may not fit; the depot's own check is the judge.
        with suppress(ReplayError):
            for van, route in plan:
                depot.send_when_ready(vehicles[van], [ids[node] for node in route])
            plans.append(sorted(depot.trips, key=lambda trip: depot.minutes(trip.depart_at)))

    bound, best = len(stops) - 1, list[Trip]()
    iterations = int(min(ITERATIONS_PER_MS * time_limit_ms, MAX_ITERATIONS, 40 * len(stops) ** 3) / RESTARTS)
    for restart in range(RESTARTS):
        if _size(best) < bound:
            plan = plan_trips(stops, vans, release, iterations=iterations, seed=seed + restart, clock=clock)
            best = max(best, plan, key=_size)
    offer(best)
    if _size(best) < bound <= MAX_RELAXED_STOPS:
        plan, bound = _prove(stops, vans, release, best, clock)
        offer(plan)
    trips = max(plans, key=_served)
    return Hindsight(served=_served(trips), upper_bound=bound, proven=_served(trips) == bound, trips=trips)


def _revealed(
    day: Day, roads: RoadTable | None
) -> tuple[Stops, tuple[Van, ...], Floats, list[str], list[str]]:
    """The parcels that come in time to be delivered, their true releases, and the ids of nodes and vans."""
    depot = Depot(day, roads)
    everything = [
        Parcel.model_construct(**{key: getattr(each, key) for key in Parcel.model_fields})
        for each in day.parcels
    ]
    request = depot.request(None, Options()).model_copy(update={"known": everything, "inbound": []})
    problem, manifest = build_problem(request, roads)
    ids = ["", *(parcel.id for parcel in manifest.parcels)]
    release = np.array([0.0, *(max(depot.arrival[id] - depot.now, 0) for id in ids[1:])])
    in_time = release <= screen(problem, through_others=True).last_start.max(axis=0) + TIME_SLACK
    in_time[DEPOT] = True
    nodes = np.flatnonzero(in_time)
    stops = replace(problem.stops.subset(nodes), value=(nodes != DEPOT).astype(np.float64))
    return (
        stops,
        problem.vans,
        release[nodes],
        [ids[node] for node in nodes],
        [each.id for each in manifest.vehicles],
    )


def _prove(
    stops: Stops, vans: tuple[Van, ...], release: Floats, best: list[Trip], clock: Clock
) -> tuple[list[Trip], int]:
    closure = relaxation.shortest_legs(stops.legs)
    workload = relaxation.workload_rows(closure, vans, release)
    bound = relaxation.workload_bound(*workload)
    if len(vans) == 1:
        # Late moments leave few stops, so they are the quickest to solve and go first.
        for moment in np.unique(np.quantile(release[1:], [0, 0.25, 0.5, 0.75], method="lower"))[::-1]:
            if bound > _size(best):
                work = _WORK_PER_SECOND * clock.remaining_seconds()
                bound = min(
                    bound, relaxation.orienteering_bound(closure, vans[0], release, moment, work, clock)
                )
    if bound == _size(best):
        return best, bound
    plan, model_bound = solve_day(stops, vans, release, workload, best, clock)
    return plan, min(bound, model_bound)


def _size(plan: list[Trip]) -> int:
    return sum(len(trip.route) for trip in plan)


def _served(trips: list[Route]) -> int:
    return sum(len(trip.stops) for trip in trips)
