"""Random numbers, rosters, and spans and legs as the state holds them."""

import numpy as np

from solver.base.arrays import Records
from solver.base.jit import inlined, step
from solver.routing.span import Span, at_door


@step
def uniform(search: Records) -> float:
    """In [0, 1), from the top bits of a linear congruential generator: NumPy's costs more than a move."""
    search.random = search.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(search.random >> np.uint64(11)) / 2.0**53)


@step
def below(search: Records, bound: int) -> int:
    return int(uniform(search) * bound)


@step
def enlist(roster: Records, item: int) -> None:
    if not roster.place[item]:
        roster.items[roster.count] = item
        roster.count += 1
        roster.place[item] = roster.count


@step
def delist(roster: Records, item: int) -> None:
    place = roster.place[item]
    if place:
        roster.count -= 1
        last = roster.items[roster.count]
        roster.items[place - 1], roster.place[last] = last, place
        roster.place[item] = 0


@step
def clear(roster: Records) -> None:
    for index in range(roster.count):
        roster.place[roster.items[index]] = 0
    roster.count = 0


@step
def door(stop: Records) -> Span:
    return at_door(stop.opens, stop.closes)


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
def parking(search: Records, before: int, stop: Records) -> float:
    return float(stop.parking if stop.parking and stop.address != search.stops[before].address else 0.0)


@inlined
def leg_after(search: Records, driving: float, before: int, node: int) -> float:
    """From leaving one stop to leaving the next, with this much driving between them."""
    stop = search.stops[node]
    return float(driving + stop.service + parking(search, before, stop))


@inlined
def leg(arcs: Records, search: Records, pace: float, before: int, node: int) -> float:
    return leg_after(search, pace * drive(arcs, search, before, node), before, node)


@inlined
def signed(number: Records) -> int:
    """In a kernel, `int` leaves an unsigned number as it is."""
    return np.int64(number)  # type: ignore[return-value]
