"""The evaluator's entry: a van's trips at their cheapest starts, with the break at its cheapest place."""

import math

from solver.base.arrays import Records
from solver.base.jit import optional_kernel, shared, shared_routine
from solver.routing.trip.breaks import AT_DEPOT, NO_BREAK, last_begin, over_at
from solver.routing.trip.driving import take_break
from solver.routing.trip.records import FREE, Shift
from solver.routing.trip.shift import ALL_LIMITS, NO_LIMITS, ONLY_THE_BREAKS, drive_shift
from solver.routing.trip.starts import CHEAPER, drive_cheapest, tries_for

# In a guess, of two places that add as much, the one that delays the van less is tried first.
_PER_MINUTE_DELAYED = 1e-6


@shared_routine
def evaluate(shift: Shift) -> float:
    """Write the times and the tally of each trip, and return their price; infinite if they do not fit."""
    price = _with_break(shift, ALL_LIMITS)
    limits = ALL_LIMITS if price < math.inf else _limits_kept(shift)
    return price if limits == ALL_LIMITS else _with_break(shift, limits)


@optional_kernel
def evaluate_for_answer(
    vans: Records, trips: Records, legs: Records, departures: Records, starts: Records
) -> int:
    """The limits that the locked trips keep, or -1 if the trips do not fit. Legs get their true times."""
    shift = Shift(vans[0], trips, legs, departures, starts)
    limits = _limits_kept(shift)
    if _with_break(shift, limits) == math.inf:
        return -1
    for number in range(len(trips)):
        trips[number].put_off_to = trips[number].start
    shift.van.by_spans = False
    return limits if drive_shift(shift, limits, shift.van.needs_break) < math.inf else -1


@shared_routine
def _limits_kept(shift: Shift) -> int:
    """As many as the van's locked trips can keep on their own. They come first."""
    count = 0
    while count < len(shift.trips) and shift.trips[count].lock != FREE:
        count += 1
    legs = shift.legs[: shift.trips[max(count - 1, 0)].end]
    locked = Shift(shift.van, shift.trips[:count], legs, shift.departures, shift.starts)
    for limits in (ALL_LIMITS, ONLY_THE_BREAKS):
        if not count or _with_break(locked, limits) < math.inf:
            return limits
    return NO_LIMITS


@shared_routine
def _with_break(shift: Shift, limits: int) -> float:
    """The likeliest places are tried, and at least as many as it takes to find one that fits."""
    _place_break(shift, len(shift.trips), NO_BREAK)
    if not shift.van.needs_break:
        return drive_cheapest(shift, limits, False)
    for number in range(len(shift.trips)):
        shift.trips[number].put_off_to = 0.0
    if drive_shift(shift, limits, False) == math.inf:
        return math.inf
    after_all, tries = _guess_places(shift, limits), tries_for(shift)
    least, best, is_written = math.inf, (len(shift.trips), NO_BREAK), False
    while tries > 0:
        guess, place = after_all, (len(shift.trips), NO_BREAK)
        for number in range(len(shift.trips)):
            trip = shift.trips[number]
            if trip.guess < guess:
                guess, place = trip.guess, (number, AT_DEPOT)
            for leg in range(trip.first, trip.end):
                if shift.legs[leg].guess < guess:
                    guess, place = shift.legs[leg].guess, (number, leg)
        if guess == math.inf:
            break
        if place[1] == NO_BREAK:
            after_all = math.inf
        elif place[1] == AT_DEPOT:
            shift.trips[place[0]].guess = math.inf
        else:
            shift.legs[place[1]].guess = math.inf
        _place_break(shift, place[0], place[1])
        price = drive_cheapest(shift, limits, True)
        is_written, tries = price < least - CHEAPER, tries - (price < math.inf)
        if is_written:
            least, best = price, place
    if is_written or least == math.inf:
        return least
    _place_break(shift, best[0], best[1])
    return drive_cheapest(shift, limits, True)


@shared
def _place_break(shift: Shift, holder: int, leg: int) -> None:
    for number in range(len(shift.trips)):
        shift.trips[number].break_leg = leg if number == holder else NO_BREAK


@shared_routine
def _guess_places(shift: Shift, limits: int) -> float:
    """From the shift's times with no break, what one would add at each place; infinity where it cannot be.

    The guess for the place after the last trip is returned.
    """
    van, break_ = shift.van, shift.van.break_
    last, due, punctual = last_begin(break_), van.deadline, math.inf
    for number in range(len(shift.trips) - 1, -1, -1):
        trip, latest, standing = shift.trips[number], due, 0.0
        is_waived = trip.lock != FREE and limits != ALL_LIMITS
        for index in range(trip.end - 1, trip.first - 1, -1):
            leg = shift.legs[index]
            minutes = leg.driving + leg.parking + leg.service
            latest, punctual = min(latest, leg.closes) - minutes, min(punctual, leg.punctual) - minutes
            standing += leg.leave - leg.arrival - leg.parking - leg.service
            resumes, leg.guess = take_break(leg.sets_off, break_, leg.driving), math.inf
            can_be = leg.sets_off <= last and (index > trip.first or break_.on_road)
            if can_be and (is_waived or resumes <= latest or not van.by_spans):
                filled = min(resumes - leg.sets_off, standing)
                leg.guess = _guess(van, resumes - leg.sets_off - filled, resumes - punctual)
                leg.guess += van.rates.standing * (resumes - leg.sets_off - break_.duration - filled)
        back = shift.trips[number - 1].back if number else van.available_at
        over, trip.guess = over_at(break_, back) if number else break_.over_at, math.inf
        due, punctual = trip.latest, punctual - trip.loading
        if (back <= last or number == 0 or limits == NO_LIMITS) and (is_waived or over <= due + CHEAPER):
            trip.guess = _guess(van, max(over - trip.back + trip.duration, 0.0), over - punctual)
    return 0.0 if shift.trips[len(shift.trips) - 1].back <= last or limits == NO_LIMITS else math.inf


@shared
def _guess(van: Records, delay: float, overrun: float) -> float:
    """For a trip that is back so much later, and that is so far past being punctual."""
    lateness = van.rates.late + (van.rates.late_minutes + van.rates.lost) * overrun if overrun > 0 else 0.0
    return float((van.rates.duty + van.rates.held + _PER_MINUTE_DELAYED) * delay + lateness)
