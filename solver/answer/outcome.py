"""A policy's choice, checked and put in the caller's terms."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.answer.check import Driver, InfeasibleRouteError, Schedule
from solver.base.arrays import Bools, Floats
from solver.base.timeline import minutes_after
from solver.policies.protocol import Choice, Outlook, Planned
from solver.problem import Manifest, Problem
from solver.problem.screening import Screening
from solver.routing.model import DEPOT, TIME_SLACK
from solver.routing.timetable import timetable
from solver.schema import Alternative, Held, InboundParcel, PlannedRoute, Route, RouteBreak, Stop, Time
from solver.schema.decision import HoldReason

MAX_ALTERNATIVES = 4
FIGURE_DECIMALS = 9
# Shorter waits than this vanish when added to a large `now`.
_SHORTEST_WAIT = 1e-5


@dataclass(frozen=True)
class Outcome:
    problem: Problem
    manifest: Manifest
    screening: Screening
    choice: Choice
    schedules: dict[int, Schedule]
    """What leaves now, by van."""
    planned: list[tuple[int, Schedule]]

    @classmethod
    def checked(cls, problem: Problem, manifest: Manifest, screening: Screening, choice: Choice) -> "Outcome":
        nodes = [*choice.sent, *(node for trip in choice.plan or () for node in trip.route)]
        if len(set(nodes)) < len(nodes) or not problem.known[choice.sent].all():
            raise InfeasibleRouteError("a route takes a parcel that is not at the depot")
        schedules, planned = {}, []
        for van in sorted(range(len(problem.vans)), key=lambda each: manifest.vehicles[each].id):
            driven = _drive_shift(problem, manifest, choice, van)
            if van in choice.routes:
                schedules[van] = driven.pop(0)
            planned += [(van, times) for times in driven]
        planned.sort(key=lambda trip: trip[1].depart)
        return cls(problem, manifest, screening, choice, schedules, planned)

    def routes(self) -> list[Route]:
        return [self._route(van, times) for van, times in self.schedules.items()]

    def plan(self) -> list[PlannedRoute] | None:
        def waits_for(route: Iterable[int]) -> list[str]:
            parcels = (self.manifest.parcels[node - 1] for node in route)
            return sorted({each.shipment or each.id for each in parcels if isinstance(each, InboundParcel)})

        if self.choice.plan is None:
            return None
        return [
            PlannedRoute(**dict(self._route(van, times)), waits_for=waits_for(times.route))
            for van, times in self.planned
        ]

    def outlook(self) -> Outlook:
        """For the rest of the day, and never more than the routes leave possible."""
        stops, later, possible = self.problem.stops, self.choice.later, self._possible().any(axis=0)
        later = later._replace(
            deliveries=min(later.deliveries, possible.sum()),
            value=min(later.value, stops.value[possible].sum()),
        )
        return Outlook.total(
            [later, *(Outlook.of(stops, each.route, each.standing) for each in self.schedules.values())]
        )

    def cost_of(self, outlook: Outlook) -> float | None:
        if not self.problem.costs:
            return None
        missed = max(float(self.problem.stops.value.sum()) - outlook.value, 0)
        return round(
            self.problem.costs.total(missed, outlook.driving, outlook.standing, outlook.trips),
            FIGURE_DECIMALS,
        )

    def held(self) -> list[Held]:
        nodes = sorted(set(self.problem.known_nodes.tolist()) - set(self.choice.sent))
        in_time: Bools = np.asarray(self._free_at()[:, None] <= self.screening.last_start + TIME_SLACK)
        has_van: Bools = np.asarray(self.screening.last_start[self.problem.idle_vans] > -np.inf)

        def reason(node: int) -> HoldReason:
            if node in self.screening.reasons:
                return self.screening.reasons[node]
            if node in self.choice.not_worth_it:
                return "not_worth_it"
            if not has_van[:, node].any():
                return "no_vehicle"
            return "later_trip" if in_time[:, node].any() and node not in self.choice.given_up else "no_time"

        return [
            Held(id=parcel, reason=reason(node))
            for node, parcel in zip(nodes, self.manifest.ids(nodes), strict=True)
        ]

    def next_decision_at(self, max_wait: float) -> Time | None:
        free_at, last_start, possible = self._free_at(), self.screening.last_start, self._possible()
        waiting = [van for van in self.problem.idle_vans if van not in self.schedules]
        moments = [free_at[van] for van in np.flatnonzero(possible.any(axis=1)) if van not in waiting]
        last_chances = np.where(possible, last_start, -np.inf)[waiting].max(axis=0, initial=-np.inf)
        if (last_chances >= _SHORTEST_WAIT).any():
            known_chances = last_chances[self.problem.known & (last_chances >= _SHORTEST_WAIT)]
            moments += [max_wait, last_chances.max(), known_chances.min(initial=math.inf)]
            moments += [rest.over_at for van in waiting if (rest := self.problem.vans[van].rest)]
            if self.choice.ask_again_in is not None and self.choice.ask_again_in >= _SHORTEST_WAIT:
                moments.append(self.choice.ask_again_in)
        return self._at(max(float(min(moments)), _SHORTEST_WAIT)) if moments else None

    def alternatives(self) -> list[Alternative]:
        return [
            Alternative(
                action="dispatch" if other.nodes else "wait",
                parcels=self.manifest.ids(other.nodes),
                score=round(other.score, FIGURE_DECIMALS),
                expected_deliveries=round(other.outlook.deliveries, FIGURE_DECIMALS),
                standard_error=other.standard_error and round(other.standard_error, FIGURE_DECIMALS),
                expected_cost=self.cost_of(other.outlook),
            )
            for other in self.choice.alternatives[:MAX_ALTERNATIVES]
        ]

    def _route(self, van: int, times: Schedule) -> Route:
        ids = self.manifest.ids(times.route)
        rest = None
        if times.rest:
            after, begins, ends = times.rest
            rest = RouteBreak(
                after=ids[times.route.index(after)], start_at=self._at(begins), end_at=self._at(ends)
            )
        return Route(
            vehicle=self.manifest.vehicles[van].id,
            depart_at=self._at(times.depart),
            return_at=self._at(times.back),
            stops=[
                Stop(id=parcel, arrive_at=self._at(arrive), leave_at=self._at(leave))
                for parcel, (arrive, leave) in zip(ids, times.visits, strict=True)
            ],
            driving_minutes=round(times.driving, FIGURE_DECIMALS),
            standing_minutes=round(times.standing, FIGURE_DECIMALS),
            distance_km=self.manifest.kilometres(times.route),
            break_=rest,
        )

    def _possible(self) -> Bools:
        """`[van, node]`: whether the van could still deliver a parcel that is in no route."""
        ready = np.maximum(self._free_at()[:, None], self.problem.forecasts.earliest())
        possible: Bools = ready <= self.screening.last_start + TIME_SLACK
        possible[:, [DEPOT, *self.choice.sent, *self.screening.reasons]] = False
        return possible

    def _free_at(self) -> Floats:
        """When each van is next at the depot, once the routes have left."""
        free_at = np.array([van.available_at for van in self.problem.vans])
        for van, times in self.schedules.items():
            free_at[van] = times.back
        return free_at

    def _at(self, minutes: float) -> Time:
        return minutes_after(self.manifest.request.now, minutes)


def _drive_shift(problem: Problem, manifest: Manifest, choice: Choice, van: int) -> list[Schedule]:
    """The van's route, if it has one, and then its planned trips."""
    leaves = van in choice.routes
    trips = [Planned(van, choice.routes[van], 0.0)] if leaves else []
    trips += [trip for trip in choice.plan or () if trip.van == van]
    routes, releases = [trip.route for trip in trips], [trip.release for trip in trips]
    slots = timetable(problem.stops, problem.vans[van], routes, releases, at_once=leaves)
    if slots is None or (leaves and slots[0].start > 0):
        raise InfeasibleRouteError("a van's trips do not fit into its day")
    driver = Driver(problem, manifest, van)
    return [
        driver.drive(route, slot.start, slot.rest_after) for route, slot in zip(routes, slots, strict=True)
    ]
