"""A plan with its times, and what follows from it for this moment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.base.arrays import Floats
from solver.policies.protocol import Outlook, Planned
from solver.problem import Problem
from solver.routing.model import TIME_SLACK, Route, Trip, Van
from solver.routing.timetable import Slot, timetable

# A trip that would start within this many minutes goes now, and stands for them at a door.
NOT_WORTH_ASKING_AGAIN = 1.0


@dataclass(frozen=True)
class PlannedDay:
    problem: Problem
    release: Floats
    shifts: Sequence[Sequence[Route]]
    """Each van's routes, in driving order. They fit, given `release`."""

    @classmethod
    def of(cls, problem: Problem, release: Floats, trips: Sequence[Trip]) -> "PlannedDay":
        shifts: list[list[Route]] = [[] for _ in problem.vans]
        for van, route in trips:
            shifts[van].append(route)
        return cls(problem, release, shifts)

    @property
    def trips(self) -> list[Trip]:
        return [Trip(van, route) for van, routes in enumerate(self.shifts) for route in routes]

    @cached_property
    def slots(self) -> list[list[Slot]]:
        return [self.timetable(van, routes) or [] for van, routes in enumerate(self.shifts)]

    @cached_property
    def ready(self) -> dict[int, Route]:
        """The first trips that can leave now: their parcels are here, and they would not stand for it."""
        return {
            van: self.shifts[van][0]
            for van in self.problem.idle_vans
            if self.starts_now(van, self.shifts[van])
        }

    def timetable(self, van: int, routes: Sequence[Route], at_once: bool = False) -> list[Slot] | None:
        releases = [self._release_of(route) for route in routes]
        return timetable(self.problem.stops, self.problem.vans[van], routes, releases, at_once)

    def starts_now(self, van: int, routes: Sequence[Route]) -> bool:
        if not routes or not self.problem.known[list(routes[0])].all():
            return False
        slots = self.timetable(van, routes)
        return bool(
            slots and slots[0].start <= NOT_WORTH_ASKING_AGAIN and self.timetable(van, routes, at_once=True)
        )

    def would_stand(self, route: Route) -> bool:
        """Whether any van that left with it now would be too early for its windows."""
        slots = timetable(self.problem.stops, Van(0.0, self.problem.deadline), [route], [0.0])
        return not slots or slots[0].start > NOT_WORTH_ASKING_AGAIN

    def outlook(self, without: Sequence[int] = ()) -> Outlook:
        """Of all trips but the first of these vans."""
        return Outlook.total(
            Outlook.of(self.problem.stops, route, slot.standing)
            for van, routes in enumerate(self.shifts)
            for route, slot in list(zip(routes, self.slots[van], strict=True))[van in without :]
        )

    def after(self, leaving: Sequence[int]) -> list[Planned]:
        """The trips that follow, with their trucks as expected, or as planned where only that fits."""
        expected = replace(self, release=np.maximum(self.release, self.problem.forecasts.expected()))
        trips = []
        for van, routes in enumerate(self.shifts):
            day = expected if expected.timetable(van, routes, at_once=van in leaving) else self
            trips += [Planned(van, route, day._release_of(route)) for route in routes[van in leaving :]]
        return trips

    def next_moment(self, leaving: Sequence[int]) -> float | None:
        """When a van that stays must be asked again: as its trip is to start, or at the last for it to."""
        moments = []
        for van in self.problem.idle_vans:
            if self.shifts[van] and van not in leaving:
                first, is_here = self.slots[van][0], self.problem.known[list(self.shifts[van][0])].all()
                moments.append(first.start if is_here and first.start > TIME_SLACK else first.latest)
        return min(moments, default=None)

    def _release_of(self, route: Route) -> float:
        return float(self.release[list(route)].max())
