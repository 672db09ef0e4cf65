"""What a depot pays for."""

from pydantic import Field

from solver.base.limits import MAX_CURRENCY_LENGTH, MAX_MAGNITUDE
from solver.schema.base import Amount, Model, addition, no_stated_default


class Costs(Model):
    """Prices in any one currency. `lookahead` and `oprd-pe` minimise their expected sum."""

    missed_parcel: float = Field(strict=True, gt=0, le=MAX_MAGNITUDE)
    """For each unit of `value` that is not delivered today."""
    driving_hour: Amount = 0
    """For driving; not for loading, parking or service."""
    standing_hour: Amount = Field(0, json_schema_extra=no_stated_default)
    """For waiting away from the depot, for a window or a break to open. If absent, 0, with a warning when a
    vehicle stands for long."""
    trip: Amount = 0
    """For each departure."""
    late_parcel: Amount | None = addition(None)
    """For each stop that is reached after its window's `latest`. With this or `late_hour`, `latest` is no
    longer a limit, unless the window is `strict`."""
    late_hour: Amount | None = addition(None)
    """For the time by which a stop is late."""
    overtime_hour: Amount = addition(0)
    """For the time by which a vehicle is back after its deadline."""
    change: Amount | None = addition(None)
    """For each parcel at the depot that the answer puts on another vehicle than `previous_plan` did. If
    absent, a small weight stands in, which is no part of `expected_cost`."""
    duty_hour: Amount = addition(0)
    """A driver's wage, from the start of the vehicle's first loading to its last return."""
    km: Amount = addition(0)
    """For distance, which must be known: from lat/lon, or from a matrix's `distances`."""
    held_hour: Amount = addition(0)
    """For each hour that a parcel waits at the depot until its loading starts."""
    currency: str | None = addition(None, strict=True, min_length=1, max_length=MAX_CURRENCY_LENGTH)
    """A label for pages and reports, such as `EUR`."""

    @property
    def prices_lateness(self) -> bool:
        return self.late_parcel is not None or self.late_hour is not None

    def with_own(self, own: "VehicleCosts | None") -> "Costs":
        """These prices as they are for one vehicle."""
        return self.model_copy(update=own.model_dump(exclude={"day"}, exclude_none=True)) if own else self

    def total(
        self,
        missed_value: float,
        driving: float,
        standing: float,
        trips: float,
        late: float = 0,
        late_minutes: float = 0,
        overtime: float = 0,
        duty: float = 0,
        held: float = 0,
        km: float = 0,
        changes: float = 0,
    ) -> float:
        """`late` counts stops. Driving, standing, overtime, duty and parcels' time `held` are in minutes."""
        by_the_hour = self.driving_hour * driving + self.standing_hour * standing
        by_the_hour += (self.late_hour or 0) * late_minutes + self.overtime_hour * overtime
        by_the_hour += self.duty_hour * duty + self.held_hour * held
        each = self.missed_parcel * missed_value + self.trip * trips + (self.late_parcel or 0) * late
        return each + self.km * km + (self.change or 0) * changes + by_the_hour / 60


class VehicleCosts(Model):
    """One vehicle's own prices, each in place of the request's. They need the request's `costs`."""

    driving_hour: Amount | None = None
    standing_hour: Amount | None = None
    overtime_hour: Amount | None = None
    trip: Amount | None = None
    day: Amount | None = None
    """Charged once if it goes out at all. Leave it out once it has."""
    duty_hour: Amount | None = addition(None)
    km: Amount | None = addition(None)
