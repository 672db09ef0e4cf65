"""Sampled futures, each with a plan for the rest of the day."""

import numpy as np

from solver.arrays import Floats, Records
from solver.clock import Clock
from solver.policies.lookahead import tuning
from solver.problem import Problem
from solver.routing.search import Found, Searcher, van_records
from solver.routing.search.layout import Nodes
from solver.schema import Options


class Futures:
    def __init__(self, problem: Problem, options: Options, clock: Clock) -> None:
        self.problem, self.clock = problem, clock
        self.budget = tuning.Budget.of(problem, options)
        self.rng = np.random.default_rng(options.seed)
        self.vans = van_records(problem.vans)
        expected = problem.forecasts.expected()
        self.searcher = Searcher(problem.stops, problem.vans, expected)
        releases = problem.forecasts.sample(self.budget.scenarios, options.seed)
        releases += tuning.CAUTION * np.minimum(releases.std(axis=0), 30)
        self.releases: Floats = releases[:1] if (releases == releases[0]).all() else releases
        """`[scenario, node]`. There is one scenario if nothing is uncertain."""
        work = self.budget.iterations * (tuning.PLANNING_SHARE if len(self) > 1 else 0.5)
        starts = max(len(self) // 4, 1)
        # Plans for the mean future give the scenarios a head start, and several keep them varied.
        typical = self.search(
            self.searcher.stored(), np.tile(expected, (starts, 1)), self.vans, work * 0.3, 1
        )
        plans = typical.plans[np.arange(len(self)) % starts]
        self.planned = self.search(plans, self.releases, self.vans, work * 0.7, tuning.SCENARIO_HEAT)

    def __len__(self) -> int:
        return len(self.releases)

    def search(
        self,
        plans: Nodes,
        releases: Floats,
        vans: Records,
        work: float,
        heat: float,
        single_trip: bool = False,
    ) -> Found:
        """One search for each row of `releases`, sharing `work` iterations. Other arguments broadcast."""
        rows = len(releases)
        return self.searcher.improve(
            np.broadcast_to(plans, (rows, plans.shape[-1])),
            releases,
            np.broadcast_to(vans, (rows, vans.shape[-1])).copy(),
            iterations=int(work / rows),
            rng=self.rng,
            clock=self.clock,
            hot=heat,
            cold=tuning.COLD,
            single_trip=single_trip,
        )
