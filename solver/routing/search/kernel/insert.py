"""Finding one stop's cheapest place, and putting it there."""

import math
from typing import NamedTuple

from solver.base.arrays import Records
from solver.base.jit import inlined, step
from solver.routing.search.kernel.basics import (
    below,
    counted,
    drive,
    first_free,
    is_change,
    km_of,
    leg_after,
    read,
    signed,
    uniform,
    way_price,
    window_of,
)
from solver.routing.search.kernel.edit import (
    link,
    open_trip,
    respan,
    summarise,
    take_aboard,
    unlink,
    withdraw,
)
from solver.routing.search.kernel.evaluation import price_shift
from solver.routing.search.kernel.gaps import list_all_gaps, list_near_gaps, rate_gaps, take_likeliest
from solver.routing.search.kernel.loads import has_room, overloaded_at, takes
from solver.routing.search.kernel.price import guess_hours, least_standing, time_value, weight_of
from solver.routing.search.kernel.repair import refresh
from solver.routing.search.kernel.shift import is_plain, retime
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.search.kernel.timing import first_start, latest_start
from solver.routing.search.kernel.tuning import SEARCH
from solver.routing.trip.records import DEPOT
from solver.routing.trip.span import Span, end_of, free, join

NOWHERE = -1
# The evaluator is not asked about a place that can at best be this much cheaper than another.
_TIE = 1e-4


class Place(NamedTuple):
    cost: float
    van: int
    """NOWHERE if there is no place."""
    trip: int
    """NO_TRIP for a trip of the stop's own."""
    before: int
    """The stop that it follows, or the trip that its own trip follows."""


@step
def insert(arcs: Records, search: Records, node: int, limit: float, thorough: bool) -> None:
    """Serve the stop if that adds less than `limit`. `thorough` tries every place, and overlooks none."""
    place = cheapest_place(arcs, search, node, limit, thorough)
    if place.van != NOWHERE:
        put(arcs, search, node, place)


@step
def cheapest_place(arcs: Records, search: Records, node: int, limit: float, thorough: bool) -> Place:
    """One that costs less than `limit`."""
    place, arc = _place_on_a_trip(arcs, search, node, limit, thorough), arcs[search.rows[node], DEPOT]
    least = search.least_per_drive * (search.all_return * arc.there + arc.back) + search.least_per_trip
    if least < place.cost:
        alone = place_alone(arcs, search, node, place.cost)
        if alone.van != NOWHERE:
            return alone
    return place


@step
def _place_on_a_trip(arcs: Records, search: Records, node: int, limit: float, thorough: bool) -> Place:
    count = list_all_gaps(search, node) if thorough else list_near_gaps(search, node)
    count, best = rate_gaps(arcs, search, node, count, limit), Place(limit, NOWHERE, NO_TRIP, DEPOT)
    evaluated = 0
    for _ in range(count):
        least, index = take_likeliest(search, count)
        if least >= best.cost or (evaluated == SEARCH.most_evaluated and not thorough):
            break
        if not thorough and uniform(search) < SEARCH.blink_rate:
            continue
        number, before = signed(search.gaps[index].trip), signed(search.gaps[index].before)
        van = signed(search.plan.trips[number].van)
        price, weight = _added_by_spans(arcs, search, node, number, before, search.gaps[index].after)
        if price + weight >= best.cost:
            continue
        if search.setting.has_pickups and overloaded_at(search, search.plan.trips[number], node, before):
            continue
        if not is_plain(search, van):
            if price + weight >= best.cost - _TIE and best.van != NOWHERE:
                continue
            price = price_shift(arcs, search, van, node, number, before) - search.plan.shifts[van].price
            evaluated += 1
        if price + weight < best.cost:
            best = Place(price + weight, van, number, before)
    return best


@inlined
def _detour(
    arcs: Records, search: Records, trip: Records, node: int, before: int, after: int
) -> tuple[float, float, float, float]:
    """The drives to the stop, on from it and past it at a pace of 1, and what it adds to the way's price."""
    row, goes_on, vehicle = search.rows[node], counted(trip.returns, after), search.vans[trip.van]
    way_in, way_out = arcs[row, search.rows[before]].back, goes_on * arcs[row, search.rows[after]].there
    direct = goes_on * drive(arcs, search, before, after)
    km = km_of(arcs, search, node, after) - km_of(arcs, search, before, after)
    km = km_of(arcs, search, before, node) + goes_on * km
    drives = int(way_in > 0) + int(way_out > 0) - int(direct > 0)
    return way_in, way_out, direct, way_price(vehicle, way_in + way_out - direct, km, drives)


@inlined
def _added_by_spans(
    arcs: Records, search: Records, node: int, number: int, before: int, after: int
) -> tuple[float, float]:
    """The price and the weight that the stop adds between these two. Infinity if it would break a limit.

    The price leaves out lateness, hours and the break.
    """
    stop, links, trip = search.stops[node], search.plan.links, search.plan.trips[number]
    vehicle = search.vans[trip.van]
    way_in, way_out, direct, price = _detour(arcs, search, trip, node, before, after)
    leg_in = leg_after(search, vehicle.pace * way_in, before, node)
    leg_out = leg_after(search, vehicle.pace * way_out, node, after)
    if search.setting.has_windows:
        span = join(join(read(links[before].head), leg_in, window_of(stop)), leg_out, read(links[after].tail))
    else:
        span = free(
            trip.span.duration + leg_in + leg_out - leg_after(search, vehicle.pace * direct, before, after)
        )
    release, safe = max(trip.release, stop.release), max(trip.safe, stop.safe)
    start, latest = (
        first_start(search, vehicle, span, max(trip.ready, release)),
        latest_start(search, span, trip.due),
    )
    if start > latest or not has_room(trip, stop):
        return math.inf, 0.0
    price += vehicle.rates.standing * (least_standing(vehicle, span, start, latest) - trip.standing)
    price += vehicle.rates.changes * is_change(stop, trip.bit)
    load = (
        signed(trip.count) + 1,
        release,
        safe,
        stop.shipment_size if stop.safe >= trip.safe else trip.shipment_size,
    )
    weight = weight_of(search, span, load, start, latest) - trip.weight
    weight += time_value(search, span, start, latest) - trip.time_value
    return price, weight + search.finish_penalty * (end_of(span, start) - end_of(read(trip.span), trip.start))


@step
def place_alone(arcs: Records, search: Records, node: int, limit: float) -> Place:
    """A trip of the stop's own that costs less than `limit`. Cheap vans and roomy gaps are the likeliest."""
    plan, stop, arc = search.plan, search.stops[node], arcs[search.rows[node], DEPOT]
    best, best_odds, ways, span = Place(limit, NOWHERE, NO_TRIP, NO_TRIP), 0.0, (-1.0, -1.0), free(0.0)
    unused, first = NOWHERE, below(search, search.van_count)
    km_out, km_back = km_of(arcs, search, DEPOT, node), km_of(arcs, search, node, DEPOT)
    for offset in range(search.van_count):
        van = first + offset - search.van_count * (first + offset >= search.van_count)
        vehicle, is_used = search.vans[van], plan.shifts[van].first != NO_TRIP
        if (
            not is_used
            and unused != NOWHERE
            and _are_alike(vehicle, search.vans[unused])
            and stop.previous_van != vehicle.bit
        ):
            continue
        unused, returns, rates = unused if is_used else van, vehicle.returns, vehicle.rates
        base = way_price(
            vehicle,
            arc.back + returns * arc.there,
            km_out + returns * km_back,
            (arc.back > 0) + returns * (arc.there > 0),
        )
        base += rates.trip + rates.changes * is_change(stop, vehicle.bit) + (0.0 if is_used else rates.day)
        if base >= limit or (is_used and (search.has_one_trip or not returns)) or not takes(vehicle, stop):
            continue
        if (vehicle.pace, returns) != ways:
            ways, way_in = (vehicle.pace, returns), leg_after(search, vehicle.pace * arc.back, DEPOT, node)
            span = join(read(plan.links[DEPOT].head), way_in, window_of(stop))
            span = join(span, vehicle.pace * returns * arc.there, free(0.0))
        # Where hours are paid, places differ too much in price to be drawn.
        is_drawn = not (rates.duty or rates.held)
        earlier = signed(plan.shifts[van].last_locked)
        later = first_free(plan, van)
        while True:
            ready = (
                end_of(read(plan.trips[earlier].span), plan.trips[earlier].start)
                if earlier
                else vehicle.available_at
            )
            if ready > span.latest_start:
                break
            due = plan.trips[later].latest if later else vehicle.deadline
            start, latest = (
                first_start(search, vehicle, span, max(ready, stop.release)),
                latest_start(search, span, due),
            )
            odds = (due - start - span.duration + 1) * uniform(search) if start <= latest else -1.0
            if odds >= 0 and (odds >= best_odds * (base + 1) ** 3 or not is_drawn):
                bound = limit if is_drawn else best.cost
                cost = _cost_alone(
                    arcs, search, node, Place(base, van, NO_TRIP, earlier), span, start, latest, bound
                )
                if cost < bound:
                    best, best_odds = Place(cost, van, NO_TRIP, earlier), odds / (base + 1) ** 3
            if later == NO_TRIP:
                break
            earlier, later = later, signed(plan.trips[later].later)
    return best


@inlined
def _are_alike(vehicle: Records, other: Records) -> bool:
    is_free_alike = vehicle.back_mean == other.back_mean and not (vehicle.needs_break or other.needs_break)
    return bool(vehicle.kind == other.kind and is_free_alike and vehicle.paid_from == other.paid_from)


@step
def _cost_alone(
    arcs: Records,
    search: Records,
    node: int,
    place: Place,
    span: Span,
    start: float,
    latest: float,
    bound: float,
) -> float:
    """`place` has the price of the way and the fees. It may be too low where it is not below `bound`."""
    stop, van, vehicle = search.stops[node], place.van, search.vans[place.van]
    weight = weight_of(search, span, (1, stop.release, stop.safe, stop.shipment_size), start, latest)
    weight += time_value(search, span, start, latest)
    price = place.cost + vehicle.rates.standing * least_standing(vehicle, span, start, latest)
    if not is_plain(search, van):
        price += guess_hours(search, van, span.duration, start - stop.release)
        if price + weight < bound:
            price = (
                price_shift(arcs, search, van, node, NO_TRIP, place.before) - search.plan.shifts[van].price
            )
    return float(price + weight)


@step
def put(arcs: Records, search: Records, node: int, place: Place) -> bool:
    """Say whether the stop stays. It does unless rounding has made its place seem to fit."""
    number = place.trip or open_trip(search, place.van, place.before)
    trip, before, tried = search.plan.trips[number], place.before if place.trip else DEPOT, search.tried
    link(search, node, number, before)
    if place.trip:
        after = search.plan.links[node].after
        way_in, way_out, direct, price = _detour(arcs, search, trip, node, before, after)
        trip.price += price
        take_aboard(search, trip, search.stops[node])
        if search.setting.has_windows:
            respan(arcs, search, trip, node, node)
        else:
            trip.span.duration += leg_after(search, trip.pace * (way_in + way_out - direct), before, node)
            trip.span.duration += leg_after(search, 0.0, node, after) - leg_after(search, 0.0, before, after)
    else:
        summarise(arcs, search, number)
    is_priced = tried.node == node and (tried.van, tried.trip, tried.before) == place[1:]
    if retime(arcs, search, place.van, is_priced):
        return True
    unlink(search, node)
    refresh(arcs, search, number)
    retime(arcs, search, place.van, False)
    if not place.trip:
        withdraw(search, number)
    return False
