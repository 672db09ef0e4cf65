"""Whether a driver's break fits anywhere. Only vans that still need one come here."""

import math

from solver.base.arrays import Records
from solver.base.jit import step
from solver.routing.search.kernel.basics import read
from solver.routing.span import end_of, join, last_start, least_standing, pause


@step
def standing_for_rest(arcs: Records, search: Records, van: int) -> float:
    """The least standing that the break adds, at the depot or after any stop; infinity if it fits nowhere.

    The van's times must be up to date. They leave the break out, so each place is tested in constant time.
    """
    plan, vehicle = search.plan, search.vans[van]
    rest = pause(vehicle.rest_earliest, vehicle.rest_latest, vehicle.rest_duration)
    least, over_at, number = math.inf, vehicle.rest_over_at, plan.shifts[van].first
    while number and over_at < math.inf:
        trip = plan.trips[number]
        span, start, node = read(trip.span), max(trip.ready, trip.release), trip.first
        if over_at <= trip.latest:
            least = min(least, 0.0)
        # Only a break that fills a wait at a door can do better than to add none.
        while node and least > -least_standing(span):
            head, after = read(plan.links[node].head), plan.links[node].after
            rested = join(join(head, 0.0, rest), arcs[node, after].leg, read(plan.links[after].tail))
            if start <= last_start(rested, trip.due):
                least = min(least, least_standing(rested) - least_standing(span))
            node = after
        back = end_of(span, start)
        over_at, number = end_of(rest, back) if back <= rest.latest_start else math.inf, trip.later
    return min(least, 0.0) if over_at < math.inf else least
