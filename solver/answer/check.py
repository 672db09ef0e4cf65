"""The feasibility check that every route passes on its way out. It shares no code with any solver."""

import math
from dataclasses import dataclass

from solver.problem import Manifest, Problem
from solver.routing.model import DEPOT, Route
from solver.schema.parcel import measures

TIME_TOLERANCE = 9e-7
LOAD_TOLERANCE = 1e-8


class InfeasibleRouteError(RuntimeError):
    """A solver made a route that breaks a limit: a fault in the solver, never in the request."""


@dataclass(frozen=True)
class Schedule:
    route: Route
    depart: float
    visits: list[tuple[float, float]]
    """When the van reaches each stop, and when it has served it."""
    back: float
    driving: float
    standing: float
    rest: tuple[int, float, float] | None
    """The stop that the break follows, its start and its end."""


class Driver:
    """Drives one van's trips stop by stop, one trip after another."""

    def __init__(self, problem: Problem, manifest: Manifest, van: int) -> None:
        self._problem, self._parcels, self._vehicle = problem, manifest.parcels, manifest.vehicles[van]
        self._free_at, self._deadline, _, _, self._rest = problem.vans[van]

    def drive(self, route: Route, start: float = 0.0, rest_after: int = DEPOT) -> Schedule:
        """Loading begins at `start`."""
        stops = self._problem.stops
        _require(len(set(route)) == len(route) > 0 and DEPOT not in route, "is empty or repeats a stop")
        _require(self._free_at <= start + TIME_TOLERANCE, "leaves before its van is back")
        self._check_load(route)
        if self._rest and self._rest.over_at <= start + TIME_TOLERANCE:
            self._rest = None
        time = depart = start + self._problem.loading_time
        at, place, visits, driving, standing, taken = DEPOT, None, [], 0.0, 0.0, None
        for node in route:
            parcel, leg = self._parcels[node - 1], float(stops.drive[at, node])
            arrive = time + leg
            served = arrive + (0 if parcel.location == place else parcel.parking) + parcel.service
            time = max(served, float(stops.opens[node]))
            _require(time <= stops.closes[node] + TIME_TOLERANCE, "misses a window")
            visits.append((arrive, time))
            at, place, driving, standing = node, parcel.location, driving + leg, standing + time - served
            if node == rest_after and self._rest:
                _require(time <= self._rest.latest + TIME_TOLERANCE, "starts its break too late")
                begins = max(time, self._rest.earliest)
                standing, time = standing + begins - time, begins + self._rest.duration
                taken, self._rest = (node, begins, time), None
        self._free_at = back = time + float(stops.drive[at, DEPOT])
        _require(back <= self._deadline + TIME_TOLERANCE, "is back too late")
        if rest := self._rest:
            _require(back <= rest.latest + TIME_TOLERANCE, "leaves its driver no break")
            self._rest = rest._replace(over_at=max(back, rest.earliest) + rest.duration)
        return Schedule(route, depart, visits, back, driving + float(stops.drive[at, DEPOT]), standing, taken)

    def _check_load(self, route: Route) -> None:
        parcels, skills = [self._parcels[node - 1] for node in route], set(self._vehicle.skills)
        _require(
            all(skills.issuperset(parcel.needs) for parcel in parcels), "needs a skill that its van lacks"
        )
        for name, most in measures(self._vehicle.capacity).items():
            load = math.fsum(measures(parcel.size).get(name, 0) for parcel in parcels)
            _require(load <= most * (1 + 1e-12) + LOAD_TOLERANCE, "overloads its van")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise InfeasibleRouteError(f"a route {fault}")
