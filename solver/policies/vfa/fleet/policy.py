"""Route the idle vans together, and keep the routes that are worth more than the batches they displace."""

from dataclasses import replace

import numpy as np

from solver.base.clock import Clock
from solver.policies.planning import PlannedDay, Planner, onto_previous_vans
from solver.policies.protocol import Choice, Outlook, ScoredAction
from solver.policies.vfa.fleet.router import Router
from solver.policies.vfa.fleet.valuation import FleetValuation, Valued
from solver.policies.vfa.tuning import VFA
from solver.problem import Problem
from solver.routing.model import DEPOT, Trip
from solver.routing.search import Future
from solver.schema import Options


def two_stage(problem: Problem, options: Options, clock: Clock) -> Choice:
    return _choose(problem, options, clock, by_vote=False)


def consensus(problem: Problem, options: Options, clock: Clock) -> Choice:
    return _choose(problem, options, clock, by_vote=True)


def _choose(problem: Problem, options: Options, clock: Clock, by_vote: bool) -> Choice:
    if len(problem.stops) == 1:
        return Choice({}, 0.0, proven=True)
    if options.partial_characterization and not len(problem.inbound_nodes):
        return _with_all_here(problem, options, clock)
    valuation, router = FleetValuation(problem, options), Router(problem, options, clock)
    weighed = _weigh(valuation, router, clock)
    best = max(weighed, key=lambda each: (round(each.score, 9), len(each.sent)))
    objective = best.score
    if by_vote:
        best, objective = _vote(valuation, router, weighed, options.consensus)
    others = {frozenset(each.sent): each for each in sorted(weighed, key=lambda each: each.score)}
    others.pop(frozenset(best.sent), None)
    day = onto_previous_vans(
        PlannedDay.of(problem, np.zeros(len(problem.stops)), [Trip(*each) for each in best.routes.items()])
    )
    return Choice(
        dict(day.trips),
        objective,
        best.later,
        alternatives=[
            ScoredAction(each.routes, each.score, Outlook.total([each.now, each.later]))
            for each in sorted(others.values(), key=lambda each: -each.score)
        ],
        given_up=frozenset(np.flatnonzero(problem.known & (best.chance == 0)).tolist()),
    )


def _with_all_here(problem: Problem, options: Options, clock: Clock) -> Choice:
    """There is no future to approximate, so the trips that are left are routed."""
    planner = Planner(problem, options, clock, Future(np.zeros(len(problem.stops))), share=VFA.certain_share)
    day = planner.plan()
    return replace(
        planner.choice(day),
        objective=day.outlook().value,
        later=day.outlook(day.ready, later_only=True),
        plan=None,
    )


def _weigh(valuation: FleetValuation, router: Router, clock: Clock) -> list[Valued]:
    """Waiting, and routes that spend the vans' time freely or sparingly, with poor ones dropped in turn."""
    problem, shape = valuation.problem, valuation.shape
    weighed = [valuation.of({})]
    # A parcel that no batch takes is worth all its value now. One that can wait is worth only a short detour.
    alone = shape.fixed + shape.per_stop
    own_trip = np.minimum(problem.stops.legs[DEPOT] + problem.stops.legs[:, DEPOT], problem.deadline)
    # A minute of driving counts twice in the routing: as driving, and as the van's time.
    urgent = np.maximum(VFA.urgent_trips * alone, 2.5 * own_trip) * (1 - weighed[0].chance)
    generous, sparing = VFA.generous_trips * alone, VFA.sparing_stops * shape.per_stop
    for minutes, share in [
        (generous + urgent, 1),
        (sparing + urgent, 1),
        *((sparing + urgent, each) for each in VFA.short_trips),
    ]:
        best = valuation.of(router.routes(problem.known * minutes, share))
        weighed.append(best)
        for van in sorted(best.routes, key=lambda each: problem.stops.worth(best.routes[each])):
            if clock.expired():
                break
            weighed.append(
                valuation.of({other: route for other, route in best.routes.items() if other != van})
            )
            best = max(best, weighed[-1], key=lambda each: round(each.score, 9))
    return weighed


def _vote(
    valuation: FleetValuation, router: Router, weighed: list[Valued], share: float
) -> tuple[Valued, float]:
    """Routes for the parcels that enough scenarios would send, and the mean of the scenarios' best scores."""
    weighed = sorted(weighed, key=lambda each: -len(each.sent))
    scores = np.array([each.scores for each in weighed])
    votes = np.zeros(len(valuation.problem.stops))
    for winner in scores.round(9).argmax(axis=0):
        votes[list(weighed[winner].sent)] += 1 / scores.shape[1]
    agreed = votes >= share - 1e-9
    ready = [each for each in weighed if sorted(each.sent) == np.flatnonzero(agreed).tolist()]
    if not ready:
        ready = [
            valuation.of(
                router.routes(np.where(agreed, 10 * (valuation.shape.fixed + valuation.shape.per_stop), 0.0))
            )
        ]
    return max(ready, key=lambda each: each.score), float(scores.max(axis=0).mean())
