"""Choosing the stops that one move takes out of the plan, and the unserved ones that it tries."""

from solver.base.arrays import Records
from solver.base.jit import step
from solver.routing.search.kernel.basics import below, drive, first_free, include, signed, uniform
from solver.routing.search.kernel.edit import link, open_trip, unlink
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.search.kernel.tuning import SEARCH
from solver.routing.trip.records import DEPOT, FREE


@step
def ruin(arcs: Records, search: Records, centre: int) -> None:
    """Take out strings of stops near `centre`, single stops around it, or the whole of the nearest trip."""
    style = uniform(search)
    whole_trip, disc = style < SEARCH.whole_trip_rate, style > 1 - SEARCH.disc_rate
    strings = 1 if whole_trip else 1 + below(search, SEARCH.most_of_a_disc if disc else SEARCH.most_strings)
    one_from_each_trip = not disc and uniform(search) < SEARCH.spread_rate
    for rank in range(search.neighbours):
        node = search.nearest[centre, rank]
        number = search.plan.links[node].trip
        if (
            number == NO_TRIP
            or search.plan.trips[number].lock != FREE
            or (one_from_each_trip and search.touched_trips.place[number])
        ):
            continue
        length = 1 if disc else 1 + below(search, min(SEARCH.longest_string, search.plan.trips[number].count))
        if whole_trip and search.vans[search.plan.trips[number].van].rates.day:
            _empty_van(search, search.plan.trips[number].van)
        elif whole_trip:
            _remove_string(arcs, search, node, SEARCH.most_of_a_trip, SEARCH.most_of_a_trip // 2)
        else:
            _remove_string(arcs, search, node, length, below(search, length))
        strings -= 1
        if not strings:
            break


@step
def _empty_van(search: Records, van: int) -> None:
    """A van that is paid by the day saves nothing until its last stop has gone."""
    number = first_free(search.plan, van)
    while number:
        empty_trip(search, number)
        number = search.plan.trips[number].later


@step
def empty_trip(search: Records, number: int) -> None:
    while search.plan.trips[number].first:
        unlink(search, search.plan.trips[number].first)


@step
def _remove_string(arcs: Records, search: Records, node: int, length: int, reach: int) -> None:
    """Up to `length` stops in a row, from `reach` before `node`. Stops at one address count as one."""
    links = search.plan.links
    while reach and links[node].before:
        node, reach = links[node].before, reach - 1
    for _ in range(SEARCH.most_of_a_trip):
        after = links[node].after
        unlink(search, node)
        length -= drive(arcs, search, node, after) > 0
        if after == DEPOT or length == 0:
            break
        node = after


@step
def add_unserved(search: Records, centre: int, near: int) -> None:
    """Make up to `near` unserved stops around `centre` pending, and a few from anywhere."""
    unserved = search.unserved
    if not unserved.count:
        return
    for rank in range(search.neighbours):
        node = search.nearest[centre, rank]
        if unserved.place[node]:
            include(search.pending, node)
            near -= 1
            if not near:
                break
    for _ in range(below(search, min(unserved.count, SEARCH.far_unserved) + 1)):
        include(search.pending, unserved.items[below(search, unserved.count)])


@step
def force_detour(search: Records, detour: Records) -> None:
    """Make a trip of these stops, on any van and at any time. It may not fit."""
    for node in detour:
        if search.plan.links[node].trip and search.live.place[node]:
            unlink(search, node)
    van = below(search, search.van_count)
    earlier, later = signed(search.plan.shifts[van].last_locked), first_free(search.plan, van)
    if search.has_one_trip and later:
        empty_trip(search, later)
    while later and uniform(search) < 0.5:
        earlier, later = later, search.plan.trips[later].later
    number, before = open_trip(search, van, earlier), DEPOT
    for node in detour:
        if search.live.place[node]:
            include(search.pending, node)
            link(search, node, number, before)
            before = node
