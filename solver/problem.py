"""A request turned into arrays, once. Nothing below this sees JSON, ids or timestamps."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.forecast import Forecasts, read_forecasts
from solver.routing.model import NO_ROAD, Stops, Van
from solver.schema import DecisionRequest, InboundParcel, Parcel, Time, Vehicle
from solver.timeline import minutes_between
from solver.travel import RoadTable, plane_minutes, travel_minutes

# Rounding away the noise of a large origin, such as 1970, gives the same routes as from 0.
_TIME_DECIMALS = 7


@dataclass(frozen=True)
class Problem:
    """Node 0 is the depot, and times are minutes from now. Every array is indexed by node."""

    stops: Stops
    vans: tuple[Van, ...]
    deadline: float
    known: Bools
    """At the depot. False for node 0."""
    forecasts: Forecasts
    service: Floats
    loading_time: float
    plane: Floats | None
    """Coordinates in minutes of driving, where travel times follow from a map."""

    @property
    def known_nodes(self) -> Ints:
        return np.flatnonzero(self.known)

    @property
    def inbound_nodes(self) -> Ints:
        return np.flatnonzero(~self.known)[1:]

    @property
    def idle_vans(self) -> list[int]:
        """The vans that are at the depot and still on duty."""
        return [number for number, van in enumerate(self.vans) if van.available_at == 0 <= van.deadline]

    def subset(self, nodes: Ints) -> "Problem":
        """These nodes, renumbered in the order given. The first must be the depot."""
        return replace(
            self,
            stops=self.stops.subset(nodes),
            known=self.known[nodes],
            forecasts=self.forecasts.subset(nodes),
            service=self.service[nodes],
            plane=None if self.plane is None else self.plane[nodes],
        )


@dataclass(frozen=True)
class Manifest:
    """The way back from numbers to the request. Both lists are in order of id, never of input."""

    parcels: list[Parcel]
    """Node n is `parcels[n - 1]`."""
    vehicles: list[Vehicle]
    drive: Floats
    """Driving minutes between nodes, infinite where there is no road."""

    def ids(self, nodes: Iterable[int]) -> list[str]:
        return [self.parcels[node - 1].id for node in nodes]


def build_problem(request: DecisionRequest, roads: RoadTable | None = None) -> tuple[Problem, Manifest]:
    def from_now(time: Time) -> float:
        return round(minutes_between(request.now, time), _TIME_DECIMALS)

    parcels = sorted([*request.known, *request.inbound], key=lambda parcel: parcel.id)
    vehicles = sorted(request.fleet, key=lambda vehicle: vehicle.id)
    locations = [request.depot, *(parcel.location for parcel in parcels)]
    drive = travel_minutes(request.travel_model, locations, roads)
    service = np.array([0.0, *(parcel.service for parcel in parcels)])
    problem = Problem(
        stops=_stops(parcels, drive, service, request.loading_time, from_now),
        vans=tuple(_van(vehicle, request, from_now) for vehicle in vehicles),
        deadline=from_now(request.deadline),
        known=np.array([False, *(not isinstance(parcel, InboundParcel) for parcel in parcels)]),
        forecasts=read_forecasts(parcels, from_now),
        service=service,
        loading_time=request.loading_time,
        plane=plane_minutes(request.travel_model, locations),
    )
    return problem, Manifest(parcels, vehicles, drive)


def _stops(
    parcels: list[Parcel], drive: Floats, service: Floats, loading: float, from_now: Callable[[Time], float]
) -> Stops:
    legs = drive + service
    legs[0] += loading
    np.minimum(legs, NO_ROAD, out=legs)
    np.fill_diagonal(legs, 0)
    opens, closes = np.zeros(len(legs)), np.full(len(legs), NO_ROAD)
    for node, parcel in enumerate(parcels, 1):
        if parcel.window and parcel.window.earliest is not None:
            opens[node] = max(from_now(parcel.window.earliest) + parcel.service, 0)
        if parcel.window and parcel.window.latest is not None:
            closes[node] = from_now(parcel.window.latest) + parcel.service
    size = np.array([0.0, *(parcel.size for parcel in parcels)])
    value = np.array([0.0, *(parcel.value for parcel in parcels)])
    return Stops(legs, opens, closes, size, value)


def _van(vehicle: Vehicle, request: DecisionRequest, from_now: Callable[[Time], float]) -> Van:
    available_at = 0.0
    if vehicle.available_at is not None and minutes_between(request.now, vehicle.available_at) > 0:
        # Rounding must not bring home a van that is still out.
        available_at = max(from_now(vehicle.available_at), 10.0**-_TIME_DECIMALS)
    deadline = min(from_now(time) for time in (request.deadline, vehicle.deadline) if time is not None)
    return Van(available_at, deadline, math.inf if vehicle.capacity is None else float(vehicle.capacity))
