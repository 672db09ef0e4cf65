"""VFA-2S takes the route with the best mean score. VFA-CF lets each scenario's best route vote."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from solver.base.arrays import Floats
from solver.base.clock import Clock
from solver.policies import myopic_exact
from solver.policies.protocol import Choice, ScoredAction
from solver.policies.vfa import decomposition, full_model
from solver.policies.vfa.characterization import nothing_to_wait_for
from solver.policies.vfa.valuation import Valuation
from solver.problem import Problem
from solver.routing.exact import mip
from solver.routing.exact.one_trip import best_trip
from solver.routing.exact.orienteering import Orienteer
from solver.routing.folding import back_by
from solver.routing.model import Route
from solver.routing.timetable import leaving_now
from solver.schema import Options


@dataclass(frozen=True)
class Solved:
    route: Route
    objective: float
    weighed: list[Route]
    proven: bool


Method = Callable[[Valuation, Orienteer, Route, Options], Solved]


def two_stage(problem: Problem, options: Options, clock: Clock) -> Choice:
    return _choose(_two_stage, problem, options, clock)


def consensus(problem: Problem, options: Options, clock: Clock) -> Choice:
    return _choose(_consensus, problem, options, clock)


def _choose(method: Method, problem: Problem, options: Options, clock: Clock) -> Choice:
    van = problem.vans[0]
    all_here = not len(problem.inbound_nodes)
    has_room = (problem.stops.size.sum(axis=0) <= problem.stops.room(van)).all()
    one_trip = has_room and back_by(problem.stops, van) == van.deadline
    if len(problem.stops) == 1 or (options.partial_characterization and all_here and one_trip):
        return _at_once(problem, myopic_exact.choose(problem, options, clock))
    valuation = Valuation(problem, options)
    orienteer = Orienteer(valuation.stops, van, options, clock)
    fullest = orienteer.find(van.deadline)
    holds: bool | None = False
    if options.partial_characterization:
        route = tuple(valuation.nodes[list(fullest)].tolist())
        holds = nothing_to_wait_for(problem, route, options, clock)
        if holds:
            return _at_once(problem, Choice({0: route}, problem.stops.worth(route), proven=True))
    solved = method(valuation, orienteer, fullest, options)
    if fullest and not solved.route and _waits_in_vain(valuation, fullest, all_here, options):
        solved = Solved(fullest, float(valuation.scores(fullest).mean()), solved.weighed, proven=False)
    others = [
        ScoredAction(
            {0: route} if route else {}, float(valuation.scores(route).mean()), valuation.outlook(route)
        )
        for route in solved.weighed
        if set(route) != set(solved.route)
    ]
    held_back = leaving_now(valuation.stops, van, fullest) if fullest and not solved.route else None
    left = frozenset(range(1, len(valuation.stops))) - set(solved.route)
    return Choice(
        {0: solved.route} if solved.route else {},
        solved.objective,
        valuation.later(solved.route),
        proven=solved.proven
        and holds is not None
        and problem.stops.by_legs_alone(van)
        and (valuation.stops.has_equal_values or not valuation.known),
        alternatives=sorted(others, key=lambda other: -other.score),
        ask_again_in=held_back.latest - problem.stops.departures.margin if held_back else None,
        given_up=frozenset() if valuation.has_room_after(solved.route) else left,
    ).renumbered(valuation.nodes)


def _waits_in_vain(valuation: Valuation, fullest: Route, all_here: bool, options: Options) -> bool:
    """Batches are optimistic: with too little on its way, waiting can only lose time."""
    if options.paper_batches:
        return all_here and options.partial_characterization
    return not valuation.pays_to_wait(fullest)


def _at_once(problem: Problem, choice: Choice) -> Choice:
    """Proposition 2 holds, so this route is all that the day has left."""
    left = frozenset(problem.known_nodes.tolist()) - set(choice.sent)
    return replace(choice, given_up=left)


def _two_stage(valuation: Valuation, orienteer: Orienteer, fullest: Route, options: Options) -> Solved:
    if _uses_mip(valuation, options):
        met, proven = full_model.solve(valuation, range(len(valuation.batches.inbound)), orienteer.clock)
        routes = list(dict.fromkeys([*(met[-1:] if proven else [*met, fullest]), ()]))
    else:
        routes = decomposition.contenders(valuation, orienteer, fullest, per_scenario=False)
        proven = orienteer.proven
    means = np.array([valuation.scores(route).mean() for route in routes])
    best = _best(valuation, routes, means)
    if _uses_mip(valuation, options):
        best = mip.shortened(best, valuation.stops, valuation.van, orienteer.clock)
    return Solved(best, float(valuation.scores(best).mean()), routes, proven)


def _consensus(valuation: Valuation, orienteer: Orienteer, fullest: Route, options: Options) -> Solved:
    scenarios = range(len(valuation.batches.inbound))
    if _uses_mip(valuation, options):
        solutions = [full_model.solve(valuation, [scenario], orienteer.clock) for scenario in scenarios]
        proven = all(done for _, done in solutions)
        offers = [[*(met[-1:] if done else [*met, fullest]), ()] for met, done in solutions]
    else:
        offers = [decomposition.contenders(valuation, orienteer, fullest, per_scenario=True)] * len(scenarios)
        proven = orienteer.proven
    scores = {route: valuation.scores(route) for route in dict.fromkeys(chain(*offers))}
    winners = [
        _best(valuation, routes, np.array([scores[route][scenario] for route in routes]))
        for scenario, routes in enumerate(offers)
    ]
    votes = np.bincount(np.fromiter(chain(*winners), int), minlength=len(valuation.stops))
    agreed = np.flatnonzero(votes >= options.consensus * len(scenarios) - 1e-9)
    ready = [
        route for route in scores if sorted(route) == agreed.tolist() and not _uses_mip(valuation, options)
    ]
    # Orienteering over the agreed parcels is their shortest tour when they all fit.
    route, routed = (
        (ready[0], True)
        if ready
        else best_trip(valuation.stops, agreed, valuation.van, options, orienteer.clock)
    )
    objective = float(np.mean([scores[winner][scenario] for scenario, winner in enumerate(winners)]))
    return Solved(route, objective, list(scores), proven and routed)


def _uses_mip(valuation: Valuation, options: Options) -> bool:
    """The paper's model has no breaks."""
    return options.backend == "mip" and valuation.stops.by_legs_alone(valuation.van)


def _best(valuation: Valuation, routes: list[Route], scores: Floats) -> Route:
    """Ties go to more parcels now, then to the shorter route, then to ids."""
    tied = [routes[number] for number in np.flatnonzero(scores >= scores.max() - 1e-9)]
    if len(tied) == 1:
        return tied[0]
    return min(tied, key=lambda route: (-len(route), valuation.return_time(route), route))
