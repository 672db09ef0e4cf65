"""Putting one stop in its cheapest place.

Only places near it are tried, so the size of the day hardly counts.
"""

import math

import numpy as np

from solver.base.arrays import Records
from solver.base.jit import step
from solver.base.limits import MAX_MEASURES
from solver.routing.model import DEPOT
from solver.routing.search.kernel.basics import below, door, read, uniform
from solver.routing.search.kernel.edit import (
    link,
    open_trip,
    respan,
    summarise,
    take_aboard,
    unlink,
    withdraw,
)
from solver.routing.search.kernel.repair import refresh
from solver.routing.search.kernel.shift import holds, retime, surcharge
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.span import Span, end_of, free, join, last_start

# The places beside this many of a stop's neighbours that are on trips it could join, and the ends of this
# many vans' trips.
NEIGHBOURS_TRIED, VANS_TRIED = 14, 4
# Overlooking a few good places lets the same ruin lead to different plans.
BLINK_RATE = 0.02
# Places are tested without the break. One that leaves no room for it is taken back for the next best.
PLACES_TRIED = 3


@step
def insert(arcs: Records, search: Records, node: int, limit: float, thorough: bool) -> None:
    """Serve the stop if that adds less than `limit`. `thorough` tries every place, and overlooks none."""
    alone = arcs[node, DEPOT].drive + arcs[node, DEPOT].drive_back + search.weights.trip
    floor = -math.inf
    for _ in range(PLACES_TRIED):
        cost, number, before = _cheapest_place(arcs, search, node, floor, limit, thorough)
        if alone < cost and insert_alone(arcs, search, node, cost - alone):
            return
        if number == NO_TRIP or _splice(arcs, search, node, number, before):
            return
        floor = cost


@step
def _cheapest_place(
    arcs: Records, search: Records, node: int, floor: float, limit: float, thorough: bool
) -> tuple[float, int, int]:
    """Its cost, which is above `floor`, its trip, and the stop that it follows."""
    plan, stop = search.plan, search.stops[node]
    best, best_trip, best_before = limit, NO_TRIP, DEPOT
    search.turn += 1
    wanted = 0 if thorough else NEIGHBOURS_TRIED
    for rank in range(1, search.neighbours if wanted else 0):
        other = search.nearest[node, rank]
        number = plan.links[other].trip
        if number == NO_TRIP or not _admits(search, plan.trips[number], stop):
            continue
        for side in range(2):
            before = other if side else plan.links[other].before
            after = plan.links[other].after if side else other
            is_new = search.seen[after if side else before] != search.turn
            if is_new & (_detour(arcs, node, before, after) - plan.trips[number].surcharge < best):
                cost = _cost_at(arcs, search, node, plan.trips[number], before, after)
                if floor < cost < best and uniform(search) >= BLINK_RATE:
                    best, best_trip, best_before = cost, number, before
        search.seen[other] = search.turn
        wanted -= 1
        if not wanted:
            break
    # The long legs from and to the depot pass stops that are no neighbours of their ends.
    van = below(search, search.van_count)
    for _ in range(search.van_count if thorough else min(search.van_count, VANS_TRIED)):
        van = van + 1 if van + 1 < search.van_count else 0
        number = plan.shifts[van].first
        while number:
            trip = plan.trips[number]
            before, after = DEPOT, trip.first
            while _admits(search, trip, stop) if before == DEPOT else True:
                if _detour(arcs, node, before, after) - trip.surcharge < best:
                    cost = _cost_at(arcs, search, node, trip, before, after)
                    if floor < cost < best and (thorough or uniform(search) >= BLINK_RATE):
                        best, best_trip, best_before = cost, number, before
                if after == DEPOT:
                    break
                before = after if thorough else trip.last
                after = plan.links[before].after
            number = trip.later
    return best, best_trip, best_before


@step
def _admits(search: Records, trip: Records, stop: Records) -> bool:
    """Whether the stop can go on this trip as far as its times at the depot and its van tell."""
    vehicle = search.vans[trip.van]
    fits = (stop.release <= trip.latest) & (max(trip.ready, trip.release) <= stop.last_start)
    fits &= stop.vans & vehicle.bit != 0
    for measure in range(MAX_MEASURES):
        fits &= trip.load[measure] + stop.size[measure] <= vehicle.capacity[measure]
    return bool(fits)


@step
def _detour(arcs: Records, node: int, before: int, after: int) -> float:
    return float(
        np.float64(arcs[node, before].drive_back) + arcs[node, after].drive - arcs[before, after].drive
    )


@step
def _cost_at(arcs: Records, search: Records, node: int, trip: Records, before: int, after: int) -> float:
    """What the trip would cost more with the stop between these two; infinity if it would be late."""
    stop, links = search.stops[node], search.plan.links
    leg_in, leg_out = arcs[before, node].leg, arcs[node, after].leg
    if search.has_windows:
        span = join(join(read(links[before].head), leg_in, door(stop)), leg_out, read(links[after].tail))
    else:
        span = free(trip.span.duration + leg_in + leg_out - arcs[before, after].leg)
    release, safe = max(trip.release, stop.release), max(trip.safe, stop.safe)
    start, latest = max(trip.ready, release), last_start(span, trip.due)
    if start > latest:
        return math.inf
    company = stop.company if stop.safe >= trip.safe else trip.company
    added = surcharge(search, span, trip.count + 1, release, safe, company, start, latest) - trip.surcharge
    later_back = end_of(span, start) - end_of(read(trip.span), max(trip.ready, trip.release))
    return float(_detour(arcs, node, before, after) + added + search.squeeze * later_back)


@step
def _splice(arcs: Records, search: Records, node: int, number: int, before: int) -> bool:
    trip = search.plan.trips[number]
    link(search, node, number, before)
    after = search.plan.links[node].after
    take_aboard(trip, search.stops[node])
    trip.drive += _detour(arcs, node, before, after)
    if search.keeps_spans:
        respan(arcs, search, trip, node, node)
    else:
        trip.span.duration += arcs[before, node].leg + arcs[node, after].leg - arcs[before, after].leg
    return _stays(arcs, search, node, number)


@step
def insert_alone(arcs: Records, search: Records, node: int, limit: float) -> bool:
    """Give the stop a trip of its own if its surcharge is under `limit`. Roomy gaps are the likeliest."""
    plan, stop = search.plan, search.stops[node]
    span = join(join(free(0.0), arcs[DEPOT, node].leg, door(stop)), arcs[node, DEPOT].leg, free(0.0))
    for _ in range(PLACES_TRIED):
        best_room, best_van, best_earlier = 0.0, -1, NO_TRIP
        for van in range(search.van_count):
            vehicle, earlier, later = search.vans[van], NO_TRIP, plan.shifts[van].first
            if (search.single_trip and later) or not holds(vehicle, stop.vans, stop.size):
                continue
            ready = vehicle.available_at
            while ready <= span.latest_start:
                trip = plan.trips[later]
                due = trip.latest if later else vehicle.deadline
                start = max(ready, stop.release)
                if (
                    start <= last_start(span, due)
                    and _alone_surcharge(search, stop, span, start, due) < limit
                ):
                    room = (due - start - span.duration + 1) * uniform(search)
                    if room >= best_room:
                        best_room, best_van, best_earlier = room, van, earlier
                if later == NO_TRIP:
                    break
                ready = end_of(read(trip.span), max(ready, trip.release))
                earlier, later = later, trip.later
        if best_van < 0:
            break
        number = open_trip(search, best_van, best_earlier)
        link(search, node, number, DEPOT)
        summarise(arcs, search, number)
        if _stays(arcs, search, node, number):
            return True
        withdraw(search, number)
    return False


@step
def _alone_surcharge(search: Records, stop: Records, span: Span, start: float, due: float) -> float:
    return surcharge(search, span, 1, stop.release, stop.safe, stop.company, start, last_start(span, due))


@step
def _stays(arcs: Records, search: Records, node: int, number: int) -> bool:
    """Retime the van of a stop that has just been put in, and take the stop out again if it is late."""
    van = search.plan.trips[number].van
    if retime(arcs, search, van):
        return True
    unlink(search, node)
    refresh(arcs, search, number)
    retime(arcs, search, van)
    return False
