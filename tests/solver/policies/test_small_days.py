"""Days that a dispatcher can work out in their head. `benchmarks.small_days` runs many more of them."""

import copy
import random
from datetime import datetime, timedelta, timezone

import pytest

from solver.policies import PLANNERS, POLICIES
from solver.routing.exact import small_day as exhaustive
from tests.solver.oracle import assert_sound, assert_tells_one_story
from tests.solver.small_days import ROUNDING, achieved, requests_and_answers, small_day
from tests.solver.states import (
    DAY_RULES,
    DOUBTS,
    FLEET_RULES,
    ask,
    mixed_state,
    normal,
    parcel,
    reasons,
    scattered,
    state,
)
from tests.solver.whole_day_oracle import least_cost


def test_following_lookahead_costs_the_least_possible(seeds):
    days = [small_day(seed) for seed in seeds(120)]
    assert [achieved(day) for day in days] == pytest.approx([least_cost(day) for day in days], abs=ROUNDING)


@pytest.mark.parametrize(("counts", "days"), [((2, 5), 140), ((6, 7), 40)])
def test_the_search_that_plans_larger_days_nearly_always_finds_that_least_too(
    monkeypatch, seeds, counts, days
):
    monkeypatch.setattr(exhaustive, "MAX_SHIFTS", 0)
    days = [small_day(200 + seed, counts) for seed in seeds(days)]
    assert sum(achieved(day) > least_cost(day) + ROUNDING for day in days) <= 1


def relaxed(day, rng):
    """With one limit widened or gone."""
    day = copy.deepcopy(day)
    windows = [each["window"] for each in day["known"] + day["inbound"] if "window" in each]
    limits = [
        (day, "departures"),
        *((each, end) for each in windows for end in ("earliest", "latest", "strict")),
    ]
    limits += [(van, name) for van in day["vehicles"] for name in ("capacity", "max_trip", "deadline")]
    owner, name = rng.choice([(owner, name) for owner, name in limits if name in owner] or [({"": 0}, "")])
    del owner[name]
    return day | {"deadline": day["deadline"] + rng.choice((0, 15))}


def with_an_idle_van(day, rng):
    return day | {"vehicles": [*day["vehicles"], {"id": "spare", "capacity": rng.randint(1, 4)}]}


def renamed(day, rng):
    names = iter(rng.sample(range(100), 5))
    return day | {
        key: [each | {"id": f"p{next(names)}"} for each in day[key]] for key in ("known", "inbound")
    }


@pytest.mark.parametrize("change", [relaxed, with_an_idle_van, renamed])
def test_a_change_that_takes_no_choice_away_never_makes_the_day_dearer(change, seeds):
    for seed in seeds(50):
        day = small_day(seed := seed + 400)
        assert achieved(change(day, random.Random(seed))) <= achieved(day) + ROUNDING


def stamped(part, write, key=None):
    """With each time as a timestamp."""
    if isinstance(part, dict):
        return {name: stamped(each, write, name) for name, each in part.items()}
    if isinstance(part, list):
        return [stamped(each, write, key) for each in part]
    times = ("now", "deadline", "earliest", "latest", "at", "available_at", "departures", "arrival")
    return write(part) if key in times else part


def test_a_time_means_the_same_at_any_offset(seeds):
    origin = datetime.fromisoformat("2026-06-01T08:00:00+02:00")
    for seed in seeds(40):
        day, rng = small_day(seed), random.Random(seed)
        if seed % 2:
            day["past_days"] = [{"parcels": [{"location": {"index": 1}, "arrival": 30 - 24 * 60}]}]

        def anywhere(minutes, rng=rng):
            zone = timezone(timedelta(minutes=rng.choice((0, 60, 120, 180, -330))))
            return (origin + timedelta(minutes=minutes)).astimezone(zone).isoformat()

        local = stamped(day, lambda minutes: (origin + timedelta(minutes=minutes)).isoformat())
        first, second = (
            ask(body, "lookahead") for body in (local, stamped(day, anywhere) | {"now": local["now"]})
        )
        assert first | {"solver": None} == second | {"solver": None}


@pytest.mark.parametrize("policy", POLICIES)
def test_every_answer_tells_one_story(policy, seeds):
    for seed in seeds(60):
        day = small_day(seed) | {"options": {"margin": (0, 1, 5)[seed % 3]}}
        for body, answer in requests_and_answers(day, policy):
            assert_sound(body, answer)
            assert_tells_one_story(body, answer)
        body = mixed_state(
            seed, FLEET_RULES + DAY_RULES + DOUBTS, known=seed % 5, inbound=seed % 4, vans=1 + seed % 3
        )
        assert_tells_one_story(body, ask(body, policy))


@pytest.mark.parametrize("policy", PLANNERS)
def test_a_van_waits_for_the_last_departure_rather_than_at_the_door(policy):
    body = state([parcel("a", 10, window={"earliest": 130})], deadline=200, departures=[0, 120])
    answer = ask(body | {"costs": {"missed_parcel": 90, "driving_hour": 30, "standing_hour": 15}}, policy)
    assert (answer["action"], answer["next_decision_at"], answer["expected_cost"]) == ("wait", 120, 10)


@pytest.mark.parametrize("seed", range(4))
def test_with_free_driving_no_parcel_is_dropped_for_a_lateness_that_costs_less(seed):
    known = scattered(14, seed, window={"latest": 5}, service=2)
    answer = ask(
        state(known, deadline=400, costs={"missed_parcel": 200, "late_hour": 30}), "lookahead", seed=seed
    )
    assert answer["expected_deliveries"] == 14


@pytest.mark.parametrize("policy", POLICIES)
def test_a_van_that_is_back_within_the_margin_of_a_departure_is_asked_about(policy):
    body = state([parcel("a", 9)], now=20, departures=[20], vehicles=[{"id": "v", "available_at": 23}])
    answer = ask(body, policy, margin=4)
    assert (answer["next_decision_at"], answer["expected_deliveries"]) == (23, 1)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_parcel_that_cannot_leave_at_the_last_departure_is_not_kept_for_later(policy):
    vehicles = [{"id": "v", "break": {"earliest": 4, "latest": 4, "duration": 20}}]
    answer = ask(state([parcel("a", 25)], departures=[0], vehicles=vehicles), policy)
    assert (reasons(answer), answer["next_decision_at"]) == ({"a": "no_time"}, None)


@pytest.mark.parametrize("seed", range(6))
def test_a_parcel_on_its_way_that_is_not_worth_its_trip_is_not_expected(seed):
    body = state(
        [], [parcel("a", 21, release=normal(15, 6))], costs={"missed_parcel": 20, "driving_hour": 30}
    )
    answer = ask(body, "lookahead", seed=seed)
    assert (answer["plan"], answer["expected_deliveries"], answer["expected_cost"]) == ([], 0, 20)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_parcel_that_will_go_late_is_expected_at_the_price_of_that(policy):
    known = [parcel("a", 12, window={"latest": 15}), parcel("b", -15, window={"latest": 34})]
    body = state(known, costs={"missed_parcel": 100, "late_hour": 60}, vehicles=[{"id": "v", "capacity": 1}])
    answer = ask(body, policy)
    assert (answer["expected_deliveries"], answer["expected_cost"]) == (2, pytest.approx(5))


@pytest.mark.parametrize("policy", PLANNERS)
def test_a_van_of_short_range_that_is_told_when_to_leave_does_leave_then(policy):
    known = [
        parcel("first", 10, window={"earliest": 12, "latest": 12}),
        parcel("then", 10, window={"earliest": 40}),
    ]
    body = state(
        known,
        costs={"missed_parcel": 200, "late_hour": 60, "trip": 50},
        vehicles=[{"id": "v", "max_trip": 45, "deadline": 51}],
    )
    first = ask(body, policy, margin=0, max_wait=60)
    assert first["next_decision_at"] == 5
    assert len(ask(body | {"now": first["next_decision_at"]}, policy, margin=0)["routes"]) == 1
