"""A day as the search sees it once every arrival is known. Its roads take the times as given."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from simulator.days.day import Day, DayParcel
from simulator.days.driven import DrivenTrip
from simulator.replay.depot import Depot
from simulator.replay.driving import ReplayError
from solver import Options, RoadTable
from solver.problem import build_problem
from solver.problem.screening import screen
from solver.routing.model import DEPOT, Trip
from solver.routing.timetable import timetable
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import Parcel


def _if_cancelled(parcel: DayParcel) -> dict[str, float]:
    """It costs nothing to leave out."""
    return {} if parcel.cancelled_at is None else {"value": 0.0}


class Revealed:
    """Its stops are the parcels that come in time to be delivered."""

    def __init__(self, day: Day, roads: RoadTable | None, margin: float) -> None:
        self._day = day.model_copy(update={"variation": None, "past_days": None, "slot_minutes": None})
        self._roads, self._options = roads, Options(margin=margin)
        depot = Depot(self._day, roads, self._options)
        everything = [
            Parcel.model_construct(
                **{key: getattr(each, key) for key in Parcel.model_fields} | _if_cancelled(each)
            )
            for each in day.parcels
        ]
        problem, self._manifest = build_problem(depot.request(known=everything, inbound=[]), roads)
        ready = [max(depot.arrival[each.id], depot.now) for each in self._manifest.parcels]
        if problem.stops.arrival is not None:
            arrival = np.array([depot.now, *ready]) - depot.now
            problem = replace(problem, stops=replace(problem.stops, arrival=arrival))
        release = np.array([0.0, *(depot.next_loading(time) - depot.now for time in ready)])
        in_time = release <= screen(problem, through_others=True).last_start.max(axis=0) + TIME_TOLERANCE
        in_time[DEPOT] = True
        self._nodes = np.flatnonzero(in_time)
        self.stops, self.vans, self.release = (
            problem.stops.subset(self._nodes),
            problem.vans,
            release[self._nodes],
        )
        self.problem = problem
        self.counted = replace(self.stops, value=(self._nodes != DEPOT).astype(np.float64))
        """The same stops, each worth 1."""
        self.deliverable = sum(not depot.left[id].failed for id in self._manifest.ids(self._nodes[1:]))
        """How many of them do not fail at the door."""

    def driven(self, plan: list[Trip]) -> list[DrivenTrip]:
        """The plan as the depot drives it.

        One from a model that rounds times or omits a rule may not fit, and then loses those trips.
        """
        depot = Depot(self._day, self._roads, self._options)
        for van in range(len(self.vans)):
            self._send(depot, van, [trip.route for trip in plan if trip.van == van])
        return depot.trips_in_order()

    def _send(self, depot: Depot, van: int, routes: list[tuple[int, ...]]) -> None:
        vehicle = self._manifest.vehicles[van].id
        timings = timetable(
            self.stops, self.vans[van], routes, [self.release[list(route)].max() for route in routes]
        )
        for number, route in enumerate(routes):
            ids = self._manifest.ids(self._nodes[list(route)])
            if timings:
                start = max(depot.now + timings[number].start, depot.ready_at(vehicle, ids))
                with suppress(ReplayError):
                    depot.send(vehicle, ids, start, timings[number].break_leg)
                    continue
            with suppress(ReplayError):
                depot.send_when_ready(vehicle, ids)
