"""The paper's Proposition 2: leave now if having every inbound parcel here would add no delivery."""

import math

from solver.base.clock import Clock
from solver.problem import Problem
from solver.routing.exact.orienteering import Orienteer
from solver.routing.model import NO_ROAD, Route
from solver.routing.timetable import fits
from solver.schema import Options


def nothing_to_wait_for(problem: Problem, route: Route, options: Options, clock: Clock) -> bool | None:
    """Whether no route over all parcels is worth more than `route`. None if that stays open."""
    # A van can come back to reload, so only an unlimited one bounds the whole day.
    van = problem.vans[0]._replace(capacity=(math.inf,), max_trip=NO_ROAD)
    stops, worth = problem.stops, problem.stops.worth(route)
    if not stops.by_legs_alone(van):
        return None
    if not route or any(
        stops.value[node] and fits(stops, van, (*route, node)) for node in _nearest(problem, route)
    ):
        return False
    orienteer = Orienteer(stops, van, options, clock)
    # A brief search refutes it nearly always, so effort goes only where that fails.
    for share in (0.02, 1):
        if stops.worth(orienteer.find(van.deadline, route, share=share)) > worth * (1 + 1e-12):
            return False
    if orienteer.improve(route, van.deadline, worth) != route:
        return False
    return True if orienteer.proven else None


def _nearest(problem: Problem, route: Route) -> list[int]:
    """The inbound parcel that is cheapest to append, if there is one."""
    inbound, legs = problem.inbound_nodes, problem.stops.legs
    return [int(node) for node in inbound[(legs[route[-1], inbound] + legs[inbound, 0]).argsort()[:1]]]
