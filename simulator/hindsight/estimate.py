"""Search for the plan, then spend what time is left on the bound. Both count parcels, not value.

A day with costs also gets a search for its cheapest plan. On a day with variation the searches take the
times as given.
"""

from collections.abc import Sequence

import numpy as np

from simulator.days.day import Day
from simulator.days.driven import DrivenTrip, Tally
from simulator.hindsight import relaxation
from simulator.hindsight.exact_model import solve_day
from simulator.hindsight.revealed import Revealed
from simulator.results import Cheapest, Hindsight, Run
from solver import RoadTable, warm_up
from solver.base.clock import Clock
from solver.policies.planning import objective_for
from solver.routing.exact.small_day import cheapest_trips, is_small
from solver.routing.folding import as_driven_by
from solver.routing.model import Stops, Trip
from solver.routing.search import Future, Network, Objective, Searcher, stored

DEFAULT_TIME_LIMIT_MS = 5000
# At 5 to 10 microseconds each, the search takes about half of the limit.
MOVES_PER_MS = 70
MAX_MOVES = 5_000_000
MOVES_PER_STOP, MAX_STARTS = 1000, 6
LEASH = 5
MAX_RELAXED_STOPS = 600
_WORK_PER_SECOND = 0.1


def hindsight(
    day: Day,
    *,
    roads: RoadTable | None = None,
    time_limit_ms: float = DEFAULT_TIME_LIMIT_MS,
    seed: int = 0,
    margin: float = 0,
    runs: Sequence[Run] = (),
) -> Hindsight:
    """Neither plan is worse than any of `runs`. The bound holds for runs whose margin is up to `margin`."""
    warm_up()
    revealed = Revealed(day, roads, margin)
    # The searches are sized to the limit, and get a long leash so that a busy machine finds the same plans.
    clock, leash = Clock(time_limit_ms), Clock(LEASH * time_limit_ms)
    plans: list[list[DrivenTrip]] = [[], *(run.trips for run in runs)]
    stops = revealed.counted
    moves = min(MOVES_PER_MS * time_limit_ms, MAX_MOVES, 40 * len(stops) ** 3)
    if day.costs:
        # The cheapest plan is what a day with costs is judged by, so it gets most of the work.
        plans += map(revealed.driven, _cheap_plans(revealed, 0.75 * moves, seed, leash))
    best, *_ = _search(revealed, stops, Objective(), moves / (4 if day.costs else 1), seed, leash)
    plans.append(revealed.driven(best))
    bound, reached = revealed.deliverable, max(map(_served, plans))
    # A van that the roads bring home early has time that no proof on the times as given allows for.
    if day.variation is None and reached < bound and len(stops) - 1 <= MAX_RELAXED_STOPS:
        plan, bound = _prove(revealed, best, reached, clock)
        plans.append(revealed.driven(plan))
    trips, cheapest = max(plans, key=_served), None
    if day.costs:
        cost, number = min((day.cost_of(each) or 0, number) for number, each in enumerate(plans))
        cheapest = Cheapest(cost=cost, served=_served(plans[number]), trips=plans[number])
    served = _served(trips)
    return Hindsight(served=served, upper_bound=bound, proven=served == bound, trips=trips, cheapest=cheapest)


def _cheap_plans(revealed: Revealed, moves: float, seed: int, clock: Clock) -> list[list[Trip]]:
    """A few parcels are planned exactly, and else each start of the search gives a plan."""
    stops, vans, objective = revealed.stops, revealed.vans, objective_for(revealed.problem)
    if len(stops) == 1 or not is_small(stops, vans):
        return _search(revealed, stops, objective, moves, seed, clock)
    worth = Network(stops, vans, revealed.release, objective).worth
    return [cheapest_trips(stops, vans, revealed.release, worth, objective.weights, revealed.problem.minute)]


def _search(
    revealed: Revealed, stops: Stops, objective: Objective, moves: float, seed: int, clock: Clock
) -> list[list[Trip]]:
    """A plan from each start, the best first. Small days gain from several, and large ones from one."""
    if len(stops) == 1:
        return [[]]
    searcher, vans = Searcher(Network(stops, revealed.vans, revealed.release, objective)), revealed.vans
    starts, rng = (
        int(np.clip(moves / (MOVES_PER_STOP * len(stops)), 1, MAX_STARTS)),
        np.random.default_rng(seed),
    )
    found = [
        searcher.improve(stored(), Future(revealed.release), vans, moves=moves / starts, rng=rng, clock=clock)
        for _ in range(starts)
    ]
    return [each.trips for each in sorted(found, key=searcher.gain, reverse=True)]


def _prove(revealed: Revealed, best: list[Trip], reached: int, clock: Clock) -> tuple[list[Trip], int]:
    stops, vans, release = revealed.counted, revealed.vans, revealed.release
    quickest = min(vans, key=lambda van: van.pace)._replace(one_way=any(van.one_way for van in vans))
    closure = relaxation.shortest_legs(as_driven_by(stops, quickest).legs)
    workload = relaxation.workload_rows(closure, vans, release)
    bound = min(revealed.deliverable, relaxation.workload_bound(*workload))
    if len(vans) == 1:
        # Late moments leave few stops, so they are the quickest to solve and go first.
        for moment in np.unique(np.quantile(release[1:], [0, 0.25, 0.5, 0.75], method="lower"))[::-1]:
            if bound > reached:
                work = _WORK_PER_SECOND * clock.remaining_seconds()
                bound = min(
                    bound, relaxation.orienteering_bound(closure, vans[0], release, moment, work, clock)
                )
    if bound == reached:
        return best, bound
    plan, model_bound = solve_day(stops, vans, release, workload, best, clock)
    return plan, min(bound, model_bound)


def _served(trips: list[DrivenTrip]) -> int:
    return len(Tally.of(trips).delivered)
