"""What a plan weighs beside the vans' rates."""

from solver.policies.tuning import PLAN
from solver.problem import Problem
from solver.routing.search import Objective, Weights

# All in minutes of driving. Too small to outweigh any price, these settle ties for an early start and finish.
TIES = Weights(delay=1e-4, finish=1e-3, risk=1.0)


def objective_for(problem: Problem, nothing_coming: bool = False, is_unsure: bool = False) -> Objective:
    if problem.costs:
        return Objective(TIES, problem.costs.missed_parcel / problem.minute, at_vans_rates=True)
    weights = TIES._replace(
        delay=PLAN.hurried_delay if nothing_coming else TIES.delay,
        finish=PLAN.unsure_finish if is_unsure else TIES.finish,
    )
    return Objective(weights, at_vans_rates=True, is_unsure=is_unsure)
