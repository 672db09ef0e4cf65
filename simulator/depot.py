"""The state of a depot during a replay. It alone knows the future, and shows none of it."""

import bisect
import math
from collections.abc import Sequence

from simulator.day import Day
from solver import DecisionRequest, Options, RoadTable
from solver.limits import MAX_EPOCHS
from solver.schema import InboundParcel, Parcel, PolicyName, Route, Stop, Time, Window
from solver.timeline import minutes_after, minutes_between
from solver.travel import travel_minutes

TOLERANCE = 1e-6


class ReplayError(Exception):
    """A replay cannot go on. The message is meant for the user."""


class Depot:
    """Times are the day's own numbers, or minutes from its start if it has timestamps."""

    def __init__(self, day: Day, roads: RoadTable | None = None) -> None:
        self.day = day
        self._origin = 0.0 if isinstance(day.start, float) else day.start
        self._drive = travel_minutes(day.travel_model, day.locations, roads)
        self._node = {parcel.id: node for node, parcel in enumerate(day.parcels, 1)}
        self._forecast_times = {
            each.id: [self.minutes(made.at) for made in each.forecasts] for each in day.parcels
        }
        self._plain = {
            each.id: {name: getattr(each, name) for name in Parcel.model_fields} for each in day.parcels
        }
        self._vehicles = {vehicle.id: vehicle for vehicle in day.fleet}
        self.now, self.deadline = self.minutes(day.start), self.minutes(day.deadline)
        self.left = {parcel.id: parcel for parcel in day.parcels}
        self.arrival = {parcel.id: self._minutes_or(parcel.arrival, math.inf) for parcel in day.parcels}
        self.free_at = {each.id: self._minutes_or(each.available_at, self.now) for each in day.fleet}
        self.off_at = {
            each.id: min(self._minutes_or(each.deadline, math.inf), self.deadline) for each in day.fleet
        }
        self.duty_minutes = sum(
            max(self.off_at[id] - max(self.free_at[id], self.now), 0) for id in self.free_at
        )
        self.trips: list[Route] = []
        self.epochs = 0

    def minutes(self, time: Time) -> float:
        return minutes_between(self._origin, time)

    def time(self, minutes: float) -> Time:
        return minutes_after(self._origin, minutes)

    def has_idle_vehicle(self) -> bool:
        return min(self.free_at.values()) <= self.now

    def has_parcels(self) -> bool:
        return any(self.arrival[id] <= self.now for id in self.left)

    def request(self, policy: PolicyName | None, options: Options) -> DecisionRequest:
        """What a dispatcher knows now. The day is valid, so its parts are not checked again."""
        self.epochs += 1
        if self.epochs > MAX_EPOCHS:
            raise ReplayError(f"the day needs more than {MAX_EPOCHS} decisions; raise options.max_wait")
        known, inbound = [], []
        for id, parcel in self.left.items():
            if self.arrival[id] <= self.now:
                known.append(Parcel.model_construct(**self._plain[id]))
            elif made := bisect.bisect_right(self._forecast_times[id], self.now):
                release = parcel.forecasts[made - 1].release
                inbound.append(
                    InboundParcel.model_construct(
                        **self._plain[id], release=release, shipment=parcel.shipment
                    )
                )
        vehicles = [
            vehicle.model_copy(update={"available_at": self.time(self.free_at[id])})
            for id, vehicle in self._vehicles.items()
        ]
        day = self.day
        return DecisionRequest.model_construct(
            now=self.time(self.now),
            deadline=day.deadline,
            depot=day.depot,
            travel=day.travel,
            loading_time=day.loading_time,
            vehicles=vehicles,
            known=known,
            inbound=inbound,
            policy=policy,
            options=options,
        )

    def send(self, vehicle: str, ids: Sequence[str], start: float) -> None:
        """Drive a trip that starts loading at `start`. If it breaks a rule, raise and change nothing."""
        _require(self.free_at.get(vehicle, math.inf) <= start, f"vehicle {vehicle!r} is not at the depot")
        _require(len(set(ids)) == len(ids) > 0, "a route is empty or repeats a parcel")
        clock = depart = start + self.day.loading_time
        at, load, visits = 0, 0.0, []
        for id in ids:
            _require(id in self.left and self.arrival[id] <= start, f"parcel {id!r} is not at the depot")
            parcel, window = self.left[id], self.left[id].window or Window()
            arrive = clock + float(self._drive[at, self._node[id]])
            clock = max(arrive, self._minutes_or(window.earliest, arrive))
            latest = self._minutes_or(window.latest, math.inf)
            _require(clock <= latest + TOLERANCE, f"parcel {id!r} misses its window")
            clock, at, load = clock + parcel.service, self._node[id], load + parcel.size
            visits.append((id, arrive, clock))
        clock += float(self._drive[at, 0])
        capacity = self._vehicles[vehicle].capacity
        _require(capacity is None or load <= capacity + TOLERANCE, f"vehicle {vehicle!r} is overloaded")
        _require(clock <= self.off_at[vehicle] + TOLERANCE, f"vehicle {vehicle!r} would be back too late")
        stops = [
            Stop(id=id, arrive_at=self.time(came), leave_at=self.time(went)) for id, came, went in visits
        ]
        self.trips.append(
            Route(vehicle=vehicle, depart_at=self.time(depart), return_at=self.time(clock), stops=stops)
        )
        self.free_at[vehicle] = clock
        for id in ids:
            del self.left[id]

    def send_when_ready(self, vehicle: str, ids: Sequence[str]) -> None:
        """Send a planned trip as soon as its vehicle and all its parcels are here."""
        self.send(vehicle, ids, max(self.now, self.free_at[vehicle], *(self.arrival[id] for id in ids)))

    def _minutes_or(self, time: Time | None, absent: float) -> float:
        return absent if time is None else self.minutes(time)


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise ReplayError(f"infeasible route: {fault}")
