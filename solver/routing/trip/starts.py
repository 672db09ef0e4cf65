"""The one rule for putting a start off: a trip takes the cheapest of the later starts that could pay.

A later start saves standing, and for a van's first trip also pay. It makes parcels wait, and perhaps late.
That price is piecewise linear in the start, so its corners are the starts to try.
"""

import math

from solver.base.arrays import Records
from solver.base.jit import shared, shared_routine
from solver.routing.trip.breaks import AT_DEPOT
from solver.routing.trip.departures import at_any_time, count_until
from solver.routing.trip.records import MOST_STARTS, Shift
from solver.routing.trip.shift import drive_shift, last_to_tell, saving_per_minute
from solver.routing.trip.span import TIME_TOLERANCE
from solver.routing.trip.tuning import EVALUATOR

CHEAPER = 1e-9


@shared_routine
def drive_cheapest(shift: Shift, limits: int, owes_break: bool) -> float:
    """As `drive_shift`, with each trip at its cheapest start."""
    for number in range(len(shift.trips)):
        shift.trips[number].put_off_to = 0.0
    price = drive_shift(shift, limits, owes_break)
    if price == math.inf:
        return price
    for number in range(len(shift.trips) - 1, -1, -1):
        price = _put_off(shift, number, price, limits, owes_break)
    # To save pay, the first trip may have pushed the others back.
    for number in range(1, len(shift.trips) if shift.trips[0].put_off_to else 0):
        price = _put_off(shift, number, price, limits, owes_break)
    return price


@shared
def tries_for(shift: Shift) -> int:
    return int(min(max(shift.van.work / len(shift.legs) ** 2, 1), MOST_STARTS))


@shared_routine
def _put_off(shift: Shift, number: int, price: float, limits: int, owes_break: bool) -> float:
    trip, is_written = shift.trips[number], True
    least_gain = EVALUATOR.worth_putting_off if shift.van.buffer and not shift.van.by_spans else CHEAPER
    best = trip.put_off_to
    for index in range(_list_later_starts(shift, number)):
        trip.put_off_to = shift.starts[index]
        other = drive_shift(shift, limits, owes_break)
        is_written = other < price - least_gain
        if is_written:
            best, price = trip.put_off_to, other
    trip.put_off_to = best
    return price if is_written else drive_shift(shift, limits, owes_break)


@shared_routine
def _list_later_starts(shift: Shift, number: int) -> int:
    """Write them into the shift's `starts`, and count them."""
    van, trips, trip = shift.van, shift.trips, shift.trips[number]
    wage = van.rates.duty if number == 0 and van.paid_from == math.inf else 0.0
    saving, last = saving_per_minute(van, trip) + wage, min(last_to_tell(van, trip.latest), trip.last_choice)
    if saving <= 0 or last <= trip.start or not (wage or trip.tally.standing > TIME_TOLERANCE):
        return 0
    # The pay ends with the last trip, so a later start saves any wait until then.
    end, no_wait, punctual, late, busy = len(trips) if wage else number + 1, trip.start, math.inf, 0.0, 0.0
    for later in range(number, end):
        other = trips[later]
        no_wait = max(no_wait, other.back_mean - other.duration - busy)
        punctual = min(punctual, other.punctual - busy)
        late, busy = late + other.tally.late, busy + _until_next(shift, later)
    count, tries = 0, tries_for(shift)
    if not at_any_time(shift.departures):
        first = count_until(shift.departures, trip.start)
        for index in range(first, min(first + tries, len(shift.departures))):
            start = shift.departures[index].first
            count = _add(shift, trip, count, start, last + TIME_TOLERANCE)
            if start >= no_wait and not wage:
                break
        return count
    if van.buffer and van.weighs_lateness and not van.by_spans:
        # Where times vary the price has no corners.
        last = min(last, no_wait + 2 * max(van.spread.driving, van.spread.service, van.spread.trip) * busy)
        for index in range(min(tries, EVALUATOR.starts_if_varying)):
            share = (index + 1) / min(tries, EVALUATOR.starts_if_varying)
            count = _add(shift, trip, count, trip.start + share * (last - trip.start), math.inf)
        return count
    last = min(last, no_wait)
    # A stop that is late already is not charged for again.
    may_be_late = (saving - van.rates.late_minutes) * (last - punctual) > van.rates.late * (late < 0.5)
    may_be_late &= punctual < last
    last, busy = last if may_be_late else min(last, punctual), 0.0
    count = _add(shift, trip, count, last, last)
    count = _add(shift, trip, count, punctual, last)
    for later in range(number, end):
        other = trips[later]
        if wage and (may_be_late or van.rates.held):
            count = _add(shift, trip, count, other.start - busy, last)
            count = _add(shift, trip, count, other.back_mean - other.duration - busy, last)
        for index in range(other.first, other.end if may_be_late else other.first):
            if count <= tries:
                count = _add(
                    shift, trip, count, shift.legs[index].punctual - shift.legs[index].busy - busy, last
                )
        busy += _until_next(shift, later)
    return count


@shared
def _until_next(shift: Shift, number: int) -> float:
    """The least time from this trip's start to the next one's."""
    has_break = number + 1 < len(shift.trips) and shift.trips[number + 1].break_leg == AT_DEPOT
    return float(shift.trips[number].duration + shift.van.break_.duration * has_break)


@shared_routine
def _add(shift: Shift, trip: Records, count: int, start: float, last: float) -> int:
    if not trip.start + TIME_TOLERANCE < start <= last or count == MOST_STARTS:
        return count
    for index in range(count):
        if shift.starts[index] == start:
            return count
    shift.starts[count] = start
    return count + 1
