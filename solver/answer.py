"""A policy's choice, checked and put in the caller's terms."""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.policies.protocol import Choice, Weighed
from solver.problem import Manifest, Problem
from solver.routing.check import InfeasibleRouteError, Schedule, schedule
from solver.routing.model import DEPOT, TIME_SLACK
from solver.schema import Alternative, Held, Route, Stop, Time
from solver.schema.decision import HoldReason
from solver.screening import Screening
from solver.timeline import minutes_after

MAX_ALTERNATIVES = 4
FIGURE_DECIMALS = 9
# Shorter waits than this vanish when added to a large `now`.
_SHORTEST_WAIT = 1e-5


@dataclass(frozen=True)
class Outcome:
    now: Time
    problem: Problem
    manifest: Manifest
    screening: Screening
    choice: Choice
    schedules: dict[int, Schedule]

    @classmethod
    def checked(
        cls, now: Time, problem: Problem, manifest: Manifest, screening: Screening, choice: Choice
    ) -> "Outcome":
        sent = choice.sent
        if len(set(sent)) < len(sent) or not problem.known[sent].all():
            raise InfeasibleRouteError("a route takes a parcel that is not at the depot")
        schedules = {
            van: schedule(problem, manifest.drive, problem.vans[van], route)
            for van, route in sorted(choice.routes.items())
        }
        return cls(now, problem, manifest, screening, choice, schedules)

    def routes(self) -> list[Route]:
        return [
            Route(
                vehicle=self.manifest.vehicles[van].id,
                depart_at=self._at(times.depart),
                return_at=self._at(times.back),
                stops=[
                    Stop(id=parcel, arrive_at=self._at(arrive), leave_at=self._at(leave))
                    for parcel, (arrive, leave) in zip(
                        self.manifest.ids(self.choice.routes[van]), times.visits, strict=True
                    )
                ],
            )
            for van, times in self.schedules.items()
        ]

    def held(self) -> list[Held]:
        nodes = sorted(set(self.problem.known_nodes.tolist()) - set(self.choice.sent))
        in_time: Bools = np.asarray(self._free_at()[:, None] <= self.screening.last_start + TIME_SLACK)
        has_van: Bools = np.asarray(self.screening.last_start[self.problem.idle_vans] > -np.inf)

        def reason(node: int) -> HoldReason:
            if node in self.screening.reasons:
                return self.screening.reasons[node]
            if not has_van[:, node].any():
                return "no_vehicle"
            return "later_trip" if in_time[:, node].any() and node not in self.choice.given_up else "no_time"

        return [
            Held(id=parcel, reason=reason(node))
            for node, parcel in zip(nodes, self.manifest.ids(nodes), strict=True)
        ]

    def next_decision_at(self, max_wait: float) -> Time | None:
        free_at, last_start = self._free_at(), self.screening.last_start
        ready = np.maximum(free_at[:, None], self.problem.forecasts.earliest())
        possible = ready <= last_start + TIME_SLACK
        possible[:, [DEPOT, *self.choice.sent, *self.screening.reasons]] = False
        waiting = [van for van in self.problem.idle_vans if van not in self.schedules]
        moments = [free_at[van] for van in np.flatnonzero(possible.any(axis=1)) if van not in waiting]
        last_chances = np.where(possible, last_start, -np.inf)[waiting].max(axis=0, initial=-np.inf)
        if (last_chances >= _SHORTEST_WAIT).any():
            known_chances = last_chances[self.problem.known & (last_chances >= _SHORTEST_WAIT)]
            moments += [max_wait, last_chances.max(), known_chances.min(initial=math.inf)]
            if self.choice.ask_again_in is not None and self.choice.ask_again_in >= _SHORTEST_WAIT:
                moments.append(self.choice.ask_again_in)
        return self._at(max(float(min(moments)), _SHORTEST_WAIT)) if moments else None

    def alternatives(self) -> list[Alternative]:
        return [self._alternative(other) for other in self.choice.alternatives[:MAX_ALTERNATIVES]]

    def _alternative(self, other: Weighed) -> Alternative:
        def rounded(figure: float | None) -> float | None:
            return None if figure is None else round(figure, FIGURE_DECIMALS)

        return Alternative(
            action="dispatch" if other.nodes else "wait",
            parcels=self.manifest.ids(other.nodes),
            score=round(other.score, FIGURE_DECIMALS),
            expected_deliveries=rounded(other.expected_deliveries),
            standard_error=rounded(other.standard_error),
        )

    def _free_at(self) -> Floats:
        """When each van is next at the depot, once the routes have left."""
        free_at = np.array([van.available_at for van in self.problem.vans])
        for van, times in self.schedules.items():
            free_at[van] = times.back
        return free_at

    def _at(self, minutes: float) -> Time:
        return minutes_after(self.now, minutes)
