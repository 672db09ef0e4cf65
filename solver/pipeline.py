"""One decision, from request to answer: problem, screening, policy, checked routes."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from solver.answer.broken_locks import broken_locks
from solver.answer.changes import changes_in
from solver.answer.notices import find_notices
from solver.answer.outcome import Outcome
from solver.answer.summary import with_summary
from solver.answer.trips import FIGURE_DECIMALS
from solver.base.clock import Clock
from solver.base.jit import may_use_kernels, without_kernels
from solver.policies import POLICIES
from solver.policies.locks import with_locks
from solver.policies.planning import Planner
from solver.policies.sooner import with_sooner_orders
from solver.problem import build_problem
from solver.problem.screening import screen
from solver.problem.travel import RoadTable
from solver.routing.search import Future
from solver.schema import (
    DEFAULT_POLICY,
    Decision,
    DecisionRequest,
    Notice,
    PolicyName,
    SolverReport,
    Variation,
    Vehicle,
)
from solver.schema.decision import Status
from solver.schema.request import EXAMPLE_REQUEST


@dataclass(frozen=True)
class PlannedTrip:
    """One trip of `plan_on_forecasts`."""

    vehicle: str
    parcels: list[str]
    """In driving order."""


def decide(request: DecisionRequest, roads: RoadTable | None = None) -> Decision:
    """Say what leaves now.

    `roads` is needed for `osrm` travel alone; a depot that is off its map is a `ValueError`.
    """
    warm_up()
    return _decide(request, roads, request.policy or DEFAULT_POLICY)


def fallback_decision(request: DecisionRequest, roads: RoadTable | None = None) -> Decision:
    """A simple feasible decision that needs no compiled kernel, for when `decide` gave none in time."""
    with without_kernels():
        decision = _decide(request, roads, "myopic-heuristic")
    decision.solver.status = "time_limit"
    message = "The policy gave no answer in time, so these are plain nearest-neighbour routes."
    decision.warnings.append(Notice(code="fallback", message=message))
    return decision


def plan_on_forecasts(request: DecisionRequest, roads: RoadTable | None = None) -> list[PlannedTrip]:
    """Each vehicle's trips on mean releases, in driving order, for a caller that plans only once."""
    warm_up()
    clock = Clock(request.options.time_limit_ms)
    problem, manifest = build_problem(request, roads)
    if len(problem.stops) == 1:
        return []
    day = Planner(problem, request.options, clock, Future(problem.forecasts.expected())).plan()
    return [PlannedTrip(manifest.vehicles[van].id, manifest.ids(route)) for van, route in day.trips]


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no decision's clock pays for it."""
    request = DecisionRequest.model_validate(EXAMPLE_REQUEST | {"options": {"time_limit_ms": 600_000}})
    for policy in POLICIES:
        _decide(request, None, policy)
    _decide(request.model_copy(update={"variation": Variation()}), None, "oprd-pe")
    _decide(request.model_copy(update={"vehicles": [Vehicle(id="1"), Vehicle(id="2")]}), None, "vfa-2s")


def _decide(request: DecisionRequest, roads: RoadTable | None, name: PolicyName) -> Decision:
    clock = Clock(request.options.time_limit_ms)
    problem, manifest = build_problem(request, roads)
    problem, options = with_locks(problem, manifest, clock) if request.locked else problem, request.options
    screening = screen(problem)
    nodes = np.delete(np.arange(len(problem.stops)), list(screening.reasons))
    choice = POLICIES[name](
        problem.subset(nodes) if screening.reasons else problem, options, clock
    ).renumbered(nodes)
    choice = with_sooner_orders(problem, choice) if may_use_kernels() else choice
    outcome = Outcome.checked(problem, manifest, screening, choice)
    outlook, next_decision_at = outcome.outlook(), outcome.next_decision_at(options.max_wait)
    routes, plan = outcome.routes(), outcome.plan(next_decision_at)
    trips = [*routes, *(plan or ())]
    status: Status = "time_limit" if clock.struck else "optimal" if choice.proven else "feasible"
    decision = Decision(
        action="dispatch" if routes else "wait",
        routes=routes,
        next_decision_at=next_decision_at,
        held=outcome.held(),
        expected_deliveries=round(outlook.deliveries, FIGURE_DECIMALS),
        expected_cost=outcome.cost_of(outlook),
        expected_orders=problem.past and round(problem.past.expected_orders, FIGURE_DECIMALS),
        plan=plan,
        changes=changes_in(request, trips),
        alternatives=outcome.alternatives(),
        warnings=[
            *broken_locks(manifest, outcome.trips),
            *find_notices(request, problem, manifest, screening, roads, trips),
        ],
        solver=SolverReport(
            policy=request.policy or DEFAULT_POLICY,
            status=status,
            objective=round(choice.objective, FIGURE_DECIMALS),
            seed=options.seed,
            elapsed_ms=round(1000 * clock.elapsed_seconds(), 3),
        ),
    )
    return with_summary(request, decision)
