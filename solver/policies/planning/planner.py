"""Searching on from the carried plan, with most of the work kept for when a van is about to leave."""

import math
from collections.abc import Mapping

import numpy as np

from solver.base.arrays import Floats, Records
from solver.base.clock import Clock
from solver.policies.planning.day import PlannedDay
from solver.policies.planning.objective import objective_for
from solver.policies.planning.tidying import onto_idle_vans, onto_previous_vans
from solver.policies.protocol import Choice, Outlook
from solver.problem import Problem
from solver.routing.model import DEPOT, Route, Trip
from solver.routing.search import Found, Searcher, Stored, stored, van_records
from solver.routing.timetable import leaving_now
from solver.schema import Options

# The moves of a full search. They fall off with size, as the matrix outgrows the processor's caches.
MOVES_PER_STOP, MAX_MOVES, HALVED_AT_STOPS = 1000, 135_000, 270
# A carried plan gets this share of them at every decision, and the rest when a van is about to leave.
CARRIED_SHARE = 0.3
CARRIED_HEAT = 0.4


class Planner:
    def __init__(
        self,
        problem: Problem,
        options: Options,
        clock: Clock,
        release: Floats,
        safe: Floats | None = None,
        share: float = 1.0,
    ) -> None:
        """`safe` is when each parcel is all but sure to be here; trips then keep time in hand for it.

        It does `share` of the usual work. The problem must have at least one stop.
        """
        self.problem, self.clock, self._release, self._safe = problem, clock, release, safe
        self.vans, self._rng, stops = (
            van_records(problem.vans),
            np.random.default_rng(options.seed),
            problem.stops,
        )
        is_coming = (release > 0) & (release + stops.legs[DEPOT, 1:].min() <= problem.deadline)
        self._nothing_coming = not is_coming.any()
        is_unsure = safe is not None and bool((is_coming & (safe > release)).any())
        self._objective = objective_for(stops, problem.costs, self._nothing_coming, is_unsure)
        self._searcher = Searcher(
            stops, problem.vans, release, self._objective, trucks=problem.forecasts.truck
        )
        self.moves = (
            share
            * options.effort
            * min(MOVES_PER_STOP * len(stops), MAX_MOVES / (1 + len(stops) / HALVED_AT_STOPS))
        )

    def plan(self) -> PlannedDay:
        if not self.problem.previous:
            return onto_previous_vans(self._day_of(self._search(stored(), 1, 1)))
        found = self._search(stored(self.problem.previous), CARRIED_SHARE, CARRIED_HEAT)
        if self._day_of(found).ready:
            found = self._search(found.stored, 1 - CARRIED_SHARE, CARRIED_HEAT)
        return onto_previous_vans(self._day_of(found))

    def plan_after(self, day: PlannedDay, routes: Mapping[int, Route], wait: float) -> PlannedDay:
        """The plan if just these routes leave now, and the other vans at the depot wait that long."""
        problem, release = self.problem, self._release.copy()
        vans = [van.at_depot_until(wait) if van.available_at == 0 else van for van in problem.vans]
        for van, route in routes.items():
            slot = leaving_now(problem.stops, problem.vans[van], route)
            assert slot, "only routes that fit are sent"
            vans[van], release[list(route)] = (
                problem.vans[van].back_at(slot.back, slot.rest_after != DEPOT),
                np.inf,
            )
        found = self._search(stored(day.trips), CARRIED_SHARE, CARRIED_HEAT, release, van_records(vans))
        return PlannedDay.of(
            problem, self._release, [*(Trip(*each) for each in routes.items()), *found.trips]
        )

    def search_in(self, release: Floats, vans: Records, start: Stored, moves: float, heat: float) -> Found:
        """Search on in a future whose releases are taken as certain."""
        return self._searcher.improve(
            start, release, vans, moves=moves, rng=self._rng, clock=self.clock, heat=heat, patience=2.0
        )

    def gain(self, found: Found) -> float:
        return self._searcher.gain(found)

    def outlook(self, found: Found) -> Outlook:
        stops, tour, nodes = self.problem.stops, np.maximum(found.stored, DEPOT), found.nodes
        driving = stops.drive[tour[:-1], tour[1:]].sum() + stops.drive[DEPOT, tour[0]]
        return Outlook(
            len(nodes), stops.value[nodes].sum(), driving, found.standing, len(tour) - len(nodes) - 1
        )

    def score(self, outlook: Outlook) -> float:
        """The value delivered, less what delivering it costs in the same unit."""
        weights, stops = self._objective.weights, self.problem.stops
        minutes = outlook.driving + weights.standing * outlook.standing + weights.trip * outlook.trips
        return outlook.value - minutes / (
            self._objective.prize or self._searcher.prizes.typical / stops.typical_value
        )

    def choice(self, day: PlannedDay, leaving: list[int]) -> Choice:
        """Send the first trips of these vans."""
        left = frozenset(self.problem.known_nodes.tolist()) - {
            node for trip in day.trips for node in trip.route
        }
        return Choice(
            {van: day.shifts[van][0] for van in leaving},
            objective=self.score(day.outlook()),
            later=day.outlook(without=leaving),
            ask_again_in=day.next_moment(leaving),
            given_up=left,
            not_worth_it=left & self._with_room(day) if left and self.problem.costs else frozenset(),
            plan=day.after(leaving),
        )

    def _search(
        self, start: Stored, share: float, heat: float, release: Floats | None = None, vans: Records = None
    ) -> Found:
        return self._searcher.improve(
            start,
            self._release if release is None else release,
            self.vans if vans is None else vans,
            moves=share * self.moves,
            rng=self._rng,
            clock=self.clock,
            heat=heat,
            safe=self._safe,
            # A plan from nothing takes all that fits, since stops may be worth a trip only together.
            patience=1.0 if self.problem.costs and len(start) > 1 else math.inf,
        )

    def _day_of(self, found: Found) -> PlannedDay:
        if self.problem.costs is None:
            # Parcels come first, so whatever the search has left out and still fits is put in.
            found = self._search(found.stored, 0, 0)
        day = PlannedDay.of(self.problem, self._release, found.trips)
        return onto_idle_vans(day) if self._nothing_coming else day

    def _with_room(self, day: PlannedDay) -> frozenset[int]:
        """The parcels that the plan has, or could take at some price."""
        filled = self._searcher.improve(
            stored(day.trips), self._release, self.vans, moves=0, rng=self._rng, clock=self.clock
        )
        return frozenset(filled.nodes.tolist())
