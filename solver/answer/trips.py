"""One trip of an answer: timed by the evaluator, checked, with its chances, in the caller's terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.answer.check import Driver, Fault, InfeasibleRouteError
from solver.answer.estimates import Estimates, Estimator
from solver.answer.slots import slots_for
from solver.base.timeline import minutes_after
from solver.policies.protocol import Choice, Outlook, Planned
from solver.problem import Manifest, Problem
from solver.routing.model import Route as Nodes
from solver.routing.timetable import Timing, timetable
from solver.routing.trip.records import FREE
from solver.schema import InboundParcel, PlannedRoute, Route, RouteBreak, Stop, Time

FIGURE_DECIMALS = 9


@dataclass(frozen=True)
class CheckedTrip:
    problem: Problem
    manifest: Manifest
    van: int
    route: Nodes
    timing: Timing
    estimates: Estimates
    leaves_now: bool
    faults: list[Fault]
    """Only a locked trip has any."""

    @property
    def is_locked(self) -> bool:
        return self.timing.lock != FREE

    @property
    def is_sent(self) -> bool:
        """By the policy."""
        return self.leaves_now and not self.is_locked

    @property
    def outlook(self) -> Outlook:
        return Outlook.of(self.problem.stops, self.problem.vans[self.van], self.route, self.estimates.tally)

    def as_route(self) -> Route:
        return Route(**self._fields())

    def as_planned(self, waits_until: Time | None) -> PlannedRoute:
        parcels = (self.manifest.parcels[node - 1] for node in self.route)
        waits_for = sorted({each.shipment or each.id for each in parcels if isinstance(each, InboundParcel)})
        return PlannedRoute(**self._fields(), waits_for=waits_for, waits_until=waits_until)

    def _fields(self) -> dict[str, Any]:
        timing, estimates, at = self.timing, self.estimates, self._at
        ids, break_ = self.manifest.ids(self.route), None
        if (leg := timing.break_leg) is not None and (due := self.problem.vans[self.van].break_):
            start = max(float(timing.legs["sets_off"][leg]), due.earliest)
            break_ = RouteBreak(
                after=ids[leg - 1] if leg else None, start_at=at(start), end_at=at(start + due.duration)
            )
        slots = slots_for(self.manifest, self.route, timing.legs, estimates, self.leaves_now)
        stops = [
            Stop(
                id=ids[number],
                arrive_at=at(arrival),
                leave_at=at(leave),
                on_time=(chance := estimates.on_time[number]) and round(chance, FIGURE_DECIMALS),
                late_minutes=round(estimates.late_minutes[number], FIGURE_DECIMALS),
                arrive_between=self._all_at(estimates.arrive_between[number]),
                slot=slots[number],
            )
            for number, (arrival, leave) in enumerate(timing.legs[["arrival", "leave"]][:-1].tolist())
        ]
        return {
            "vehicle": self.manifest.vehicles[self.van].id,
            "depart_at": at(timing.depart),
            "return_at": at(timing.back),
            "stops": stops,
            "driving_minutes": round(timing.tally.driving, FIGURE_DECIMALS),
            "standing_minutes": round(timing.standing, FIGURE_DECIMALS),
            "distance_km": self.manifest.kilometres(self.van, self.route),
            "break_": break_,
            "overtime_minutes": round(estimates.tally.overtime, FIGURE_DECIMALS),
            "return_between": self._all_at(estimates.return_between),
            "locked": self.is_locked,
        }

    def _at(self, minutes: float) -> Time:
        return minutes_after(self.manifest.request.now, minutes)

    def _all_at(self, minutes: Sequence[float]) -> list[Time]:
        return list(map(self._at, minutes))


def checked_shift(
    problem: Problem, manifest: Manifest, estimator: Estimator, choice: Choice, number: int
) -> Iterator[CheckedTrip]:
    """The van's route, if it has one, and then its planned trips."""
    van, trips, is_sent = problem.vans[number], choice.trips_of(number), number in choice.routes
    if choice.plan is None:
        trips += [
            Planned(number, lock.route, estimator.expected[list(lock.route)].max()) for lock in van.locks
        ]
    routes, releases = [trip.route for trip in trips], [trip.release for trip in trips]
    if routes[: len(van.locks)] != [lock.route for lock in van.locks]:
        raise InfeasibleRouteError("a van does not begin with its locked trips")
    timings = timetable(problem.stops, van, routes, releases, at_once=is_sent)
    if timings is None or (is_sent and timings[0].start > 0):
        raise InfeasibleRouteError("a van's trips do not fit into its day")
    driver, ready, free_at = Driver(problem, manifest, number), van.available_at, None
    for place, (trip, timing) in enumerate(zip(trips, timings, strict=True)):
        nodes, lock = list(trip.route), van.locks[place] if place < len(van.locks) else None
        leaves_now = place == 0 and (
            is_sent or bool(lock and timing.start == 0 and problem.known[nodes].all())
        )
        faults = driver.drive(trip.route, timing.start, timing.break_leg, timing.legs["leave"].tolist(), lock)
        start = np.zeros(1) if leaves_now else estimator.planned_start(van, nodes, timing, ready, free_at)
        estimates = estimator.estimate(van, timing, start, nodes, leaves_now)
        ready, free_at = timing.back, estimates.back
        yield CheckedTrip(problem, manifest, number, trip.route, timing, estimates, leaves_now, faults)
