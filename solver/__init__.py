"""Dispatch decisions: `decide(request) -> decision`, with no network, files or environment."""

from solver.pipeline import PlannedTrip, decide, fallback_decision, plan_on_forecasts, warm_up
from solver.problem.travel import RoadTable
from solver.schema import Decision, DecisionRequest, Options, explain

__all__ = [
    "Decision",
    "DecisionRequest",
    "Options",
    "PlannedTrip",
    "RoadTable",
    "decide",
    "explain",
    "fallback_decision",
    "plan_on_forecasts",
    "warm_up",
]
