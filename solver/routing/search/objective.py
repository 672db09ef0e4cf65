"""What the search minimises. Everything is counted in minutes of driving."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.base.arrays import Floats
from solver.routing.model import Stops, Van
from solver.routing.search.kernel.tuning import SEARCH
from solver.routing.trip.rates import PER_DRIVE, Rates, Tally

# Where parcels come first, a plan is judged as if they were worth this many times as much again.
_BEFORE_ALL_ELSE = 1e4
# A parcel of no value is still worth taking when it costs no other its place.
_LEAST_VALUE = 1e-4
_WORTH_RANGE = (1e-9, 1e12)


class Weights(NamedTuple):
    """What is weighed beside the vans' rates, though nobody pays for it."""

    delay: float = 0.0
    """For each minute until a parcel leaves the depot."""
    finish: float = 0.0
    """For each minute until a van is back for good."""
    risk: float = 0.0
    """For each stop that a late truck or van is expected to push off its trip, in typical prizes."""


@dataclass(frozen=True)
class Objective:
    weights: Weights = field(default_factory=Weights)
    prize: float | None = None
    """For a unit of value that is not delivered. With none, parcels come first."""
    at_vans_rates: bool = False
    """Otherwise only driving counts."""
    is_unsure: bool = False
    """A parcel that may not come is not worth any risk, however great, to the others."""

    def rates_of(self, van: Van) -> Rates:
        return van.rates if self.at_vans_rates else Rates(drives=PER_DRIVE)

    def typical_prize(self, typical_value: float, usual_trip: float) -> float:
        """What the search gives for a parcel of typical value."""
        ample = SEARCH.ample_trips * usual_trip
        return ample if self.prize is None else min(ample, self.prize * typical_value)

    def surcharge(self, stops: Stops, vans: Sequence[Van], usual_trip: float, van_minute: float) -> float:
        """Driving may be free or cheap beside the other prices, and a parcel must be worth those too."""
        ample = SEARCH.ample_trips * usual_trip
        late = max(max(van.deadline for van in vans) - stops.due.min(), 0)
        tally = Tally(
            driving=ample,
            standing=ample,
            day=1,
            overtime=ample,
            late=1,
            late_minutes=float(late),
            duty=ample,
            held=ample,
            km=ample * stops.km_per_minute,
            changes=1,
        )
        return max(max(self.rates_of(van).of(tally) for van in vans) - ample, 0.0) + van_minute * ample

    def prizes(
        self, value: Floats, typical_value: float, alone: Floats, usual_trip: float, surcharge: float
    ) -> tuple[Floats, Floats]:
        """Each stop's prize while searching, and its worth when the best plan is chosen.

        `alone` is the driving and the departure of a trip to each stop alone, and `surcharge` the most
        that the other prices are likely to add for a stop.
        """
        share, typical = value / typical_value, self.typical_prize(typical_value, usual_trip)
        prize = np.maximum(share * typical, SEARCH.lone_trip_prize * alone)
        if self.prize is not None:
            prize, worth = prize + surcharge, value * self.prize
        else:
            worth = prize if self.is_unsure else (share + _LEAST_VALUE) * typical * _BEFORE_ALL_ELSE
        worth = worth.clip(*_WORTH_RANGE)
        return np.minimum(prize, worth), worth
