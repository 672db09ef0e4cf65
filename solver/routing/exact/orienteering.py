"""The most that one trip can deliver within a budget: by table when small, else by search and proof."""

from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from solver.base.clock import Clock
from solver.routing.exact import circuit, subset_dp
from solver.routing.folding import back_by, end_loads
from solver.routing.model import DEPOT, Route, Stops, Trip, Van
from solver.routing.search import Future, Network, Objective, Searcher, Weights, stored
from solver.routing.trip.span import TIME_TOLERANCE


class OrienteeringTuning(NamedTuple):
    """Sized to the time of a decision. They may have seen the published instances that are reported."""

    moves_per_stop: float = 55
    most_moves: float = 8_000
    proof_work: float = 0.02  # in CP-SAT's deterministic seconds
    most_proof_stops: int = 40
    restarts_without_proof: int = 2  # a proof that runs out of work is a sign of a hard case
    easy_stops: int = 40  # up to so many, one search is all but sure to find the optimum
    thorough_stops: int = 1400  # beyond, the best trip is sought again with this many stops' work in all
    thorough_share: float = 2.0


ORIENTEERING = OrienteeringTuning()
_QUICKEST = Objective(Weights(finish=3))


class Settings(Protocol):
    """Those of a request's options that the exact methods read."""

    @property
    def seed(self) -> int: ...
    @property
    def effort(self) -> float: ...
    @property
    def backend(self) -> str: ...


class Orienteer:
    """For one van that is at the depot, with a pace of 1. All its proofs share one work budget."""

    def __init__(self, stops: Stops, van: Van, options: Settings, clock: Clock) -> None:
        self.stops, self.van, self.clock, self._options = stops, van, clock, options
        small = len(stops) - 1 <= subset_dp.MAX_STOPS and stops.by_legs_alone(van)
        self._table = subset_dp.SubsetTable(stops, van) if small else None
        self._limit = back_by(stops, van)
        self._proof_work = ORIENTEERING.proof_work * options.effort
        self.proven = True
        """False once any `improve` has ended without a proof."""

    def find(self, budget: float, start: Route = (), restarts: int = 1, share: float = 1.0) -> Route:
        """The best route that the table holds, or that searches of `share` the usual length find."""
        if (route := self._tabled(budget)) is not None:
            return route
        moves = (
            min(ORIENTEERING.moves_per_stop * len(self.stops), ORIENTEERING.most_moves)
            * self._options.effort
            * share
        )
        vans = [self.van._replace(deadline=budget)]
        begin, here = stored([Trip(0, start)]), Future(np.zeros(len(self.stops)))
        plans = [
            self._searcher.improve(begin, here, vans, moves=moves, rng=self._rng, clock=self.clock)
            for _ in range(restarts)
        ]
        trips = min(plans, key=lambda found: (-round(self.stops.worth(found.nodes), 9), found.cost)).trips
        return trips[0].route if trips else ()

    def improve(self, route: Route, budget: float, above: float) -> Route:
        """A route worth more than `above` if a proof attempt finds one, or else `route` from `find`."""
        if self._is_settled(budget, above):
            return route
        too_large = len(self.stops) > ORIENTEERING.most_proof_stops * max(self._options.effort, 1) ** 0.25
        if (
            too_large
            or not self.stops.by_legs_alone(self.van)
            or self._proof_work <= 0
            or self.clock.expired()
        ):
            self.proven = False
            return route
        van = self.van._replace(deadline=min(budget, self._limit))
        better, proven, spent = circuit.better_route(self.stops, van, above, self._proof_work, self.clock)
        self._proof_work -= spent
        self.proven &= proven
        route = self.find(budget, better) if better else route
        if proven:
            return route
        return max(route, self.find(budget, (), ORIENTEERING.restarts_without_proof), key=self.stops.worth)

    def best(self, restarts: int = 1, share: float = 1.0) -> Route:
        """The best route within the van's own deadline."""
        route = self.find(self.van.deadline, share=min(share, 1))
        if (restarts > 1 or share > 1) and len(route) < len(self.stops) - 1:
            route = max(route, self.find(self.van.deadline, (), restarts, share), key=self.stops.worth)
        return self.improve(route, self.van.deadline, self.stops.worth(route))

    def ceiling(self, budget: float) -> float:
        """A quick bound: each stop takes at least its shortest leg in, and its own room in the van."""
        legs_in = np.where(np.eye(len(self.stops), dtype=bool), np.inf, self.stops.legs).min(axis=0)
        by_time = (
            np.sort(legs_in[1:]).cumsum() <= min(budget, self._limit) - legs_in[DEPOT] + TIME_TOLERANCE
        ).sum()
        size, room = end_loads(self.stops, self.van)
        by_load = (np.sort(size[1:], axis=0).cumsum(axis=0) <= room).all(axis=1).sum()
        return float(np.sort(self.stops.value)[::-1][: min(by_time, by_load)].sum())

    def _tabled(self, budget: float) -> Route | None:
        """The table's best route, unless a pickup overloads that on the way."""
        if not self._table:
            return None
        route = self._table.best(budget)
        return route if not self.stops.pickup.any() or self.stops.carries(route, self.van) else None

    def _is_settled(self, budget: float, above: float) -> bool:
        """Whether `find` has the best route already, or none can be worth more than `above`."""
        if self._table and (not self.stops.pickup.any() or self._tabled(budget) is not None):
            return True
        ceiling = self.stops.worth(self._table.best(budget)) if self._table else self.ceiling(budget)
        return ceiling <= above * (1 + 1e-12)

    @cached_property
    def _rng(self) -> np.random.Generator:
        return np.random.default_rng(self._options.seed)

    @cached_property
    def _searcher(self) -> Searcher:
        return Searcher(Network(self.stops, [self.van], np.zeros(len(self.stops)), _QUICKEST), last_start=0.0)
