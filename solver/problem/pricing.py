"""From a request's `costs`, or their absence, to what each van pays and what a plan weighs for it."""

import statistics

import numpy as np

from solver.forecast import Forecasts
from solver.routing.model import NO_ROAD, Stops, Van
from solver.routing.trip.rates import PER_DRIVE, Rates
from solver.schema import DecisionRequest, Vehicle

# All in minutes of driving. With no `costs`, these hold.
DEFAULT_RATES = Rates(standing=0.5, trip=5.0, drives=PER_DRIVE)
# With no price on lateness, these keep time in hand where that is cheap. `lost` is for a typical parcel.
DEFAULT_LATENESS = {"overtime": 0.5, "late": 10.0, "late_minutes": 0.5, "lost": 240.0}
# Too small to outweigh any price, these settle ties.
LEAST_RATES = Rates(
    driving=1e-3, standing=2e-3, overtime=2e-3, late=1e-2, late_minutes=2e-3, drives=PER_DRIVE
)
# Where driving is free it is still kept short: a typical parcel is then worth this many minutes of it.
FREE_DRIVING_MINUTES = 1e5
# With no price on a change of van, it counts as this share of the drive from a stop to this neighbour.
# With nothing in doubt it is less, since what a new search then finds is a gain that lasts.
CHANGE_SHARE, CHANGE_SHARE_IF_CERTAIN, CHANGE_NEIGHBOUR = 0.06, 0.015, 10
_STOPS_SAMPLED = 100


class Pricing:
    def __init__(self, request: DecisionRequest, stops: Stops, forecasts: Forecasts) -> None:
        self._costs, self._stops = request.costs, stops
        self._needs_time_in_hand = any(stops.spread) or bool(stops.is_promised.any())
        self._can_be_late = self._needs_time_in_hand or request.has_soft_windows or request.max_overtime > 0
        self._change, self._known = 0.0, dict[object, tuple[Rates, Rates]]()
        if request.previous_plan and len(request.fleet) > 1:
            in_doubt = request.past_days or any(stops.spread) or forecasts.in_doubt.any()
            self._change = (CHANGE_SHARE if in_doubt else CHANGE_SHARE_IF_CERTAIN) * _drive_to_neighbour(
                stops
            )
        self.minute = 1.0
        """What a typical minute of driving costs, with its distance and the driver's wage."""
        if request.costs:
            self._free = request.costs.missed_parcel * stops.typical_value / FREE_DRIVING_MINUTES
            self.minute = max(
                statistics.median(
                    self._per_minute_driven(each) + self._tariff(each).duty for each in request.fleet
                ),
                self._free,
            )

    def _tariff(self, vehicle: Vehicle) -> Rates:
        """What the depot pays. A parcel that is lost on the road is paid for as one that is missed."""
        if not self._costs:
            return DEFAULT_RATES
        day, costs = (vehicle.costs and vehicle.costs.day) or 0.0, self._costs.with_own(vehicle.costs)
        by_the_hour = (costs.driving_hour / 60, costs.standing_hour / 60)
        lateness = (costs.overtime_hour / 60, costs.late_parcel or 0.0, (costs.late_hour or 0.0) / 60)
        return Rates(
            *by_the_hour,
            costs.trip,
            day,
            *lateness,
            duty=costs.duty_hour / 60,
            held=costs.held_hour / 60,
            km=costs.km,
            changes=costs.change or 0.0,
        )

    def priced(self, vehicle: Vehicle, van: Van) -> Van:
        """With its tariff and its rates. Vans with no prices of their own share them."""
        key = vehicle.costs and vehicle.id
        if key not in self._known:
            self._known[key] = self._rates(vehicle), self._tariff(vehicle)
        rates, tariff = self._known[key]
        return van._replace(rates=rates, tariff=tariff)

    def _rates(self, vehicle: Vehicle) -> Rates:
        """What a plan weighs, in minutes of driving."""
        rates, costs = self._tariff(vehicle), self._costs
        if costs:
            driving = max(rates.driving, self._free)
            rates = Rates(
                *(rate / self.minute for rate in rates._replace(driving=driving, lost=costs.missed_parcel))
            )
        if not costs or costs.change is None:
            rates = rates._replace(changes=self._change)
        if not costs or (self._needs_time_in_hand and not costs.prices_lateness):
            defaults = DEFAULT_LATENESS | {"lost": DEFAULT_LATENESS["lost"] / self._stops.typical_value}
            rates = rates._replace(**{name: getattr(rates, name) or each for name, each in defaults.items()})
        rates = Rates(*(float(max(pair)) for pair in zip(rates, LEAST_RATES, strict=True)))
        return rates if self._can_be_late else rates._replace(**dict.fromkeys(DEFAULT_LATENESS, 0.0))

    def _per_minute_driven(self, vehicle: Vehicle) -> float:
        tariff = self._tariff(vehicle)
        return tariff.driving + tariff.km * self._stops.km_per_minute / vehicle.pace


def _drive_to_neighbour(stops: Stops) -> float:
    """The median, so that one stop that is placed on another continent does not set the scale."""
    if len(stops) < 3:
        return 0.0
    minutes, rank = (
        stops.drive[1 :: max(len(stops) // _STOPS_SAMPLED, 1), 1:],
        min(CHANGE_NEIGHBOUR, len(stops) - 2),
    )
    near = np.partition(minutes, rank, axis=1)[:, rank]
    near = near[near < NO_ROAD]
    return float(np.median(near)) if len(near) else 0.0
