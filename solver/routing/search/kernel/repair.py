"""Making trips fit again. Without the triangle inequality even taking a stop out can make one late."""

import math

from solver.base.arrays import Records
from solver.base.jit import step
from solver.routing.search.kernel.basics import first_free, leg, read
from solver.routing.search.kernel.edit import detach, summarise, unlink
from solver.routing.search.kernel.loads import can_leave, overloaded_at, takes
from solver.routing.search.kernel.shift import retime
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.search.kernel.timing import first_start
from solver.routing.trip.records import DEPOT, FREE


@step
def refresh(arcs: Records, search: Records, number: int) -> None:
    """Bring a trip up to date after stops have left it, and drop it if they all have."""
    if search.plan.trips[number].first:
        summarise(arcs, search, number)
    else:
        detach(search, number)


@step
def repair(arcs: Records, search: Records) -> None:
    """Bring all that was touched up to date, and make stops pending until it fits."""
    plan = search.plan
    for index in range(search.touched_trips.count):
        number = search.touched_trips.items[index]
        trip = plan.trips[number]
        refresh(arcs, search, number)
        while trip.first and trip.lock == FREE and _misfit(search, trip):
            unlink(search, _misfit(search, trip))
            refresh(arcs, search, number)
    for index in range(search.touched_vans.count):
        repair_shift(arcs, search, search.touched_vans.items[index])


@step
def repair_shift(arcs: Records, search: Records, van: int) -> None:
    """The same for one van's times, once its trips are up to date."""
    while not retime(arcs, search, van, False):
        node = _cause_of_delay(arcs, search, van)
        number = search.plan.links[node].trip
        unlink(search, node)
        refresh(arcs, search, number)


@step
def _misfit(search: Records, trip: Records) -> int:
    """A stop to take out for want of skills or room, or DEPOT if the van can carry the trip."""
    vehicle, node = search.vans[trip.van], trip.first
    if can_leave(vehicle, trip):
        return overloaded_at(search, trip, DEPOT, DEPOT) if search.setting.has_pickups else DEPOT
    while node != trip.last and takes(vehicle, search.stops[node]):
        node = search.plan.links[node].after
    return int(node)


@step
def _cause_of_delay(arcs: Records, search: Records, van: int) -> int:
    """A stop to take out of the last trip that is late in itself, or else out of the last of all."""
    plan, vehicle = search.plan, search.vans[van]
    number, culprit = first_free(plan, van), NO_TRIP
    free_at = plan.trips[number].ready
    while number:
        trip = plan.trips[number]
        alone = first_start(search, vehicle, read(trip.span), max(trip.release, free_at))
        if alone > trip.latest and trip.due > -math.inf:
            culprit = number
        elif culprit == NO_TRIP and trip.later == NO_TRIP:
            return _worst_stop(arcs, search, trip)
        number = trip.later
    trip = plan.trips[culprit]
    node, late_parcel, late_count = trip.first, DEPOT, 0
    while node:
        if search.stops[node].release > max(trip.latest, trip.ready):
            late_parcel, late_count = node, late_count + 1
        node = plan.links[node].after
    # A truck that is only just late is worth waiting for, at the price of a stop or two.
    stops_lost = (trip.release - trip.latest) * trip.count / max(trip.span.duration, 1e-9)
    if late_count and trip.latest > -math.inf and late_count <= stops_lost + 1:
        return int(late_parcel)
    return _worst_stop(arcs, search, trip)


@step
def _worst_stop(arcs: Records, search: Records, trip: Records) -> int:
    """The first that misses its window, or else the one that takes the most time for its prize."""
    time, before, node = max(trip.ready, trip.release) + search.setting.loading, DEPOT, trip.first
    worst, most, vehicle = node, -math.inf, search.vans[trip.van]
    while node:
        stop, after = search.stops[node], search.plan.links[node].after
        way_in = leg(arcs, search, vehicle, before, node)
        time = max(time + way_in, stop.opens)
        if time > stop.closes:
            return int(node)
        saving = (
            way_in + leg(arcs, search, vehicle, node, after) - leg(arcs, search, vehicle, before, after)
        ) / stop.prize
        if saving > most:
            worst, most = node, saving
        before, node = node, after
    return int(worst)
