"""Dispatch decisions: `decide(request) -> decision`, with no network, files or environment."""

from solver.day_plan import PlannedTrip, plan_on_forecasts
from solver.pipeline import decide, fallback_decision, warm_up
from solver.schema import Decision, DecisionRequest, Options, explain
from solver.travel import RoadTable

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
