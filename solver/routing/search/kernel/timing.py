"""The first and the last start of a span, given the depot's departures and the van's longest trip."""

from solver.base.arrays import Records
from solver.base.jit import inlined, step
from solver.routing.trip.departures import NO_DEPARTURE, first_departure, last_departure
from solver.routing.trip.span import Span, first_start_within, last_start


@inlined
def first_start(search: Records, vehicle: Records, span: Span, ready: float) -> float:
    """For a van and parcels that are ready at this time."""
    if not search.has_limits:
        return ready
    start = min(first_start_within(span, vehicle.longest, ready), NO_DEPARTURE)
    return _departure_from(search, start) if search.setting.has_departures else start


@inlined
def latest_start(search: Records, span: Span, due: float) -> float:
    """To be back by `due`; minus infinity if there is none."""
    time = last_start(span, due)
    return _departure_until(search, time) if search.setting.has_departures else time


@step
def _departure_from(search: Records, time: float) -> float:
    return first_departure(search.departures[: search.departure_count], time)


@step
def _departure_until(search: Records, time: float) -> float:
    return last_departure(search.departures[: search.departure_count], time)
