"""The paper's MH: leave at once, always driving to the nearest stop that still fits."""

import numpy as np

from solver.base.clock import Clock
from solver.policies.protocol import Choice
from solver.problem import Problem
from solver.routing.model import DEPOT, TIME_SLACK, Route
from solver.routing.reach import detours
from solver.routing.timetable import leaving_now
from solver.schema import Options


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    # With no stop that fits alone, some may still fit by way of others.
    route = _nearest_neighbour(problem) or _by_detour(problem)
    return Choice({0: route} if route else {}, problem.stops.worth(route))


def _by_detour(problem: Problem) -> Route:
    stops, (van,) = problem.stops, problem.vans
    loops = detours(stops, problem.vans, np.where(problem.known, 0, np.inf))
    return max((loop for loop in loops if leaving_now(stops, van, loop)), key=stops.worth, default=())


def _nearest_neighbour(problem: Problem) -> Route:
    """The break is taken after the first stop that ends once it may begin."""
    stops, (van,) = problem.stops, problem.vans
    waiting, home = problem.known & stops.suit(van), stops.legs[:, DEPOT]
    route: list[int] = []
    time, at, room, rest = 0.0, DEPOT, stops.room(van), van.rest
    last_leave = np.minimum(stops.closes, van.deadline - home) + TIME_SLACK
    while True:
        leave = np.maximum(time + stops.legs[at], stops.opens)
        fits = waiting & (leave <= last_leave) & (stops.size <= room).all(axis=1)
        if rest:
            back_rested = np.maximum(leave, rest.earliest) + rest.duration + home
            can_rest = (leave <= rest.latest + TIME_SLACK) & (back_rested <= van.deadline + TIME_SLACK)
            fits &= can_rest | (leave + home <= rest.latest + TIME_SLACK)
        if not fits.any():
            return tuple(route)
        at = int(np.where(fits, leave - stops.service, np.inf).argmin())
        route.append(at)
        time, room, waiting[at] = leave[at], room - stops.size[at], False
        if rest and time >= rest.earliest and can_rest[at]:
            time, rest = time + rest.duration, None
