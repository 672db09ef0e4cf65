"""The paper's two methods, which value the future by batches: VFA-2S and VFA-CF."""

from solver.base.clock import Clock
from solver.policies.in_turn import in_turn
from solver.policies.protocol import Choice, Policy
from solver.policies.vfa import fleet, methods
from solver.problem import Problem
from solver.schema import Options


def _either(as_published: Policy, for_fleets: Policy) -> Policy:
    def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
        is_papers = (
            len(problem.vans) == 1 and not problem.stops.has_windows and not problem.vans[0].rest_may_bind
        )
        policy = as_published if is_papers or options.in_turn else for_fleets
        return policy(problem, options, clock)

    return choose


two_stage = _either(in_turn(methods.two_stage), fleet.two_stage)
consensus = _either(in_turn(methods.consensus), fleet.consensus)

__all__ = ["consensus", "two_stage"]
