"""The paper's MH: leave at once, always driving to the nearest stop that still fits."""

import numpy as np

from solver.clock import Clock
from solver.policies.protocol import Choice
from solver.problem import Problem
from solver.routing.model import DEPOT, LOAD_SLACK, TIME_SLACK, Route
from solver.routing.reach import detours
from solver.schema import Options


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    # With no stop that fits alone, some may still fit by way of others.
    route = _nearest_neighbour(problem) or _by_detour(problem)
    return Choice({0: route} if route else {}, problem.stops.worth(route), len(route))


def _by_detour(problem: Problem) -> Route:
    release = np.where(problem.known, 0, np.inf)
    return max(detours(problem.stops, problem.vans, release), key=problem.stops.worth, default=())


def _nearest_neighbour(problem: Problem) -> Route:
    stops, (van,) = problem.stops, problem.vans
    waiting = problem.known.copy()
    route: list[int] = []
    time, at, room = 0.0, DEPOT, van.capacity
    last_leave = np.minimum(stops.closes, van.deadline - stops.legs[:, DEPOT]) + TIME_SLACK
    while True:
        leave = np.maximum(time + stops.legs[at], stops.opens)
        fits = waiting & (leave <= last_leave) & (stops.size <= room + LOAD_SLACK)
        if not fits.any():
            return tuple(route)
        at = int(np.where(fits, leave - problem.service, np.inf).argmin())
        route.append(at)
        time, room, waiting[at] = leave[at], room - stops.size[at], False
