"""Every answer says in words who goes, who waits and for what, and when to ask again."""

import re

import pytest

import solver
from solver.policies import POLICIES
from tests.solver.states import ask, cluster, fixed, normal, parcel, random_state, scattered, state, warned

TRUCKS = [
    *cluster("e", 31, 3, shipment="east", release=normal(18, 1)),
    parcel("w", -45, shipment="west", release=fixed(99)),
]


@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf", "lookahead", "oprd-pe"])
def test_a_wait_names_its_truck(policy):
    answer = ask(state([parcel("a", 30)], TRUCKS), policy)
    assert answer["summary"] == "Van 1 should wait for east; ask again at minute 10."


def test_one_van_goes_while_another_waits():
    urgent = parcel("a", -40, window={"latest": 41}, vehicle="Ada")
    body = state([urgent], TRUCKS[:3], vehicles=[{"id": "Ada"}, {"id": "Bo"}])
    assert ask(body, "lookahead")["summary"] == (
        "Send Ada now with this parcel. Bo should wait for east; ask again at minute 10."
    )


@pytest.mark.parametrize(
    ("fields", "summary"),
    [
        ({}, "Send Van 1 now with this parcel. No parcel is left to plan."),
        ({"deadline": 5}, "Nothing more can be delivered today."),
        (
            {"vehicles": [{"id": "7", "available_at": 12.5}]},
            "Wait for Van 7, which is due back at minute 12.5; ask again at minute 12.5.",
        ),
        ({"departures": [30], "inbound": TRUCKS}, "Send nothing for now; ask again at minute 30."),
        (
            {"known": [], "inbound": [parcel("b", 1, release=fixed(40))]},
            "Van 1 should wait for parcel b; ask",
        ),
    ],
    ids=["all sent", "too late", "no van", "no departure", "no truck"],
)
def test_a_policy_with_no_plan_says_why_too(fields, summary):
    assert ask(state([parcel("a", 10)]) | fields, "myopic-heuristic")["summary"].startswith(summary)


def test_a_timestamp_is_told_on_the_callers_clock_with_its_date_if_that_is_another():
    body = state([parcel("a", 10)], now="2026-05-04T23:40:00-04:00", deadline="2026-05-05T12:00:00Z")
    assert ask(body | {"departures": ["2026-05-05T04:15:00Z"]}, "lookahead")["summary"] == (
        "Next, Van 1 should leave at about 00:15 on 2026-05-05 with 1 parcel; "
        "ask again at 00:15 on 2026-05-05."
    )


@pytest.mark.parametrize("policy", POLICIES)
def test_a_summary_agrees_with_its_answer(policy):
    for seed in range(8):
        answer = ask(random_state(seed, vans=2), policy, effort=0.05, scenarios=3)
        going = re.match(r"Send (.*) now with", answer["summary"])
        assert (going[1].split(" and ") if going else []) == [route["vehicle"] for route in answer["routes"]]
        again = re.search(r"sk again at minute ([\d.]+)\.$", answer["summary"])
        assert (again and float(again[1])) == pytest.approx(answer["next_decision_at"], abs=0.051)


def test_a_search_that_the_clock_ends_says_so(monkeypatch):
    body = state(scattered(30, seed=1))
    assert "cut_short" not in warned(ask(body, "lookahead", effort=0.01))
    monkeypatch.setattr("solver.base.clock.Clock.remaining_seconds", lambda _: 0.0)
    answer = ask(body, "lookahead")
    assert (answer["solver"]["status"], list(warned(answer))) == ("time_limit", ["cut_short"])


def test_a_fallback_has_a_summary():
    request = solver.DecisionRequest.model_validate(state(cluster("a", 5, 2)))
    assert solver.fallback_decision(request).summary.startswith("Send Van 1 now with these 2 parcels.")
