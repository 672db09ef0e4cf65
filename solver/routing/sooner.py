"""Between orders of a trip's stops that cost the same, the one that delivers sooner."""

import numpy as np

from solver.base.arrays import Floats, Ints, Records
from solver.base.jit import kernel, step
from solver.routing.model import DEPOT, Route, Stops, Van
from solver.routing.trip.driving import visit
from solver.routing.trip.span import TIME_TOLERANCE

# In stops driven. Many parcels at one address make many orders that cost the same.
_MAX_WORK = 2_000_000


def sooner_order(stops: Stops, van: Van, route: Route) -> Route:
    """For a trip that starts now. It drives as far, is back no later, and adds no lateness.

    That is by the legs and windows alone, so the order is a proposal for the timetable to judge.
    """
    nodes = np.array([DEPOT, *route])
    order, drive = np.append(np.arange(len(nodes)), DEPOT), van.pace * stops.drive[nodes[:, None], nodes]
    drive[:, DEPOT] *= not van.one_way
    # Each stop's leg from the depot has its parking.
    legs = stops.legs_along(van, np.zeros_like(nodes), nodes)
    _reorder(order, order.copy(), drive, legs, stops.address[nodes], float(stops.loading))
    return tuple(nodes[order[1:-1]].tolist())


@kernel
def _reorder(order: Ints, other: Ints, drive: Floats, legs: Records, address: Ints, loading: float) -> None:
    """Reverse a stretch, or move one stop past it, while that helps. `order` has the depot at both ends."""
    time, least = loading, 0.0
    for at in range(1, len(order)):
        time = _leave(drive, legs, address, order[at - 1], order[at], time)
        legs[order[at]].due, least = max(legs[order[at]].due, time) if order[at] else time, least + time
    work, improved = 0, True
    while improved and work < _MAX_WORK:
        improved = False
        for first in range(1, len(order) - 2):
            uphill = 0.0
            for last in range(first + 1, len(order) - 1):
                uphill += drive[order[last], order[last - 1]] - drive[order[last - 1], order[last]]
                for kind in range(3):
                    work += 1
                    if (
                        abs(_added(order, drive, first, last, kind) + uphill * (kind == 0)) > TIME_TOLERANCE
                        or work > _MAX_WORK
                    ):
                        continue
                    _change(order, other, first, last, kind)
                    total, work = _total(other, drive, legs, address, loading), work + len(order)
                    if total < least - TIME_TOLERANCE * len(order):
                        for at in range(len(order)):
                            order[at] = other[at]
                        least, improved, uphill = total, True, np.inf
                if uphill == np.inf:
                    break


@step
def _added(order: Ints, drive: Floats, first: int, last: int, kind: int) -> float:
    """The driving added at the stretch's ends, to reverse it (0) or to move one end to the other."""
    before, head, tail, after = order[first - 1], order[first], order[last], order[last + 1]
    added = -drive[before, head] - drive[tail, after]
    if kind == 0:
        return float(added + drive[before, tail] + drive[head, after])
    if kind == 1:
        second = order[first + 1]
        return float(
            added + drive[before, second] - drive[head, second] + drive[tail, head] + drive[head, after]
        )
    other = order[last - 1]
    return float(added + drive[before, tail] + drive[tail, head] - drive[other, tail] + drive[other, after])


@step
def _change(order: Ints, other: Ints, first: int, last: int, kind: int) -> None:
    for at in range(1, len(order)):
        source = at
        if first <= at <= last:
            turned = first + (at - first + (1 if kind == 1 else last - first)) % (last - first + 1)
            source = turned if kind else first + last - at
        other[at] = order[source]


@step
def _total(order: Ints, drive: Floats, legs: Records, address: Ints, loading: float) -> float:
    """Of the times at which the stops are left. Infinity if any is too late."""
    time, total = loading, 0.0
    for at in range(1, len(order)):
        time = _leave(drive, legs, address, order[at - 1], order[at], time)
        if time > legs[order[at]].due + TIME_TOLERANCE:
            return np.inf
        total += time
    return total


@step
def _leave(drive: Floats, legs: Records, address: Ints, before: int, node: int, time: float) -> float:
    leg = legs[node]
    at_door = leg.service + leg.parking * (address[before] != address[node])
    return float(visit(time, drive[before, node], at_door, leg.opens)[1])
