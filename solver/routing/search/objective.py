"""What the search minimises. Everything is counted in minutes of driving."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.base.arrays import Floats
from solver.routing.model import Stops

# The walk gives at most this many typical lone trips for a parcel. More would only call for more heat.
AMPLE_TRIPS = 4
# Where parcels come first, a plan is judged as if they were worth this many times as much again.
_BEFORE_ALL_ELSE = 1e4
# A parcel of no value is still worth taking when it costs no other its place.
_LEAST_VALUE = 1e-4
_WORTH_RANGE = (1e-9, 1e12)


class Weights(NamedTuple):
    standing: float = 0.0
    """For a minute of waiting away from the depot."""
    trip: float = 0.0
    """For a departure."""
    delay: float = 0.0
    """For each minute until a parcel leaves the depot."""
    finish: float = 0.0
    """For each minute until a van is back for good."""
    risk: float = 0.0
    """For each stop that a late truck is expected to push off its trip, as a share of a typical prize."""


class Prizes(NamedTuple):
    typical: float
    """What the walk gives for a parcel of typical value."""
    walk: Floats
    worth: Floats
    """By node: what leaving it out costs the walk, and what that costs when the best plan is chosen."""


@dataclass(frozen=True)
class Objective:
    weights: Weights = field(default_factory=Weights)
    prize: float | None = None
    """For a unit of value that is not delivered. With none, parcels come first."""

    def prizes(self, stops: Stops, alone: Floats, usual_trip: float) -> Prizes:
        """`alone` is the driving for a trip to each stop alone."""
        share = stops.value / stops.typical_value
        ample = AMPLE_TRIPS * (usual_trip + self.weights.trip)
        floor = 1.2 * (alone + self.weights.trip)
        if self.prize is not None:
            typical, worth = min(ample, self.prize * stops.typical_value), stops.value * self.prize
        elif self.weights.risk:
            # A parcel that may not come is not worth any risk, however great, to the others.
            typical, worth = ample, np.maximum(share * ample, floor)
        else:
            typical, worth = ample, (share + _LEAST_VALUE) * ample * _BEFORE_ALL_ELSE
        worth = worth.clip(*_WORTH_RANGE)
        return Prizes(typical, np.minimum(np.maximum(share * typical, floor), worth), worth)
