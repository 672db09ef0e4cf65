"""Steadiness, locks, promises and what a depot pays, all at once with every other rule and doubt."""

import random

import pytest

from solver.policies import POLICIES
from tests.solver.states import DAY_RULES, DOUBTS, FLEET_RULES, ask, mixed_state, reasons, sent


def mixed_day(seed):
    rng = random.Random(seed)
    body = mixed_state(
        seed, FLEET_RULES + DAY_RULES + DOUBTS, known=2 + seed % 7, inbound=seed % 3, vans=1 + seed % 3
    )
    body["slot_minutes"] = rng.choice((5, 20))
    if rng.random() < 0.7:
        prices = {"change": rng.choice((0, 2)), "duty_hour": 20, "held_hour": 3, "standing_hour": 15}
        body["costs"] = (
            {"missed_parcel": 60} | body.get("costs", {}) | dict(rng.sample(sorted(prices.items()), 2))
        )
    for vehicle in body["vehicles"]:
        vehicle |= {"one_way": rng.random() < 0.2, "on_duty": rng.random() < 0.2}
    for parcel in body["known"] + body["inbound"]:
        if rng.random() < 0.15:
            parcel["vehicle"] = rng.choice(body["vehicles"])["id"]
        if rng.random() < 0.3:
            earliest = rng.randint(-30, 120)
            parcel["promise"] = {"earliest": earliest, "latest": earliest + 15}
    return body


def assert_no_parcel_is_lost(body, answer):
    assert sorted(sent(answer) + list(reasons(answer))) == sorted(each["id"] for each in body["known"])
    assert answer["next_decision_at"] is None or answer["next_decision_at"] > body["now"]
    assert answer["next_decision_at"] is not None or "later_trip" not in reasons(answer).values()


@pytest.mark.parametrize("policy", POLICIES)
def test_an_answer_can_be_sent_back_and_locked_whatever_else_the_day_has(policy, seeds):
    for seed in seeds(50):
        body = mixed_day(seed)
        assert_no_parcel_is_lost(body, first := ask(body, policy, effort=0.05))
        trips = first["routes"] + (first["plan"] or [])
        for fields in ({"now": 0.25}, {"now": 9, "locked": trips[-1:]}, {"locked": first["routes"]}):
            again = body | fields | {"previous_plan": trips}
            assert_no_parcel_is_lost(again, answer := ask(again, policy, effort=0.05))
        assert "lock_breaks_limit" not in [each["code"] for each in answer["warnings"]]
        assert set(sent(first)) <= set(sent(answer))
