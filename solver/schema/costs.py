"""What a depot pays for."""

from pydantic import Field

from solver.base.limits import MAX_MAGNITUDE
from solver.schema.base import Amount, Model


class Costs(Model):
    """Prices in any one currency. `lookahead` and `oprd-pe` minimise their expected sum."""

    missed_parcel: float = Field(strict=True, gt=0, le=MAX_MAGNITUDE)
    """For each unit of `value` that is not delivered today."""
    driving_hour: Amount = 0
    """For driving; not for loading, parking or service."""
    standing_hour: Amount = 0
    """For waiting away from the depot, for a window or a break to open."""
    trip: Amount = 0
    """For each departure."""

    def total(self, missed_value: float, driving: float, standing: float, trips: float) -> float:
        """Driving and standing are in minutes."""
        by_the_hour = (self.driving_hour * driving + self.standing_hour * standing) / 60
        return self.missed_parcel * missed_value + by_the_hour + self.trip * trips
