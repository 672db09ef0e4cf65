"""The search, set up for one request and one future, and the way from what it finds to a day's plan."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.base.clock import Clock
from solver.forecast.distributions import SOONEST
from solver.policies.planning.day import PlannedDay
from solver.policies.planning.objective import objective_for
from solver.policies.planning.ties import onto_idle_vans, onto_previous_vans
from solver.policies.protocol import Routes
from solver.policies.tuning import PLAN
from solver.problem import Problem
from solver.routing.exact.small_day import cheapest_trips, is_small
from solver.routing.model import DEPOT, Trip, Van, committed, locked_nodes
from solver.routing.search import (
    ALL_THAT_FITS,
    NOTHING_ADDED,
    Found,
    Future,
    Network,
    Orders,
    Searcher,
    Stored,
    stored,
    trips_of,
)
from solver.schema import Options


def _slowness(problem: Problem) -> float:
    """How many times as long a move takes as on a day that spans can price."""
    slowness, vans = 1.0, problem.vans
    if vans[0].rates.weighs_lateness:
        slowness = PLAN.lateness_slows
    elif any(van.rates.duty or van.rates.held for van in vans):
        slowness = PLAN.hours_slow
    return slowness + PLAN.break_slows * any(van.break_ for van in vans)


class PlanSearch:
    def __init__(
        self,
        problem: Problem,
        options: Options,
        clock: Clock,
        future: Future,
        orders: Orders | None = None,
    ) -> None:
        """It plans for `future`. There must be at least one stop."""
        stops, self.problem, self.clock = problem.stops, problem, clock
        # A van that is asked within the margin of a last chance leaves, so none counts on a doubtful truck.
        release = np.maximum(future.release, problem.forecasts.in_doubt * (stops.departures.margin + SOONEST))
        self.future, self.orders = replace(future, release=release), orders
        self.rng = np.random.default_rng(options.seed)
        is_coming = (release > 0) & (
            release + stops.loading + stops.drive[DEPOT, 1:].min() <= problem.deadline
        )
        self._nothing_coming = not is_coming.any() and not orders
        is_unsure = bool(orders) or (
            future.safe is not None and bool((is_coming & (future.safe > release)).any())
        )
        self.is_small = not is_unsure and is_small(stops, problem.vans)
        objective = objective_for(problem, self._nothing_coming, is_unsure)
        self.network = Network(stops, problem.vans, release, objective, problem.forecasts.truck, orders)
        self._searcher, self._paid_worth = Searcher(self.network), self.network.worth.copy()
        # A parcel that is expected after the last trip has left makes no work.
        nodes = len(future.orders) + 1 + int(problem.known.sum() + is_coming.sum())
        free = max(nodes - len(locked_nodes(problem.vans)), 1)
        moves = min(PLAN.moves_per_stop * free, PLAN.most_moves / (1 + nodes / PLAN.halved_at_stops))
        moves /= min(max(nodes / len(problem.vans) / PLAN.long_shift, 1), PLAN.long_shift_slows)
        slowness = _slowness(problem) * min(nodes / free, PLAN.locks_slow)
        moves = max(moves / slowness, min(moves, PLAN.least_moves))
        self.moves = options.effort * moves
        """Of a full search."""
        self.moves_per_stop = moves / nodes
        """The same at the usual effort."""

    def improve(self, start: Stored, share: float, heat: float, vans: Sequence[Van] = ()) -> Found:
        vans, ratio = vans or self.problem.vans, self._max_cost_ratio(start)
        moves = share * self.moves
        return self._searcher.improve(
            start,
            self.future,
            vans,
            moves=moves,
            rng=self.rng,
            clock=self.clock,
            heat=heat,
            max_cost_ratio=ratio,
        )

    def fill(self, start: Stored, vans: Sequence[Van] = ()) -> Found:
        """As much of the plan as fits, and the other stops that are worth their place."""
        return self._searcher.load(
            start, self.future, vans or self.problem.vans, self.rng, self._max_cost_ratio(start)
        )

    def _max_cost_ratio(self, start: Stored) -> float:
        """A plan from nothing takes all that fits, since stops may be worth a trip only together."""
        return 1.0 if self.problem.costs and len(start) > 1 else ALL_THAT_FITS

    def after(self, routes: Routes, wait: float, start: Stored, share: float) -> Found:
        """A plan in which just these routes leave now, and the other idle vans are asked after `wait`."""
        return self.improve(start, share, PLAN.carried_heat, self._committed(routes, wait))

    def _committed(self, routes: Routes, wait: float) -> list[Van]:
        return committed(self.problem.vans, routes, wait and wait + self.problem.stops.departures.margin)

    def day_after(self, routes: Routes, wait: float, plan: Stored) -> PlannedDay:
        trips, release = self._without_orders(plan, self._committed(routes, wait))
        for van, route in trips:
            if van not in routes and self.problem.vans[van].is_idle:
                release[list(route)] = release[list(route)].clip(wait)
        day = PlannedDay.of(self.problem, release, trips)
        return replace(day, sent=frozenset(routes.values()), wait=wait or math.inf)

    def day_found(self, found: Found) -> PlannedDay:
        trips, release = self._without_orders(found.stored, self.problem.vans)
        day = PlannedDay.of(self.problem, release, trips)
        return day if self.orders else onto_idle_vans(day, self._nothing_coming)

    def day_of(self, trips: Sequence[Trip]) -> PlannedDay:
        """These trips of the request's own parcels, as soon as they can go."""
        day = PlannedDay.of(self.problem, self.future.release, trips)
        return onto_previous_vans(onto_idle_vans(day, self._nothing_coming))

    def _without_orders(self, plan: Stored, vans: Sequence[Van]) -> tuple[list[Trip], Floats]:
        """The real parcels' trips, and releases that hold each back for the orders that it awaits."""
        future, parcels, release = self.future, len(self.future.release), self.future.release.copy()
        has_orders = self.orders is not None and len(future.orders) > 0
        if self.orders and has_orders:
            arrival, not_before = (
                np.append(np.zeros(parcels), self.orders.arrival[future.orders]),
                [0.0] * len(vans),
            )
            for van, route in trips_of(plan):
                not_before[van] = max(not_before[van], arrival[list(route)].max())
                real = [node for node in route if node < parcels]
                release[real] = release[real].clip(not_before[van])
            future = replace(future, release=release, orders=future.orders[:0])
        if has_orders or not self.problem.costs:
            # Where parcels come first, whatever the search has left out and still fits is put in.
            ratio = NOTHING_ADDED if self.problem.costs else ALL_THAT_FITS
            plan = self._searcher.load(plan, future, vans, self.rng, ratio).stored
        return trips_of(plan), release

    def challenger(self, start: Stored, share: float, heat: float) -> Found:
        return self.cheapest() if self.is_small else self.improve(start, share, heat)

    def cheapest(self) -> Found:
        """For a day that `is_small`."""
        problem, weights = self.problem, self.network.objective.weights
        minute = problem.minute if problem.costs else None
        trips = cheapest_trips(
            problem.stops, problem.vans, self.future.release, self._paid_worth, weights, minute
        )
        return self._searcher.load(stored(trips), self.future, problem.vans, self.rng, NOTHING_ADDED)

    def with_room(self, day: PlannedDay) -> frozenset[int]:
        """The parcels that the plan has, or could take at some price."""
        future, vans = Future(self.future.release), self.problem.vans
        return frozenset(
            self._searcher.load(stored(day.trips), future, vans, self.rng, ALL_THAT_FITS).nodes.tolist()
        )

    def add_worth(self, more: Floats) -> None:
        """By node, for lateness."""
        self.network.add_worth(more)
        self._paid_worth += more * bool(self.problem.costs and self.problem.costs.prices_lateness)
        self._searcher = Searcher(self.network)

    @property
    def shortage(self) -> float:
        """From 0 where the plan has room for every stop, to 1 where the vans are wholly short of time."""
        return self._searcher.shortage

    def gain(self, found: Found) -> float:
        return self._searcher.gain(found)
