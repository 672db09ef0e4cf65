"""The stops and times of a trip that has left, advised or not. The solver times it as a locked trip."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from simulator.days.day import Day, DayParcel
from simulator.replay import Decide
from solver import DecisionRequest, Options
from solver.base.limits import MAX_MAGNITUDE
from solver.schema import Costs, Location, LockedTrip, Parcel, Promise, Vehicle, Window
from solver.schema.trips import LockedStop, TripUnderWay
from today.events import minutes
from today.itinerary import Itinerary

# The van has gone with this load, so nothing may rule a stop out. Windows only weigh on the order.
_COSTS = Costs(missed_parcel=2000, driving_hour=60, standing_hour=30, late_parcel=30, late_hour=60)
_OPTIONS = Options(margin=0, time_limit_ms=1000)
_LONGEST_TRIP = 3 * 24 * 60


class Waypoint(NamedTuple):
    """A place where a van spends time: a door, or one that has no `id`, such as its driver's break."""

    id: str | None
    location: Location
    opens: float = -math.inf
    due: float = math.inf
    service: float = 0
    parking: float = 0

    @classmethod
    def of(cls, parcel: DayParcel, promise: Promise | None) -> "Waypoint":
        window = parcel.window or Window()
        opens = max(minutes(each.earliest, -math.inf) for each in (window, promise) if each)
        due = min(minutes(each.latest) for each in (window, promise) if each)
        return cls(parcel.id, parcel.location, opens, due, parcel.service, parcel.parking)


class TripTimer(NamedTuple):
    day: Day
    decide: Decide

    def in_best_order(self, van: Vehicle, stops: Sequence[Waypoint], depart: float) -> Itinerary:
        """A parcel that no road leads to is not among its stops."""
        route = self._timed(van, stops, depart, LockedTrip, reorder=True)
        if van.break_ and not route.stops:
            # A break that is overdue would have kept the van at the depot, and yet it has left.
            return self.in_best_order(van.model_copy(update={"break_": None}), stops, depart)
        return route

    def in_this_order(
        self, van: Vehicle, stops: Sequence[Waypoint], depart: float, trip: type[LockedTrip] = LockedTrip
    ) -> Itinerary:
        """With no break but any among the stops, and with no time before a stop opens."""
        route = self._timed(van.model_copy(update={"break_": None}), stops, depart, trip, reorder=False)
        by_id: Mapping[str | None, Waypoint] = {each.id: each for each in stops}
        for visit in route.stops:
            stop = by_id[visit.id]
            visit.arrive_at = max(visit.arrive_at, stop.opens)
            visit.arrive_between = visit.arrive_between and [
                max(each, stop.opens) for each in visit.arrive_between
            ]
            if stop.due < stop.opens:
                visit.on_time, visit.slot = 0, None
        return route

    def from_stop(self, van: Vehicle, origin: Location, at: float, stops: Sequence[Waypoint]) -> Itinerary:
        """For a van that leaves `origin` then."""
        return self.in_this_order(van, [Waypoint(None, origin), *stops], at, TripUnderWay)

    def _timed(
        self, van: Vehicle, stops: Sequence[Waypoint], depart: float, trip: type[LockedTrip], reorder: bool
    ) -> Itinerary:
        nowhere = Itinerary.model_construct(vehicle=van.id, depart_at=depart, return_at=depart, stops=[])
        times = [depart, *(each.opens for each in stops if each.opens > -math.inf)]
        if not stops or max(map(abs, times)) + _LONGEST_TRIP > MAX_MAGNITUDE:
            return nowhere
        known = [_as_parcel(str(number), each) for number, each in enumerate(stops)]
        lock = trip(vehicle=van.id, stops=[LockedStop(id=each.id) for each in known], reorder=reorder)
        request = DecisionRequest.model_construct(
            now=depart,
            deadline=depart + _LONGEST_TRIP,
            **{name: getattr(self.day, name) for name in ("depot", "travel", "variation", "slot_minutes")},
            costs=_COSTS,
            vehicles=[
                Vehicle(id=van.id, pace=van.pace, one_way=van.one_way).model_copy(
                    update={"break_": van.break_}
                )
            ],
            known=known,
            locked=[lock],
            policy="myopic-heuristic",
            options=_OPTIONS,
        )
        found = next((each for each in self.decide(request).routes if each.locked), None)
        if not found or abs(minutes(found.return_at)) > MAX_MAGNITUDE:
            return nowhere
        route = Itinerary.model_validate(found)
        route.locked = False
        route.stops = [
            each.model_copy(update={"id": id}) for each in route.stops if (id := stops[int(each.id)].id)
        ]
        if route.break_ and route.break_.after:
            route.break_.after = stops[int(route.break_.after)].id
        return route


def _as_parcel(id: str, stop: Waypoint) -> Parcel:
    earliest, latest = (
        stop.opens if stop.opens > -math.inf else None,
        stop.due if stop.opens <= stop.due < math.inf else None,
    )
    window = Window.model_construct(earliest=earliest, latest=latest)
    return Parcel.model_construct(
        id=id, location=stop.location, service=stop.service, parking=stop.parking, window=window
    )


def put_off(route: Itinerary, delay: float) -> Itinerary:
    moved = route.model_copy(deep=True)
    moved.depart_at, moved.return_at = route.depart_at + delay, route.return_at + delay
    for stop in moved.stops:
        stop.arrive_at += delay
        stop.arrive_between = stop.arrive_between and [time + delay for time in stop.arrive_between]
    if break_ := moved.break_:
        break_.start_at, break_.end_at = break_.start_at + delay, break_.end_at + delay
    return moved
