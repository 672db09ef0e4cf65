"""A whole day's trips on mean releases, for a caller that plans once and then follows the plan."""

from dataclasses import dataclass

from solver.clock import Clock
from solver.pipeline import warm_up
from solver.policies.planning import Planner
from solver.problem import build_problem
from solver.schema import DecisionRequest
from solver.travel import RoadTable


@dataclass(frozen=True)
class PlannedTrip:
    vehicle: str
    parcels: list[str]
    """In driving order."""


def plan_on_forecasts(request: DecisionRequest, roads: RoadTable | None = None) -> list[PlannedTrip]:
    """Each vehicle's trips, in driving order."""
    warm_up()
    clock = Clock(request.options.time_limit_ms)
    problem, manifest = build_problem(request, roads)
    if len(problem.stops) == 1:
        return []
    day = Planner(problem, request.options, clock, problem.forecasts.expected()).plan()
    return [PlannedTrip(manifest.vehicles[van].id, manifest.ids(route)) for van, route in day.trips]
