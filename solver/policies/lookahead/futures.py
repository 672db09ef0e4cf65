"""Sampled futures, each with a plan for the rest of the day."""

import numpy as np

from solver.arrays import Floats, Records
from solver.clock import Clock
from solver.forecast import Forecasts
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
        draws = problem.forecasts.sample(self.budget.scenarios, options.seed)
        certain = (draws == draws[0]).all()
        draws += 0 if certain else _knock_on_delays(problem.forecasts, len(draws), self.rng)
        spread = np.zeros(draws.shape[1]) if certain else draws.std(axis=0)
        self.caution = np.minimum(tuning.CAUTION * spread, tuning.MAX_CAUTION_MINUTES)
        self.releases: Floats = draws[:1] if certain else draws + self.caution
        """`[scenario, node]`. There is one scenario if nothing is uncertain."""
        work = self.budget.planning + (self.budget.scoring / 2 if certain else 0)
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
            single_trip=single_trip,
        )


def _knock_on_delays(forecasts: Forecasts, scenarios: int, rng: np.random.Generator) -> Floats:
    """Where some trucks are well overdue, the forecasts for the others deserve less trust too."""
    inbound = forecasts.truck > 0
    late = forecasts.lateness > tuning.WELL_OVERDUE_MINUTES
    if not late.any():
        return np.zeros((scenarios, len(inbound)))
    late_share = len(np.unique(forecasts.truck[late])) / len(np.unique(forecasts.truck[inbound]))
    chance = min(tuning.KNOCK_ON * late_share, tuning.MAX_KNOCK_ON_CHANCE)
    strata = (rng.random((forecasts.truck.max() + 1, scenarios)).argsort(axis=1).T + 0.5) / scenarios
    delays = -tuning.KNOCK_ON_MINUTES * np.log(np.minimum(strata / chance, 1))
    return np.asarray(delays[:, forecasts.truck] * (inbound & ~forecasts.overdue))
