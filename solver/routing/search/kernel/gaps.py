"""The gaps between two stops that one more stop could fill, each with a low guess at its cost.

The search spends most of its time here. Which gaps are worth a look is hard to predict, so these loops list
and rate them without branching: each writes its item, and then counts it or not.
"""

import math

import numpy as np

from solver.base.arrays import Records
from solver.base.jit import inlined, step
from solver.routing.search.kernel.basics import below, counted, km_of, signed
from solver.routing.search.kernel.price import guess_added
from solver.routing.search.kernel.tuning import SEARCH
from solver.routing.trip.records import DEPOT


@inlined
def list_near_gaps(search: Records, node: int) -> int:
    """Fill the search's `gaps`, and count them. They are few, so the size of the day hardly matters."""
    links, trips, stop, gaps = search.plan.links, search.plan.trips, search.stops[node], search.gaps
    search.turn += 1
    count, nearest, needs = np.uint64(0), search.nearest[node], _needs(stop)
    for rank in range(1, search.neighbours):
        other = nearest[np.uint64(rank)]
        gaps[count].before = other
        count += np.uint64(_admits(trips[links[other].trip], needs))
        if count == SEARCH.neighbours_tried:
            break
    for index in range(count):
        search.seen[gaps[index].before] = search.turn
    for index in range(count):
        other = gaps[index].before
        here = links[other]
        gaps[index].trip, gaps[index].after = here.trip, here.after
        gaps[count].trip, gaps[count].before, gaps[count].after = here.trip, here.before, other
        count += np.uint64(search.seen[here.before] != search.turn)
    # The long legs from and to the depot pass stops that are no neighbours of their ends.
    van, vans_left = below(search, search.van_count), SEARCH.vans_tried
    for _ in range(search.van_count):
        van = van + 1 if van + 1 < search.van_count else 0
        number = search.plan.shifts[van].first
        vans_left -= number > 0
        while number:
            trip = trips[number]
            admits = _admits(trip, needs)
            gaps[count].trip, gaps[count].before, gaps[count].after = number, DEPOT, trip.first
            count += np.uint64(admits & (search.seen[trip.first] != search.turn))
            gaps[count].trip, gaps[count].before, gaps[count].after = number, trip.last, DEPOT
            count += np.uint64(admits & (search.seen[trip.last] != search.turn))
            number = trip.later
        if not vans_left:
            break
    return signed(count)


@step
def list_all_gaps(search: Records, node: int) -> int:
    plan, gaps, count = search.plan, search.gaps, 0
    for van in range(search.van_count):
        number = plan.shifts[van].first
        while number:
            before, after = DEPOT, plan.trips[number].first
            while _admits(plan.trips[number], _needs(search.stops[node])):
                gaps[count].trip, gaps[count].before, gaps[count].after = number, before, after
                count += 1
                if after == DEPOT:
                    break
                before, after = after, plan.links[after].after
            number = plan.trips[number].later
    return count


@inlined
def rate_gaps(arcs: Records, search: Records, node: int, count: int, limit: float) -> int:
    """Keep the gaps that may be in time and cost less than `limit`, and count them."""
    links, rows, stop, gaps, kept = (
        search.plan.links,
        search.rows,
        search.stops[node],
        search.gaps,
        np.uint64(0),
    )
    row, has_windows, all_return = rows[node], search.setting.has_windows, search.all_return
    per_change = search.vans[0].rates.changes
    previous_van = stop.previous_van
    has_km = search.setting.km_row > 0
    for index in range(count):
        number, before, after = gaps[index].trip, gaps[index].before, gaps[index].after
        trip, way_in, way_out = (
            search.plan.trips[number],
            arcs[row, rows[before]].back,
            arcs[row, rows[after]].there,
        )
        direct = arcs[rows[before], rows[after]].there
        if not all_return:
            way_out, direct = way_out * counted(trip.returns, after), direct * counted(trip.returns, after)
        detour, start = (
            way_in + way_out - direct,
            max(trip.start, stop.release),
        )
        if has_windows:
            head, tail = links[before].head, links[after].tail
            leave = max(
                max(start + head.duration, head.earliest_end) + trip.pace * way_in + stop.service, stop.opens
            )
            following = leave + trip.pace * way_out + search.stops[after].service
            in_time = (leave <= stop.closes) & (following <= min(tail.latest_start, trip.due - tail.duration))
        else:
            in_time = start + trip.span.duration + trip.pace * detour + stop.service <= trip.due
        least = trip.per_drive * detour - trip.savable + (0.0 if previous_van & trip.bit else per_change)
        if has_km:
            km = counted(trip.returns, after) * (
                km_of(arcs, search, node, after) - km_of(arcs, search, before, after)
            )
            least += search.vans[trip.van].rates.km * (km + km_of(arcs, search, before, node))
        gaps[kept].trip, gaps[kept].before, gaps[kept].after, gaps[kept].least = number, before, after, least
        kept += np.uint64(in_time & (least < limit))
    for index in range(signed(kept) * search.has_guesses):
        gap = gaps[index]
        gap.least += guess_added(arcs, search, gap.trip, node, gap.before, gap.after)
    return signed(kept)


@inlined
def take_likeliest(search: Records, count: int) -> tuple[float, int]:
    """The lowest guess that is left, and its gap."""
    least, best = math.inf, 0
    for index in range(count):
        best = index if search.gaps[index].least < least else best
        least = min(least, search.gaps[index].least)
    search.gaps[best].least = math.inf
    return least, best


@inlined
def _needs(stop: Records) -> tuple[float, float, int, float]:
    """Read once, since the compiler must assume that writing a gap may change the stop."""
    return stop.release, stop.last_start, stop.vans, stop.size[0]


@inlined
def _admits(trip: Records, needs: tuple[float, float, int, float]) -> bool:
    """Whether the stop can go on this trip, by its times at the depot, its van and the first measure."""
    release, last_start, vans, size = needs
    in_time = (release <= trip.latest) & (trip.start <= last_start)
    return bool(in_time & (vans & trip.bit != 0) & (size <= trip.room[0]))
