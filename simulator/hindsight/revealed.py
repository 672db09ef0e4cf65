"""A day as the search sees it once every arrival is known."""

from dataclasses import replace

import numpy as np

from simulator.days.day import Day
from simulator.replay.depot import Depot
from simulator.replay.driving import ReplayError
from solver import Options, RoadTable
from solver.problem import build_problem
from solver.problem.screening import screen
from solver.routing.model import DEPOT, TIME_SLACK, Trip
from solver.routing.timetable import timetable
from solver.schema import Parcel, Route


class Revealed:
    """Its stops are the parcels that come in time to be delivered."""

    def __init__(self, day: Day, roads: RoadTable | None) -> None:
        self._day, self._roads = day, roads
        depot = Depot(day, roads)
        everything = [
            Parcel.model_construct(**{key: getattr(each, key) for key in Parcel.model_fields})
            for each in day.parcels
        ]
        request = depot.request(None, Options()).model_copy(update={"known": everything, "inbound": []})
        problem, self._manifest = build_problem(request, roads)
        release = np.array(
            [0.0, *(max(depot.arrival[each.id] - depot.now, 0) for each in self._manifest.parcels)]
        )
        in_time = release <= screen(problem, through_others=True).last_start.max(axis=0) + TIME_SLACK
        in_time[DEPOT] = True
        self._nodes = np.flatnonzero(in_time)
        self.stops, self.vans, self.release = (
            problem.stops.subset(self._nodes),
            problem.vans,
            release[self._nodes],
        )
        self.counted = replace(self.stops, value=(self._nodes != DEPOT).astype(np.float64))
        """The same stops, each worth 1."""

    def driven(self, plan: list[Trip]) -> list[Route]:
        """The plan as the depot drives it.

        One from a model that rounds times or omits breaks may not fit, and then has no trips.
        """
        depot = Depot(self._day, self._roads)
        try:
            for van in range(len(self.vans)):
                self._send(depot, van, [trip.route for trip in plan if trip.van == van])
        except ReplayError:
            return []
        return depot.trips_in_order()

    def _send(self, depot: Depot, van: int, routes: list[tuple[int, ...]]) -> None:
        vehicle = self._manifest.vehicles[van].id
        slots = timetable(
            self.stops, self.vans[van], routes, [self.release[list(route)].max() for route in routes]
        )
        if slots is None:
            raise ReplayError("the trips do not fit")
        for route, slot in zip(routes, slots, strict=True):
            ids = self._manifest.ids(self._nodes[list(route)])
            start = max(depot.now + slot.start, depot.free_at[vehicle], *(depot.arrival[id] for id in ids))
            depot.send(vehicle, ids, start, ids[route.index(slot.rest_after)] if slot.rest_after else None)
