"""Wages, the parcels' wait, distance and couriers. The small days' oracle has them mixed with all other
rules."""

import random

import pytest

from solver.policies import PLANNERS, POLICIES
from tests.solver.oracle import assert_sound, assert_tells_one_story
from tests.solver.states import (
    ask,
    fixed,
    matrix_state,
    parcel,
    random_state,
    reasons,
    sent,
    state,
    with_rules,
)

COSTS = {"missed_parcel": 200, "driving_hour": 6}
planners = pytest.mark.parametrize("policy", PLANNERS)
every_policy = pytest.mark.parametrize("policy", POLICIES)


@planners
def test_a_driver_starts_as_late_as_leaves_the_last_return_alone(policy):
    body = state(
        [parcel("a", 10, window={"latest": 150})], [parcel("b", -10, release=fixed(200))], deadline=300
    )
    answer = ask(body | {"costs": COSTS | {"duty_hour": 3}}, policy, margin=0)
    assert [trip["depart_at"] for trip in answer["plan"]] == pytest.approx([140, 200])
    assert answer["expected_cost"] == pytest.approx(4 + 3 * 80 / 60)


@planners
@pytest.mark.parametrize(("since", "goes", "cost"), [(-5, "out", 2 + 12.5), (-90, "fresh", 2 + 10 + 8)])
def test_a_driver_who_has_been_out_is_paid_on_only_for_another_trip(policy, since, goes, cost):
    vehicles = [{"id": "out", "on_duty": True, "available_at": since}, {"id": "fresh", "costs": {"day": 8}}]
    answer = ask(state([parcel("a", 10)], vehicles=vehicles, costs=COSTS | {"duty_hour": 30}), policy)
    assert (answer["routes"][0]["vehicle"], answer["expected_cost"]) == (goes, pytest.approx(cost))


@planners
@pytest.mark.parametrize(("price", "action", "cost"), [(1, "wait", 4 + 1), (9, "dispatch", 8)])
def test_a_price_on_the_parcels_wait_sends_the_van_sooner(policy, price, action, cost):
    body = state([parcel("a", 20)], [parcel("b", 20, release=fixed(60))], deadline=200)
    answer = ask(body | {"costs": COSTS | {"held_hour": price}}, policy)
    assert (answer["action"], answer["expected_cost"]) == (action, pytest.approx(cost))


@planners
def test_a_price_on_distance_takes_the_shorter_road_and_not_the_quicker(policy):
    body = matrix_state([[0, 10, 11], [11, 0, 10], [10, 11, 0]], costs=COSTS | {"km": 1})
    body["travel"]["distances"] = [[0, 9000, 5000], [5000, 0, 9000], [9000, 5000, 0]]
    answer = ask(body, policy)
    assert (answer["routes"][0]["distance_km"], answer["expected_cost"]) == (15, pytest.approx(15 + 3.3))


@every_policy
def test_distance_on_a_map_is_priced_as_it_is_reported(policy):
    known = [{"id": number, "location": {"lat": 52 + number / 100, "lon": 5}} for number in range(1, 9)]
    answer = ask(state(known, depot={"lat": 52, "lon": 5}, costs={"missed_parcel": 50, "km": 0.5}), policy)
    assert answer["expected_cost"] == pytest.approx(0.5 * answer["routes"][0]["distance_km"])


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"costs": COSTS | {"km": 1}}, "costs.km"),
        ({"costs": COSTS, "vehicles": [{"id": "v", "costs": {"km": 1}}]}, r"vehicles\[0\].costs.km"),
        *(
            ({"costs": COSTS | {name: -1}}, f"costs.{name}")
            for name in ("km", "duty_hour", "held_hour", "change")
        ),
        ({"costs": COSTS | {"currency": "pounds sterling"}}, "costs.currency"),
        ({"travel": {"type": "matrix", "durations": [[0, 1], [1, 0]], "distances": [[0]]}}, "distances"),
        (
            {"travel": {"type": "matrix", "durations": [[0, 1], [1, 0]], "distances": [[0, 1], [None, 0]]}},
            r"distances\[1\]\[0\]",
        ),
    ],
)
def test_a_price_that_cannot_be_is_refused_by_name(fields, named):
    with pytest.raises(ValueError, match=named):
        ask(matrix_state([[0, 1], [1, 0]]) | fields)


@every_policy
def test_a_courier_ends_at_the_last_stop_and_takes_no_pickup(policy):
    known = [parcel("a", 40), parcel("b", 90, service=3), parcel("return", 5, pickup=True)]
    answer = ask(state(known, vehicles=[{"id": "bike", "one_way": True}]), policy)
    (route,) = answer["routes"]
    assert (route["return_at"], route["driving_minutes"], answer["next_decision_at"]) == (93, 90, None)
    assert reasons(answer) == {"return": "no_skill"}


@every_policy
def test_a_courier_makes_one_trip(policy):
    body = state([parcel("a", 5), parcel("b", 6)], vehicles=[{"id": "bike", "one_way": True, "capacity": 1}])
    answer = ask(body, policy)
    assert (len(sent(answer)), answer["expected_deliveries"], answer["next_decision_at"]) == (1, 1, None)
    body["vehicles"][0]["on_duty"] = True
    assert set(reasons(ask(body, policy)).values()) == {"no_vehicle"}


@every_policy
def test_larger_days_with_all_of_these_are_sound_and_cost_what_they_say(policy, seeds):
    for seed in seeds(24):
        rng = random.Random(seed)
        body = with_rules(random_state(seed, known=12, inbound=seed % 2 * 6, vans=3, certain=True), seed)
        body["travel"]["distances"] = [
            [rng.randint(1, 9) * 1000 * bool(each) for each in row] for row in body["travel"]["durations"]
        ]
        body["costs"] = {"missed_parcel": 60, "duty_hour": 20, "held_hour": seed % 3, "km": 0.3}
        body["costs"] |= {"late_hour": 20} if seed % 4 == 0 else {}
        body["vehicles"][0] |= {"one_way": True}
        body["vehicles"][1] |= {"on_duty": True, "available_at": -8}
        answer = ask(body, policy, effort=0.2)
        assert_sound(body, answer)
        assert_tells_one_story(body, answer)
