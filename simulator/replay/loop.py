"""The paper's decision process: ask at each arrival, cancellation, return and `next_decision_at`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Literal

import solver
from simulator.days.day import Day
from simulator.days.driven import DrivenTrip, Tally
from simulator.replay.depot import Depot
from simulator.replay.driving import ReplayError, require
from simulator.results import Cause, Run, Step
from solver import Decision, DecisionRequest, Options, RoadTable
from solver.base.limits import MAX_EPOCHS, MAX_TIME_LIMIT_MS
from solver.schema import Calibration, Notice, PolicyName, PreviousTrip, Route
from solver.schema.decision import HoldReason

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
    fleet_per_departure: bool = False,
) -> Run:
    """Play one day. `decide` defaults to the solver in this process.

    `on_decision` is told the share of the shift that has passed, and how many decisions that took.

    With `fleet_per_departure`, a vehicle that is out at a departure is replaced by one like it, under the
    same id. The run's `waiting_time` and `duty_time` go by id, and then describe no real shift.
    """
    if fleet_per_departure:
        _check_replaceable(day, policy)
    depot = Depot(day, roads, replay_options(options))
    if policy == "oprd-sto":
        _follow_first_plan(depot, calibration, roads)
        return run_of(depot, policy, epochs=1, changes=0, held=dict.fromkeys(depot.left, "no_time"))
    decide = decide or partial(solver.decide, roads=roads)
    warnings: dict[str, Notice] = {}
    steps: list[Step] = []
    # Of a parcel that no decision sees, this is all that can be said.
    held: dict[str, HoldReason] = {
        id: "no_vehicle" if depot.next_loading(time) < depot.closes else "no_time"
        for id, time in depot.arrival.items()
    }
    plan, epochs, changes, cut_short, start = None, 0, 0, 0, depot.now
    depot.now = depot.next_loading(start)
    while depot.left and depot.now < depot.closes:
        decision = None
        if depot.has_idle_vehicle() and depot.has_parcels():
            if (epochs := epochs + 1) > MAX_EPOCHS:
                raise ReplayError(f"the day needs more than {MAX_EPOCHS} decisions; raise options.max_wait")
            request = depot.request(policy=policy, calibration=calibration, previous_plan=plan)
            decision = decide(request)
            changes += _changes(request, decision)
            plan = [PreviousTrip.model_validate(trip) for trip in decision.plan or ()] or None
            held |= {each.id: each.reason for each in decision.held}
            cut_short += decision.solver.status == "time_limit"
            if on_decision:
                on_decision((depot.now - start) / (depot.closes - start), epochs)
            if trace:
                steps.append(_step(depot, decision))
            for route in decision.routes:
                ids = [stop.id for stop in route.stops]
                depot.break_promises(route)
                _keep_estimates(depot.send(route.vehicle, ids, depot.now, _stops_before_break(route)), route)
            for stop in (stop for trip in decision.plan or () for stop in trip.stops):
                if stop.slot:
                    depot.promise(stop.id, stop.slot)
            for warning in decision.warnings:
                first = warnings.setdefault(warning.code, warning.model_copy())
                first.ids = sorted({*first.ids, *warning.ids})
        before, depot.now = depot.now, _next_epoch(depot, decision)
        if fleet_per_departure and any(before < time <= depot.now for time in depot.departures or ()):
            depot.replace_vehicles()
    seen = {"warnings": list(warnings.values()), "decisions": steps, "cut_short": cut_short}
    return run_of(depot, policy, epochs, changes, held).model_copy(update=seen)


def replay_options(options: Options) -> Options:
    """The defaults of a replay, for the options that were not set.

    It goes by work budgets alone, and so repeats anywhere. It asks on the dot, and so needs no margin.
    """
    defaults = {"time_limit_ms": float(MAX_TIME_LIMIT_MS), "margin": 0.0}
    unset = {name: value for name, value in defaults.items() if name not in options.model_fields_set}
    return options.model_copy(update=unset)


def run_of(
    depot: Depot,
    policy: str,
    epochs: int = 0,
    changes: int | None = None,
    held: Mapping[str, HoldReason] | None = None,
) -> Run:
    """The figures of the trips that the depot has sent.

    Recorded trips say nothing of `changes`, nor of why a parcel was `held`.
    """
    day, trips = depot.day, depot.trips_in_order()
    tally = Tally.of(trips)
    travel_time = sum(depot.minutes(trip.return_at) - depot.minutes(trip.depart_at) for trip in trips)
    couriers_end = {
        trip.vehicle: depot.minutes(trip.return_at) for trip in trips if trip.vehicle in depot.couriers
    }
    after_couriers = sum(max(depot.off_at[id] - end, 0) for id, end in couriers_end.items())
    at_work = depot.shift_minutes + tally.overtime - after_couriers
    kept = sum(bool(stop.slot) and not stop.late_by for trip in trips for stop in trip.stops)
    has_slots = day.slot_minutes is not None and changes is not None
    unserved = [parcel.id for parcel in day.parcels if parcel.id not in tally.delivered]
    cancelled = day.cancelled_in_time(trips)
    # Of the causes that hold for a parcel, the last one counts.
    causes: dict[str, Cause] = {**(held or {})}
    causes |= {id: "never_came" for id in unserved if depot.arrival[id] > depot.closes}
    causes |= {stop.id: "failed" for trip in trips for stop in trip.stops}
    causes |= dict.fromkeys(cancelled, "cancelled")
    return Run(
        policy=policy,
        served=len(tally.delivered),
        value=sum(parcel.value for parcel in day.parcels if parcel.id in tally.delivered),
        unserved=unserved,
        unserved_because={id: causes[id] for id in unserved if id in causes},
        trips=trips,
        epochs=epochs,
        travel_time=travel_time,
        waiting_time=max(at_work - travel_time - day.loading_time * len(trips), 0),
        driving_time=tally.driving,
        standing_time=tally.standing,
        late=tally.late,
        late_minutes=tally.late_minutes,
        overtime=tally.overtime,
        duty_time=day.duty_of(trips),
        held_time=day.held_of(trips),
        changes=changes,
        promises=len(depot.promises.keys() - cancelled) if has_slots else None,
        promises_kept=kept if has_slots else None,
        distance_km=tally.km if depot.km_through else None,
        cost=day.cost_of(trips, changes or 0),
        currency=day.costs.currency if day.costs else None,
        cut_short=0,
    )


def _check_replaceable(day: Day, policy: ReplayPolicy) -> None:
    """Vehicles that share an id can have no rule or price that spans their trips."""
    prices = [day.costs, *(each.costs for each in day.fleet)]
    obstacles = {
        "a day without departures": day.departures is None,
        "oprd-sto": policy == "oprd-sto",
        "overtime": day.max_overtime > 0,
        "breaks": any(each.break_ for each in day.fleet),
        "one-way vehicles": any(each.one_way for each in day.fleet),
        "pay by the day": any(each.costs and each.costs.day for each in day.fleet),
        "pay by the hour on duty": any(each and each.duty_hour for each in prices),
    }
    if found := [name for name, holds in obstacles.items() if holds]:
        raise ReplayError(f"fleet_per_departure does not work with {' or '.join(found)}")


def _changes(request: DecisionRequest, decision: Decision) -> int:
    """How many parcels at the depot the decision has on another van than the plan before it."""
    before = {stop.id: trip.vehicle for trip in request.previous_plan or () for stop in trip.stops}
    here = {parcel.id for parcel in request.known}
    return sum(
        stop.id in here and before.get(stop.id, trip.vehicle) != trip.vehicle
        for trip in (*decision.routes, *(decision.plan or ()))
        for stop in trip.stops
    )


def _step(depot: Depot, decision: Decision) -> Step:
    vans = depot.vans()
    return Step(
        now=depot.time(depot.now),
        available_at=[depot.time(van.available_at) for van in vans.values()],
        away=[id for id, van in vans.items() if van.away],
        rested=[id for id, van in vans.items() if van.rested],
        answer=decision,
    )


def _stops_before_break(route: Route) -> int | None:
    if route.break_ is None:
        return None
    places = [None, *(stop.id for stop in route.stops)]
    require(route.break_.after in places, "a break follows a stop that is not on its route")
    return places.index(route.break_.after)


def _keep_estimates(trip: DrivenTrip, route: Route) -> None:
    trip.overtime_minutes, trip.return_between = route.overtime_minutes, route.return_between
    for stop, said in zip(trip.stops, route.stops, strict=True):
        stop.on_time, stop.late_minutes = said.on_time, said.late_minutes
        stop.arrive_between = said.arrive_between


def _next_epoch(depot: Depot, decision: Decision | None) -> float:
    if decision and any(depot.free_at[route.vehicle] == depot.now for route in decision.routes):
        # A trip that took no time has ended already. It delivered something, so this cannot repeat for ever.
        return depot.now
    events = [*depot.returns(), *(depot.departures or ())]
    if depot.has_idle_vehicle():
        events += depot.news()
        if decision and decision.next_decision_at is not None:
            events.append(depot.minutes(decision.next_decision_at))
    # Between departures the answer could only be to wait.
    return depot.next_loading(min((event for event in events if event > depot.now), default=depot.closes))


def _follow_first_plan(depot: Depot, calibration: Calibration | None, roads: RoadTable | None) -> None:
    """The paper's OPrd_Sto: each trip waits for all its parcels, and is dropped if it then no longer fits."""
    for trip in solver.plan_on_forecasts(depot.request(calibration=calibration), roads):
        try:
            depot.send_when_ready(trip.vehicle, trip.parcels)
        except ReplayError:
            # Nobody could know sooner that the trip was lost, so the van has waited for it.
            given_up = min(depot.ready_at(trip.vehicle, trip.parcels), depot.closes)
            depot.free_at[trip.vehicle] = max(depot.free_at[trip.vehicle], given_up)
