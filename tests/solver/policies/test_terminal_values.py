"""What lies beyond the futures' horizon: the worth of a van's time, and the cost of a parcel that is held."""

import random
from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.base.clock import Clock
from solver.policies.lookahead.terminal import with_terminal_values
from solver.policies.planning import objective_for, sampled_orders
from solver.policies.tuning import PLAN
from solver.problem import build_problem
from solver.routing.search import PERIODS, Future, Network, Searcher, TwoStage, stored
from solver.routing.timetable import timetable
from tests.solver.policies.test_everything_mixed import assert_no_parcel_is_lost, mixed_day
from tests.solver.states import ask, normal, parcel, reasons, sent, state, with_more

COSTS = {"missed_parcel": 500, "driving_hour": 60, "standing_hour": 0, "trip": 0}


def orders(rng, count, between, x, minutes=None):
    """Around (x, 0). With `minutes`, each must be delivered within that time."""
    arrivals = [rng.uniform(*between) for _ in range(count)]
    return [
        {"location": {"x": x + rng.uniform(-8, 8), "y": rng.uniform(-8, 8)}, "arrival": arrival, "service": 5}
        | ({"window": {"latest": arrival + minutes}} if minutes else {})
        for arrival in arrivals
    ]


def day(known, vans, later, **fields):
    """Forty orders by the depot's door fill the horizon, and those of `later` lie beyond it."""
    rng = random.Random(1)
    near = {"location": {"x": 0, "y": -1}, "window": {"latest": 60}}
    first = [near | {"arrival": 1 + number / 2} for number in range(40)]
    past_days = [{"parcels": first + later(rng)} for _ in range(6)]
    vehicles = [{"id": f"v{number}"} for number in range(vans)]
    return state(known, deadline=480, costs=COSTS, vehicles=vehicles, past_days=past_days) | fields


def busy_noon(rng):
    return orders(rng, 60, (150, 270), -25, minutes=50)


def valued(body, count=3):
    problem, _ = build_problem(solver.DecisionRequest.model_validate(body))
    sampled, placed = sampled_orders(problem, count, 0)
    return problem, with_terminal_values(problem, sampled, problem.forecasts.expected(), 0), placed


def van_minute_at(vans, minute):
    terminal = valued(day([parcel("a", 5)], vans, busy_noon))[1].terminal
    return terminal.van_minute[int(minute / terminal.period)]


def test_a_vans_time_is_worth_something_only_when_vans_are_short():
    worth = [van_minute_at(vans, 220) for vans in (3, 8, 30)]
    assert worth[0] > 2 * worth[1] > 1e4 * worth[2]
    # A minute cannot bring more than the fifth of an order that fits into it at the door.
    assert 0.005 < worth[0] < 0.2
    assert van_minute_at(3, 100) == van_minute_at(3, 400) == 0


def test_nothing_is_valued_once_the_futures_hold_every_order():
    assert valued(day([parcel("a", 5)], 3, lambda _: []))[1].terminal is None


def test_a_held_parcel_is_cheap_where_later_orders_go_and_has_no_price_if_it_cannot_wait():
    known = [
        parcel("a among them", -25),
        parcel("b far from them", 25),
        parcel("c due before them", -25, window={"latest": 100}),
        parcel("d for a van that has gone home", -25, vehicle="early"),
    ]
    body = day(known, 10, busy_noon)
    body["vehicles"].append({"id": "early", "deadline": 120})
    among, far, *others = valued(body)[1].terminal.later_cost[1:5]
    assert among < 25 < far
    assert others == [np.inf, np.inf]


def test_a_price_on_waiting_is_paid_until_the_later_orders_come():
    free, priced = (
        valued(day([parcel("a", -25)], 10, busy_noon, costs=COSTS | more))[1].terminal.later_cost[1]
        for more in ({}, {"held_hour": 6})
    )
    assert 15 <= priced - free <= 27


@pytest.mark.parametrize("seed", range(5))
def test_the_search_charges_each_trip_for_the_minutes_that_its_van_is_out(seed):
    rng = random.Random(seed)
    known = [
        parcel(
            f"p{number}",
            rng.uniform(-30, 30),
            rng.uniform(-30, 30),
            window={"earliest": opens, "latest": opens + 60},
        )
        for number, opens in enumerate(rng.sample(range(30, 380), 12))
    ]
    problem, sampled, _ = valued(day(known, 2, busy_noon, options={"margin": 0}))
    van_minute, release = np.random.default_rng(seed).random(PERIODS) / 500, np.zeros(len(problem.stops))
    objective = objective_for(problem)

    def search(rates, start, **work):
        given = replace(sampled, terminal=replace(sampled.terminal, van_minute=rates))
        searcher = Searcher(Network(problem.stops, problem.vans, release, objective, orders=given))
        rng = np.random.default_rng(0)
        return searcher.improve(start, Future(release), problem.vans, rng=rng, clock=Clock(), **work)

    found = search(van_minute, stored(), moves=3000)
    unpriced = search(0 * van_minute, found.stored, moves=0, max_cost_ratio=-np.inf)
    moments, expected = np.arange(0.005, 480, 0.01), 0.0
    for number, van in enumerate(problem.vans):
        routes = [trip.route for trip in found.trips if trip.van == number]
        for timing in timetable(problem.stops, van, routes, [0] * len(routes)):
            out = moments[(timing.start <= moments) & (moments < timing.back)]
            expected += 500 * 0.01 * van_minute[(out / 10).astype(int)].sum()
    assert expected > 50
    assert found.cost - unpriced.cost == pytest.approx(expected, abs=0.2)


def test_futures_leave_only_stops_that_can_wait_and_the_days_outlook_leaves_none():
    known = [parcel("a can wait", -25), parcel("b cannot", 25, window={"latest": 100})]
    problem, sampled, placed = valued(day(known, 10, busy_noon))
    release = np.zeros(3)
    network = Network(problem.stops, problem.vans, release, objective_for(problem), orders=sampled)
    futures = [Future(release, orders=each) for each in placed]
    stage = TwoStage(network, futures, problem.vans, 5, np.random.default_rng(0), Clock())

    def parcels_served():
        stage.load(stored(), [stored()] * 3)
        return [sorted(plan[(plan > 0) & (plan < 3)]) for plan in stage.adapt(5000, 0.1).later]

    assert parcels_served() == [[2]] * 3
    stage.futures = [Future(release)] * 3
    assert parcels_served() == [[1, 2]] * 3


@pytest.mark.parametrize(("later_x", "goes_along"), [(-25, False), (25, True)])
def test_a_parcel_is_held_for_orders_beyond_the_horizon_only_if_they_go_its_way(later_x, goes_along):
    known = [parcel("urgent", -15, 20, window={"latest": 25}), parcel("patient", -25)]
    answer = ask(day(known, 10, lambda rng: orders(rng, 40, (150, 270), later_x)), "lookahead", effort=0.2)
    assert sent(answer) == ["patient"] * goes_along + ["urgent"]
    assert reasons(answer) == ({} if goes_along else {"patient": "later_trip"})
    assert answer["expected_deliveries"] == 2


@pytest.mark.parametrize(("vans", "stands"), [(3, False), (30, True)])
def test_a_van_stands_for_a_distant_window_only_if_the_depot_can_spare_it(vans, stands):
    known = [
        parcel("urgent", 40, window={"latest": 40}),
        parcel("afternoon", 41, window={"earliest": 330, "latest": 360}),
    ]
    assert sent(ask(day(known, vans, busy_noon), "lookahead", effort=0.2)) == ["afternoon"] * stands + [
        "urgent"
    ]


@pytest.mark.parametrize("urgent", [[], [parcel("urgent", -20, window={"latest": 21})]])
def test_with_no_past_days_a_van_waits_at_the_depot_rather_than_at_a_door(urgent):
    known = [parcel("noon", 20, window={"earliest": 240, "latest": 300}), *urgent]
    inbound = [parcel(f"i{x}", x, 25, shipment="t", release=normal(400, 15)) for x in (-9, 0, 9)]
    body = state(known, inbound, deadline=600, costs=COSTS, vehicles=[{"id": name} for name in "abc"])
    for seed in range(4):
        answer = ask(body, "lookahead", effort=0.3, seed=seed)
        assert (sent(answer), reasons(answer)) == (["urgent"] * len(urgent), {"noon": "later_trip"})


def test_a_short_horizon_loses_no_parcel_whatever_else_the_day_has(monkeypatch, seeds):
    for module in ("planning.orders", "lookahead.terminal"):
        monkeypatch.setattr(f"solver.policies.{module}.PLAN", PLAN._replace(horizon=1))
    for seed in seeds(150):
        body = with_more(mixed_day(seed), seed, ["past_days"])
        for past_day in body["past_days"]:
            for order in past_day["parcels"]:
                order.pop("promise", None)
                order.pop("vehicle", None)
        assert_no_parcel_is_lost(body, first := ask(body, "lookahead", effort=0.05))
        again = body | {"now": 0.25, "previous_plan": first["routes"] + first["plan"]}
        assert_no_parcel_is_lost(again, ask(again, "lookahead", effort=0.05))
