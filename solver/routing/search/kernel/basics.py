"""Random numbers, sets of indexes, and spans and legs as the state holds them."""

import numpy as np

from solver.base.arrays import Records
from solver.base.jit import inlined, step
from solver.routing.trip.span import Span, window_span


@step
def uniform(search: Records) -> float:
    """In [0, 1), from the top bits of a linear congruential generator: NumPy's costs more than a move."""
    search.random = search.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(search.random >> np.uint64(11)) / 2.0**53)


@step
def below(search: Records, bound: int) -> int:
    return int(uniform(search) * bound)


@step
def include(index_set: Records, item: int) -> None:
    if not index_set.place[item]:
        index_set.items[index_set.count] = item
        index_set.count += 1
        index_set.place[item] = index_set.count


@step
def exclude(index_set: Records, item: int) -> None:
    place = index_set.place[item]
    if place:
        index_set.count -= 1
        last = index_set.items[index_set.count]
        index_set.items[place - 1], index_set.place[last] = last, place
        index_set.place[item] = 0


@step
def clear(index_set: Records) -> None:
    for index in range(index_set.count):
        index_set.place[index_set.items[index]] = 0
    index_set.count = 0


@step
def window_of(stop: Records) -> Span:
    return window_span(stop.opens, stop.closes)


@step
def read(field: Records) -> Span:
    return Span(field.duration, field.earliest_end, field.latest_start)


@step
def write(field: Records, span: Span) -> None:
    field.duration, field.earliest_end, field.latest_start = span


@inlined
def drive(arcs: Records, search: Records, before: int, node: int) -> float:
    """At a pace of 1."""
    return float(arcs[search.rows[before], search.rows[node]].there)


@inlined
def km_of(arcs: Records, search: Records, before: int, node: int) -> float:
    """0 where distance has no price."""
    first = search.setting.km_row
    return float(arcs[first + search.rows[before], search.rows[node]].there) if first else 0.0


@inlined
def way_price(vehicle: Records, minutes: float, km: float, drives: float) -> float:
    """For so many minutes at a pace of 1."""
    rates = vehicle.rates
    return float(rates.driving * vehicle.pace * minutes + rates.km * km + rates.drives * drives)


@inlined
def parking(search: Records, before: int, stop: Records) -> float:
    return float(stop.parking if stop.parking and stop.address != search.stops[before].address else 0.0)


@inlined
def leg_after(search: Records, driving: float, before: int, node: int) -> float:
    """From leaving one stop to leaving the next, with this much driving between them."""
    stop = search.stops[node]
    return float(driving + stop.service + parking(search, before, stop))


@inlined
def counted(returns: float, node: int) -> float:
    """0 for a courier's way back to the depot, and else 1."""
    return 1.0 if node else returns


@inlined
def driving_of(arcs: Records, search: Records, vehicle: Records, before: int, node: int) -> float:
    return float(vehicle.pace * drive(arcs, search, before, node) * counted(vehicle.returns, node))


@inlined
def leg(arcs: Records, search: Records, vehicle: Records, before: int, node: int) -> float:
    return leg_after(search, driving_of(arcs, search, vehicle, before, node), before, node)


@inlined
def is_change(stop: Records, bit: int) -> bool:
    """Whether the last plan had the stop on another van than this."""
    return bool(stop.previous_van & bit == 0)


@inlined
def first_free(plan: Records, van: int) -> int:
    """The van's first trip that is not locked."""
    shift = plan.shifts[van]
    return signed(plan.trips[shift.last_locked].later if shift.last_locked else shift.first)


@inlined
def signed(number: Records) -> int:
    """In a kernel, `int` leaves an unsigned number as it is."""
    return np.int64(number)  # type: ignore[return-value]
