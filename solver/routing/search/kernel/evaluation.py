"""Handing a van's shift to the evaluator, as it is or with one more stop, and noting what that finds."""

import math

from solver.base.arrays import Records
from solver.base.jit import inlined, step
from solver.routing.search.kernel.basics import drive, is_change, km_of, parking
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.trip.evaluate import evaluate
from solver.routing.trip.records import DEPOT, FREE, Shift


@step
def price_shift(arcs: Records, search: Records, van: int, node: int, number: int, before: int) -> float:
    """With the stop `node` after `before` on trip `number`, or for NO_TRIP, alone after the trip `before`.

    With DEPOT as the stop, it is the shift as it stands. The search's `timed` then has the trips' times.
    """
    plan, vehicle, count = search.plan, search.vans[van], 0
    earlier, later = NO_TRIP, int(plan.shifts[van].first)
    while True:
        if node and number == NO_TRIP and earlier == before:
            _write_trip(arcs, search, vehicle, count, NO_TRIP, node, DEPOT)
            count += 1
        if later == NO_TRIP:
            break
        _write_trip(arcs, search, vehicle, count, later, node * (later == number), before)
        count, earlier, later = count + 1, later, int(plan.trips[later].later)
    legs, departures = search.legs[: search.timed[count - 1].end], search.departures[: search.departure_count]
    price = evaluate(Shift(vehicle, search.timed[:count], legs, departures, search.starts[:]))
    tried = search.tried
    tried.node, tried.van, tried.trip, tried.before, tried.price = node, van, number, before, price
    return price


@step
def _write_trip(
    arcs: Records, search: Records, vehicle: Records, count: int, number: int, extra: int, before: int
) -> None:
    trip, timed, stop = search.plan.trips[number], search.timed[count], search.stops[extra]
    timed.first = end = search.timed[count - 1].end if count else 0
    timed.release = trip.release
    timed.safe = trip.safe
    timed.arrivals = trip.releases
    timed.changes = trip.changes
    if extra:
        timed.release, timed.safe = max(trip.release, stop.release), max(trip.safe, stop.safe)
        timed.arrivals = trip.releases + stop.release
        timed.changes = trip.changes + is_change(stop, vehicle.bit)
    timed.loading, timed.lock = search.setting.loading, trip.lock
    timed.until = search.last_start if trip.lock == FREE else search.stops[trip.first].until
    at, after = DEPOT, int(trip.first)
    while True:
        node = extra if extra and at == before else after
        _write_leg(arcs, search, vehicle, search.legs[end], at, node)
        end += 1
        if node == DEPOT:
            break
        at, after = node, after if node == extra else int(search.plan.links[node].after)
    timed.end = end


@inlined
def _write_leg(
    arcs: Records, search: Records, vehicle: Records, leg: Records, before: int, node: int
) -> None:
    stop, counts = search.stops[node], 1.0 if node else vehicle.returns
    leg.driving = counts * vehicle.pace * drive(arcs, search, before, node)
    leg.km = counts * km_of(arcs, search, before, node)
    leg.parking = parking(search, before, stop)
    leg.service = stop.service
    leg.opens = stop.opens
    leg.closes = stop.closes
    leg.due, leg.at_stake, leg.value = stop.due, stop.at_stake, stop.value


@step
def note_times(search: Records, van: int) -> None:
    """Keep what the guesses need of the shift that was priced last."""
    plan, vehicle, shift = search.plan, search.vans[van], search.plan.shifts[van]
    count, number, shift.idle = 0, shift.first, 0.0
    while number:
        trip, timed = plan.trips[number], search.timed[count]
        trip.standing = timed.tally.standing
        trip.punctual = max(min(timed.punctual, trip.latest), trip.start)
        shift.idle += timed.tally.duty - timed.duration
        if vehicle.weighs_lateness:
            _note_stops(search, trip, timed)
        shift.back, shift.back_mean, shift.back_variance = timed.back, timed.back_mean, timed.back_variance
        count, number, shift.owes_break = count + 1, trip.later, timed.owes_break


@inlined
def _note_stops(search: Records, trip: Records, timed: Records) -> None:
    legs, plan, node, slack = search.legs, search.plan, trip.first, (math.inf, math.inf)
    for index in range(timed.first, timed.end - 1):
        times, slack, node = plan.times[node], _with_leg(slack, legs[index]), plan.links[node].after
        times.mean, times.busy = legs[index].mean, legs[index].busy
        times.until.punctual, times.until.in_time = slack
    rates, home, node = search.vans[trip.van].rates, legs[timed.end - 1], trip.last
    slack = (home.punctual - home.busy if rates.overtime >= rates.late_minutes else math.inf, math.inf)
    for index in range(timed.end - 2, timed.first - 1, -1):
        times, slack, node = plan.times[node], _with_leg(slack, legs[index]), plan.links[node].before
        times.onward.punctual, times.onward.in_time = slack


@inlined
def _with_leg(slack: tuple[float, float], leg: Records) -> tuple[float, float]:
    start = leg.punctual - leg.busy
    return min(slack[0], start), slack[1] if leg.mean > leg.due else min(slack[1], start)
