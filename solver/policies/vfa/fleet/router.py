"""The routes that a fleet's VFA weighs."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.base.clock import Clock
from solver.policies.vfa.tuning import VFA
from solver.problem import Problem
from solver.routing.model import DEPOT, Route
from solver.routing.search import Future, Network, Objective, Searcher, Weights, stored, trips_of
from solver.routing.timetable import fits, would_stand
from solver.schema import Options


class Router:
    """One trip for each idle van, all leaving now."""

    def __init__(self, problem: Problem, options: Options, clock: Clock) -> None:
        self._problem, self._clock, self._effort = problem, clock, options.effort
        self._nodes = np.append(DEPOT, problem.known_nodes)
        self._stops, self._rng = problem.stops.subset(self._nodes), np.random.default_rng(options.seed)
        self._last, self._minutes = stored(), np.zeros(0)
        self._searcher: Searcher | None = None

    def routes(self, minutes: Floats, share: float = 1.0) -> Mapping[int, Route]:
        """`minutes` is how much of a van's time each parcel of typical value is worth.

        Each van is back within `share` of the time that it has left. Ask for the larger shares first.
        """
        idle, stops = self._problem.idle_vans, self._stops
        if not idle or len(stops) == 1:
            return {}
        vans = [self._problem.vans[van] for van in idle]
        minutes = minutes[self._nodes]
        release = np.where(minutes > 0, 0.0, np.inf)
        is_new = not np.array_equal(minutes, self._minutes)
        if is_new or not self._searcher:
            priced = replace(stops, value=minutes * np.maximum(stops.value / stops.typical_value, 0.1))
            network = Network(priced, vans, release, Objective(Weights(finish=1), prize=1))
            self._searcher, self._minutes = Searcher(network, last_start=0.0), minutes
        vans = [van._replace(deadline=share * van.deadline) for van in vans]
        # Trips that were found with more time, and do not need it, are as good as any with less.
        if is_new or not all(fits(stops, vans[van], route) for van, route in trips_of(self._last)):
            moves = self._effort * min(VFA.moves_per_stop * len(stops), VFA.most_moves)
            self._last = self._searcher.improve(
                self._last, Future(release), vans, moves=moves, rng=self._rng, clock=self._clock
            ).stored
        routes = {idle[van]: tuple(self._nodes[list(route)].tolist()) for van, route in trips_of(self._last)}
        stops, fleet = self._problem.stops, self._problem.vans
        return {
            van: route
            for van, route in routes.items()
            if not would_stand(stops, fleet[van], route, VFA.most_standing)
        }
