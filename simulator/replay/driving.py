"""Driving a trip on a day's roads, stop by stop. It shares no code with the solver's own timing."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from simulator.days.day import Day
from solver import RoadTable
from solver.base.timeline import minutes_after, minutes_between
from solver.problem.travel import route_km, travel_minutes
from solver.schema import Break, Route, RouteBreak, Stop, Time, Window

TOLERANCE = 1e-6


class ReplayError(Exception):
    """A replay cannot go on. The message is meant for the user."""


class Driven(NamedTuple):
    route: Route
    back: float
    late: list[str]
    """The parcels that it reached after their window."""


class Streets:
    """Times are the day's own numbers, or minutes from its start if it has timestamps."""

    def __init__(self, day: Day, roads: RoadTable | None) -> None:
        self.day, self._roads = day, roads
        self._origin = 0.0 if isinstance(day.start, float) else day.start
        self._drive = travel_minutes(day.travel_model, day.locations, roads)
        self._node = {parcel.id: node for node, parcel in enumerate(day.parcels, 1)}
        self.knows_distances = route_km(day.travel_model, [day.depot], roads) is not None

    def minutes(self, time: Time) -> float:
        return minutes_between(self._origin, time)

    def minutes_or(self, time: Time | None, absent: float) -> float:
        return absent if time is None else self.minutes(time)

    def time(self, minutes: float) -> Time:
        return minutes_after(self._origin, minutes)

    def leg(self, origin: str | None, to: str | None) -> float:
        """Minutes of driving between two parcels. None is the depot."""
        return float(self._drive[self._node[origin] if origin else 0, self._node[to] if to else 0])

    def drive(
        self,
        vehicle: str,
        ids: Sequence[str],
        depart: float,
        rest: Break | None = None,
        break_after: str | None = None,
    ) -> Driven:
        legs = [self.leg(origin, to) for origin, to in zip((None, *ids), (*ids, None), strict=True)]
        require(sum(legs) < math.inf, "it takes a road that does not exist")
        clock, places, stops, late, standing, taken = depart, [self.day.depot], list[Stop](), [], 0.0, None
        for id, leg in zip(ids, legs, strict=False):
            parcel = self.day.parcels[self._node[id] - 1]
            window, arrive = parcel.window or Window(), clock + leg
            parked = arrive + (0 if stops and parcel.location == places[-1] else parcel.parking)
            clock = max(parked, self.minutes_or(window.earliest, parked))
            if clock > self.minutes_or(window.latest, math.inf) + TOLERANCE:
                late.append(id)
            standing, clock = standing + clock - parked, clock + parcel.service
            places.append(parcel.location)
            stops.append(Stop(id=id, arrive_at=self.time(arrive), leave_at=self.time(clock)))
            if rest and id == break_after:
                require(
                    clock <= self.minutes(rest.latest) + TOLERANCE, f"vehicle {vehicle!r} misses its break"
                )
                begins = max(clock, self.minutes(rest.earliest))
                standing, clock = standing + begins - clock, begins + rest.duration
                taken = RouteBreak(after=id, start_at=self.time(begins), end_at=self.time(clock))
        route = Route(
            vehicle=vehicle,
            depart_at=self.time(depart),
            return_at=self.time(clock + legs[-1]),
            stops=stops,
            driving_minutes=sum(legs),
            standing_minutes=standing,
            distance_km=route_km(self.day.travel_model, places, self._roads),
            break_=taken,
        )
        return Driven(route, clock + legs[-1], late)


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise ReplayError(f"infeasible route: {fault}")
