"""What `previous_plan` says: where each parcel was, and which advice is still in force."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np

from solver.base.arrays import Ints
from solver.base.timeline import minutes_between
from solver.routing.model import ANY_VAN, Route, Trip, Van
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import DecisionRequest, InboundParcel, Parcel, PreviousTrip, Time, Vehicle


@dataclass(frozen=True)
class Previous:
    trips: tuple[Trip, ...] = ()
    """They need not fit."""
    routes: Mapping[int, Route] = field(default_factory=dict)
    """By van, those that it was advised to leave with, and has not."""
    wait: float = 0.0
    """How long the other vans at the depot are still to wait. 0 once a truck or a van has come."""

    def subset(self, nodes: Ints) -> "Previous":
        renumbered = {node: number for number, node in enumerate(nodes.tolist())}

        def kept(trips: Sequence[tuple[int, Route]]) -> Iterator[Trip]:
            for van, route in trips:
                if route := tuple(renumbered[node] for node in route if node in renumbered):
                    yield Trip(van, route)

        return replace(self, trips=tuple(kept(self.trips)), routes=dict(kept(list(self.routes.items()))))


def previous_vehicles(request: DecisionRequest) -> dict[str, str]:
    """By id, for the parcels at the depot. The first trip that has one counts."""
    trips = reversed(request.previous_plan or ())
    planned = {stop.id: trip.vehicle for trip in trips if trip.vehicle for stop in trip.stops}
    return {each.id: planned[each.id] for each in request.known if each.id in planned}


def previous_bits(request: DecisionRequest, parcels: Sequence[Parcel], vehicles: Sequence[Vehicle]) -> Ints:
    """As `Customers.previous_van`."""
    if not request.previous_plan:
        return np.full(len(parcels) + 1, ANY_VAN)
    bits, planned = {each.id: 1 << van for van, each in enumerate(vehicles)}, previous_vehicles(request)
    return np.array(
        [ANY_VAN, *(bits.get(planned[each.id], 0) if each.id in planned else ANY_VAN for each in parcels)]
    )


def minutes_to_hint(request: DecisionRequest, time: Time | None, default: float) -> float:
    """A time of an earlier answer is only a hint, so one in the wrong form is no error."""
    if time is None or isinstance(time, datetime) != isinstance(request.now, datetime):
        return default
    return minutes_between(request.now, time)


def read_previous(
    request: DecisionRequest,
    parcels: Sequence[Parcel],
    vehicles: Sequence[Vehicle],
    vans: Sequence[Van],
) -> Previous:
    """Without the vehicles and parcels that have gone or are locked, and with each parcel once."""
    nodes = {parcel.id: node for node, parcel in enumerate(parcels, 1)}
    numbers: dict[str | None, int] = {vehicle.id: van for van, vehicle in enumerate(vehicles)}
    trips, firsts = list[Trip](), dict[int, tuple[PreviousTrip, Route]]()
    locks = [trip for trip in request.locked or () if trip.vehicle in numbers]
    locked = {trip.vehicle for trip in locks}
    for stop in (stop for trip in locks for stop in trip.stops):
        nodes.pop(stop.id, None)
    for trip in (each for each in request.previous_plan or () if each.vehicle in numbers):
        if route := tuple(nodes.pop(stop.id) for stop in trip.stops if stop.id in nodes):
            trips.append(Trip(numbers[trip.vehicle], route))
            if vans[trips[-1].van].available_at == 0 and trip.vehicle not in locked:
                firsts.setdefault(trips[-1].van, (trip, route))

    routes, waits = {}, []
    for van, (trip, route) in firsts.items():
        if (
            trip.waits_for is not None
            or minutes_to_hint(request, trip.depart_at, math.inf) > request.loading_time + TIME_TOLERANCE
        ):
            waits.append(minutes_to_hint(request, trip.waits_until, 0.0))
        elif not any(isinstance(parcels[node - 1], InboundParcel) for node in route):
            routes[van] = route
    awaited = {name for trip in request.previous_plan or () for name in trip.waits_for or ()}
    if not awaited <= {each.shipment or each.id for each in request.inbound}:
        return Previous(tuple(trips), routes)
    wait = min(waits, default=request.options.max_wait if routes else 0.0)
    return Previous(tuple(trips), routes, wait if wait > request.options.margin else 0.0)
