"""One day under several policies, beside hindsight: what `/simulate` and the command line both run."""

from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from simulator.day import Day
from simulator.generator import Recipe, generate
from simulator.hindsight import DEFAULT_TIME_LIMIT_MS, hindsight
from simulator.replay import Decide, ReplayPolicy, replay
from simulator.results import SimulationResult
from solver import Options, RoadTable
from solver.limits import MAX_BOUND_TIME_LIMIT_MS
from solver.schema import DEFAULT_POLICY, PolicyName
from solver.schema.base import Flag, Model
from solver.schema.errors import refuse

EXAMPLE: dict[str, Any] = {
    "generate": {"layout": "mixed", "customers": 30, "seed": 1},
    "policies": ["vfa-2s", "lookahead"],
}


class SimulationRequest(Model):
    """A day, or the recipe for one, and the policies to replay it with."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE]})

    day: Day | None = None
    generate: Recipe | None = None
    policies: list[ReplayPolicy] | None = Field(None, min_length=1, max_length=7)
    """If absent, the default policy alone."""
    options: Options = Field(default_factory=Options)
    bound: Flag = False
    """Also find the best plan in hindsight, and a bound on it."""
    bound_time_limit_ms: float = Field(DEFAULT_TIME_LIMIT_MS, strict=True, ge=1, le=MAX_BOUND_TIME_LIMIT_MS)
    """How long that may take."""
    trace: Flag = False
    """Also return the day and every decision, as the console and the report need."""

    @model_validator(mode="after")
    def _has_one_day(self) -> Self:
        if (self.day is None) == (self.generate is None):
            refuse(("day",), "or generate is required, and only one of the two")
        return self


def simulate(
    request: SimulationRequest,
    *,
    roads: RoadTable | None = None,
    decide: Decide | None = None,
    default_policy: PolicyName = DEFAULT_POLICY,
) -> SimulationResult:
    day = request.day or generate(request.generate or Recipe())
    policies = request.policies or [default_policy]
    runs = [
        replay(day, policy, request.options, roads=roads, decide=decide, trace=request.trace)
        for policy in policies
    ]
    result = SimulationResult(name=day.name, parcels=len(day.parcels), runs=runs)
    if request.trace:
        result.day, result.options = day, request.options
    if request.bound:
        limit, seed = request.bound_time_limit_ms, request.options.seed
        result.hindsight = hindsight(day, roads=roads, time_limit_ms=limit, seed=seed, runs=runs)
    return result
