"""Parking, measures, skills and breaks, under every policy."""

import pytest

import solver
from solver.policies import POLICIES
from tests.simulator.playing import day_of, play
from tests.solver.oracle import assert_driven_as_told, assert_sound
from tests.solver.states import (
    DAY_RULES,
    DOUBTS,
    FLEET_RULES,
    ask,
    mixed_state,
    parcel,
    random_state,
    reasons,
    sent,
    state,
    warned,
    with_rules,
)

pytestmark = pytest.mark.parametrize("policy", POLICIES)

LUNCH = {"earliest": 30, "latest": 50, "duration": 20}


def test_routes_are_feasible_and_no_parcel_is_lost_with_all_rules_mixed(policy, seeds):
    for seed in seeds(120):
        body = with_rules(random_state(seed, known=1 + seed % 9, inbound=seed % 5, vans=1 + seed % 3), seed)
        assert_sound(body, ask(body, policy, effort=0.05, backend="mip" if seed % 20 == 0 else "auto"))


def test_so_are_the_fallbacks(policy, seeds):
    for seed in seeds(60):
        shape = {"known": 12, "vans": 1 + seed % 3}
        body = mixed_state(seed, FLEET_RULES + DAY_RULES + DOUBTS, **shape)
        body = body if seed < 40 else with_rules(random_state(seed, **shape), seed)
        request = solver.DecisionRequest.model_validate(body | {"policy": policy})
        assert_sound(body, solver.fallback_decision(request).model_dump(mode="json"))


def test_a_whole_day_keeps_the_rules_and_its_cost_is_the_sum_of_its_parts(policy, seeds):
    for seed in seeds(20):
        body = with_rules(random_state(seed, known=5, inbound=7, vans=1 + seed % 3, certain=True), seed)
        body["costs"] = {"missed_parcel": 17, "driving_hour": 24, "standing_hour": 6, "trip": 1.5}
        run = play(day_of(body), policy).runs[0].model_dump()
        parcels = {each["id"]: each for each in body["known"] + body["inbound"]}
        assert_driven_as_told(body, parcels, run["trips"])
        spent = sum(
            0.4 * trip["driving_minutes"] + 0.1 * trip["standing_minutes"] + 1.5 for trip in run["trips"]
        )
        assert run["cost"] == pytest.approx(
            spent + 17 * sum(parcels[id].get("value", 1) for id in run["unserved"])
        )


def test_twelve_flats_are_parked_for_once(policy):
    (route,) = ask(
        state([parcel(f"flat{n}", 10, parking=5, service=1) for n in range(12)], deadline=37), policy
    )["routes"]
    assert (len(route["stops"]), route["return_at"]) == (12, 10 + 5 + 12 + 10)


def test_each_measure_limits_the_load_and_one_that_is_not_named_does_not(policy):
    known = [
        parcel("feathers", 40, size={"litres": 90}),
        parcel("lead", 40, size={"kg": 90}),
        parcel("letter", 40),
    ]
    known += [parcel("sofa", 40, size={"kg": 1, "litres": 101})]
    answer = ask(state(known, vehicles=[{"id": "v", "capacity": {"kg": 90, "litres": 100}}]), policy)
    assert (sent(answer), reasons(answer)) == (["feathers", "lead", "letter"], {"sofa": "too_big"})


def test_a_parcel_rides_only_with_a_van_that_has_all_it_needs(policy):
    known = [
        parcel("ice", 40, needs=["fridge"]),
        parcel("odd", 40, needs=["fridge", "centre"]),
        parcel("loaded", -40, needs=["b"]),
    ]
    vehicles = [{"id": "a", "skills": ["fridge"]}, {"id": "b", "skills": ["b", "centre"]}]
    answer = ask(state(known, vehicles=vehicles), policy)
    assert [(route["vehicle"], route["stops"][0]["id"]) for route in answer["routes"]] == [
        ("a", "ice"),
        ("b", "loaded"),
    ]
    assert reasons(answer) == {"odd": "no_skill"}


def test_a_trip_that_outlasts_the_breaks_window_holds_the_break(policy):
    answer = ask(
        state([parcel("a", 40, service=2)], deadline=102, vehicles=[{"id": "v", "break": LUNCH}]), policy
    )
    (route,) = answer["routes"]
    assert (route["break"], route["return_at"]) == ({"after": "a", "start_at": 42, "end_at": 62}, 102)


def test_a_trip_that_is_back_in_time_leaves_the_break_for_the_depot(policy):
    (route,) = ask(state([parcel("a", 25)], deadline=50, vehicles=[{"id": "v", "break": LUNCH}]), policy)[
        "routes"
    ]
    assert route["break"] is None


@pytest.mark.parametrize(
    ("now", "available_at", "free_at", "warns"),
    [(55, 10, 55, False), (55, 45, 65, False), (60, 58, 78, True), (60, None, 80, True)],
)
def test_time_at_the_depot_counts_as_the_break(policy, now, available_at, free_at, warns):
    van = {"id": "v", "break": LUNCH, "available_at": available_at}
    answer = ask(state([parcel("a", 5)], now=now, vehicles=[van]), policy)
    assert (now if answer["routes"] else answer["next_decision_at"]) == free_at
    assert warned(answer) == ({"break_missed": ["v"]} if warns else {})


def test_a_policy_that_ignores_costs_says_so_and_names_one_that_does_not(policy):
    answer = ask(state([parcel("a", 30)], costs={"missed_parcel": 50, "driving_hour": 10, "trip": 2}), policy)
    assert answer["expected_cost"] == pytest.approx(12)
    named = [
        "lookahead" in warning["message"]
        for warning in answer["warnings"]
        if warning["code"] == "outside_model"
    ]
    assert named == ([] if policy in ("lookahead", "oprd-pe") else [True])
    assert (answer["plan"] is None) == bool(named)
