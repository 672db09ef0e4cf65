"""The paper's decision process: ask at each arrival, each return and each `next_decision_at`."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import solver
from simulator.day import Day
from simulator.depot import Depot, ReplayError
from simulator.results import Run, Step
from solver import Decision, DecisionRequest, Options, RoadTable
from solver.schema import Notice, PolicyName

Decide = Callable[[DecisionRequest], Decision]
ReplayPolicy = Literal[PolicyName, "oprd-sto"]


def replay(
    day: Day,
    policy: ReplayPolicy,
    options: Options,
    *,
    roads: RoadTable | None = None,
    decide: Decide | None = None,
    trace: bool = False,
) -> Run:
    """Play one day. `decide` defaults to the solver in this process."""
    depot = Depot(day, roads)
    warnings: dict[str, Notice] = {}
    steps: list[Step] = []
    if policy == "oprd-sto":
        _follow_first_plan(depot, options, roads)
    else:
        decide = decide or partial(solver.decide, roads=roads)
        while depot.left and depot.now < depot.deadline:
            decision = None
            if depot.has_idle_vehicle() and depot.has_parcels():
                decision = decide(depot.request(policy, options))
                if trace:
                    available_at = [depot.time(minutes) for minutes in depot.free_at.values()]
                    steps.append(Step(now=depot.time(depot.now), available_at=available_at, answer=decision))
                for route in decision.routes:
                    depot.send(route.vehicle, [stop.id for stop in route.stops], depot.now)
                for warning in decision.warnings:
                    first = warnings.setdefault(warning.code, warning.model_copy())
                    first.ids = sorted({*first.ids, *warning.ids})
            depot.now = _next_epoch(depot, decision)
    travel_time = sum(depot.minutes(trip.return_at) - depot.minutes(trip.depart_at) for trip in depot.trips)
    return Run(
        policy=policy,
        served=len(day.parcels) - len(depot.left),
        unserved=list(depot.left),
        trips=sorted(depot.trips, key=lambda trip: depot.minutes(trip.depart_at)),
        epochs=depot.epochs,
        travel_time=travel_time,
        waiting_time=max(depot.duty_minutes - travel_time - day.loading_time * len(depot.trips), 0),
        warnings=list(warnings.values()),
        decisions=steps,
    )


def _next_epoch(depot: Depot, decision: Decision | None) -> float:
    if decision and any(depot.free_at[route.vehicle] == depot.now for route in decision.routes):
        # A trip that took no time has ended already. It delivered something, so this cannot repeat for ever.
        return depot.now
    events = list(depot.free_at.values())
    if depot.has_idle_vehicle():
        events += [depot.arrival[id] for id in depot.left]
        if decision and decision.next_decision_at is not None:
            events.append(depot.minutes(decision.next_decision_at))
    return min((event for event in events if event > depot.now), default=depot.deadline)


def _follow_first_plan(depot: Depot, options: Options, roads: RoadTable | None) -> None:
    """The paper's OPrd_Sto: each trip waits for all its parcels, and is dropped if it then no longer fits."""
    for trip in solver.plan_on_forecasts(depot.request(None, options), roads):
        try:
            depot.send_when_ready(trip.vehicle, trip.parcels)
        except ReplayError:
            # Nobody could know sooner that the trip was lost, so the van has waited for it.
            given_up = min(max(depot.arrival[id] for id in trip.parcels), depot.deadline)
            depot.free_at[trip.vehicle] = max(depot.free_at[trip.vehicle], given_up)
