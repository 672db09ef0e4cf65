"""A day under several policies, beside hindsight and what really happened."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from simulator.days.day import Day
from simulator.days.generator import Recipe, generate
from simulator.days.sheets import SheetDay
from simulator.hindsight import DEFAULT_TIME_LIMIT_MS, hindsight
from simulator.learning import OrderBook, calibration_before
from simulator.replay import Decide, ReplayPolicy, replay, replay_options
from simulator.replay.actual import actual_run
from simulator.results import FleetRun, SimulationResult
from solver import Options, RoadTable
from solver.base.limits import MAX_BOUND_TIME_LIMIT_MS, MAX_VEHICLES
from solver.schema import DEFAULT_POLICY, Calibration, PolicyName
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
    """Unless `time_limit_ms` is given, work budgets alone end each search, so a replay repeats anywhere.
    `margin` is 0 unless it is given. On a day with `variation`, `seed` also draws the roads' luck."""
    bound: Flag = False
    """Also find the best plan in hindsight, and a bound on it."""
    bound_time_limit_ms: float = Field(DEFAULT_TIME_LIMIT_MS, strict=True, ge=1, le=MAX_BOUND_TIME_LIMIT_MS)
    """How long that may take."""
    trace: Flag = False
    """Also return the day and every decision, as the console and the report need."""
    calibration: Calibration | None = None
    """From `/learn`. For a fair replay, make it from earlier days alone."""
    compare_fleets: Flag = False
    """Also replay with one van fewer and one more: `lookahead` if it is listed, or else the first."""

    @model_validator(mode="after")
    def _has_one_day(self) -> Self:
        if (self.day is None) == (self.generate is None):
            refuse(("day",), "or generate is required, and only one of the two")
        return self


@dataclass(frozen=True)
class Progress:
    done: float
    """The share of all the work, from 0 to 1."""
    doing: str


def simulate(
    request: SimulationRequest,
    *,
    roads: RoadTable | None = None,
    decide: Decide | None = None,
    default_policy: PolicyName = DEFAULT_POLICY,
    on_progress: Callable[[Progress], None] | None = None,
) -> SimulationResult:
    """Replay one day under each policy.

    `roads` is needed for `osrm` travel. `decide` stands in for the solver in this process, to play against a
    running service. `on_progress` is called at each decision. Raises a `ReplayError` if a route breaks a
    rule.
    """
    day = request.day or generate(request.generate or Recipe())
    policies = request.policies or [default_policy]
    lead: ReplayPolicy = "lookahead" if "lookahead" in policies else policies[0]
    changes = [
        change
        for change in (-1, 1)
        if request.compare_fleets and 1 <= len(day.fleet) + change <= MAX_VEHICLES
    ]
    steps: list[tuple[ReplayPolicy, int]] = [
        *((policy, 0) for policy in policies),
        *((lead, change) for change in changes),
    ]

    def report(step: int, doing: str, share: float = 0.0, decisions: int = 0) -> None:
        if on_progress:
            on_progress(
                Progress(
                    (step + share) / (len(steps) + request.bound),
                    doing + f", decision {decisions}" * bool(decisions),
                )
            )

    runs = [
        replay(
            _with_vans(day, change),
            policy,
            request.options,
            roads=roads,
            decide=decide,
            trace=request.trace and not change,
            calibration=request.calibration,
            on_decision=partial(
                report, step, policy + {0: "", -1: " with one van fewer", 1: " with one van more"}[change]
            ),
        )
        for step, (policy, change) in enumerate(steps)
    ]
    runs, others = runs[: len(policies)], runs[len(policies) :]
    fleets = [
        FleetRun(change=change, vehicles=len(day.fleet) + change, run=run)
        for change, run in zip(changes, others, strict=True)
    ]
    options = replay_options(request.options)
    actual, notes = actual_run(day, roads, options.seed)
    result = SimulationResult(
        name=day.name, parcels=len(day.parcels), runs=runs, actual=actual, fleets=fleets, notes=notes
    )
    if request.trace:
        result.day, result.options, result.calibration = day, options, request.calibration
    if request.bound:
        report(len(steps), "hindsight")
        limit = request.bound_time_limit_ms
        result.hindsight = hindsight(
            day, roads=roads, time_limit_ms=limit, seed=options.seed, margin=options.margin, runs=runs
        )
    return result


def simulate_sheet_day(
    days: Sequence[SheetDay], number: int, request: SimulationRequest, **settings: Any
) -> SimulationResult:
    """Replay one of a sheet's days as `request` says, with the `settings` of `simulate`.

    Unless the request has a calibration, the day's ETAs are calibrated on the sheet's earlier days. Unless
    the day has `past_days`, it gets their unannounced orders.
    """
    today = OrderBook(days).day(number)
    learned = None if request.calibration else calibration_before(days, number)
    result = simulate(
        request.model_copy(update={"day": today.day, "calibration": request.calibration or learned}),
        **settings,
    )
    notes = [
        *today.notes,
        *result.notes,
        *["ETAs were calibrated on the file's earlier days."] * bool(learned),
    ]
    return result.model_copy(update={"notes": notes, "clock": today.clock, "date": today.date})


def _with_vans(day: Day, change: int) -> Day:
    """Without the last van, or with another like it."""
    if not change:
        return day
    names = {vehicle.id for vehicle in day.fleet}
    spare = next(name for number in range(len(names) + 1) if (name := f"extra {number + 1}") not in names)
    last = day.fleet[-1]
    another = last.model_copy(
        update={"id": spare, "skills": [skill for skill in last.skills if skill != last.id]}
    )
    return day.model_copy(update={"vehicles": [*day.fleet, another] if change > 0 else day.fleet[:-1]})
