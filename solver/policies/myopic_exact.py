"""The paper's ME: leave at once with the most that fits."""

from solver.base.clock import Clock
from solver.policies.protocol import Choice
from solver.problem import Problem
from solver.routing.exact.one_trip import best_trip
from solver.schema import Options


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    route, proven = best_trip(problem.stops, problem.known_nodes, problem.vans[0], options, clock)
    return Choice({0: route} if route else {}, problem.stops.worth(route), proven=proven)
