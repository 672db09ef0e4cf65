"""The two policies that minimise cost and carry a plan, on cases with a plain right answer."""

import random

import pytest

from tests.solver.oracle import assert_sound
from tests.solver.states import (
    ask,
    cluster,
    normal,
    parcel,
    random_state,
    reasons,
    scattered,
    sent,
    state,
    warned,
    with_rules,
)

pytestmark = pytest.mark.parametrize("policy", ["lookahead", "oprd-pe"])


def test_a_dearer_trip_makes_the_van_wait_for_the_next_truck(policy):
    """East now and west later is no more driving than both at once, and is done sooner."""
    west = [parcel(f"west{n}", -20 - n, release=normal(60, 3), shipment="t") for n in range(3)]
    body = state([parcel(f"east{n}", 20 + n) for n in range(3)], west, deadline=400)
    cheap, dear = (
        ask(body | {"costs": {"missed_parcel": 40, "driving_hour": 0.01, "trip": trip}}, policy)
        for trip in (0, 30)
    )
    assert sent(dear) == []
    assert dear["expected_cost"] == pytest.approx(30, abs=0.1)
    assert [(trip["waits_for"], len(trip["stops"])) for trip in dear["plan"]] == [(["t"], 6)]
    assert sent(cheap) == ["east0", "east1", "east2"]


def test_a_parcel_worth_less_than_its_drive_is_held_only_when_costs_say_so(policy):
    body = state([parcel("near", 5), parcel("far", -90, value=0.01)], deadline=400)
    assert sent(ask(body, policy)) == ["far", "near"]
    priced = ask(body | {"costs": {"missed_parcel": 40, "driving_hour": 30}}, policy)
    assert (sent(priced), reasons(priced), warned(priced)) == (["near"], {"far": "not_worth_it"}, {})
    assert priced["expected_cost"] == pytest.approx(0.4 + 5)


def test_a_far_street_that_is_worth_a_trip_only_as_a_whole_gets_one(policy):
    body = state([parcel("near", 2), *cluster("far", 100, 30)], deadline=400)
    body |= {
        "costs": {"missed_parcel": 10, "driving_hour": 60},
        "previous_plan": [{"vehicle": "1", "stops": [{"id": "near"}]}],
    }
    assert len(sent(ask(body, policy))) == 31


def test_the_price_of_standing_splits_a_trip(policy):
    known = [parcel("early", 30, window={"latest": 35}), parcel("late", 30, window={"earliest": 200})]
    prices = {"missed_parcel": 100, "driving_hour": 20}
    free, dear = (
        ask(state(known, deadline=400, costs=prices | {"standing_hour": rate}), policy) for rate in (0, 20)
    )
    assert sum(trip["standing_minutes"] for trip in free["routes"] + free["plan"]) > 160
    assert (sent(dear), dear["plan"][0]["depart_at"], dear["expected_cost"]) == (
        ["early"],
        170,
        pytest.approx(40),
    )


def test_a_stale_foreign_or_infeasible_plan_still_gives_legal_routes(policy, seeds):
    for seed in seeds(60):
        body, rng = random_state(seed, known=8, inbound=6, vans=1 + seed % 3), random.Random(seed)
        body = with_rules(body, seed) if seed % 2 else body
        body["previous_plan"] = [
            {
                "vehicle": f"van{rng.randrange(4)}",
                "depart_at": -5,
                "stops": [{"id": rng.randrange(20)} for _ in range(rng.randrange(12))],
            }
            for _ in range(rng.randrange(8))
        ]
        assert_sound(body, ask(body, policy, effort=0.05))


def test_of_two_equal_vans_each_keeps_the_trip_that_the_last_plan_gave_it(policy):
    known = cluster("east", 30, 4) + cluster("west", -30, 4)
    inbound = [parcel(name, x, release=normal(40, 2), shipment="t") for name, x in (("e", 31), ("w", -31))]
    body = state(known, inbound, deadline=140, vehicles=[{"id": "A"}, {"id": "B"}])

    def drivers(plan):
        return {stop["id"]: trip["vehicle"] for trip in plan for stop in trip["stops"]}

    plan = ask(body, policy)["plan"]
    swapped = [trip | {"vehicle": {"A": "B", "B": "A"}[trip["vehicle"]]} for trip in plan]
    for seed, previous in enumerate([plan, swapped] * 3):
        assert drivers(
            ask(body | {"now": 0.5, "previous_plan": previous}, policy, seed=seed)["plan"]
        ) == drivers(previous)


def test_a_carried_plan_is_never_made_worse(policy):
    body = state(
        scattered(60, 1, window={"earliest": 100}),
        deadline=500,
        costs={"missed_parcel": 99, "driving_hour": 60},
    )
    good = ask(body, policy)
    assert (
        ask(body | {"previous_plan": good["plan"]}, policy, effort=0.001)["expected_cost"]
        <= good["expected_cost"] + 1e-6
    )
    assert ask(body, policy, effort=0.001)["expected_cost"] > good["expected_cost"] + 1
