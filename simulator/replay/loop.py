"""The paper's decision process: ask at each arrival, each return and each `next_decision_at`."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import solver
from simulator.days.day import Day
from simulator.replay.depot import Depot
from simulator.replay.driving import ReplayError
from simulator.results import Run, Step
from solver import Decision, DecisionRequest, Options, RoadTable
from solver.base.limits import MAX_TIME_LIMIT_MS
from solver.schema import Calibration, Notice, PolicyName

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
    calibration: Calibration | None = None,
    on_decision: Callable[[float, int], None] | None = None,
) -> Run:
    """Play one day. `decide` defaults to the solver in this process.

    `on_decision` is told the share of the shift that has passed, and how many decisions that took.
    """
    depot, options = Depot(day, roads, calibration), unhurried(options)
    if policy == "oprd-sto":
        _follow_first_plan(depot, options, roads)
        return run_of(depot, policy)
    decide = decide or partial(solver.decide, roads=roads)
    warnings: dict[str, Notice] = {}
    steps: list[Step] = []
    plan, cut_short, start = None, 0, depot.now
    while depot.left and depot.now < depot.deadline:
        decision = None
        if depot.has_idle_vehicle() and depot.has_parcels():
            decision = decide(depot.request(policy, options, plan))
            plan, cut_short = decision.plan, cut_short + (decision.solver.status == "time_limit")
            if on_decision:
                on_decision((depot.now - start) / (depot.deadline - start), depot.epochs)
            if trace:
                available_at = [depot.time(minutes) for minutes in depot.free_at.values()]
                steps.append(
                    Step(
                        now=depot.time(depot.now),
                        available_at=available_at,
                        rested=depot.rested(),
                        answer=decision,
                    )
                )
            for route in decision.routes:
                depot.send(
                    route.vehicle,
                    [stop.id for stop in route.stops],
                    depot.now,
                    route.break_.after if route.break_ else None,
                )
            for warning in decision.warnings:
                first = warnings.setdefault(warning.code, warning.model_copy())
                first.ids = sorted({*first.ids, *warning.ids})
        depot.now = _next_epoch(depot, decision)
    seen = {"warnings": list(warnings.values()), "decisions": steps, "cut_short": cut_short}
    return run_of(depot, policy).model_copy(update=seen)


def unhurried(options: Options) -> Options:
    """Unless a time limit is set, a replay goes by work budgets alone, and so repeats anywhere."""
    if "time_limit_ms" in options.model_fields_set:
        return options
    return options.model_copy(update={"time_limit_ms": float(MAX_TIME_LIMIT_MS)})


def run_of(depot: Depot, policy: str) -> Run:
    """The figures of the trips that the depot has sent."""
    day, trips = depot.day, depot.trips_in_order()
    travel_time = sum(depot.minutes(trip.return_at) - depot.minutes(trip.depart_at) for trip in trips)
    missed = dict.fromkeys(parcel.id for parcel in day.missed_by(trips))
    return Run(
        policy=policy,
        served=len(day.parcels) - len(missed),
        value=sum(parcel.value for parcel in day.parcels if parcel.id not in missed),
        unserved=list(missed),
        trips=trips,
        epochs=depot.epochs,
        travel_time=travel_time,
        waiting_time=max(depot.duty_minutes - travel_time - day.loading_time * len(trips), 0),
        driving_time=sum(trip.driving_minutes or 0 for trip in trips),
        standing_time=sum(trip.standing_minutes or 0 for trip in trips),
        distance_km=sum(trip.distance_km or 0 for trip in trips) if depot.knows_distances else None,
        cost=day.cost_of(trips),
        cut_short=0,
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
