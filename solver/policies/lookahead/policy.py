"""From the plan to the trips that leave now, and what the dispatcher is told about the other choice."""

import math
from dataclasses import replace

import numpy as np

from solver.base.clock import Clock
from solver.forecast.futures import drawn_releases, planning_releases
from solver.policies.lookahead.choices import Choices, weigh
from solver.policies.lookahead.expectations import Expectations
from solver.policies.lookahead.terminal import with_terminal_values
from solver.policies.lookahead.tuning import LOOKAHEAD, Work
from solver.policies.planning import PlannedDay, Planner, sampled_orders
from solver.policies.protocol import Choice, Outlook, ScoredAction
from solver.policies.tuning import PLAN
from solver.problem import Problem
from solver.routing.model import Route, Trip
from solver.routing.search import Future, Staged, TwoStage, stored, trips_of
from solver.routing.timetable import leaving_now
from solver.schema import Options


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    if len(problem.stops) == 1:
        return Choice({}, 0.0, proven=True, plan=[])
    work = _work_for(problem, options)
    release, safe = planning_releases(problem.forecasts)
    orders, placed = sampled_orders(problem, work.futures, options.seed)
    orders = orders and with_terminal_values(problem, orders, release, options.seed)
    typical = Future(release, safe, placed[0])
    planner = Planner(problem, options, clock, typical, orders, work.plan)
    day = planner.plan()
    if clock.expired():
        return planner.choice(day)

    as_given, slips = drawn_releases(problem.forecasts, work.futures, options.seed)
    futures = [Future(release, orders=each) for release, each in zip(as_given + slips, placed, strict=True)]
    wait, moves = _next_decision(day, options), work.search * planner.search.moves
    stage = TwoStage(planner.network, futures, problem.vans, wait + options.margin, planner.search.rng, clock)
    stage.load(stored(Trip(*each) for each in day.ready.items()), [stored(day.trips)] * work.futures)
    least_gain = _foresight(problem, planner.search.shortage) + (0.0 if orders else LOOKAHEAD.least_gain)
    parcel, is_advised = planner.network.typical_prize, bool(planner.advice and day.ready)
    choices = weigh(stage, work, moves, parcel, least_gain, clock, is_advised)
    if work is LOOKAHEAD.certain:
        return _with_nothing_in_doubt(planner, day, choices, wait)
    # Futures of trucks that have not settled say less than the plan does.
    if (orders or not clock.struck) and choices.overrule(
        bool(day.ready), planner.price_of_differing / parcel
    ):
        day = _step(planner, day, choices.best, wait, has_orders=bool(orders))
        if not is_advised:
            day = day.without_needless_standing()
    choice = planner.choice(day)
    if clock.expired() or not choices.wait:
        return choice

    expectations = Expectations(
        problem, stage, as_given, LOOKAHEAD.trying * moves / 2, work.heat, planner.score
    )
    sending, waiting = expectations.of(choices.send, choices.wait, bool(choice.routes))
    whole = sending if choice.routes and sending else waiting
    leaving = np.subtract(day.outlook(choice.routes), day.outlook(choice.routes, later_only=True))
    later = Outlook(*np.maximum(whole - leaving, 0).tolist())
    choice = replace(choice, later=later, objective=planner.score(whole))
    return replace(choice, alternatives=_other_choice(planner, choices, choice, sending, waiting))


def _work_for(problem: Problem, options: Options) -> Work:
    coming = problem.past.expected_orders if problem.past else 0.0
    if not coming and not problem.forecasts.in_doubt.any():
        return LOOKAHEAD.certain
    stops = len(problem.stops) + min(coming, PLAN.horizon)
    work = LOOKAHEAD.with_orders if coming else LOOKAHEAD.trucks
    if not coming and not problem.vans[0].rates.weighs_lateness:
        size = stops / LOOKAHEAD.many_stops
        share, search = min(math.sqrt(size), 1), work.search / max(size, 1) ** 2
        work = work._replace(plan=share * (work.plan + work.search - search), search=share * search)
    return work._replace(futures=_future_count(work.futures, stops, options))


def _future_count(usual: int, stops: float, options: Options) -> int:
    few, many = LOOKAHEAD.few_stops, LOOKAHEAD.many_stops
    by_size = min(max(math.sqrt(few / stops), 1), 4) * min(many / stops, 1)
    count = options.scenarios or max(round(usual * options.effort ** (1 / 4) * by_size), 4)
    return min(count, LOOKAHEAD.most_futures, int(LOOKAHEAD.most_stops / stops))


def _foresight(problem: Problem, shortage: float) -> float:
    """The parcels that a future's plan gains by fitting its trips to trucks that no van could foresee.

    It tells where only parcels count, and as far as every minute of the day is used.
    """
    if problem.costs:
        return 0.0
    share = (1 - 1 / max(problem.forecasts.truck_count, 1)) * min(LOOKAHEAD.time_is_used * shortage, 1)
    # In a fleet one van that goes leaves the others to wait, and could take a single parcel to earn this.
    return LOOKAHEAD.foresight * share / len(problem.vans) ** 2


def _next_decision(day: PlannedDay, options: Options) -> float:
    """A van that stays is asked again in time for every trip that the plan has for it."""
    departures = day.problem.stops.departures
    if departures.times is not None:
        return departures.after_now()
    chances = [
        day.timings[van][0].latest - options.margin for van in day.problem.idle_vans if day.shifts[van]
    ]
    chances.append(day.next_moment(day.ready) or math.inf)
    return min([options.max_wait, *(each for each in chances if each > LOOKAHEAD.worth_a_call)])


def _with_nothing_in_doubt(planner: Planner, day: PlannedDay, choices: Choices, wait: float) -> Choice:
    """The plan decides. The other choice is priced alike, and becomes the plan if it is better."""
    staged = choices.wait if day.ready else choices.send
    if not staged or planner.clock.expired():
        return planner.choice(day)
    other = planner.plan_after(_routes_of(planner, staged), wait, staged.later[0])
    routes, is_promised = other.ready, planner.problem.stops.is_promised
    promised = [sum(is_promised[list(trip.route)].sum() for trip in each.trips) for each in (other, day)]
    if promised[0] >= promised[1] and planner.is_better(other.outlook(routes), day.outlook(day.ready)):
        better = planner.search.day_of(other.trips)
        if bool(better.ready) != bool(day.ready):
            routes, other = day.ready, day
        day = better
    choice, outlook = planner.choice(day), other.outlook(routes)
    if bool(routes) == bool(choice.routes):
        return choice
    return replace(
        choice,
        alternatives=[ScoredAction(routes, min(planner.score(outlook), choice.objective), outlook, 0.0)],
    )


def _step(planner: Planner, day: PlannedDay, best: Staged, wait: float, has_orders: bool) -> PlannedDay:
    """A plan that agrees with what is to leave now."""
    routes = _routes_of(planner, best)
    if has_orders:
        return planner.plan_after(routes, wait, best.later[0], LOOKAHEAD.with_orders.plan)
    if routes == day.ready:
        return replace(day, wait=wait)
    return planner.plan_after(routes, wait, stored(day.trips), LOOKAHEAD.trying)


def _routes_of(planner: Planner, staged: Staged) -> dict[int, Route]:
    stops, vans = planner.problem.stops, planner.problem.vans
    return {van: route for van, route in trips_of(staged.now) if leaving_now(stops, vans[van], route)}


def _other_choice(
    planner: Planner, choices: Choices, choice: Choice, sending: Outlook | None, waiting: Outlook
) -> list[ScoredAction]:
    if not (choices.send and sending):
        return []
    in_value = choices.parcel / planner.network.per_value
    routes, outlook = ({}, waiting) if choice.routes else (dict(trips_of(choices.send.now)), sending)
    if planner.problem.costs and planner.score(outlook) > choice.objective:
        # The outlooks leave out the orders and the slips that decided, so it is charged for those.
        behind = (choices.saving if choice.routes else -choices.saving) * in_value
        charge = max(planner.score(outlook) - choice.objective + behind, 0)
        outlook = outlook._replace(cost=outlook.cost + charge * planner.problem.costs.missed_parcel)
    score = min(planner.score(outlook), choice.objective)
    return [ScoredAction(routes, score, outlook, choices.standard_error * in_value)]
