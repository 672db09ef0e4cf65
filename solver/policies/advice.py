"""The part of the last advice that can still be followed. It commits the vans as a lock does, at a price."""

from typing import NamedTuple

from solver.problem import Problem
from solver.routing.model import Route
from solver.routing.timetable import leaving_now


class Advice(NamedTuple):
    routes: dict[int, Route]
    wait: float
    """For the other vans at the depot. With 0, they are free to leave."""


def last_advice(problem: Problem) -> Advice:
    previous, idle = problem.previous, problem.idle_vans
    routes = {
        van: route
        for van, route in previous.routes.items()
        if van in idle and leaving_now(problem.stops, problem.vans[van], route)
    }
    wait = previous.wait if idle and len(routes) == len(previous.routes) else 0.0
    if wait and problem.stops.departures.times is not None:
        wait = problem.stops.departures.after_now()
    return Advice(routes, wait)
