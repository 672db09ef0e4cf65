"""The feasibility check that every route passes on its way out. It shares no code with any solver."""

from dataclasses import dataclass

from solver.arrays import Floats
from solver.problem import Problem
from solver.routing.model import DEPOT, Route, Van

TIME_TOLERANCE = 9e-7
LOAD_TOLERANCE = 1e-8


class InfeasibleRouteError(RuntimeError):
    """A solver made a route that breaks a limit: a fault in the solver, never in the request."""


@dataclass(frozen=True)
class Schedule:
    depart: float
    visits: list[tuple[float, float]]
    """When the van reaches and leaves each stop."""
    back: float


def schedule(problem: Problem, drive: Floats, van: Van, route: Route, start: float = 0.0) -> Schedule:
    """Drive `route` stop by stop, starting to load at `start`."""
    stops = problem.stops
    _require(len(set(route)) == len(route) > 0 and DEPOT not in route, "is empty or repeats a stop")
    _require(van.available_at <= start + TIME_TOLERANCE, "leaves before its van is back")
    load = sum(stops.size[node] for node in route)
    _require(load <= van.capacity * (1 + 1e-12) + LOAD_TOLERANCE, "overloads its van")
    depart = start + problem.loading_time
    time, at, visits = depart, DEPOT, []
    for node in route:
        arrive = time + float(drive[at, node])
        time, at = float(max(arrive + problem.service[node], stops.opens[node])), node
        _require(time <= stops.closes[node] + TIME_TOLERANCE, "misses a window")
        visits.append((arrive, time))
    back = time + float(drive[at, DEPOT])
    _require(back <= van.deadline + TIME_TOLERANCE, "is back too late")
    return Schedule(depart, visits, back)


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise InfeasibleRouteError(f"a route {fault}")
