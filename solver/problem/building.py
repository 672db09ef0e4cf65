"""A request turned into arrays, once."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from solver.base.arrays import Floats, Ints
from solver.base.timeline import minutes_between
from solver.forecast import read_forecasts
from solver.problem.model import Manifest, Problem
from solver.problem.travel import RoadTable, plane_minutes, travel_minutes
from solver.routing.model import ANY_VAN, DEPOT, NO_ROAD, Rest, Stops, Trip, Van
from solver.schema import DecisionRequest, InboundParcel, Location, Parcel, PreviousTrip, Time, Vehicle
from solver.schema.parcel import measures

# Rounding away the noise of a large origin, such as 1970, gives the same routes as from 0.
_TIME_DECIMALS = 7

FromNow = Callable[[Time], float]


def build_problem(request: DecisionRequest, roads: RoadTable | None = None) -> tuple[Problem, Manifest]:
    def from_now(time: Time) -> float:
        return round(minutes_between(request.now, time), _TIME_DECIMALS)

    parcels = sorted([*request.known, *request.inbound], key=lambda parcel: parcel.id)
    names = sorted({name for vehicle in request.fleet for name in measures(vehicle.capacity)}) or [""]
    vehicles, vans, able = _fleet(request, parcels, names, from_now)
    locations = [request.depot, *(parcel.location for parcel in parcels)]
    service = np.array([0.0, *(parcel.service for parcel in parcels)])
    parking = np.array([0.0, *(parcel.parking for parcel in parcels)])
    drive = np.minimum(travel_minutes(request.travel_model, locations, roads), NO_ROAD, order="C")
    np.fill_diagonal(drive, 0)
    legs = _legs(drive, locations, service, parking, request.loading_time)
    sizes = [{}, *(measures(parcel.size) for parcel in parcels)]
    size = np.array([[each.get(name, 0.0) for name in names] for each in sizes], dtype=np.float64)
    value = np.array([0.0, *(parcel.value for parcel in parcels)])
    problem = Problem(
        stops=Stops(legs, drive, *_windows(parcels, from_now), size, value, able),
        vans=vans,
        deadline=from_now(request.deadline),
        known=np.array([False, *(not isinstance(parcel, InboundParcel) for parcel in parcels)]),
        forecasts=read_forecasts(parcels, from_now, request.calibration),
        service=service,
        parking=parking,
        loading_time=request.loading_time,
        plane=plane_minutes(request.travel_model, locations),
        costs=request.costs,
        previous=_previous(request.previous_plan or (), parcels, vehicles),
    )
    return problem, Manifest(parcels, vehicles, request, roads)


def _legs(
    drive: Floats, locations: list[Location], service: Floats, parking: Floats, loading: float
) -> Floats:
    legs = drive + service
    if parking.any():
        numbers: dict[tuple[object, ...], int] = {}
        address = np.array(
            [numbers.setdefault(tuple(vars(each).values()), len(numbers)) for each in locations]
        )
        address[DEPOT] = -1
        np.add(legs, parking, out=legs, where=address[:, None] != address)
    legs[DEPOT] += loading
    np.minimum(legs, NO_ROAD, out=legs)
    np.fill_diagonal(legs, 0)
    return legs


def _windows(parcels: list[Parcel], from_now: FromNow) -> tuple[Floats, Floats]:
    opens, closes = np.zeros(len(parcels) + 1), np.full(len(parcels) + 1, NO_ROAD)
    for node, parcel in enumerate(parcels, 1):
        if parcel.window and parcel.window.earliest is not None:
            opens[node] = max(from_now(parcel.window.earliest) + parcel.service, 0)
        if parcel.window and parcel.window.latest is not None:
            closes[node] = from_now(parcel.window.latest) + parcel.service
    return opens, closes


def _fleet(
    request: DecisionRequest, parcels: list[Parcel], names: list[str], from_now: FromNow
) -> tuple[list[Vehicle], tuple[Van, ...], Ints]:
    """The vehicles, their vans, and the bits of those that may take each node.

    They are ordered by what they can do, the least first, so that their names decide nothing.
    """
    needs = {node: set(parcel.needs) for node, parcel in enumerate(parcels, 1) if parcel.needs}
    rows = []
    for vehicle in request.fleet:
        van, skills = _van(vehicle, request, names, from_now), set(vehicle.skills)
        barred = [node for node, needed in needs.items() if not needed <= skills]
        rows.append(
            ((van.capacity, -len(barred), van[:2], van.rest or (), barred, vehicle.id), vehicle, van, barred)
        )
    rows.sort(key=lambda row: row[0])
    able = np.full(len(parcels) + 1, ANY_VAN)
    for number, (*_, barred) in enumerate(rows):
        able[barred] &= ~(1 << number)
    vans = tuple(van._replace(bit=1 << number) for number, (_, _, van, _) in enumerate(rows))
    return [vehicle for _, vehicle, _, _ in rows], vans, able


def _van(vehicle: Vehicle, request: DecisionRequest, names: list[str], from_now: FromNow) -> Van:
    here_since = request.now if vehicle.available_at is None else vehicle.available_at
    available_at = 0.0
    if minutes_between(request.now, here_since) > 0:
        # Rounding must not bring home a van that is still out.
        available_at = max(from_now(here_since), 10.0**-_TIME_DECIMALS)
    deadline = min(from_now(time) for time in (request.deadline, vehicle.deadline) if time is not None)
    capacity = tuple(float(measures(vehicle.capacity).get(name, math.inf)) for name in names)
    rest = None
    if due := vehicle.break_:
        over_at = max(from_now(here_since), from_now(due.earliest)) + due.duration
        rest = Rest(from_now(due.earliest), from_now(due.latest), due.duration, over_at)
    return Van(available_at, deadline, capacity, rest=rest).at_depot_until(0.0)


def _previous(
    plan: Iterable[PreviousTrip], parcels: list[Parcel], vehicles: list[Vehicle]
) -> tuple[Trip, ...]:
    """Without the vehicles and parcels that have gone, and with each parcel once."""
    nodes = {parcel.id: node for node, parcel in enumerate(parcels, 1)}
    vans: dict[str | None, int] = {vehicle.id: van for van, vehicle in enumerate(vehicles)}
    trips = (
        Trip(vans[trip.vehicle], tuple(nodes.pop(stop.id) for stop in trip.stops if stop.id in nodes))
        for trip in plan
        if trip.vehicle in vans
    )
    return tuple(trip for trip in trips if trip.route)
