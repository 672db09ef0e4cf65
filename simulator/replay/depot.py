"""The state of a depot during a replay. It alone knows the future, and shows none of it."""

import bisect
import math
from collections.abc import Sequence
from contextlib import suppress

from simulator.days.day import Day
from simulator.replay.driving import TOLERANCE, ReplayError, Streets, require
from solver import DecisionRequest, Options, RoadTable
from solver.base.limits import MAX_EPOCHS
from solver.schema import (
    Break,
    Calibration,
    InboundParcel,
    Matrix,
    Parcel,
    PolicyName,
    PreviousTrip,
    Route,
    Travel,
    Vehicle,
)
from solver.schema.location import Cells
from solver.schema.parcel import measures


class Depot(Streets):
    def __init__(
        self, day: Day, roads: RoadTable | None = None, calibration: Calibration | None = None
    ) -> None:
        super().__init__(day, roads)
        self._calibration = calibration
        self._travel = _read_once(day.travel)
        self._forecast_times = {
            each.id: [self.minutes(made.at) for made in each.forecasts] for each in day.parcels
        }
        self._plain = {
            each.id: {name: getattr(each, name) for name in Parcel.model_fields} for each in day.parcels
        }
        self._vehicles = {vehicle.id: vehicle for vehicle in day.fleet}
        self._breaks = {vehicle.id: vehicle.break_ for vehicle in day.fleet if vehicle.break_}
        self.now, self.deadline = self.minutes(day.start), self.minutes(day.deadline)
        self.left = {parcel.id: parcel for parcel in day.parcels}
        self.arrival = {parcel.id: self.minutes_or(parcel.arrival, math.inf) for parcel in day.parcels}
        self.free_at = {each.id: self.minutes_or(each.available_at, self.now) for each in day.fleet}
        self.off_at = {
            each.id: min(self.minutes_or(each.deadline, math.inf), self.deadline) for each in day.fleet
        }
        self.duty_minutes = sum(
            max(self.off_at[id] - max(self.free_at[id], self.now), 0) for id in self.free_at
        )
        self.trips: list[Route] = []
        self.epochs = 0

    def trips_in_order(self) -> list[Route]:
        return sorted(self.trips, key=lambda trip: self.minutes(trip.depart_at))

    def has_idle_vehicle(self) -> bool:
        return min(self.free_at.values()) <= self.now

    def has_parcels(self) -> bool:
        return any(self.arrival[id] <= self.now for id in self.left)

    def request(
        self, policy: PolicyName | None, options: Options, plan: Sequence[Route] | None = None
    ) -> DecisionRequest:
        """What a dispatcher knows now. The day is valid, so its parts are not checked again."""
        self.epochs += 1
        if self.epochs > MAX_EPOCHS:
            raise ReplayError(f"the day needs more than {MAX_EPOCHS} decisions; raise options.max_wait")
        known, inbound = [], []
        for id, parcel in self.left.items():
            if self.arrival[id] <= self.now:
                known.append(Parcel.model_construct(**self._plain[id]))
            elif made := bisect.bisect_right(self._forecast_times[id], self.now):
                release = parcel.forecasts[made - 1].release_as_made
                inbound.append(
                    InboundParcel.model_construct(
                        **self._plain[id], release=release, shipment=parcel.shipment
                    )
                )
        vehicles = [
            vehicle.model_copy(
                update={"available_at": self.time(self.free_at[id]), "break_": self._break_due(id, self.now)}
            )
            for id, vehicle in self._vehicles.items()
        ]
        day = self.day
        return DecisionRequest.model_construct(
            now=self.time(self.now),
            deadline=day.deadline,
            depot=day.depot,
            travel=self._travel,
            loading_time=day.loading_time,
            vehicles=vehicles,
            known=known,
            inbound=inbound,
            policy=policy,
            options=options,
            costs=day.costs,
            calibration=self._calibration,
            previous_plan=[PreviousTrip.model_validate(trip) for trip in plan] if plan else None,
        )

    def send(self, vehicle: str, ids: Sequence[str], start: float, break_after: str | None = None) -> None:
        """Drive a trip that starts loading at `start`. If it breaks a rule, raise and change nothing."""
        require(self.free_at.get(vehicle, math.inf) <= start, f"vehicle {vehicle!r} is not at the depot")
        require(len(set(ids)) == len(ids) > 0, "a route is empty or repeats a parcel")
        for id in ids:
            require(id in self.left and self.arrival[id] <= start, f"parcel {id!r} is not at the depot")
        _check_load(self._vehicles[vehicle], [self.left[id] for id in ids])
        rest = self._break_due(vehicle, start)
        require(break_after is None or (rest is not None and break_after in ids), "a break is not due")
        trip, back, late = self.drive(vehicle, ids, start + self.day.loading_time, rest, break_after)
        require(not late, f"parcel {late[0] if late else None!r} misses its window")
        require(back <= self.off_at[vehicle] + TOLERANCE, f"vehicle {vehicle!r} would be back too late")
        if rest and not trip.break_:
            require(back <= self.minutes(rest.latest) + TOLERANCE, f"vehicle {vehicle!r} misses its break")
        else:
            self._breaks.pop(vehicle, None)
        self.trips.append(trip)
        self.free_at[vehicle] = back
        for id in ids:
            del self.left[id]

    def send_when_ready(self, vehicle: str, ids: Sequence[str]) -> None:
        """Send a planned trip as soon as its vehicle and all its parcels are here, and its break allows."""
        start = max(self.now, self.free_at[vehicle], *(self.arrival[id] for id in ids))
        if self._break_due(vehicle, start):
            for break_after in (None, *reversed(ids)):
                with suppress(ReplayError):
                    return self.send(vehicle, ids, start, break_after)
            start = self._rested_at(vehicle)
        return self.send(vehicle, ids, start)

    def rested(self) -> list[str]:
        """The vehicles whose break is over, or is part of the trip that they are on."""
        return [
            id for id, each in self._vehicles.items() if each.break_ and not self._break_due(id, self.now)
        ]

    def _break_due(self, vehicle: str, time: float) -> Break | None:
        is_due = vehicle in self._breaks and self._rested_at(vehicle) > time + TOLERANCE
        return self._breaks[vehicle] if is_due else None

    def _rested_at(self, vehicle: str) -> float:
        """When time at the depot amounts to the break."""
        rest = self._breaks[vehicle]
        return max(self.free_at[vehicle], self.minutes(rest.earliest)) + rest.duration


def _read_once(travel: Travel | None) -> Travel | None:
    """A matrix with its array, so that no decision of the day has to make that again."""
    if not isinstance(travel, Matrix) or isinstance(travel.durations, Cells):
        return travel
    return travel.model_copy(update={"durations": Cells.checked(travel.durations) or travel.durations})


def _check_load(vehicle: Vehicle, parcels: Sequence[Parcel]) -> None:
    for parcel in parcels:
        require(set(parcel.needs) <= set(vehicle.skills), f"parcel {parcel.id!r} needs another vehicle")
    for name, most in measures(vehicle.capacity).items():
        load = math.fsum(measures(parcel.size).get(name, 0) for parcel in parcels)
        require(load <= most + TOLERANCE, f"vehicle {vehicle.id!r} is overloaded")
