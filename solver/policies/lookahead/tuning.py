"""The policy's constants, and how it sizes its work. docs/lookahead.md says how they were chosen."""

import math
from dataclasses import dataclass

from solver.problem import Problem
from solver.schema import Options

SCENARIOS = 16
ITERATIONS_PER_STOP = 1500
ROUNDS = 3
MAX_SENDING, MAX_WAITING = 10, 6
# Temperatures of the search, as shares of an average stop's prize.
SCENARIO_HEAT, SCORING_HEAT = 0.5, 0.25

# A scenario's plan knows each arrival to the minute. Making trucks this many standard deviations late
# stands for the slack that a real dispatcher needs.
CAUTION = 0.4
MAX_CAUTION_MINUTES = 12
# Each other truck is delayed with KNOCK_ON times the share of trucks that are well overdue as its chance,
# by an exponential time with this mean.
WELL_OVERDUE_MINUTES = 15
KNOCK_ON, MAX_KNOCK_ON_CHANCE = 2.0, 0.9
KNOCK_ON_MINUTES = 35

# In parcels: the charge for a van's time, for each mean drive from the depot; for any wait, so that a
# tie sends the van; and for a wait that commits to nothing and so profits from seeing its scenario.
TIME_WEIGHT = 0.1
WAIT_PENALTY = 0.02
FREE_WAIT_PENALTY = 0.25
# A candidate this many standard errors behind the leader is out of the race.
CLEAR_LEAD = 3.0

_SMALL_STOPS = 130
_MAX_SCENARIO_CELLS = 60_000
# Iterations grow dearer with size; this keeps a decision under a second at any size.
_MAX_WORK = 4.5e7


@dataclass(frozen=True)
class Budget:
    scenarios: int
    planning: float
    """Iterations for planning the scenarios."""
    scoring: float
    """Iterations for all rounds of the race."""

    @classmethod
    def of(cls, problem: Problem, options: Options) -> "Budget":
        stops = len(problem.stops)
        affordable = _MAX_WORK / (stops + 150) / (2 if problem.stops.has_windows else 1)
        iterations = options.effort * min(ITERATIONS_PER_STOP * stops, affordable)
        # On a large day good plans matter more than many futures, and single arrivals average out.
        largeness = max(stops / _SMALL_STOPS, 1)
        scenarios = options.scenarios or max(round(SCENARIOS * math.sqrt(options.effort) / largeness), 2)
        share = min(0.25 * largeness, 0.7)
        return cls(min(scenarios, _MAX_SCENARIO_CELLS // stops), share * iterations, (1 - share) * iterations)
