"""What every policy's choice goes through last: of two orders that cost the same, the sooner deliveries."""

from dataclasses import replace

from solver.policies.protocol import Choice, Planned
from solver.problem import Problem
from solver.routing.model import NO_ROAD
from solver.routing.sooner import sooner_order
from solver.routing.timetable import timetable
from solver.routing.trip.span import TIME_TOLERANCE


def with_sooner_orders(problem: Problem, choice: Choice) -> Choice:
    routes, plan = dict(choice.routes), list[Planned]()
    for van in range(len(problem.vans)):
        trips = _reordered(problem, choice.trips_of(van), van in routes)
        if van in routes:
            routes[van] = trips.pop(0).route
        plan += trips
    return replace(choice, routes=routes, plan=choice.plan and plan)


def _reordered(problem: Problem, trips: list[Planned], leaves_now: bool) -> list[Planned]:
    """One van's trips. The break, the load and the chance of lateness may all depend on the order."""
    stops = problem.stops

    def burden(trips: list[Planned]) -> list[float] | None:
        _, routes, releases = zip(*trips, strict=True)
        timings = timetable(stops, van, routes, releases, leaves_now)
        if not timings:
            return None
        figures = ((van.rates.of(each.tally), van.tariff.of(each.tally), each.back) for each in timings)
        return [sum(column) for column in zip(*figures, strict=True)]

    for number, trip in enumerate(trips):
        van, nodes = problem.vans[trip.van], list(trip.route)
        # A later trip's start is open, so it is changed only where that plays no part.
        is_open = number or not leaves_now
        if (
            len(nodes) < 2
            or number < len(van.locks)
            or (is_open and (stops.opens[nodes].any() or (stops.due[nodes] < NO_ROAD).any()))
        ):
            continue
        order = sooner_order(stops, van, trip.route)
        if order == trip.route or not stops.carries(order, van):
            continue
        other = [*trips[:number], trip._replace(route=order), *trips[number + 1 :]]
        old, new = burden(trips), burden(other)
        if (
            old
            and new
            and all(after <= before + TIME_TOLERANCE for before, after in zip(old, new, strict=True))
        ):
            trips = other
    return trips
