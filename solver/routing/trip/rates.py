"""What trips take, and what each unit of that costs. The two types have the same fields."""

from typing import NamedTuple

from solver.base.jit import shared

# Between plans that cost the same, this weight keeps the parcels for one door together.
PER_DRIVE = 1e-3


class Tally(NamedTuple):
    """Times are in minutes. Where they vary, these are expectations."""

    driving: float = 0.0
    standing: float = 0.0
    trip: float = 0.0
    day: float = 0.0
    """1 for a van that goes out at all."""
    overtime: float = 0.0
    late: float = 0.0
    """Stops."""
    late_minutes: float = 0.0
    lost: float = 0.0
    """The value of the parcels whose strict window the road makes the van miss."""
    duty: float = 0.0
    """Paid time since the van's trip before, or since its pay began."""
    held: float = 0.0
    """The parcels' waits at the depot, added up."""
    km: float = 0.0
    changes: float = 0.0
    """Parcels that the last plan had on another van."""
    drives: float = 0.0
    """Legs that take any driving. There are fewer where a door's parcels stay together."""


class Rates(NamedTuple):
    driving: float = 1.0
    standing: float = 0.0
    trip: float = 0.0
    day: float = 0.0
    overtime: float = 0.0
    late: float = 0.0
    late_minutes: float = 0.0
    lost: float = 0.0
    duty: float = 0.0
    held: float = 0.0
    km: float = 0.0
    changes: float = 0.0
    drives: float = 0.0

    @property
    def weighs_lateness(self) -> bool:
        return bool(self.overtime or self.late or self.late_minutes or self.lost)

    def of(self, tally: Tally) -> float:
        return float(price_of(self, tally))


@shared
def price_of(rates: Rates, tally: Tally) -> float:
    """Either may be a record with the same fields."""
    road = rates.driving * tally.driving + rates.km * tally.km + rates.drives * tally.drives
    fees = rates.trip * tally.trip + rates.day * tally.day + rates.changes * tally.changes
    hours = rates.standing * tally.standing + rates.duty * tally.duty + rates.held * tally.held
    late = rates.late * tally.late + rates.late_minutes * tally.late_minutes + rates.lost * tally.lost
    return road + fees + hours + late + rates.overtime * tally.overtime
