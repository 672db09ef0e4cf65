"""A van's trips in a row: whether they fit, and what they cost together.

Spans say whether they can fit. They also price a plain shift, and the evaluator prices any other.
"""

import math

from solver.base.arrays import Records
from solver.base.jit import inlined, step
from solver.routing.search.kernel.basics import read
from solver.routing.search.kernel.evaluation import note_times, price_shift
from solver.routing.search.kernel.price import least_standing, risk_after, time_value, weight_of
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.search.kernel.timing import first_start, latest_start
from solver.routing.trip.records import DEPOT, FREE
from solver.routing.trip.span import end_of


@step
def retime(arcs: Records, search: Records, van: int, is_priced: bool) -> bool:
    """Bring the van's times up to date. If it is on time, say so and bring its cost up to date too.

    If it `is_priced`, the shift is the one that the evaluator was given last.
    """
    plan, vehicle, shift = search.plan, search.vans[van], search.plan.shifts[van]
    back, number, last = vehicle.available_at, shift.first, NO_TRIP
    while number:
        trip = plan.trips[number]
        span, trip.ready, trip.start = read(trip.span), back, max(back, trip.release)
        if trip.lock == FREE:
            trip.start = first_start(search, vehicle, span, trip.start)
        trip.bit, trip.pace, trip.returns = vehicle.bit * (trip.lock == FREE), vehicle.pace, vehicle.returns
        trip.per_drive = vehicle.pace * vehicle.rates.driving
        back, last, number = end_of(span, trip.start), number, trip.later
    finish = max(back, search.last_release)
    weight, price = search.setting.weights.finish * finish, vehicle.rates.day if last else 0.0
    due, number = vehicle.deadline, last
    while number:
        trip = plan.trips[number]
        span, trip.due, trip.latest, trip.weight, trip.time_value = read(trip.span), due, trip.start, 0.0, 0.0
        if trip.lock == FREE:
            trip.punctual = trip.latest = latest_start(search, span, due)
            if trip.start > trip.latest or (trip.earlier and not vehicle.returns):
                return _does_not_fit(search, number)
            load = (int(trip.count), trip.release, trip.safe, trip.shipment_size)
            trip.weight = weight_of(search, span, load, trip.start, trip.latest)
            trip.time_value = time_value(search, span, trip.start, trip.latest)
        trip.standing = least_standing(vehicle, span, trip.start, trip.latest)
        price += trip.price + vehicle.rates.trip + vehicle.rates.standing * trip.standing
        price += vehicle.rates.changes * trip.changes
        weight, due, number = weight + trip.weight + trip.time_value, trip.latest, trip.earlier
    shift.back = shift.back_mean = back
    shift.back_variance, shift.idle, shift.owes_break = 0.0, 0.0, vehicle.needs_break
    if last and not is_plain(search, van):
        price = search.tried.price if is_priced else price_shift(arcs, search, van, DEPOT, NO_TRIP, DEPOT)
        if price == math.inf:
            return False
        note_times(search, van)
        weight += _risk_of_late_returns(search, van)
    number = last
    while number:
        trip = plan.trips[number]
        trip.savable, number = trip.weight + vehicle.rates.standing * trip.standing, trip.earlier
    plan.cost += price + weight - shift.cost
    plan.finish += finish - shift.finish
    shift.price, shift.cost, shift.finish = price, price + weight, finish
    return True


@inlined
def is_plain(search: Records, van: int) -> bool:
    """Whether spans tell all there is to know of the van's shift."""
    return bool(
        search.is_plain and not search.vans[van].needs_break and not search.plan.shifts[van].last_locked
    )


@step
def _does_not_fit(search: Records, number: int) -> bool:
    """The repair reads the limits of the trips before this one too."""
    trips = search.plan.trips
    while trips[number].earlier:
        due, number = trips[number].latest, trips[number].earlier
        trips[number].due, trips[number].latest = due, latest_start(search, read(trips[number].span), due)
    return False


@inlined
def _risk_of_late_returns(search: Records, van: int) -> float:
    vehicle, number, count, risk = search.vans[van], search.plan.shifts[van].first, 0, 0.0
    back, variance = vehicle.back_mean, vehicle.back_variance
    while number:
        trip = search.plan.trips[number]
        if trip.lock == FREE:
            risk += risk_after(search, read(trip.span), trip.count, back, variance, trip.latest)
        back, variance = search.timed[count].back_mean, search.timed[count].back_variance
        count, number = count + 1, trip.later
    return risk
