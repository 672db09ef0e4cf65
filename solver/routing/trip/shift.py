"""A van's trips in a row, with their starts and the place of the break as chosen."""

import math

from solver.base.arrays import Records
from solver.base.jit import shared, shared_routine
from solver.routing.trip.breaks import AT_DEPOT, is_over, last_begin, last_start_before, over_at, start_after
from solver.routing.trip.departures import NO_DEPARTURE, first_departure, last_departure, told_departure
from solver.routing.trip.driving import drive_trip, lost_past_limits
from solver.routing.trip.rates import price_of
from solver.routing.trip.records import FREE, Shift
from solver.routing.trip.span import TIME_TOLERANCE, Span, first_start_within
from solver.routing.trip.walk import later_of, set_out

# The limits on time that a van's locked trips keep.
ALL_LIMITS, ONLY_THE_BREAKS, NO_LIMITS = range(3)
# Of two ways that cost the same, the van takes the one that brings it back sooner.
_PER_MINUTE_OUT = 1e-7


@shared_routine
def drive_shift(shift: Shift, limits: int, owes_break: bool) -> float:
    """Write each trip's times and tally, and return their price. That is infinite if they do not fit."""
    van, break_, price, paid_until = shift.van, shift.van.break_, 0.0, shift.van.paid_from
    ready, mean, variance, over = van.available_at, van.back_mean, van.back_variance, break_.over_at
    for number in range(len(shift.trips)):
        trip = shift.trips[number]
        is_waived, start = trip.lock != FREE and limits != ALL_LIMITS, max(ready, trip.release)
        if owes_break and start > last_begin(break_):
            if trip.break_leg != AT_DEPOT:
                return math.inf
            start = start_after(over, start)
        start = _departure(shift, start, is_waived)
        trip.last_choice, start = max(trip.until, start), max(start, trip.put_off_to)
        if owes_break and trip.break_leg == AT_DEPOT:
            start, owes_break = _departure(shift, start_after(over, start), is_waived), False
            mean = over_at(break_, mean) if number else mean
        fits = _drive_from(shift, trip, start, ready, mean, variance)
        if trip.back - start > van.longest and not is_waived:
            start = first_start_within(Span(trip.duration, trip.back, trip.last_start), van.longest, start)
            start = first_departure(shift.departures, min(start, NO_DEPARTURE))
            fits = _drive_from(shift, trip, start, ready, mean, variance) and trip.back - start <= van.longest
        fits &= trip.back <= van.deadline and (van.returns > 0 or number == 0)
        if not (fits or is_waived) or start > trip.last_choice:
            return math.inf
        if owes_break:
            holds_it = trip.break_leg >= 0
            reached = shift.legs[trip.break_leg].sets_off if holds_it else trip.back
            may_miss = is_waived and limits == NO_LIMITS and not holds_it
            if is_over(over, start) or (reached > last_begin(break_) and not may_miss):
                return math.inf
            trip.last_choice = min(trip.last_choice, last_start_before(over))
            owes_break, over = not holds_it, over_at(break_, trip.back)
        if not fits:
            trip.tally.lost = max(trip.tally.lost, lost_past_limits(van, trip, shift.legs))
        if van.by_spans and trip.tally.standing > 0:
            _stand_less(shift, trip)
        ready, mean, variance, trip.owes_break = trip.back, trip.back_mean, trip.back_variance, owes_break
        trip.tally.day, trip.tally.duty = 1.0 * (number == 0), mean - min(paid_until, trip.start)
        price, paid_until = price + price_of(van.rates, trip.tally) + _PER_MINUTE_OUT * ready, mean
    _note_latest(shift)
    return price


@shared
def last_to_tell(van: Records, latest: float) -> float:
    """A caller may be late by the margin, so it is told a start that long before the last."""
    return float(latest - van.margin - TIME_TOLERANCE)


@shared
def saving_per_minute(van: Records, trip: Records) -> float:
    """Of a later start, while that takes the place of standing."""
    return float(van.rates.standing - van.rates.held * (trip.end - trip.first - 1))


@shared
def _stand_less(shift: Shift, trip: Records) -> None:
    """The fast path for the first of the later starts, which changes nothing but the standing and the wait.

    The legs keep the times that they have from the first start.
    """
    van, tally = shift.van, trip.tally
    no_standing = trip.back_mean - trip.duration
    start = min(no_standing, trip.punctual, trip.last_choice, last_to_tell(van, trip.last_start))
    start = told_departure(shift.departures, start)
    minutes = start - (no_standing - tally.standing)
    if minutes > TIME_TOLERANCE and saving_per_minute(van, trip) > 0:
        trip.start, tally.standing = start, tally.standing - minutes
        tally.held += (trip.end - trip.first - 1) * minutes


@shared
def _drive_from(
    shift: Shift, trip: Records, start: float, ready: float, mean: float, variance: float
) -> bool:
    """A trip that its van holds up leaves when that is really back, which may be sooner."""
    walk = set_out(start, 0.0)
    if shift.van.weighs_lateness:
        walk = later_of(mean, variance, start if start > ready else trip.release, trip.safe)
    return drive_trip(shift.van, trip, shift.legs, start, walk)


@shared
def _departure(shift: Shift, ready: float, is_waived: bool) -> float:
    start = first_departure(shift.departures, ready)
    return ready if is_waived and start == NO_DEPARTURE else start


@shared
def _note_latest(shift: Shift) -> None:
    van, due = shift.van, shift.van.deadline
    for number in range(len(shift.trips) - 1, -1, -1):
        trip = shift.trips[number]
        due = min(due, last_begin(van.break_)) if trip.owes_break else due
        trip.latest = last_departure(shift.departures, min(trip.last_start, due - trip.duration))
        due = trip.latest - van.break_.duration * (trip.break_leg == AT_DEPOT)
