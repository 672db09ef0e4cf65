"""The time along a trip whose legs and doors vary, and the lateness that it adds up.

The time is taken as normal. Its variance has two parts: `own` adds up over the legs and doors, and `shared`
is the spread that the trip's one factor gives to all of them together. Waiting for a window makes the time
a maximum, whose mean and variance are Clark's (1961). With no spread this is plain arithmetic.

            opens                     due
    ──────────┼─────────▁▂▄▆█▆▄▂▁──────┼▁▁────▶ time
     standing ┘          mean           └ late: a chance, and minutes
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from solver.base.arrays import Records
from solver.base.jit import shared
from solver.routing.trip.span import TIME_TOLERANCE

# A time that is all but sure lies this many standard deviations after what is expected.
SAFE_SCORE = 2.0
# Beyond this many standard deviations the normal curve is taken as flat.
_REACH, _STEPS = 3.5, 32
_SCORES = np.arange(-_REACH * _STEPS, _REACH * _STEPS + 2) / _STEPS
_CURVE = np.column_stack([ndtr(_SCORES), np.exp(-(_SCORES**2) / 2) / math.sqrt(2 * math.pi)])


class Spread(NamedTuple):
    """Standard deviations, as shares of the mean."""

    driving: float = 0.0
    service: float = 0.0
    trip: float = 0.0


class Walk(NamedTuple):
    mean: float
    own: float
    shared: float
    late: float
    late_minutes: float
    lost: float


@shared
def set_out(mean: float, variance: float) -> Walk:
    return Walk(mean, variance, 0.0, 0.0, 0.0, 0.0)


@shared
def variance_of(walk: Walk) -> float:
    return walk.own + walk.shared * walk.shared


@shared
def spend(walk: Walk, minutes: float, spread: float, trip_spread: float) -> Walk:
    own = walk.own + (spread * minutes) ** 2 * (1 + trip_spread * trip_spread)
    stretch = walk.shared + trip_spread * minutes
    return Walk(walk.mean + minutes, own, stretch, walk.late, walk.late_minutes, walk.lost)


@shared
def wait_until(walk: Walk, time: float) -> Walk:
    gap, variance = walk.mean - time, variance_of(walk)
    if gap > 0 and gap * gap >= _REACH**2 * variance:
        return walk
    chance, beyond, variance = excess(gap, variance)
    stretch = walk.shared * chance
    own = max(variance - stretch * stretch, 0.0)
    return Walk(time + beyond, own, stretch, walk.late, walk.late_minutes, walk.lost)


@shared
def be_due(walk: Walk, opens: float, due: float, at_stake: float) -> Walk:
    """For a van that has parked. Lateness counts at the start of service, which is no sooner than `opens`.

    `at_stake` is the value that is lost by being late, or negative where the parcel is then just late.
    """
    gap, variance = walk.mean - max(due, opens) - TIME_TOLERANCE, variance_of(walk)
    if gap <= 0 and gap * gap >= _REACH**2 * variance and opens <= due:
        return walk
    chance, minutes, _ = excess(gap, variance)
    if opens > due + TIME_TOLERANCE:
        chance, minutes = 1.0, minutes + opens - due
    late, late_minutes, lost = walk.late, walk.late_minutes, walk.lost
    if at_stake < 0:
        late, late_minutes = late + chance, late_minutes + minutes
    else:
        lost += chance * at_stake
    return Walk(walk.mean, walk.own, walk.shared, late, late_minutes, lost)


@shared
def excess(gap: float, variance: float) -> tuple[float, float, float]:
    """For a normal with mean `gap`: the chance that it is positive, and that part's mean and variance."""
    if gap * gap >= _REACH**2 * variance:
        return (1.0, gap, variance) if gap > 0 else (0.0, 0.0, 0.0)
    deviation = math.sqrt(variance)
    position = (gap / deviation + _REACH) * _STEPS
    row = int(position)
    part = position - row
    chance = _CURVE[row, 0] + part * (_CURVE[row + 1, 0] - _CURVE[row, 0])
    height = deviation * (_CURVE[row, 1] + part * (_CURVE[row + 1, 1] - _CURVE[row, 1]))
    mean = max(gap * chance + height, 0.0)
    return chance, mean, max((gap * gap + variance) * chance + gap * height - mean * mean, 0.0)


@shared
def walk_leg(walk: Walk, spread: Spread, driving: float, leg: Records) -> Walk:
    """Drive to a stop and serve it."""
    walk, opens = spend(walk, driving, spread.driving, spread.trip), leg.opens - leg.service
    if leg.parking:
        walk = spend(walk, leg.parking, spread.service, spread.trip)
    walk = wait_until(be_due(walk, opens, leg.due - leg.service, leg.at_stake), opens)
    return spend(walk, leg.service, spread.service, spread.trip)


@shared
def later_of(back: float, variance: float, release: float, safe: float) -> Walk:
    """When a van that is back at an uncertain time can load parcels that may be as late as `safe`."""
    doubt = max(safe - release, 0.0) / SAFE_SCORE
    chance, beyond, variance = excess(back - release, variance + doubt * doubt)
    return set_out(release + beyond, max(variance + doubt * doubt * (1 - 2 * chance), 0.0))
