"""A day as it stands now: where its vans are, and the request that follows."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from simulator.days.day import RecordedStop, RecordedTrip
from simulator.days.timeline import Timeline
from simulator.replay import Decide, RequestBuilder, VanState
from simulator.replay.actual import was_sent
from simulator.replay.records import recorded_trips
from solver import DecisionRequest
from solver.schema import Vehicle
from today.events import minutes
from today.itinerary import Itinerary, Visit
from today.ledger import Ledger
from today.logbook import Logbook
from today.progress import Progress, progress_of
from today.routing import TripTimer, Waypoint, put_off
from today.trip import Trip
from today.wording import van_name


class SentRoute(NamedTuple):
    trip: Trip
    route: Itinerary
    """As it left."""
    ahead: list[Visit]
    ends: float
    """When the van came back, or should."""
    is_over: bool


class DayState(Ledger):
    """`decide` times the trips on the road, and orders any that is neither advised nor among `routes`."""

    def __init__(self, logbook: Logbook, decide: Decide, routes: Iterable[Itinerary] = ()) -> None:
        super().__init__(logbook)
        self.so_far = self.day()
        self._timer = TripTimer(self.so_far, decide)
        self._routes = {(each.vehicle, each.depart_at): each for each in routes}
        self.sent_routes: dict[str, list[SentRoute]] = {}
        self.vans: dict[str, VanState] = {}
        for van in self.so_far.fleet:
            self.sent_routes[van.id] = []
            self.vans[van.id] = self._followed(van, self.sent_routes[van.id])

    def request(self, **fields: Any) -> DecisionRequest | None:
        """With these other fields. None if no van is in service."""
        vans = [van for van in self.so_far.fleet if self.works(van.id)]
        left = set(filter(self.is_left, self.parcels))
        builder, gone = RequestBuilder(self.so_far.with_fleet(vans)), self._gone_for_good()
        locked = [each for each in self.locks.trips(self.is_left) if each.vehicle not in gone] or None
        return (
            builder.request(self.now, left, self.vans, self.promises, locked=locked, **fields)
            if vans
            else None
        )

    def notes(self) -> list[str]:
        refused = self._gone_for_good() & {each.vehicle for each in self.locks.trips(self.is_left)}
        return super().notes() + [
            f"{van_name(id)} has left and does not come back, so its lock is refused."
            for id in sorted(refused)
        ]

    def _gone_for_good(self) -> set[str]:
        return {van.id for van in self.depot.fleet if van.one_way and self.trips[van.id]}

    def every_sent_route(self) -> list[SentRoute]:
        """In the order of departure."""
        return sorted(
            (each for its in self.sent_routes.values() for each in its), key=lambda each: each.trip.depart
        )

    def driven_trips(self) -> Iterator[RecordedTrip]:
        """With those of vans that only a sheet names."""
        for trip, route, *_ in self.every_sent_route():
            order = [id for id in trip.stops(route) if id not in self.cancelled]
            if stops := [
                RecordedStop(id=id, missed=id in trip.missed) for id in self._as_delivered(order, trip)
            ]:
                yield RecordedTrip(van=trip.van, departed=trip.depart, stops=stops)
        others = [each for each in self.so_far.parcels if was_sent(each) and each.id not in self.trip_of]
        for van, depart, parcels in recorded_trips(Timeline(self.so_far), others):
            parcels.sort(key=lambda each: minutes(each.delivered))
            yield RecordedTrip(van=van, departed=depart, stops=[RecordedStop(id=each.id) for each in parcels])

    def _as_delivered(self, order: list[str], trip: Trip) -> list[str]:
        """The stops that have a time of delivery change places as those times say."""
        times = {id: minutes(self.parcels[id].delivered) for id in order if id not in trip.missed}
        timed = iter(sorted((id for id in times if times[id] < math.inf), key=times.__getitem__))
        return [next(timed) if times.get(id, math.inf) < math.inf else id for id in order]

    def _followed(self, van: Vehicle, sent_routes: list[SentRoute]) -> VanState:
        """Through its trips, which go into `sent_routes`."""
        trips, rested = self.trips[van.id], False
        starts = here_since = max(minutes(van.available_at, -math.inf), minutes(self.so_far.start))
        for number, trip in enumerate(trips, 1):
            rested |= _has_had_break(van, here_since, trip.depart - self.so_far.loading_time)
            route = self._route_of(trip, van.model_copy(update={"break_": None}) if rested else van)
            rested |= route.break_ is not None
            ahead, ends = (
                Progress([], trip.back)
                if trip.back is not None
                else progress_of(trip, route, van, self, self._timer)
            )
            next_leaves = trips[number].depart if number < len(trips) else math.inf
            here_since = min(ends, next_leaves)
            # No one at the depot sees a courier's trip end.
            over_by = -math.inf if trip.is_broken_down else self.now if van.one_way else trip.over_by
            is_over = trip.back is not None or ends <= over_by or number < len(trips)
            sent_routes.append(SentRoute(trip, route, [] if is_over else ahead, here_since, is_over))
        away = bool(sent_routes) and not sent_routes[-1].is_over
        rested |= not away and _has_had_break(van, here_since, self.now)
        return VanState(
            here_since if away else max(here_since, starts), away, rested, went_out=bool(sent_routes)
        )

    def _route_of(self, trip: Trip, van: Vehicle) -> Itinerary:
        for route in (self._routes.get((van.id, trip.depart)), trip.advised):
            if route and sorted(stop.id for stop in route.stops) == sorted(trip.parcels):
                delay = trip.depart - route.depart_at
                return put_off(route, delay).model_copy(update={"vehicle": van.id, "depart_at": trip.depart})
        stops = [Waypoint.of(self.parcels[id], self.promises.get(id)) for id in trip.parcels]
        return self._timer.in_best_order(van, stops, trip.depart)


def _has_had_break(van: Vehicle, here_since: float, until: float) -> bool:
    """Time at the depot counts as the break."""
    break_ = van.break_
    return break_ is not None and max(here_since, minutes(break_.earliest)) + break_.duration <= until
