"""A plan with its times, and what follows from it for this moment."""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.base.arrays import Floats
from solver.policies.protocol import Outlook, Planned
from solver.problem import Problem
from solver.routing.model import Route, Trip
from solver.routing.timetable import Timing, timetable
from solver.routing.trip.span import TIME_TOLERANCE
from solver.routing.trip.tuning import EVALUATOR

# A trip that would start within the margin, taken as between these many minutes, goes now and stands for it.
NOT_WORTH_ASKING_AGAIN = (1e-3, 1.0)


@dataclass(frozen=True)
class PlannedDay:
    problem: Problem
    release: Floats
    shifts: Sequence[Sequence[Route]]
    """Each van's routes, in driving order. They fit, given `release`."""
    sent: frozenset[Route] = frozenset()
    """Routes that leave now, even if a later start would cost less."""
    wait: float = math.inf
    """When the vans that stay are to be asked again, at the latest."""

    @classmethod
    def of(cls, problem: Problem, release: Floats, trips: Sequence[Trip]) -> "PlannedDay":
        shifts: list[list[Route]] = [[] for _ in problem.vans]
        for van, route in trips:
            shifts[van].append(route)
        return cls(problem, release, shifts)

    @property
    def trips(self) -> list[Trip]:
        return [Trip(van, route) for van, routes in enumerate(self.shifts) for route in routes]

    @property
    def left_behind(self) -> frozenset[int]:
        """The parcels at the depot that it has no trip for."""
        return frozenset(self.problem.known_nodes.tolist()).difference(*(route for _, route in self.trips))

    @cached_property
    def timings(self) -> list[list[Timing]]:
        return [self.timetable(van, routes) or [] for van, routes in enumerate(self.shifts)]

    @cached_property
    def ready(self) -> dict[int, Route]:
        """The first trips that can leave now: their parcels are here, and they would not stand for it."""
        return {
            van: self.shifts[van][0]
            for van in self.problem.idle_vans
            if self.shifts[van]
            and (self.shifts[van][0] in self.sent or self.starts_now(van, self.shifts[van]))
        }

    def without_needless_standing(self) -> "PlannedDay":
        """A route does not leave now if a later start costs no more and brings its van back as soon."""

        def is_urgent(van: int) -> bool:
            at_once = self.timetable(van, self.shifts[van], at_once=True)
            return not at_once or self.timings[van][0].back > at_once[0].back + TIME_TOLERANCE

        return replace(self, sent=frozenset(route for van, route in self.ready.items() if is_urgent(van)))

    def timetable(self, van: int, routes: Sequence[Route], at_once: bool = False) -> list[Timing] | None:
        releases = [self._release_of(route) for route in routes]
        return timetable(self.problem.stops, self.problem.vans[van], routes, releases, at_once)

    def starts_now(self, van: int, routes: Sequence[Route]) -> bool:
        if not routes or self._release_of(routes[0]):
            return False
        soonest = self.timetable(van, routes)
        if not soonest or soonest[0].start == 0:
            return bool(soonest)
        if soonest[0].start > self.negligible_wait or not (
            at_once := self.timetable(van, routes, at_once=True)
        ):
            return False
        rates = self.problem.vans[van].rates
        dearer = sum(
            rates.of(now.tally) - rates.of(then.tally) for now, then in zip(at_once, soonest, strict=True)
        )
        return dearer <= rates.standing * soonest[0].start + EVALUATOR.worth_putting_off

    @property
    def negligible_wait(self) -> float:
        return float(np.clip(self.problem.stops.departures.margin, *NOT_WORTH_ASKING_AGAIN))

    def outlook(self, leaving: Container[int] = (), later_only: bool = False) -> Outlook:
        """If these vans leave at once, with their first trips or without."""
        parts = []
        for van, routes in enumerate(self.shifts):
            timings = self.timings[van]
            if van in leaving and timings[0].start:
                timings = self.timetable(van, routes, at_once=True) or timings
            trips = list(zip(routes, timings, strict=True))[later_only and van in leaving :]
            parts += [
                Outlook.of(self.problem.stops, self.problem.vans[van], route, it.tally) for route, it in trips
            ]
        return Outlook.total(parts)

    def after(self, leaving: Container[int]) -> list[Planned]:
        """The trips that follow, with their trucks as expected, or as planned where only that fits."""
        expected = replace(self, release=np.maximum(self.release, self.problem.forecasts.expected()))
        trips = []
        for van, routes in enumerate(self.shifts):
            timings = expected.timetable(van, routes, at_once=van in leaving)
            day = expected if timings and timings[0].keeps_limits else self
            trips += [Planned(van, route, day._release_of(route)) for route in routes[van in leaving :]]
        return trips

    def next_moment(self, leaving: Container[int]) -> float | None:
        """When a van that stays must be asked again: as its trip is to start, or at the last for it to."""
        moments, margin = [self.wait] * (self.wait < math.inf), self.problem.stops.departures.margin
        for van in self.problem.idle_vans:
            if self.shifts[van] and van not in leaving:
                first, is_here = self.timings[van][0], not self._release_of(self.shifts[van][0])
                moments.append(
                    first.start if is_here and first.start > TIME_TOLERANCE else first.latest - margin
                )
        return min(moments, default=None)

    def _release_of(self, route: Route) -> float:
        return float(self.release[list(route)].max())
