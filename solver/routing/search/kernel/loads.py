"""Whether a van has the skills and the room. With pickups the load can rise along a trip."""

import math

from solver.base.arrays import Records
from solver.base.jit import step
from solver.base.limits import MAX_MEASURES
from solver.routing.trip.records import DEPOT


@step
def takes(vehicle: Records, stop: Records) -> bool:
    """Whether the van could serve this stop alone."""
    fits = stop.vans & vehicle.bit != 0
    for measure in range(MAX_MEASURES):
        fits &= stop.size[measure] + stop.collected[measure] <= vehicle.capacity[measure]
    return bool(fits)


@step
def has_room(trip: Records, stop: Records) -> bool:
    """For the stop's delivery, as the trip leaves."""
    fits = True
    for measure in range(MAX_MEASURES):
        fits &= stop.size[measure] <= trip.room[measure]
    return fits


@step
def can_leave(vehicle: Records, trip: Records) -> bool:
    """Whether the van has the skills for the trip, and room for its deliveries."""
    fits = trip.vans & vehicle.bit != 0
    for measure in range(MAX_MEASURES):
        fits &= trip.room[measure] >= 0
    return bool(fits)


@step
def overloaded_at(search: Records, trip: Records, extra: int, before: int) -> int:
    """The first stop after which the van is overloaded, or DEPOT if there is none.

    The stop `extra`, unless that is DEPOT, is thought of as following `before`.
    """
    for measure in range(MAX_MEASURES):
        room, at, after = trip.room[measure] - search.stops[extra].size[measure], DEPOT, trip.first
        while room < math.inf and (after or (extra and at == before)):
            if extra and at == before:
                at = extra
            else:
                at, after = after, search.plan.links[after].after
            room += search.stops[at].size[measure] - search.stops[at].collected[measure]
            if room < 0:
                return at
    return DEPOT
