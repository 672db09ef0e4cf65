"""A van's trips in a row: whether they fit, and what they cost."""

import math

from solver.base.arrays import Records
from solver.base.jit import step
from solver.base.limits import MAX_MEASURES
from solver.routing.search.kernel.basics import read
from solver.routing.search.kernel.rest import standing_for_rest
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.span import Span, best_start, end_of, last_start, least_standing


@step
def retime(arcs: Records, search: Records, van: int) -> bool:
    """Bring the van's times up to date. If it is on time, say so and bring its cost up to date too."""
    plan, vehicle, shift = search.plan, search.vans[van], search.plan.shifts[van]
    time, number, last = vehicle.available_at, shift.first, NO_TRIP
    while number:
        trip = plan.trips[number]
        trip.ready = time
        time = end_of(read(trip.span), max(time, trip.release))
        last, number = number, trip.later
    working = time - vehicle.available_at
    cost = search.weights.finish * working
    on_time, due, number = True, vehicle.deadline, last
    while number:
        trip = plan.trips[number]
        span, start = read(trip.span), max(trip.ready, trip.release)
        trip.due, trip.latest = due, last_start(span, due)
        on_time &= start <= trip.latest
        if on_time:
            trip.surcharge = surcharge(
                search, span, trip.count, trip.release, trip.safe, trip.company, start, trip.latest
            )
            cost += trip.drive + search.weights.trip + trip.surcharge
        due, number = trip.latest, trip.earlier
    if on_time and vehicle.needs_rest:
        standing = standing_for_rest(arcs, search, van)
        on_time = standing < math.inf
        cost += search.weights.standing * standing if on_time else 0.0
    if on_time:
        plan.cost += cost - shift.cost
        plan.working += working - shift.working
        shift.cost, shift.working = cost, working
    return bool(on_time)


@step
def surcharge(
    search: Records,
    span: Span,
    count: int,
    release: float,
    safe: float,
    company: float,
    start: float,
    latest: float,
) -> float:
    """What a trip that is on time costs beyond its driving and its departure."""
    weights = search.weights
    cost = weights.standing * least_standing(span) + weights.delay * count * best_start(span, start)
    if safe > latest and safe > release:
        # The chance that the truck is still away falls evenly, from a half at `release` to none at `safe`.
        # For each minute that it comes after `latest` the trip sheds a minute's share of its stops, or else
        # it leaves without that truck's parcels.
        chance = (safe - latest) / (2 * (safe - release))
        shed = (safe - latest) / 2 * count / max(span.duration, 1e-9)
        cost += weights.risk * chance * min(shed, company, count)
    return float(cost)


@step
def holds(vehicle: Records, vans: int, load: Records) -> bool:
    """Whether the van is among `vans` and has room for the load."""
    fits = vans & vehicle.bit != 0
    for measure in range(MAX_MEASURES):
        fits &= load[measure] <= vehicle.capacity[measure]
    return bool(fits)
