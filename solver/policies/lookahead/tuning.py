"""The policy's constants, and how it divides its work budget."""

import math
from dataclasses import dataclass

from solver.problem import Problem
from solver.schema import Options

SCENARIOS = 16
ITERATIONS = 60_000
PLANNING_SHARE = 0.25
ROUNDS = 3
MAX_CANDIDATES = 16
SCENARIO_HEAT = 0.5
SCORING_HEAT = 0.25
COLD = 0.05
TIME_WEIGHT = 0.1
FREE_WAIT_PENALTY = 0.25
INFORMATION_SHARE = 0.0
WAIT_PENALTY = 0.02
CAUTION = 0.4
CLEAR_LEAD = 3.0


@dataclass(frozen=True)
class Budget:
    scenarios: int
    iterations: float

    @classmethod
    def of(cls, problem: Problem, options: Options) -> "Budget":
        scenarios = options.scenarios or max(round(SCENARIOS * math.sqrt(options.effort)), 2)
        return cls(scenarios, ITERATIONS * options.effort)
