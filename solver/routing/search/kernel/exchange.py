"""Moves that rearrange what is served, and that reinserting a few stops would seldom find."""

from solver.base.arrays import Records
from solver.base.jit import step
from solver.routing.search.kernel.basics import below, first_free, uniform
from solver.routing.search.kernel.edit import attach, connect, detach, touch
from solver.routing.trip.records import DEPOT


@step
def exchange_trips(search: Records, number: int) -> None:
    """Give the trip to any van at about the same time: alone, in exchange, or with all trips after it."""
    plan, trips = search.plan, search.plan.trips
    van, other, style = trips[number].van, below(search, search.van_count), below(search, 3)
    start = trips[number].start + uniform(search) * (trips[number].punctual - trips[number].start)
    own_earlier = trips[number].earlier
    earlier = plan.shifts[other].last_locked
    theirs = first_free(plan, other)
    if other == van:
        later = trips[number].later
        if later:
            detach(search, number)
            attach(search, number, van, later)
        return
    if search.has_one_trip:
        style = 1
    while theirs and not search.has_one_trip and _midway(search, theirs, style > 0) < start:
        earlier, theirs = theirs, trips[theirs].later
    while number or theirs:
        next_own, next_theirs = trips[number].later, trips[theirs].later
        if number:
            detach(search, number)
            attach(search, number, other, earlier)
            earlier, number = number, next_own
        if theirs and style > 0:
            detach(search, theirs)
            attach(search, theirs, van, own_earlier)
            own_earlier, theirs = theirs, next_theirs
        if style < 2:
            break


@step
def _midway(search: Records, number: int, overlapping: bool) -> float:
    trip = search.plan.trips[number]
    start = (trip.start + trip.punctual) / 2
    return float(start + trip.span.duration / 2 if overlapping else start)


@step
def reconnect(search: Records, node: int, other: int) -> None:
    """Drive from one stop straight to the other: by reversing part of a trip, or swapping two trips' ends."""
    links, trips = search.plan.links, search.plan.trips
    number, other_number = links[node].trip, links[other].trip
    touch(search, number)
    touch(search, other_number)
    trip, other_trip = trips[number], trips[other_number]
    if number == other_number:
        walker = node
        while walker and walker != other:
            walker = links[walker].after
        if walker:
            _reverse(search, trip, links[node].after, other)
        else:
            _reverse(search, trip, other, links[node].before)
        return
    end, end_last, other_last = links[node].after, trip.last, other_trip.last
    connect(search, other_trip, links[other].before, end)
    if end:
        other_trip.last = end_last
    connect(search, trip, node, other)
    trip.last = other_last
    _claim(search, other, number)
    _claim(search, end, other_number)


@step
def _reverse(search: Records, trip: Records, first: int, last: int) -> None:
    links = search.plan.links
    before, after, node = links[first].before, links[last].after, first
    while node != after:
        here = links[node]
        node = here.after
        here.before, here.after = here.after, here.before
    connect(search, trip, before, last)
    connect(search, trip, first, after)


@step
def _claim(search: Records, node: int, number: int) -> None:
    while node != DEPOT:
        search.plan.links[node].trip = number
        node = search.plan.links[node].after
