"""The paper's two methods, which value the future by batches: VFA-2S and VFA-CF."""

from solver.base.clock import Clock
from solver.policies.in_turn import in_turn
from solver.policies.protocol import Choice, Policy
from solver.policies.vfa import fleet, methods
from solver.problem import Problem
from solver.routing.folding import back_by
from solver.schema import Options


def _either(as_published: Policy, for_fleets: Policy) -> Policy:
    def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
        policy = as_published if _is_papers(problem) or options.in_turn else for_fleets
        return policy(problem, options, clock)

    return choose


def _is_papers(problem: Problem) -> bool:
    """One van, with no window, break or range that could bind."""
    van, stops = problem.vans[0], problem.stops
    is_free = stops.by_legs_alone(van) and not van.one_way and back_by(stops, van) == van.deadline
    return len(problem.vans) == 1 and is_free and not stops.has_windows


two_stage = _either(in_turn(methods.two_stage), fleet.two_stage)
consensus = _either(in_turn(methods.consensus), fleet.consensus)

__all__ = ["consensus", "two_stage"]
