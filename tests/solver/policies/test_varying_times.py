"""Soft windows, overtime and times that vary, against plain simulation and brute force."""

import itertools
import math
import random

import numpy as np
import pytest

from solver.policies import PLANNERS, POLICIES
from tests.solver.states import ask, cluster, parcel, reasons, sent, state, warned

VARIATION = {"driving": 0.3, "service": 0.6, "trip": 0.15}
COSTS = {"missed_parcel": 60, "driving_hour": 20, "standing_hour": 10, "trip": 15}
LATENESS = {"late_parcel": 10, "late_hour": 20, "overtime_hour": 40}
planners = pytest.mark.parametrize("policy", PLANNERS)


def drawn(body, parcels, start, draws):
    """One trip from `start`, driven `draws` times: the arrivals, the return, and what each drive costs."""
    rng, costs = np.random.default_rng(1), body["costs"]

    def factor(name):
        sigma = math.sqrt(math.log(1 + body.get("variation", {}).get(name, 0) ** 2))
        return rng.lognormal(-(sigma**2) / 2, sigma, draws)

    pace, time, at, cost, arrivals = factor("trip"), start + np.zeros(draws), (0, 0), costs["trip"], []
    for each in [*parcels, parcel("depot", 0)]:
        to, window = (each["location"]["x"], each["location"]["y"]), each.get("window", {})
        time = time + math.dist(at, to) * pace * factor("driving")
        arrivals.append(time)
        late, early = (
            (time - window.get("latest", math.inf)).clip(0),
            (window.get("earliest", 0) - time).clip(0),
        )
        by_the_hour = costs["driving_hour"] * math.dist(at, to) + costs["standing_hour"] * early
        cost = cost + (by_the_hour + costs["late_hour"] * late) / 60 + costs["late_parcel"] * (late > 1e-6)
        time, at = time + early + each.get("service", 0) * pace * factor("service"), to
    return arrivals[:-1], time, cost + costs["overtime_hour"] * (time - body["deadline"]).clip(0) / 60


def tiny_day(seed, **fields):
    rng = random.Random(seed)
    known = [
        parcel(f"p{number}", rng.uniform(-15, 15), rng.uniform(5, 25), service=rng.choice((3, 8)))
        | {
            "window": {
                "earliest": (opens := rng.randrange(0, 90, 10)),
                "latest": opens + rng.choice((20, 40)),
            }
        }
        for number in range(4)
    ]
    return state(known, deadline=150, max_overtime=300, costs=COSTS | LATENESS, **fields)


def cost_of_answer(body, answer, draws):
    parcels, back, total = {each["id"]: each for each in body["known"]}, 0, 0
    for trip in answer["routes"] + answer["plan"]:
        aboard = [parcels.pop(stop["id"]) for stop in trip["stops"]]
        _, back, cost = drawn(body, aboard, np.maximum(back, trip["depart_at"]), draws)
        total += cost.mean()
    return total + body["costs"]["missed_parcel"] * len(parcels)


@pytest.mark.slow
@planners
@pytest.mark.parametrize("fields", [{}, {"variation": VARIATION}], ids=["exact", "varying"])
def test_a_tiny_day_costs_about_as_little_as_any_order_and_start(policy, fields):
    draws, got, expected, best = 1500 if fields else 1, [], [], []
    for body in (tiny_day(seed, **fields) for seed in range(10)):
        answer = ask(body, policy)
        got.append(cost_of_answer(body, answer, draws))
        expected.append(answer["expected_cost"])
        ways = itertools.product(itertools.permutations(body["known"]), range(0, 70, 4))
        best.append(min(drawn(body, order, start, draws)[2].mean() for order, start in ways))
    assert sum(got) <= 1.01 * sum(best)
    assert max(np.divide(got, best)) <= 1.04
    assert sum(expected) == pytest.approx(sum(got), rel=0.02)


@pytest.mark.parametrize("policy", POLICIES)
def test_what_the_customer_is_told_comes_true(policy):
    checked = 0
    for body in (tiny_day(seed, variation=VARIATION) | {"now": 25, "deadline": 120} for seed in range(6)):
        parcels = {each["id"]: each for each in body["known"]}
        for route in ask(body, policy)["routes"]:
            aboard = [parcels[stop["id"]] for stop in route["stops"]]
            arrivals, back, _ = drawn(body, aboard, route["depart_at"], 40_000)
            for stop, each, arrival in zip(route["stops"], aboard, arrivals, strict=True):
                late, (low, high) = arrival - each["window"]["latest"], stop["arrive_between"]
                assert stop["on_time"] == pytest.approx((late <= 0).mean(), abs=0.03)
                assert stop["late_minutes"] == pytest.approx(late.clip(0).mean(), abs=0.6)
                assert ((low <= arrival) & (arrival <= high)).mean() == pytest.approx(0.8, abs=0.035)
                checked += 1
            low, high = route["return_between"]
            assert ((low <= back) & (back <= high)).mean() == pytest.approx(0.8, abs=0.035)
            assert route["overtime_minutes"] == pytest.approx((back - 120).clip(0).mean(), abs=0.8)
    assert checked >= 10


@pytest.mark.parametrize("policy", POLICIES)
def test_with_a_price_on_lateness_a_late_parcel_is_delivered_unless_its_window_is_strict(policy):
    known = [
        parcel("home", 30, window={"latest": 29}),
        parcel("shop", 31, window={"latest": 29, "strict": True}),
    ]
    answer = ask(state(known, costs={"missed_parcel": 40, "late_parcel": 5, "late_hour": 60}), policy)
    (stop,) = answer["routes"][0]["stops"]
    assert (stop["on_time"], stop["late_minutes"], stop["arrive_between"]) == (0, 1, [30, 30])
    assert (reasons(answer), answer["expected_cost"]) == (
        {"shop": "window_missed"},
        pytest.approx(40 + 5 + 1),
    )


@pytest.mark.parametrize("policy", POLICIES)
def test_overtime_has_a_limit(policy):
    body = state([parcel("a", 55), parcel("b", -61)], max_overtime=20)
    answer = ask(body | {"costs": {"missed_parcel": 40, "overtime_hour": 60}}, policy)
    assert (sent(answer), reasons(answer)) == (["a"], {"b": "too_far"})
    assert (answer["routes"][0]["overtime_minutes"], answer["expected_cost"]) == (10, pytest.approx(50))


@planners
def test_overtime_is_worked_only_if_it_pays(policy):
    body = state([parcel("a", 55)], max_overtime=20, costs={"missed_parcel": 40, "overtime_hour": 300})
    assert reasons(ask(body, policy)) == {"a": "not_worth_it"}


@planners
@pytest.mark.parametrize("costs", [{}, {"costs": {"missed_parcel": 40, "driving_hour": 20}}])
def test_with_no_price_on_lateness_time_is_kept_in_hand_where_that_is_cheap(policy, costs):
    """The way round that only just meets the window is a minute shorter."""
    durations = [[0, 20, 20], [21, 0, 10], [20, 10, 0]]
    known = [
        {"id": "any", "location": {"index": 1}},
        {"id": "due", "location": {"index": 2}, "window": {"latest": 30}},
    ]
    body = state(known, depot={"index": 0}, travel={"type": "matrix", "durations": durations}, **costs)
    first = [ask(body | more, policy)["routes"][0]["stops"][0]["id"] for more in ({}, {"variation": {}})]
    assert first == ["any", "due"]


@planners
def test_a_strict_window_is_kept_safer_than_one_that_only_costs_a_little(policy):
    def chance(strict):
        shop = parcel("shop", 20, window={"latest": 38, "strict": strict})
        known = [*cluster("near", 10, 3, service=5, window={"latest": 25}), shop]
        costs = {"missed_parcel": 100, "driving_hour": 20, "late_parcel": 2}
        (route,) = ask(state(known, deadline=300, costs=costs, variation={}), policy)["routes"]
        return next(stop["on_time"] for stop in route["stops"] if stop["id"] == "shop")

    assert chance(strict=True) > 0.93 > chance(strict=False)


@planners
def test_the_dearer_lateness_is_the_sooner_the_van_leaves(policy):
    def departure(price):
        body = state([parcel("a", 40, window={"earliest": 200, "latest": 215})], deadline=480, variation={})
        return ask(body | {"costs": COSTS | {"late_parcel": price}}, policy)["plan"][0]["depart_at"]

    assert departure(50) < departure(5) - 5


@planners
def test_long_standing_with_no_price_gets_a_warning(policy):
    known = [parcel("early", 12, window={"latest": 12}), parcel("late", 18, window={"earliest": 300})]
    body, costs = state(known, deadline=480), {"missed_parcel": 40, "driving_hour": 30}
    assert warned(ask(body | {"costs": costs}, policy)) == {"free_standing": ["1"]}
    assert warned(ask(body | {"costs": costs | {"standing_hour": 0}}, policy)) == {}


@pytest.mark.parametrize("policy", POLICIES)
def test_a_van_that_is_away_gets_no_route_and_is_expected_later_the_later_it_is(policy):
    def answer(due_back):
        vehicles = [{"id": "v", "available_at": due_back, "away": True}]
        return ask(state([parcel("a", 5)], now=100, deadline=400, vehicles=vehicles), policy)

    assert [answer(time)["next_decision_at"] for time in (120, 100, 60)] == [120, 110, 140]
    assert (warned(answer(120)), warned(answer(60))) == ({}, {"vehicle_overdue": ["v"]})
    assert reasons(answer(60)) == {"a": "no_vehicle"}


@pytest.mark.parametrize("policy", POLICIES)
def test_an_overdue_van_may_be_back_at_any_moment_so_nothing_is_proven_by_the_guess(policy):
    vehicles = [{"id": "v", "available_at": -60, "away": True}]
    assert reasons(ask(state([parcel("a", 45)], vehicles=vehicles), policy)) == {"a": "no_vehicle"}


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("count", [3, 6, 20])
def test_doors_along_one_road_are_served_on_the_way_out(policy, count):
    known = [parcel(f"{(7 * number) % 23:02}", 3 * number, service=2) for number in range(1, count + 1)]
    (route,) = ask(state(known, deadline=480), policy)["routes"]
    assert [stop["id"] for stop in route["stops"]] == [each["id"] for each in known]
