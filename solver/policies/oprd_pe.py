"""Plan the rest of the day on mean releases, and send each first trip that is ready to leave."""

from solver.base.clock import Clock
from solver.policies.planning import Planner
from solver.policies.protocol import Choice
from solver.problem import Problem
from solver.schema import Options


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    if len(problem.stops) == 1:
        return Choice({}, 0.0, plan=[])
    planner = Planner(problem, options, clock, problem.forecasts.expected())
    day = planner.plan()
    return planner.choice(day, list(day.ready))
