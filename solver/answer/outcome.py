"""A policy's choice, checked and put in the caller's terms."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.answer.check import InfeasibleRouteError
from solver.answer.estimates import Estimator
from solver.answer.trips import FIGURE_DECIMALS, CheckedTrip, checked_shift
from solver.base.arrays import Bools, Floats
from solver.base.timeline import minutes_after
from solver.policies.protocol import MAX_ALTERNATIVES, Choice, Outlook
from solver.problem import Manifest, Problem
from solver.problem.screening import Screening
from solver.routing.model import DEPOT, locked_nodes
from solver.routing.trip.departures import NO_DEPARTURE
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import Alternative, Held, PlannedRoute, Route, Time
from solver.schema.decision import HoldReason

# Shorter waits than this vanish when added to a large `now`.
TIME_RESOLUTION = 1e-5


@dataclass(frozen=True)
class Outcome:
    problem: Problem
    manifest: Manifest
    screening: Screening
    choice: Choice
    trips: list[CheckedTrip]
    """By their vehicles' ids, and each van's in driving order."""

    @classmethod
    def checked(cls, problem: Problem, manifest: Manifest, screening: Screening, choice: Choice) -> "Outcome":
        vans = sorted(range(len(problem.vans)), key=lambda each: manifest.vehicles[each].id)
        estimator = Estimator(problem, manifest.request.options.seed)
        trips = [trip for van in vans for trip in checked_shift(problem, manifest, estimator, choice, van)]
        nodes = [node for trip in trips for node in trip.route]
        if len(set(nodes)) < len(nodes) or not problem.known[choice.sent].all():
            raise InfeasibleRouteError("a route takes a parcel that is not at the depot")
        return cls(problem, manifest, screening, choice, trips)

    def routes(self) -> list[Route]:
        return [trip.as_route() for trip in self.trips if trip.leaves_now]

    def plan(self, next_decision_at: Time | None = None) -> list[PlannedRoute] | None:
        plan, waiting = [], set(self._waiting)
        for trip in sorted(self._planned, key=lambda trip: trip.timing.depart):
            plan.append(trip.as_planned(next_decision_at if trip.van in waiting else None))
            waiting.discard(trip.van)
        return plan if plan or self.choice.plan is not None else None

    def outlook(self) -> Outlook:
        """For the rest of the day, and never more than the routes leave possible."""
        stops, possible = self.problem.stops, np.asarray(self._possible.any(axis=0))
        possible[locked_nodes(self.problem.vans)] = self.choice.plan is not None
        later = self.choice.later or Outlook.total(trip.outlook for trip in self.trips if not trip.is_sent)
        later = later._replace(
            deliveries=min(later.deliveries, possible.sum()),
            value=min(later.value, stops.value[possible].sum()),
        )
        return self._with_locked(
            Outlook.total([later, *(trip.outlook for trip in self.trips if trip.is_sent)])
        )

    def _with_locked(self, outlook: Outlook) -> Outlook:
        """A policy that makes no plan says nothing of the locked trips."""
        locked = (trip.outlook for trip in self.trips if trip.is_locked and self.choice.plan is None)
        return Outlook.total([outlook, *locked])

    def cost_of(self, outlook: Outlook) -> float | None:
        if not (costs := self.manifest.request.costs):
            return None
        missed = max(float(self.problem.stops.value.sum()) - outlook.value, 0)
        return round(costs.missed_parcel * missed + outlook.cost, FIGURE_DECIMALS)

    def held(self) -> list[Held]:
        nodes = sorted(set(self.problem.known_nodes.tolist()) - set(self._leaving))
        here = [number for number, van in enumerate(self.problem.vans) if van.available_at == 0]
        has_van: Bools = np.asarray(self.screening.last_start[here] > -np.inf)
        is_open = self.problem.stops.departures.first_from(0.0) == 0
        locked = set(locked_nodes(self.problem.vans))

        def reason(node: int) -> HoldReason:
            if node in self.screening.reasons:
                return self.screening.reasons[node]
            if node in self.choice.not_worth_it:
                return "not_worth_it"
            if is_open and not has_van[:, node].any() and node not in locked:
                return "no_vehicle"
            return (
                "later_trip"
                if self._possible[:, node].any() and node not in self.choice.given_up
                else "no_time"
            )

        return [
            Held(id=parcel, reason=reason(node))
            for node, parcel in zip(nodes, self.manifest.ids(nodes), strict=True)
        ]

    def next_decision_at(self, max_wait: float) -> Time | None:
        has_departures = self.problem.stops.departures.times is not None
        moments = [
            *(self._next_departures() if has_departures else self._last_chances(max_wait)),
            *self._starts(max_wait),
        ]
        return (
            minutes_after(self.manifest.request.now, max(float(min(moments)), TIME_RESOLUTION))
            if moments
            else None
        )

    def _last_chances(self, max_wait: float) -> Iterator[float]:
        """When a van is back, or one that waits must be asked again."""
        waiting, possible = self._waiting, self._possible_if_free
        yield from (self._free_at[van] for van in np.flatnonzero(possible.any(axis=1)) if van not in waiting)
        last_chances = np.where(possible, self.screening.last_start, -np.inf)[waiting].max(
            axis=0, initial=-np.inf
        )
        if (last_chances >= TIME_RESOLUTION).any() or any(trip.van in waiting for trip in self._planned):
            in_time = np.append(last_chances[self.problem.known], last_chances.max())
            in_time = np.append(in_time - self.problem.stops.departures.margin, self.choice.ask_again_in or 0)
            yield in_time.min(initial=max_wait, where=in_time >= TIME_RESOLUTION)
            yield from (break_.over_at for van in waiting if (break_ := self.problem.vans[van].break_))

    def _next_departures(self) -> list[float]:
        """Or sooner, if a van or a parcel may still come within the margin of the last one."""
        departures, possible = self.problem.stops.departures, self._possible_if_free
        moments = [departures.after_now()] * (departures.after_now() <= self.problem.deadline)
        useful = self._free_at[possible.any(axis=1)]
        moments += [time for time in useful.tolist() if 0 < time == departures.first_from(time)]
        return (
            [float(self.screening.last_start[possible].max())] if possible.any() and not moments else moments
        )

    def _starts(self, max_wait: float) -> Iterator[float]:
        """When each van's next trip is to start. A truck in doubt is its own reason to ask."""
        problem = self.problem
        free_at = {trip.van: trip.timing.back for trip in self.trips if trip.leaves_now}
        for van, trip in {trip.van: trip for trip in reversed(self._planned)}.items():
            nodes, start = list(trip.route), trip.timing.start
            if trip.is_locked and not problem.known[nodes].all():
                soonest = max(free_at.get(van, problem.vans[van].available_at), min(start, max_wait))
                departure = problem.stops.departures.first_from(soonest)
                yield departure if departure < NO_DEPARTURE else soonest
            elif start > 0 and not problem.forecasts.in_doubt[nodes].any():
                yield start

    def alternatives(self) -> list[Alternative]:
        locked = [node for trip in self.trips if trip.leaves_now and trip.is_locked for node in trip.route]
        return [
            Alternative(
                action="dispatch" if locked or other.routes else "wait",
                parcels=self.manifest.ids(
                    [*locked, *(node for route in other.routes.values() for node in route)]
                ),
                score=round(other.score, FIGURE_DECIMALS),
                expected_deliveries=round(
                    (outlook := self._with_locked(other.outlook)).deliveries, FIGURE_DECIMALS
                ),
                standard_error=other.standard_error and round(other.standard_error, FIGURE_DECIMALS),
                expected_cost=self.cost_of(outlook),
            )
            for other in self.choice.alternatives[:MAX_ALTERNATIVES]
        ]

    @cached_property
    def _planned(self) -> list[CheckedTrip]:
        return [trip for trip in self.trips if not trip.leaves_now]

    @cached_property
    def _leaving(self) -> list[int]:
        return [node for trip in self.trips if trip.leaves_now for node in trip.route]

    @cached_property
    def _waiting(self) -> list[int]:
        return [van for van in self.problem.idle_vans if van not in self.choice.routes]

    @cached_property
    def _possible(self) -> Bools:
        """`[van, node]`: whether the van could still deliver a parcel that is in no route."""
        problem, departures = self.problem, self.problem.stops.departures
        ready = np.maximum(self._free_at[:, None], problem.forecasts.earliest())
        # A van that stays beside a parcel is asked about it again at the next decision.
        ready[ready == 0] = 0 if departures.times is None else departures.after_now()
        possible: Bools = ready <= self.screening.last_start + TIME_TOLERANCE
        possible[:, [DEPOT, *self._leaving, *self.screening.reasons, *locked_nodes(problem.vans)]] = False
        # By way of other stops, a trip may start later than one that goes straight there.
        for trip in self._planned:
            possible[trip.van, list(trip.route)] = True
        return possible

    @cached_property
    def _possible_if_free(self) -> Bools:
        return self._possible & ~np.isin(np.arange(len(self.problem.stops)), locked_nodes(self.problem.vans))

    @cached_property
    def _free_at(self) -> Floats:
        """When each van can next be given a trip, once its routes and its locked trips have left."""
        free_at = np.array([van.available_at for van in self.problem.vans])
        for trip in (trip for trip in self.trips if trip.leaves_now or trip.is_locked):
            free_at[trip.van] = math.inf if self.problem.vans[trip.van].one_way else trip.timing.back
        return free_at
