"""From the plan to the trips that leave now, and what the dispatcher is told about the other choice."""

import math
from dataclasses import replace

import numpy as np

from solver.base.clock import Clock
from solver.forecast.futures import drawn_releases, is_certain, planning_releases
from solver.policies.planning import PlannedDay, Planner, sampled_orders
from solver.policies.protocol import Choice, Outlook, Weighed
from solver.problem import Problem
from solver.routing.model import Route, Trip
from solver.routing.search import Future, Staged, Stored, TwoStage, stored, trips_of
from solver.routing.timetable import leaving_now
from solver.schema import Options

S = 12
PLAN = 0.7
PLAN_ORDERS = 0.05
WORK = 1.0
WORK_ORDERS = 3.0
LIGHT = 0.3
WARM = 0.3
OTHER = 0.15
HEAT = 0.1
HEAT_ORDERS = 0.3
WEIGHT = 1.0
AFTER = 0.15
BIAS = 0.01
CLEAR = 1.5
CLOSE = 0.1
SWITCH = 0
MODE = "joint"
CAUTION = 0.0
RESIDUAL = 0.0
POLISH = 0.05
CHILL = 1.0
NOT_WORTH_WAITING = 0.25


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    if len(problem.stops) == 1:
        return Choice({}, 0.0, proven=True, plan=[])
    has_orders = bool(problem.past and len(problem.past.day))
    certain = is_certain(problem.forecasts) and not has_orders
    count = 1 if certain else options.scenarios or S
    orders, placed = sampled_orders(problem, count, options.seed)
    typical = Future(*planning_releases(problem.forecasts), placed[0])
    planner = Planner(
        problem, options, clock, typical, orders, 1.25 if certain else PLAN_ORDERS if orders else PLAN
    )
    day = planner.plan()
    if clock.expired() or MODE == "plan":
        return planner.choice(day, day.ready)
    wait = _next_decision(day, options)
    given, delays = drawn_releases(problem.forecasts, count, options.seed)
    releases = given + delays
    releases = releases + np.minimum(CAUTION * releases.std(axis=0), 12)
    safe = releases + RESIDUAL * np.minimum(releases.std(axis=0), 30)
    futures = [Future(*each) for each in zip(releases, safe, placed, strict=True)]
    stage = TwoStage(planner.network, futures, problem.vans, wait, planner.rng, clock)
    moves, heat = planner.moves * (WORK_ORDERS if orders else WORK), HEAT_ORDERS if orders else HEAT
    weight = WEIGHT if orders else 1.0
    stage.load(stored(Trip(*each) for each in day.ready.items()), [stored(day.trips)] * count)

    prize = planner.network.typical_prize

    def send(moves: float, warm: float) -> Staged:
        stage.improve(moves * warm, heat, shared=0)
        stage.improve(moves * (1 - warm), heat, weight, must_go=True, chill=CHILL)
        stage.improve(moves * POLISH, 1e-9, shared=1, knobs=[24, 1, 2, 1.0, 5, 0.0, 2.5, 1.0], must_go=True)
        return stage.result()

    def settle(now: Stored, later: list[Stored], moves: float) -> Staged:
        stage.load(now, later)
        stage.improve(moves, heat, shared=0)
        return stage.result()

    def lead(go: Staged, stay: Staged) -> float:
        return float(stay.costs.mean() - go.costs.mean()) / prize + BIAS

    def held(go: Staged) -> list[Stored]:
        return [np.append(go.now[:-1], each) for each in go.later]

    go: Staged | None = None
    if certain:
        moves /= 10
    if day.ready:
        go = stage.result() if certain else send(moves, WARM)
        stay = settle(stored(), held(go), moves * OTHER / 3)
        if lead(go, stay) < CLEAR and not certain:
            stay, go = (
                settle(stay.now, stay.later, moves * OTHER),
                settle(go.now, go.later, moves * OTHER * 4 / 3),
            )
    else:
        stage.improve(moves * LIGHT, heat, shared=0)
        stay = stage.result()
        if problem.idle_vans and problem.known.any():
            go = send(moves * OTHER, 0)
            if not go.sends:
                go = None
            elif lead(go, stay) > -CLOSE and not certain:
                go = send(moves * (1 - LIGHT), 0)
                stay = settle(stay.now, stay.later, moves * OTHER * 2)
                again = settle(stored(), held(go), moves * OTHER)
                pick = again.costs < stay.costs
                stay = replace(
                    stay,
                    later=[a if p else s for a, s, p in zip(again.later, stay.later, pick, strict=True)],
                    costs=np.minimum(again.costs, stay.costs),
                    tallies=np.where(np.append(False, pick)[:, None, None], again.tallies, stay.tallies),
                )
    goes = bool(day.ready) if certain or not go else lead(go, stay) + SWITCH * (1 if day.ready else -1) > 0
    best, other = (go, stay) if goes and go else (stay, go)
    routes = {
        van: route
        for van, route in trips_of(best.now)
        if leaving_now(problem.stops, problem.vans[van], route)
    }
    if _loads(routes) == _loads(day.ready) and not orders:
        routes = day.ready
    else:
        day = planner.plan_after(
            routes,
            wait + options.margin,
            best.later[0] if orders else planner.found,
            PLAN_ORDERS if orders else AFTER,
        )
    choice = planner.choice(day, routes)
    whole = day.outlook()
    searched = _outlook(problem, best)
    if not certain:
        expected = best
        if delays.any() or orders:
            stage.load(
                best.now, best.later, [Future(each) for each in given], -math.inf if not delays.any() else 2.0
            )
            stage.improve(moves * OTHER * delays.any(), heat, shared=0)
            expected = stage.result()
        whole = _outlook(problem, expected)
        choice = replace(
            choice, later=_outlook(problem, expected, leaving=False), objective=planner.score(whole)
        )
    alternatives = []
    if other:
        behind = (other.costs - best.costs) / planner.per_value * 0 + (other.costs - best.costs).clip(
            -1e3, 1e3
        ) / planner.per_value
        outlook = Outlook(
            *(max(a + b - c, 0) for a, b, c in zip(whole, _outlook(problem, other), searched, strict=True))
        )
        error = float(behind.std(ddof=1) / math.sqrt(count)) if count > 1 else 0.0
        nodes = tuple(other.now[other.now > 0].tolist())
        alternatives = [Weighed(nodes, choice.objective - max(float(behind.mean()), 0), outlook, error)]
    return replace(choice, alternatives=alternatives, ask_again_in=min(wait, choice.ask_again_in or wait))


def _next_decision(day: PlannedDay, options: Options) -> float:
    """A van that stays is asked again in time for every trip that the plan has for it."""
    departures = day.problem.stops.departures
    if departures.times is not None:
        return departures.after_now()
    chances = [day.slots[van][0].latest - options.margin for van in day.problem.idle_vans if day.shifts[van]]
    chances.append(day.next_moment(day.ready) or math.inf)
    return min([options.max_wait, *(each for each in chances if each > NOT_WORTH_WAITING)])


def _loads(routes: dict[int, Route]) -> set[frozenset[int]]:
    return {frozenset(route) for route in routes.values()}


def _outlook(problem: Problem, staged: Staged, leaving: bool = True) -> Outlook:
    stops, tariffs = problem.stops, np.array([van.tariff for van in problem.vans])
    rows = []
    for plan, tallies in zip([staged.now, *staged.later], staged.tallies, strict=True):
        nodes, lost = plan[(plan > 0) & (plan < len(stops))], tallies[:, -1].sum()
        rows.append(
            (
                max(len(nodes) - lost / stops.typical_value, 0),
                stops.value[nodes].sum() - lost,
                (tariffs * tallies).sum(),
            )
        )
    return Outlook(*(np.mean(rows[1:], axis=0) + leaving * np.array(rows[0])).tolist())
