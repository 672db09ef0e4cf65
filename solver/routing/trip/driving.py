"""One leg, and one trip from a given start.

A leg's steps take arrays as well as numbers, so they also time many stops or many drawn drives at once.
"""

import math
from typing import Any

import numpy as np

from solver.base.arrays import Records
from solver.base.jit import shared, shared_routine
from solver.routing.trip.breaks import DriverBreak, first_begin, last_begin
from solver.routing.trip.records import LOCKED
from solver.routing.trip.walk import Spread, Walk, excess, spend, variance_of, wait_until, walk_leg


@shared
def arrive(time: Any, driving: Any) -> Any:
    """When a drive that begins at `time` ends."""
    return time + driving


@shared
def visit(time: Any, driving: Any, at_door: Any, opens: Any) -> tuple[Any, Any]:
    """When a van that sets off at `time` reaches a stop, and when it has parked and served it."""
    arrival = arrive(time, driving)
    return arrival, np.maximum(arrival + at_door, opens)


@shared
def take_break(time: Any, break_: DriverBreak, driving: Any) -> Any:
    """When the van sets off on a leg that holds its break."""
    return np.maximum(time, first_begin(break_, driving)) + break_.duration


@shared_routine
def drive_trip(van: Records, trip: Records, legs: Records, start: float, walk: Walk) -> bool:
    """Write the trip's times and its tally, but for the day and the duty. Say whether it keeps its windows.

    Limits hold at the planned times, from `start`. Prices go by the expected ones, from `walk`.
    """
    spread = Spread(van.spread.driving, van.spread.service, van.spread.trip)
    weighs_lateness = van.weighs_lateness
    begins, time, busy, buffer, margin = walk.mean, start + trip.loading, trip.loading, van.buffer, van.margin
    walk, fits, last_start, punctual = spend(walk, trip.loading, 0.0, 0.0), True, math.inf, math.inf
    driving = km = drives = 0.0
    for number in range(trip.first, trip.end):
        leg = legs[number]
        leg.sets_off = time
        if number == trip.break_leg:
            break_ = van.break_
            last_start = min(last_start, last_begin(break_) - busy)
            time, busy = take_break(time, break_, leg.driving), busy + break_.duration
            walk = spend(wait_until(walk, first_begin(break_, leg.driving)), break_.duration, 0.0, 0.0)
        at_door = leg.parking + leg.service
        arrival, leave = visit(time, leg.driving, at_door, leg.opens)
        minutes, time = arrival - time, leave
        driving = driving + minutes
        km = km + leg.km
        drives = drives + (leg.driving > 0)
        busy = busy + minutes + at_door
        fits, last_start = fits & (leave <= leg.closes), min(last_start, leg.closes - busy)
        mean, in_time = leave, math.inf
        if weighs_lateness:
            walk, due = walk_leg(walk, spread, minutes, leg), leg.due if number + 1 < trip.end else van.due
            mean, in_time = walk.mean, max(due - buffer * busy - margin, walk.mean)
            punctual = min(punctual, in_time - busy)
        leg.arrival, leg.leave, leg.mean, leg.busy, leg.punctual = arrival, leave, mean, busy, in_time
    trip.start = start
    trip.back = time
    trip.duration = busy
    trip.last_start = last_start
    trip.punctual = punctual
    tally, trip.back_mean, trip.back_variance = trip.tally, legs[trip.end - 1].mean, variance_of(walk)
    tally.driving, tally.km, tally.drives, tally.trip, tally.changes = driving, km, drives, 1.0, trip.changes
    tally.standing = max(trip.back_mean - begins - busy, 0.0)
    tally.held = (trip.end - trip.first - 1) * begins - trip.arrivals
    tally.late, tally.late_minutes, tally.lost = walk.late, walk.late_minutes, walk.lost
    tally.overtime = excess(walk.mean - van.due, variance_of(walk))[1] if weighs_lateness else 0.0
    return bool(fits)


@shared_routine
def lost_past_limits(van: Records, trip: Records, legs: Records) -> float:
    """The value that a locked trip loses by going all the same."""
    lost, last_leave = 0.0, van.deadline - legs[trip.end - 1].driving
    for number in range(trip.first, trip.end - 1):
        leg = legs[number]
        if trip.lock == LOCKED:
            lost += leg.value * (leg.leave > min(leg.closes, last_leave))
        else:
            lost += max(leg.at_stake, 0.0) * (leg.leave > leg.closes)
    return lost
