"""The paper's MH: leave at once, always driving to the nearest stop that still fits."""

import numpy as np

from solver.base.arrays import Bools
from solver.base.clock import Clock
from solver.policies.protocol import Choice
from solver.problem import Problem
from solver.routing.folding import back_by
from solver.routing.model import DEPOT, Route, Stops, Van
from solver.routing.reach import detours
from solver.routing.timetable import leaving_now
from solver.routing.trip.breaks import last_begin
from solver.routing.trip.driving import arrive, take_break, visit
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import Options


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    # With no stop that fits alone, some may still fit by way of others.
    route = nearest_neighbour(problem.stops, problem.vans[0], problem.known) or _by_detour(problem)
    return Choice({0: route} if route else {}, problem.stops.worth(route))


def _by_detour(problem: Problem) -> Route:
    stops, (van,) = problem.stops, problem.vans
    loops = detours(stops, problem.vans, np.where(problem.known, 0, np.inf))
    return max((loop for loop in loops if leaving_now(stops, van, loop)), key=stops.worth, default=())


def nearest_neighbour(stops: Stops, van: Van, at_hand: Bools) -> Route:
    """The break follows the first stop that ends once it may begin, or comes on the road before it."""
    limit, closes, break_ = back_by(stops, van) + TIME_TOLERANCE, stops.closes + TIME_TOLERANCE, van.break_
    waiting, home = at_hand & stops.suit(van), van.pace * stops.drive[:, DEPOT] * (not van.one_way)
    time, at, route = van.available_at + stops.loading, DEPOT, list[int]()
    # One more delivery is aboard all the way so far, and one more pickup only beside the other pickups.
    room, pickups = np.tile(stops.room(van), (2, 1)), stops.pickup.astype(int)
    while True:
        driving = van.pace * stops.drive[at]
        at_door = stops.service + stops.parking * (stops.address != stops.address[at])
        _, leave = visit(time, driving, at_door, stops.opens)
        in_time = (leave <= closes) & (arrive(leave, home) <= limit)
        if break_:
            can_break = (leave <= last_begin(break_)) & (
                arrive(take_break(leave, break_, home), home) <= limit
            )
            in_time = breaks_later = in_time & (can_break | (arrive(leave, home) <= last_begin(break_)))
            if break_.on_road and time <= last_begin(break_):
                _, rested = visit(take_break(time, break_, driving), driving, at_door, stops.opens)
                leave = np.where(breaks_later, leave, rested)
                in_time = breaks_later | ((rested <= closes) & (arrive(rested, home) <= limit))
        fits = waiting & in_time & (stops.size <= room.take(pickups, axis=0)).all(axis=1)
        if not fits.any():
            return tuple(route)
        at = int(np.where(fits, leave - stops.service, np.inf).argmin())
        route.append(at)
        time, waiting[at] = leave[at], False
        room[pickups[at]] -= stops.size[at]
        room[0] = room.min(axis=0)
        if break_ and not breaks_later[at]:
            break_ = None
        elif break_ and time >= break_.earliest and can_break[at]:
            time, break_ = time + break_.duration, None
