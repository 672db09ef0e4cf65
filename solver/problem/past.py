"""Earlier days' orders as arrays: those that would still come today, and that some van could serve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np

from solver.base.arrays import Bools, Floats, Ints
from solver.problem.customers import read_customers, windows_of
from solver.problem.travel import TravelTimes, points_of
from solver.routing.model import DEPOT, NO_ROAD, Customers, Stops, Van
from solver.routing.search import Orders
from solver.schema import DecisionRequest, Location, Time, Vehicle

_DAY, _MINUTE = 24 * 60, timedelta(minutes=1)


@dataclass(frozen=True)
class Past:
    days: int
    day: Ints
    """By order, like the next three."""
    arrival: Floats
    customers: Customers
    points: Floats
    stop_points: Floats
    """By node."""
    travel_times: TravelTimes

    @property
    def expected_orders(self) -> float:
        return len(self.day) / self.days

    def subset(self, nodes: Ints) -> "Past":
        return replace(self, stop_points=self.stop_points[nodes])

    def orders(self, chosen: Ints) -> Orders:
        """These orders for a search. One at a stop's place shares its row."""
        nodes = len(self.stop_points)
        # The depot keeps its row to itself, since a leg from there is a departure.
        _, first, place = np.unique(
            np.vstack([self.stop_points[1:], self.points[chosen]]),
            axis=0,
            return_index=True,
            return_inverse=True,
        )
        is_new = first >= nodes - 1
        rows = np.where(is_new, nodes - 1 + is_new.cumsum(), first + 1)[place[nodes - 1 :]]
        new = self.points[chosen][first[is_new] - (nodes - 1)]
        every = np.vstack([self.stop_points, new])
        there, back = (
            np.minimum(self.travel_times.minutes(*pair), NO_ROAD) for pair in ((new, every), (every, new))
        )
        there[np.arange(len(new)), nodes + np.arange(len(new))] = 0
        back[nodes + np.arange(len(new)), np.arange(len(new))] = 0
        customers = self.customers.taken(chosen) | {"address": -2 - rows}
        arrival, points = self.arrival[chosen], self.points[chosen]
        return Orders(**customers, arrival=arrival, points=points, row=rows, there=there, back=back)


def read_past(
    request: DecisionRequest,
    locations: Sequence[Location],
    stops: Stops,
    vehicles: Sequence[Vehicle],
    vans: Sequence[Van],
) -> Past | None:
    if not request.past_days:
        return None
    days, travel = request.past_days, request.travel_model
    parcels = [parcel for day in days for parcel in day.parcels]
    day = np.repeat(np.arange(len(days)), [len(each.parcels) for each in days])
    arrival = _on_the_clock(request, [parcel.arrival for parcel in parcels])
    shift = _onto_today(request, arrival, day)
    to_come = np.flatnonzero(arrival + shift > 0)
    parcels, day, shift = [parcels[number] for number in to_come.tolist()], day[to_come], shift[to_come]
    windows, arrival = windows_of(parcels), arrival[to_come] + shift
    earliest = _on_the_clock(request, [window.earliest for window in windows]) + shift
    latest = _on_the_clock(request, [window.latest for window in windows]) + shift
    customers = read_customers(
        parcels, earliest, latest, day, vehicles, request.has_soft_windows, has_pins=False
    )
    points, stop_points = (
        points_of(travel, [parcel.location for parcel in parcels]),
        points_of(travel, locations),
    )
    travel_times, depot = TravelTimes.of(travel, stop_points, stops.drive), stop_points[[DEPOT]]
    ways = travel_times.minutes(depot, points)[0], travel_times.minutes(points, depot)[:, 0]
    kept = np.flatnonzero(_can_be_served(stops, vans, customers, arrival, *ways))
    return Past(
        len(days),
        day[kept],
        arrival[kept],
        Customers(**customers.taken(kept)),
        points[kept],
        stop_points,
        travel_times,
    )


def _on_the_clock(request: DecisionRequest, times: Sequence[Time | None]) -> Floats:
    """Minutes from now by the depot's clock, and NaN for None."""
    if not isinstance(request.now, datetime):
        return np.array(times, dtype=np.float64) - request.now
    zone = ZoneInfo(request.time_zone) if request.time_zone else UTC
    now = request.now.astimezone(zone)

    @cache
    def minutes(time: Time | None) -> float:
        # Within one time zone, Python subtracts the readings of the clock.
        return (time.astimezone(zone) - now) / _MINUTE if isinstance(time, datetime) else math.nan

    return np.array([minutes(time) for time in times], dtype=np.float64)


def _onto_today(request: DecisionRequest, arrival: Floats, day: Ints) -> Floats:
    """The whole days that bring the middle of each day's orders nearest to that of the rest of today."""
    shift = np.zeros(len(day))
    if isinstance(request.now, datetime):
        middle = _on_the_clock(request, [request.deadline])[0] / 2
        for number in np.unique(day):
            shift[day == number] = _DAY * round((middle - np.median(arrival[day == number])) / _DAY)
    return shift


def _can_be_served(
    stops: Stops, vans: Sequence[Van], customers: Customers, arrival: Floats, there: Floats, back: Floats
) -> Bools:
    """By a trip of its own, on any van."""
    start = stops.departures.first_from(arrival) + stops.loading
    able = np.zeros(len(arrival), dtype=bool)
    for van in vans:
        way_in = van.pace * there + customers.parking + customers.service
        leave, way_back = np.maximum(start + way_in, customers.opens), 0.0 if van.one_way else van.pace * back
        in_time = (
            (leave <= customers.closes)
            & (leave + way_back <= van.deadline)
            & (way_in + way_back <= van.max_trip)
        )
        able |= in_time & customers.suit(van)
        if able.all():
            break
    return able
