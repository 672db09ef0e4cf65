"""When each of a van's trips should start, and where its driver takes the break."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from solver.routing.model import DEPOT, TIME_SLACK, Route, Stops, Van
from solver.routing.span import (
    Span,
    at_door,
    best_start,
    end_of,
    free,
    join,
    last_start,
    least_standing,
    pause,
)

# A trip that is put off so as not to stand still starts this many minutes before its last chance.
MARGIN = 1.0
# The search adds the same times in another order, and what fits there must fit here.
_SLACK = 1.5 * TIME_SLACK


class Slot(NamedTuple):
    start: float
    """When loading should begin: as soon as it can without adding to the time spent standing."""
    latest: float
    """The last start that keeps this trip and the van's later ones on time."""
    back: float
    standing: float
    rest_after: int
    """The stop after which the break is taken, or DEPOT if the trip does not hold it."""


def timetable(
    stops: Stops, van: Van, routes: Sequence[Route], releases: Sequence[float], at_once: bool = False
) -> list[Slot] | None:
    """A slot for each route, or None if they do not fit.

    With `at_once` the first starts as the van is free.
    """
    spans = [join(_heads(stops, route)[-1], stops.legs[route[-1], DEPOT], free(0.0)) for route in routes]
    if not van.rest:
        return _slots(van, spans, releases, at_once)
    options = [
        slots for slots in _with_rest(stops, van, routes, spans, releases, at_once) if slots is not None
    ]

    def burden(slots: list[Slot]) -> tuple[float, float]:
        return round(sum(slot.standing for slot in slots), 6), round(sum(slot.back for slot in slots), 6)

    return min(options, key=burden, default=None)


def leaving_now(stops: Stops, van: Van, route: Route) -> Slot | None:
    """The route's slot if the van can carry it and drive it at once."""
    slots = timetable(stops, van, [route], [0.0], at_once=True) if stops.carries(route, van) else None
    return slots[0] if slots else None


def _with_rest(
    stops: Stops,
    van: Van,
    routes: Sequence[Route],
    spans: list[Span],
    releases: Sequence[float],
    at_once: bool,
) -> Iterator[list[Slot] | None]:
    """The slots for each place of the break: at the depot first, where it costs the driver least."""
    assert van.rest
    rest = pause(van.rest.earliest, van.rest.latest + _SLACK, van.rest.duration)
    if not (at_once and routes):
        yield _slots(van.at_depot_until(van.rest.over_at), spans, releases, False)
    for gap in range(1, len(routes) + 1):
        # A break after the last trip may outlast the shift.
        between = rest if gap < len(routes) else Span(0.0, -math.inf, rest.latest_start)
        slots = _slots(
            van, [*spans[:gap], between, *spans[gap:]], [*releases[:gap], 0.0, *releases[gap:]], at_once
        )
        yield slots and slots[:gap] + slots[gap + 1 :]
    for number, route in enumerate(routes):
        for node, after, head, tail in zip(
            route, (*route[1:], DEPOT), _heads(stops, route), _tails(stops, route), strict=True
        ):
            rested = join(join(head, 0.0, rest), stops.legs[node, after], tail)
            slots = _slots(van, [*spans[:number], rested, *spans[number + 1 :]], releases, at_once)
            if slots and _is_still_due(van, slots[: number + 1]):
                yield [*slots[:number], slots[number]._replace(rest_after=node), *slots[number + 1 :]]


def _is_still_due(van: Van, slots: list[Slot]) -> bool:
    """Whether the last of these trips starts before waiting at the depot has amounted to the break."""
    for slot in slots[:-1]:
        van = van.at_depot_until(slot.start).back_at(slot.back, rested=False)
    return van.at_depot_until(slots[-1].start).rest is not None


def _slots(van: Van, spans: Sequence[Span], releases: Sequence[float], at_once: bool) -> list[Slot] | None:
    dues = accumulate(reversed(spans), lambda due, span: last_start(span, due), initial=van.deadline + _SLACK)
    slots, time = list[Slot](), van.available_at
    for span, release, latest in zip(spans, releases, reversed(list(dues)), strict=False):
        start = max(time, release)
        if start > latest:
            return None
        if slots or not at_once:
            start = max(start, min(best_start(span, start), latest - _SLACK - MARGIN))
        time = end_of(span, start)
        standing = max(time - start - span.duration, least_standing(span))
        slots.append(Slot(float(start), float(latest - _SLACK), float(time), float(standing), DEPOT))
    return slots


def _door(stops: Stops, node: int) -> Span:
    return at_door(stops.opens[node], stops.closes[node] + _SLACK)


def _heads(stops: Stops, route: Route) -> list[Span]:
    """From the start of loading to leaving each stop."""
    heads = [free(0.0)]
    for before, node in zip((DEPOT, *route), route, strict=False):
        heads.append(join(heads[-1], stops.legs[before, node], _door(stops, node)))
    return heads[1:]


def _tails(stops: Stops, route: Route) -> list[Span]:
    """What follows each stop, back to the depot."""
    tails = [free(0.0)]
    for node, after in zip(route[:0:-1], (DEPOT, *route[::-1]), strict=False):
        tails.append(join(_door(stops, node), stops.legs[node, after], tails[-1]))
    return tails[::-1]
