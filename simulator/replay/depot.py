"""The state of a depot during a replay. It alone knows the future, and shows none of it."""

import bisect
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from simulator.days.day import Day
from simulator.days.driven import DrivenTrip
from simulator.replay.driving import TOLERANCE, ReplayError, RoadNetwork, TripAndReturn, require
from simulator.replay.factors import drawn_factors
from simulator.replay.requests import RequestBuilder, VanState
from solver import DecisionRequest, Options, RoadTable
from solver.schema import Break, Parcel, Promise, Route, Time, Vehicle, Window
from solver.schema.parcel import measures

# An answer's times may be rounded to the second.
_SLOT_TOLERANCE = 0.02


class Depot(RoadNetwork):
    """Of the `options`, `seed` draws the roads' luck, and `margin` is the grace after each departure."""

    def __init__(self, day: Day, roads: RoadTable | None, options: Options) -> None:
        super().__init__(day, roads)
        self.options, self._requests = options, RequestBuilder(day)
        self._vehicles = {vehicle.id: vehicle for vehicle in day.fleet}
        self._breaks = {vehicle.id: vehicle.break_ for vehicle in day.fleet if vehicle.break_}
        self._planned_back: dict[str, float] = {}
        self._went_out: set[str] = set()
        self.departures = None if day.departures is None else sorted(map(self.minutes, day.departures))
        self.now, self.closes = self.minutes(day.start), self.deadline + day.max_overtime
        self.left = {parcel.id: parcel for parcel in day.parcels}
        self.arrival = {parcel.id: self.minutes_or(parcel.arrival, math.inf) for parcel in day.parcels}
        self.cancelled_at = {each.id: self.minutes_or(each.cancelled_at, math.inf) for each in day.parcels}
        for id, time in self.cancelled_at.items():
            if time <= max(self.arrival[id], self.now):
                self.arrival[id] = math.inf
        self.free_at = {each.id: self.minutes_or(each.available_at, self.now) for each in day.fleet}
        self.shift_minutes = sum(
            max(self.off_at[id] - max(self.free_at[id], self.now), 0) for id in self.free_at
        )
        self.trips: list[DrivenTrip] = []
        self.promises: dict[str, Promise] = {}

    def trips_in_order(self) -> list[DrivenTrip]:
        return sorted(self.trips, key=lambda trip: self.minutes(trip.depart_at))

    def has_idle_vehicle(self) -> bool:
        return any(time <= self.now for time in self.returns())

    def returns(self) -> list[float]:
        """When each vehicle is next at the depot, or since when. A courier who has left never is."""
        return [time for id, time in self.free_at.items() if not self._has_gone(id)]

    def has_parcels(self) -> bool:
        return any(self._is_here(id, self.now) for id in self.left)

    def news(self) -> Iterator[float]:
        """When each parcel that has not gone out comes, and is cancelled if it was known of by then."""
        for id, parcel in self.left.items():
            yield self.arrival[id]
            if (cancelled_at := self.cancelled_at[id]) < math.inf:
                heard_of = min([self.arrival[id], *(self.minutes(made.at) for made in parcel.forecasts[:1])])
                yield cancelled_at if heard_of < cancelled_at else math.inf

    def next_loading(self, time: float) -> float:
        """The first moment from `time` on at which loading may start; infinite if there is none."""
        if self.departures is None:
            return time
        number = bisect.bisect_left(self.departures, time - self.options.margin - TOLERANCE)
        return max(time, self.departures[number]) if number < len(self.departures) else math.inf

    def ready_at(self, vehicle: str, ids: Sequence[str]) -> float:
        """When the vehicle is here, and each of these parcels is here or cancelled."""
        settled = (min(self.arrival[id], self.cancelled_at[id]) for id in ids)
        return max(self.now, self.free_at[vehicle], *settled)

    def vans(self) -> dict[str, VanState]:
        """On roads that vary, a van that is out shows its planned return, and never its real one."""
        states = {}
        for id, vehicle in self._vehicles.items():
            away = id in self._planned_back and self.free_at[id] > self.now
            rested = bool(vehicle.break_) and not self._break_due(id, self.now)
            available_at = self._planned_back[id] if away else self.free_at[id]
            states[id] = VanState(available_at, away, rested, went_out=id in self._went_out)
        return states

    def request(self, **fields: Any) -> DecisionRequest:
        """What a dispatcher knows now, with these other fields."""
        fields = {"options": self.options} | fields
        return self._requests.request(self.now, self.left, self.vans(), self.promises, **fields)

    def promise(self, id: str, slot: Sequence[Time]) -> None:
        """Tell the customer of a parcel that waits at the depot, unless that has been done."""
        if id in self.promises or not self._is_here(id, self.now):
            return
        window, (first, last) = self.left[id].window or Window(), map(self.minutes, slot)
        opens, closes = self.minutes_or(window.earliest, first), self.minutes_or(window.latest, last)
        if not 0 <= last - first <= (self.day.slot_minutes or 0) + _SLOT_TOLERANCE:
            raise ReplayError(f"the slot of parcel {id!r} ends before it starts, or is over slot_minutes")
        if max(opens - first, last - closes) > _SLOT_TOLERANCE:
            raise ReplayError(f"the slot of parcel {id!r} is not within its window")
        self.promises[id] = Promise(earliest=slot[0], latest=slot[1])
        self.left[id] = self.left[id].model_copy(update={"promise": self.promises[id]})

    def break_promises(self, route: Route) -> None:
        """Those that the route does not stand for, as when its van's hours end first. None counts as kept."""
        for stop in route.stops:
            if (parcel := self.left.get(stop.id)) and parcel.promise:
                begins = self.minutes(stop.leave_at) - parcel.service
                if begins < self.minutes(parcel.promise.earliest) - _SLOT_TOLERANCE:
                    self.left[stop.id] = parcel.model_copy(update={"promise": None})

    def send(
        self, vehicle: str, ids: Sequence[str], start: float, stops_before_break: int | None = None
    ) -> DrivenTrip:
        """Drive a trip that starts loading at `start`.

        If it breaks a rule on the times as given, raise and change nothing.
        """
        require(self.free_at.get(vehicle, math.inf) <= start, f"vehicle {vehicle!r} is not at the depot")
        require(not self._has_gone(vehicle), f"vehicle {vehicle!r} is one-way, and has gone")
        require(len(set(ids)) == len(ids) > 0, "a route is empty or repeats a parcel")
        for id in ids:
            require(self._is_here(id, start), f"parcel {id!r} is not at the depot")
        require(self.next_loading(start) <= start < math.inf, "it starts at none of the departures")
        parcels, break_ = [self.left[id] for id in ids], self._break_due(vehicle, start)
        _check_load(self._vehicles[vehicle], parcels)
        require(stops_before_break is None or break_ is not None, "a break is not due")
        require(
            stops_before_break != 0 or bool(break_ and break_.on_road), "a break comes before the first stop"
        )
        order = (vehicle, parcels, start + self.day.loading_time, break_, stops_before_break)
        trip, back, _ = planned = self.drive(*order)
        self._check_times(planned, break_)
        if factors := drawn_factors(self, parcels, self.options.seed):
            trip, back, _ = self.drive(*order, factors)
            trip.planned_return_at, self._planned_back[vehicle] = planned.route.return_at, planned.back
        if trip.break_ or not break_:
            self._breaks.pop(vehicle, None)
        self.trips.append(trip)
        self._went_out.add(vehicle)
        self.free_at[vehicle] = back
        for id in ids:
            del self.left[id]
        return trip

    def send_when_ready(self, vehicle: str, ids: Sequence[str]) -> DrivenTrip:
        """Send a planned trip as soon as it is ready, and the departures, its range and its break allow.

        It goes without the parcels that are cancelled by then.
        """

        def wanted() -> list[str]:
            return [id for id in ids if self.cancelled_at[id] > start]

        start = self.ready_at(vehicle, ids)
        require(bool(wanted()), "a trip is never ready, or all its parcels are cancelled")
        if (longest := self._vehicles[vehicle].max_trip) is not None:
            # Standing at a door counts towards the trip, so that time is spent at the depot.
            parcels = [self.left[id] for id in wanted()]
            back = self.drive(vehicle, parcels, start + self.day.loading_time).back
            start = max(start, back - longest - self.day.loading_time)
        start = self.next_loading(start)
        if self._break_due(vehicle, start):
            for stops_before_break in (None, *range(len(wanted()), -1, -1)):
                with suppress(ReplayError):
                    return self.send(vehicle, wanted(), start, stops_before_break)
            start = self.next_loading(self._rested_at(vehicle))
        return self.send(vehicle, wanted(), start)

    def replace_vehicles(self) -> None:
        """Put an unused vehicle at the depot in place of each that has made a trip."""
        for id in self._went_out:
            self.free_at[id] = min(self.free_at[id], self.now)
        self._went_out.clear()

    def _is_here(self, parcel: str, time: float) -> bool:
        return parcel in self.left and self.arrival[parcel] <= time < self.cancelled_at[parcel]

    def _has_gone(self, vehicle: str) -> bool:
        return vehicle in self.couriers and vehicle in self._went_out

    def _check_times(self, planned: TripAndReturn, break_: Break | None) -> None:
        trip, back, too_late = planned
        require(not too_late, f"parcel {next(iter(too_late), '')!r} misses its window")
        who = f"vehicle {trip.vehicle!r}"
        require(trip.overtime <= self.day.max_overtime + TOLERANCE, f"{who} would be back too late")
        length, longest = back - self.minutes(trip.depart_at), self._vehicles[trip.vehicle].max_trip
        require(longest is None or length <= longest + TOLERANCE, f"{who} would be out for too long")
        if break_:
            begins = self.minutes(trip.break_.start_at) if trip.break_ else back
            require(begins <= self.minutes(break_.latest) + TOLERANCE, f"{who} misses its break")

    def _break_due(self, vehicle: str, time: float) -> Break | None:
        is_due = vehicle in self._breaks and self._rested_at(vehicle) > time + TOLERANCE
        return self._breaks[vehicle] if is_due else None

    def _rested_at(self, vehicle: str) -> float:
        """When time at the depot amounts to the break."""
        break_ = self._breaks[vehicle]
        return max(self.free_at[vehicle], self.minutes(break_.earliest)) + break_.duration


def _check_load(vehicle: Vehicle, parcels: Sequence[Parcel]) -> None:
    for parcel in parcels:
        require(set(parcel.needs) <= set(vehicle.skills), f"parcel {parcel.id!r} needs another vehicle")
        require(parcel.vehicle in (None, vehicle.id), f"parcel {parcel.id!r} is pinned to another vehicle")
        require(not (parcel.pickup and vehicle.one_way), f"pickup {parcel.id!r} is on a one-way vehicle")
    for name, most in measures(vehicle.capacity).items():
        sizes = [(measures(parcel.size).get(name, 0), parcel.pickup) for parcel in parcels]
        load = math.fsum(size for size, is_pickup in sizes if not is_pickup)
        for size, is_pickup in [(0, False), *sizes]:
            load += size if is_pickup else -size
            require(load <= most + TOLERANCE, f"vehicle {vehicle.id!r} is overloaded")
