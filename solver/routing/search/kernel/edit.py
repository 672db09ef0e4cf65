"""Changing a plan, and keeping or undoing the change. The work is in proportion to the trips touched."""

from typing import NamedTuple

from solver.base.arrays import Records
from solver.base.jit import inlined, step
from solver.base.limits import MAX_MEASURES
from solver.routing.search.kernel.basics import (
    clear,
    drive,
    driving_of,
    exclude,
    include,
    is_change,
    km_of,
    leg,
    leg_after,
    read,
    signed,
    way_price,
    window_of,
    write,
)
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.trip.records import ANY_VAN, DEPOT, FREE
from solver.routing.trip.span import free, join


@step
def touch(search: Records, number: int) -> None:
    include(search.touched_trips, number)
    include(search.touched_vans, search.plan.trips[number].van)


@step
def open_trip(search: Records, van: int, earlier: int) -> int:
    """An empty trip after the van's trip `earlier`, or before all its others."""
    plan = search.plan
    number = plan.free_trip
    trip = plan.trips[number]
    plan.free_trip = trip.later
    trip.first = trip.last = DEPOT
    trip.lock = FREE
    attach(search, number, van, earlier)
    return int(number)


@step
def withdraw(search: Records, number: int) -> None:
    """Free the trip that was opened last, and is empty and detached again."""
    search.plan.trips[number] = search.kept.trips[number]
    search.plan.free_trip = number
    exclude(search.touched_trips, number)


@step
def attach(search: Records, number: int, van: int, earlier: int) -> None:
    plan = search.plan
    trip = plan.trips[number]
    trip.van, trip.earlier = van, earlier
    if earlier:
        trip.later, plan.trips[earlier].later = plan.trips[earlier].later, number
    else:
        trip.later, plan.shifts[van].first = plan.shifts[van].first, number
    plan.trips[trip.later].earlier = number
    touch(search, number)


@step
def detach(search: Records, number: int) -> None:
    plan = search.plan
    trip = plan.trips[number]
    touch(search, number)
    if trip.earlier:
        plan.trips[trip.earlier].later = trip.later
    else:
        plan.shifts[trip.van].first = trip.later
    plan.trips[trip.later].earlier = trip.earlier


@step
def link(search: Records, node: int, number: int, before: int) -> None:
    """Put the stop into a trip, whose summary is then out of date."""
    links, trip = search.plan.links, search.plan.trips[number]
    after = links[before].after if before else trip.first
    links[node].trip = number
    connect(search, trip, before, node)
    connect(search, trip, node, after)
    touch(search, number)


@step
def unlink(search: Records, node: int) -> None:
    """Make the stop pending. Its trip's summary is then out of date."""
    here = search.plan.links[node]
    connect(search, search.plan.trips[here.trip], here.before, here.after)
    touch(search, here.trip)
    here.trip = NO_TRIP
    include(search.pending, node)


@step
def connect(search: Records, trip: Records, before: int, after: int) -> None:
    if before:
        search.plan.links[before].after = after
    else:
        trip.first = after
    if after:
        search.plan.links[after].before = before
    else:
        trip.last = before


class Aboard(NamedTuple):
    """A trip's fields that add up over its stops. As a tuple they stay in the processor's registers."""

    stops: int
    changes: int
    vans: int
    release: float
    releases: float
    safe: float
    shipment_size: float


@step
def summarise(arcs: Records, search: Records, number: int) -> None:
    """Add up the trip anew."""
    trip, links = search.plan.trips[number], search.plan.links
    vehicle, aboard = search.vans[trip.van], Aboard(0, 0, ANY_VAN, 0.0, 0.0, 0.0, 0.0)
    bit, measures, has_windows = vehicle.bit, search.setting.measures, search.setting.has_windows
    for measure in range(MAX_MEASURES):
        trip.room[measure] = vehicle.capacity[measure]
    before, node, not_driving = DEPOT, trip.first, search.setting.loading
    driving = km = drives = 0.0
    while node:
        aboard, minutes = _with_stop(aboard, search.stops[node], bit), drive(arcs, search, before, node)
        _take_room(trip, search.stops[node], measures)
        driving = driving + minutes
        km = km + km_of(arcs, search, before, node)
        drives = drives + (minutes > 0)
        not_driving = not_driving if has_windows else leg_after(search, not_driving, before, node)
        before, node = node, links[node].after
    _write_aboard(trip, aboard)
    first, home = search.stops[trip.first], vehicle.returns * drive(arcs, search, before, DEPOT)
    trip.bit, trip.lock, trip.release = bit, first.lock, max(trip.release, first.not_before)
    km += vehicle.returns * km_of(arcs, search, before, DEPOT)
    trip.price = way_price(vehicle, driving + home, km, drives + (home > 0))
    if has_windows:
        respan(arcs, search, trip, trip.first, trip.last)
    else:
        write(trip.span, free(not_driving + vehicle.pace * (driving + home)))


@inlined
def take_aboard(search: Records, trip: Records, stop: Records) -> None:
    aboard = Aboard(
        signed(trip.count),
        signed(trip.changes),
        trip.vans,
        trip.release,
        trip.releases,
        trip.safe,
        trip.shipment_size,
    )
    _write_aboard(trip, _with_stop(aboard, stop, trip.bit))
    _take_room(trip, stop, search.setting.measures)


@inlined
def _with_stop(aboard: Aboard, stop: Records, bit: int) -> Aboard:
    count, changes, vans, release, releases, safe, shipment_size = aboard
    return Aboard(
        count + 1,
        changes + is_change(stop, bit),
        vans & stop.vans,
        max(release, stop.release),
        releases + stop.release,
        max(safe, stop.safe),
        stop.shipment_size if stop.safe >= safe else shipment_size,
    )


@inlined
def _write_aboard(trip: Records, aboard: Aboard) -> None:
    trip.count, trip.changes, trip.vans, trip.release, trip.releases, trip.safe, trip.shipment_size = aboard


@inlined
def _take_room(trip: Records, stop: Records, measures: int) -> None:
    trip.room[0] -= stop.size[0]
    for measure in range(1, measures):
        trip.room[measure] -= stop.size[measure]


@step
def respan(arcs: Records, search: Records, trip: Records, head_from: int, tail_from: int) -> None:
    """Renew the heads from one stop to the trip's end, and the tails from another back to its start."""
    links, vehicle = search.plan.links, search.vans[trip.van]
    before, node, pace = links[head_from].before, head_from, vehicle.pace
    span = read(links[before].head)
    while node:
        way = leg_after(search, pace * drive(arcs, search, before, node), before, node)
        span = join(span, way, window_of(search.stops[node]))
        write(links[node].head, span)
        before, node = node, links[node].after
    write(trip.span, join(span, driving_of(arcs, search, vehicle, before, DEPOT), free(0.0)))
    node, after = tail_from, links[tail_from].after
    span, way = read(links[after].tail), leg(arcs, search, vehicle, node, after)
    while node:
        span = join(window_of(search.stops[node]), way, span)
        write(links[node].tail, span)
        node, after = links[node].before, node
        way = leg_after(search, pace * drive(arcs, search, node, after), node, after)


@step
def keep(search: Records) -> None:
    """Accept the move."""
    plan = search.plan
    for index in range(search.touched_trips.count):
        number = search.touched_trips.items[index]
        if plan.trips[number].first == DEPOT:
            plan.trips[number].later, plan.free_trip = plan.free_trip, number
    for index in range(search.pending.count):
        node = search.pending.items[index]
        if plan.links[node].trip or not search.live.place[node]:
            exclude(search.unserved, node)
        else:
            include(search.unserved, node)
    _copy_touched(search, plan, search.kept)


@step
def undo(search: Records) -> None:
    _copy_touched(search, search.kept, search.plan)


@step
def _copy_touched(search: Records, source: Records, target: Records) -> None:
    for index in range(search.pending.count):
        target.links[search.pending.items[index]].trip = NO_TRIP
    for index in range(search.touched_trips.count):
        number = search.touched_trips.items[index]
        target.trips[number] = source.trips[number]
        node = source.trips[number].first
        while node:
            target.links[node] = source.links[node]
            node = source.links[node].after
    for index in range(search.touched_vans.count):
        van = search.touched_vans.items[index]
        target.shifts[van] = source.shifts[van]
        number = source.shifts[van].first
        while number:
            target.trips[number] = source.trips[number]
            node = source.trips[number].first if search.weighs_lateness else DEPOT
            while node:
                target.times[node], node = source.times[node], source.links[node].after
            number = source.trips[number].later
    target.free_trip, target.cost, target.finish = source.free_trip, source.cost, source.finish
    clear(search.pending)
    clear(search.touched_trips)
    clear(search.touched_vans)
