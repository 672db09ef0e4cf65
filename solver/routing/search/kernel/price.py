"""What the search weighs beside the vans' rates, and its guesses at what the evaluator will find."""

import math

from solver.base.arrays import Records
from solver.base.jit import inlined
from solver.routing.search.kernel.basics import counted
from solver.routing.search.kernel.state import PERIODS
from solver.routing.trip.shift import last_to_tell
from solver.routing.trip.span import Span, best_start, end_of, standing_from
from solver.routing.trip.walk import SAFE_SCORE


@inlined
def weight_of(
    search: Records, span: Span, load: tuple[int, float, float, float], start: float, latest: float
) -> float:
    """For a trip's delay and its risk. `load` has its count, release, safe time and shipment's size."""
    count, release, safe, shipment_size = load
    delay = search.setting.weights.delay * count * best_start(span, start)
    return float(delay + _risk(search, span, count, release, safe, shipment_size, latest))


@inlined
def risk_after(search: Records, span: Span, count: int, back: float, variance: float, latest: float) -> float:
    """For a trip whose van is back at an uncertain time."""
    return _risk(search, span, count, back, back + SAFE_SCORE * math.sqrt(variance), count, latest)


@inlined
def _risk(
    search: Records, span: Span, count: int, expected: float, safe: float, shipment_size: float, latest: float
) -> float:
    """The charge for depending on a truck, or on a van's return, that may come after the last start.

    The chance that it is still away falls evenly, from a half at `expected` to none at `safe`. For each
    minute that it comes after `latest` the trip sheds a minute's share of its stops, or else `shipment_size`.
    """
    if safe <= latest or safe <= expected:
        return 0.0
    chance = min((safe - latest) / (2 * (safe - expected)), 1.0)
    shed = (safe - latest) / 2 * count / max(span.duration, 1e-9)
    return float(search.setting.weights.risk * chance * min(shed, shipment_size, count))


@inlined
def time_value(search: Records, span: Span, start: float, latest: float) -> float:
    """Of the time for which the trip keeps its van from the depot."""
    if not search.setting.periods_per_minute:
        return 0.0
    start = min(best_start(span, start), latest)
    return _value_until(search.setting, end_of(span, start)) - _value_until(search.setting, start)


@inlined
def _value_until(setting: Records, time: float) -> float:
    periods = min(max(time * setting.periods_per_minute, 0.0), PERIODS)
    whole = min(int(periods), PERIODS - 1)
    before, after = setting.value_until[whole], setting.value_until[whole + 1]
    return float(before + (periods - whole) * (after - before))


@inlined
def least_standing(vehicle: Records, span: Span, start: float, latest: float) -> float:
    """On a plain shift that is all its standing. A break may fill some of it."""
    start = max(start, last_to_tell(vehicle, latest))
    return standing_from(span, start + vehicle.break_.duration * vehicle.needs_break)


@inlined
def guess_hours(search: Records, van: int, minutes: float, waits: float) -> float:
    """A low guess at the price of so many minutes more of work for the van, and of waiting for parcels."""
    rates = search.vans[van].rates
    return float(rates.held * waits + rates.duty * max(minutes - search.plan.shifts[van].idle, 0.0))


@inlined
def guess_added(arcs: Records, search: Records, number: int, node: int, before: int, after: int) -> float:
    """A low guess at the trip's standing and at the hours and the lateness that the stop adds to it."""
    plan, stop, trip = search.plan, search.stops[node], search.plan.trips[number]
    vehicle, row, start = search.vans[trip.van], search.rows[node], max(trip.start, stop.release)
    rates, goes_on, cost = vehicle.rates, trip.pace * counted(trip.returns, after), 0.0
    leg_in = trip.pace * arcs[row, search.rows[before]].back + stop.service
    leg_out = goes_on * arcs[row, search.rows[after]].there
    if rates.duty or rates.held:
        minutes = leg_in + leg_out - goes_on * arcs[search.rows[before], search.rows[after]].there
        cost = guess_hours(
            search, trip.van, minutes, trip.count * (start - trip.start) + start - stop.release
        )
    if not vehicle.weighs_lateness:
        return cost
    so_far, leg_out = plan.times[before], leg_out + search.stops[after].service
    busy = so_far.busy + leg_in
    leave, buffer = max(max(so_far.mean, start + so_far.busy) + leg_in, stop.opens), vehicle.buffer * busy
    overrun, anew = start - so_far.until.punctual, start - so_far.until.in_time
    if after:
        following = plan.times[after]
        as_if = leave + leg_out - following.busy
        overrun = max(overrun, as_if - following.onward.punctual)
        anew = max(anew, as_if - following.onward.in_time)
    own, standing = leave - stop.due + buffer, trip.standing - leg_in - leg_out - (start - trip.start)
    cost += _guess_late(rates, own, own, buffer) + _guess_late(rates, overrun, anew, buffer)
    if not vehicle.needs_break:
        cost += rates.standing * max(standing, leave - busy - max(so_far.until.punctual, start), 0.0)
    return float(cost)


@inlined
def _guess_late(rates: Records, overrun: float, anew: float, buffer: float) -> float:
    """What it costs if a stop is `overrun` past being punctual, and one that was not late is `anew` past."""
    chance = min(max(anew - 1e-6, 0.0) / (2 * buffer + 1e-6), 1.0)
    return float(rates.late * chance + rates.late_minutes * max(overrun - buffer, 0.0))
