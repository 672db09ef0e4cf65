"""A request turned into arrays, once."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.base.timeline import TIME_DECIMALS, minutes_between, minutes_from
from solver.forecast import read_forecasts
from solver.problem.customers import measure_names, read_customers, windows_of
from solver.problem.model import Manifest, Problem
from solver.problem.past import read_past
from solver.problem.previous import previous_bits, read_previous
from solver.problem.pricing import Pricing
from solver.problem.promises import with_promises, without_waits_in_vain
from solver.problem.travel import RoadTable, plane_minutes, travel_km, travel_minutes
from solver.routing.model import DEPOT, NO_ROAD, OFF_DUTY, Customers, Stops, Van
from solver.routing.trip.breaks import DriverBreak, over_at
from solver.routing.trip.departures import Departures
from solver.routing.trip.walk import Spread
from solver.schema import DecisionRequest, InboundParcel, Location, Parcel, Time, Vehicle
from solver.schema.parcel import measures

# An overdue van is expected to be as late again as it is, and at least this many minutes more.
LEAST_FURTHER_DELAY = 10.0
# Stands for the depot among the customers.
_NO_PARCEL = Parcel(id="depot", location=Location(index=0), size={}, value=0.0)

FromNow = Callable[[Time], float]


def build_problem(request: DecisionRequest, roads: RoadTable | None = None) -> tuple[Problem, Manifest]:
    def from_now(time: Time) -> float:
        return minutes_from(request.now, time)

    parcels = sorted([*request.known, *request.inbound], key=lambda parcel: parcel.id)
    departures = _departures(request, from_now)
    vehicles, vans = _fleet(request, parcels, departures, from_now)
    manifest = Manifest(parcels, vehicles, request, roads)
    travel = request.travel_model
    drive = np.minimum(travel_minutes(travel, manifest.locations, roads), NO_ROAD, order="C")
    np.fill_diagonal(drive, 0)
    windows = _customers(manifest, from_now)
    customers = replace(
        with_promises(windows, parcels, from_now), previous_van=previous_bits(request, parcels, vehicles)
    )
    forecasts = read_forecasts(parcels, from_now, request.calibration)
    spread = Spread(**{name: float(each) for name, each in request.variation or ()})
    legs, loading = _legs(drive, customers, request.loading_time), float(request.loading_time)
    stops = Stops(
        **vars(customers), legs=legs, drive=drive, loading=loading, departures=departures, spread=spread
    )
    if request.costs and request.costs.held_hour:
        stops = replace(stops, arrival=forecasts.expected())
    if request.costs and any(request.costs.with_own(each.costs).km for each in vehicles):
        stops = replace(stops, km=travel_km(travel, manifest.locations, roads))
    pricing = Pricing(request, stops, forecasts)
    vans = [
        pricing.priced(vehicle, van._replace(bit=1 << number))
        for number, (vehicle, van) in enumerate(zip(vehicles, vans, strict=True))
    ]
    problem = Problem(
        stops=stops,
        vans=tuple(vans),
        deadline=from_now(request.deadline) + request.max_overtime,
        known=np.array([False, *(not isinstance(parcel, InboundParcel) for parcel in parcels)]),
        forecasts=forecasts,
        plane=plane_minutes(travel, manifest.locations),
        costs=request.costs,
        minute=pricing.minute,
        previous=read_previous(request, parcels, vehicles, vans),
        past=read_past(request, manifest.locations, stops, vehicles, vans),
    )
    return without_waits_in_vain(problem, windows), manifest


def _departures(request: DecisionRequest, from_now: FromNow) -> Departures:
    margin = request.options.margin
    if request.departures is None:
        return Departures(None, margin)
    times = {from_now(time) for time in request.departures}
    return Departures(
        tuple(sorted(time for time in times if time + margin >= -(10.0**-TIME_DECIMALS))), margin
    )


def _customers(manifest: Manifest, from_now: FromNow) -> Customers:
    request = manifest.request
    parcels = [_NO_PARCEL.model_copy(update={"location": request.depot}), *manifest.parcels]
    ends = [end for window in windows_of(parcels) for end in (window.earliest, window.latest)]
    earliest, latest = np.array([math.nan if end is None else from_now(end) for end in ends]).reshape(-1, 2).T
    numbers: dict[tuple[object, ...], int] = {}
    address = np.array(
        [numbers.setdefault(tuple(vars(each.location).values()), len(numbers)) for each in parcels]
    )
    address[DEPOT] = -1
    return read_customers(parcels, earliest, latest, address, manifest.vehicles, request.has_soft_windows)


def _legs(drive: Floats, customers: Customers, loading: float) -> Floats:
    legs = drive + customers.service
    if customers.parking.any():
        np.add(legs, customers.parking, out=legs, where=customers.address[:, None] != customers.address)
    legs[DEPOT] += loading
    np.minimum(legs, NO_ROAD, out=legs)
    np.fill_diagonal(legs, 0)
    return legs


def _fleet(
    request: DecisionRequest, parcels: list[Parcel], departures: Departures, from_now: FromNow
) -> tuple[list[Vehicle], list[Van]]:
    """Ordered by what they cost and can do, the least first, so that their names decide nothing."""
    needs = {node: set(parcel.needs) for node, parcel in enumerate(parcels, 1) if parcel.needs}
    fleet = request.fleet
    names, rows, locked = measure_names(fleet), [], {trip.vehicle for trip in request.locked or ()}
    for vehicle in fleet:
        van, skills = _van(vehicle, request, names, from_now), set(vehicle.skills)
        # A locked trip goes even after the last departure.
        van = van if vehicle.id in locked else van.at_first_departure(departures)
        barred = [node for node, needed in needs.items() if not needed <= skills]
        own = vehicle.costs.model_dump(exclude_none=True) if vehicle.costs else {}
        can_do = (
            van.capacity,
            -len(barred),
            van.max_trip,
            -van.pace,
            van[:2],
            van.break_ or (),
            barred,
            van.paid_from,
            van.one_way,
        )
        rows.append(
            ((own.get("day", 0), *can_do, sorted(own.items()), len(vehicle.id), vehicle.id), vehicle, van)
        )
    rows.sort(key=lambda row: row[0])
    return [vehicle for _, vehicle, _ in rows], [van for _, _, van in rows]


def _van(vehicle: Vehicle, request: DecisionRequest, names: list[str], from_now: FromNow) -> Van:
    told = request.now if vehicle.available_at is None else vehicle.available_at
    here_since, is_out = from_now(told), minutes_between(request.now, told) > 0
    if is_overdue := vehicle.away and not is_out:
        here_since = max(-here_since, LEAST_FURTHER_DELAY)
    # Rounding must not bring home a van that is still out.
    available_at = max(here_since, 10.0**-TIME_DECIMALS * is_out)
    due = min(from_now(time) for time in (request.deadline, vehicle.deadline) if time is not None)
    break_ = None
    if given := vehicle.break_:
        break_ = DriverBreak(
            from_now(given.earliest), from_now(given.latest), float(given.duration), 0.0, given.on_road
        )
        break_ = break_._replace(over_at=over_at(break_, here_since))
    wage = request.costs and request.costs.with_own(vehicle.costs).duty_hour
    return Van(
        available_at,
        OFF_DUTY if vehicle.one_way and (vehicle.on_duty or vehicle.away) else due + request.max_overtime,
        tuple(float(measures(vehicle.capacity).get(name, math.inf)) for name in names),
        break_=break_,
        due=due,
        pace=float(vehicle.pace),
        max_trip=NO_ROAD if vehicle.max_trip is None else vehicle.max_trip,
        is_overdue=is_overdue and not vehicle.one_way,
        paid_from=here_since if vehicle.on_duty and wage else math.inf,
        one_way=vehicle.one_way,
    ).at_depot_until(0.0)
