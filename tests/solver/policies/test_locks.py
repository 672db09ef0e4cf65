"""What the dispatcher has fixed: locked trips, and parcels that have their van."""

import random
from itertools import pairwise

import pytest

import solver
from solver.policies import POLICIES
from tests.solver.small_days import ROUNDING, small_day
from tests.solver.states import (
    DAY_RULES,
    DOUBTS,
    FLEET_RULES,
    ask,
    fixed,
    matrix_state,
    mixed_state,
    normal,
    parcel,
    reasons,
    scattered,
    sent,
    state,
)
from tests.solver.whole_day_oracle import least_cost

every_policy = pytest.mark.parametrize("policy", POLICIES)
COSTS = {"missed_parcel": 100, "driving_hour": 60}
TWO_VANS = [{"id": "A"}, {"id": "B"}]


def lock(vehicle, *ids, **fields):
    return {"vehicle": vehicle, "stops": [{"id": id} for id in ids]} | fields


def loads(trips):
    return [(trip["vehicle"], [stop["id"] for stop in trip["stops"]], trip["locked"]) for trip in trips or ()]


def broken(answer):
    return [
        (each["message"], each["ids"]) for each in answer["warnings"] if each["code"] == "lock_breaks_limit"
    ]


@every_policy
def test_a_locked_trip_goes_as_it_is_and_two_calls_show_what_that_costs(policy):
    body = state(
        [parcel("a", 10), parcel("b", 20), parcel("c", 30)], vehicles=TWO_VANS, deadline=200, costs=COSTS
    )
    free, answer = ask(body, policy), ask(body | {"locked": [lock("B", "b", "a", "c")]}, policy)
    assert loads(answer["routes"]) == [("B", ["b", "a", "c"], True)]
    assert (answer["action"], answer["expected_deliveries"], broken(answer)) == ("dispatch", 3, [])
    assert answer["expected_cost"] - free["expected_cost"] == pytest.approx(20)


@every_policy
def test_with_reorder_the_service_chooses_the_order(policy):
    known = [parcel("far", 30), parcel("near", 10), parcel("urgent", 20, 1, window={"latest": 21})]
    answer = ask(state(known, locked=[lock("1", "far", "near", "urgent", reorder=True)]), policy)
    assert (answer["routes"][0]["return_at"], broken(answer)) == (pytest.approx(60, abs=0.2), [])


@every_policy
def test_a_locked_van_makes_no_other_trip_first_and_the_day_is_planned_around_it(policy):
    body = state([parcel("a", 5), parcel("other", -5)], [parcel("b", 6, release=fixed(30), shipment="t")])
    answer = ask(body | {"locked": [lock("1", "a", "b")]}, policy)
    assert (answer["action"], answer["next_decision_at"], answer["expected_deliveries"]) == ("wait", 10, 3)
    assert loads(answer["plan"])[0] == ("1", ["a", "b"], True)
    assert (answer["plan"][0]["depart_at"], answer["plan"][0]["waits_for"]) == (30, ["t"])
    assert reasons(answer)["a"] == "later_trip"


@every_policy
def test_a_vans_locked_trips_follow_each_other_and_none_starts_before_its_time(policy):
    body = state(
        [parcel("a", 5), parcel("b", 8)],
        loading_time=2,
        locked=[lock("1", "a", not_before=20), lock("1", "b")],
    )
    answer = ask(body, policy)
    assert [trip["depart_at"] for trip in answer["plan"]] == [22, 34]
    assert (answer["routes"], answer["next_decision_at"]) == ([], 20)
    assert sent(ask(body | {"now": 20}, policy)) == ["a"]


def test_a_locked_trip_waits_for_the_next_departure():
    answer = ask(state([parcel("a", 5)], departures=[-30, 25], locked=[lock("1", "a")]))
    assert (answer["plan"][0]["depart_at"], answer["next_decision_at"], broken(answer)) == (25, 25, [])


@every_policy
@pytest.mark.parametrize(
    ("limit", "of_parcel", "of_van"),
    [
        ("capacity", {"size": 3}, {"capacity": 3}),
        ("needs", {"needs": ["fridge"]}, {}),
        ("vehicle is another", {"vehicle": "B"}, {}),
        ("window", {"window": {"latest": 15}}, {}),
        ("deadline", {}, {"deadline": 30}),
        ("max_trip", {}, {"max_trip": 30}),
        ("break", {}, {"break": {"earliest": 2, "latest": 3, "duration": 10}}),
        ("one_way", {"pickup": True}, {"one_way": True}),
    ],
)
def test_a_locked_trip_that_breaks_a_limit_goes_with_a_warning(policy, limit, of_parcel, of_van):
    body = state(
        [parcel("a", 10), parcel("b", 20, **of_parcel)], vehicles=[{"id": "A"} | of_van, {"id": "B"}]
    )
    answer = ask(body | {"locked": [lock("A", "a", "b")]}, policy)
    ((message, ids),) = broken(answer)
    assert (loads(answer["routes"]), ids) == ([("A", ["a", "b"], True)], ["b"])
    assert limit in message


def test_a_locked_trip_goes_after_the_last_departure():
    answer = ask(state([parcel("a", 5)], departures=[-30], locked=[lock("1", "a")]))
    assert (sent(answer), "departures" in broken(answer)[0][0]) == (["a"], True)


def test_a_locked_parcel_with_no_road_is_held_and_the_others_go():
    answer = ask(matrix_state([[0, 5, None], [5, 0, None], [None, None, 0]], locked=[lock("1", "2", "1")]))
    assert (sent(answer), reasons(answer), broken(answer)[0][1]) == (["1"], {"2": "no_road"}, ["2"])


@every_policy
def test_parcels_and_vans_that_have_gone_are_skipped(policy):
    locked = [lock("sold", "a"), lock("1", "delivered"), lock("1", "cancelled", "b")]
    answer = ask(state([parcel("a", 5), parcel("b", 8)], locked=locked), policy)
    assert (loads(answer["routes"]), answer["expected_deliveries"]) == ([("1", ["b"], True)], 2)


def test_a_trip_of_an_answer_may_be_locked_as_it_came():
    body = state(scattered(6, 1), [parcel("late", 3, release=normal(60, 5))], deadline=300, slot_minutes=60)
    body["vehicles"] = [{"id": "A", "capacity": 4, "break": {"earliest": 20, "latest": 90, "duration": 10}}]
    first = ask(body, "lookahead")
    trips = first["routes"] + first["plan"]
    again = ask(body | {"locked": trips}, "lookahead")
    assert loads(again["routes"] + again["plan"]) == [(van, ids, True) for van, ids, _ in loads(trips)]


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"locked": [lock("A", "a"), lock("B", "a")]}, r"locked\[1\].stops\[0\].id.*'a'"),
        ({"locked": [lock("A", "a", not_befor=5)]}, "not_befor"),
        ({"locked": [lock("A", "a", not_before="2026-01-01T08:00:00Z")]}, r"locked\[0\].not_before"),
        ({"locked": [{"stops": []}]}, "vehicle"),
        ({"known": [parcel("a", 5, vehicle="C")]}, r"known\[0\].vehicle"),
        ({"known": [parcel("a", 5, promise={"earliest": 9, "latest": 8})]}, r"known\[0\].promise.latest"),
        ({"slot_minutes": 4}, "slot_minutes"),
    ],
)
def test_a_malformed_lock_pin_or_promise_is_refused_by_name(fields, named):
    with pytest.raises(ValueError, match=named):
        ask(state([parcel("a", 5)], vehicles=TWO_VANS) | fields)


@every_policy
def test_a_parcel_goes_only_on_its_own_van(policy):
    known = [parcel("a", 9, vehicle="B"), parcel("b", 9, vehicle="C"), parcel("c", 9, vehicle="D")]
    vehicles = [*TWO_VANS, {"id": "C", "available_at": 40}, {"id": "D", "deadline": -5}]
    answer = ask(state(known, vehicles=vehicles), policy)
    assert (loads(answer["routes"]), reasons(answer)) == (
        [("B", ["a"], False)],
        {"b": "no_vehicle", "c": "no_vehicle"},
    )


@pytest.mark.parametrize("policy", [*POLICIES, "fallback"])
def test_no_lock_however_foolish_loses_a_parcel(policy, seeds):
    for seed in seeds(60):
        body = mixed_state(
            seed, FLEET_RULES + DAY_RULES + DOUBTS, known=6, inbound=seed % 3, vans=1 + seed % 3
        )
        rng = random.Random(seed)
        ids = [each["id"] for each in body["known"] + body["inbound"]] + ["gone"]
        rng.shuffle(ids)
        body["locked"] = [
            lock(
                f"van{rng.randrange(3)}", *part, reorder=rng.random() < 0.4, not_before=rng.choice((None, 15))
            )
            for part in (ids[:2], ids[2:5])
        ]
        if policy == "fallback":
            answer = solver.fallback_decision(solver.DecisionRequest.model_validate(body)).model_dump(
                mode="json"
            )
        else:
            answer = ask(body, policy, effort=0.05)
        assert sorted(sent(answer) + list(reasons(answer))) == sorted(each["id"] for each in body["known"])
        trips = answer["routes"] + (answer["plan"] or [])
        assert len({id for _, load, _ in loads(trips) for id in load}) == sum(
            len(trip["stops"]) for trip in trips
        )
        assert answer["next_decision_at"] is not None or not answer["plan"]
        for vehicle in body["vehicles"]:
            own = [trip for trip in trips if trip["vehicle"] == vehicle["id"]]
            assert [trip["locked"] for trip in own] == sorted((trip["locked"] for trip in own), reverse=True)
            assert all(one["return_at"] <= other["depart_at"] + 1e-6 for one, other in pairwise(own))


@pytest.mark.slow
def test_the_rest_of_a_small_day_is_the_cheapest_around_the_lock():
    checked = 0
    for seed in range(150):
        day, rng = small_day(seed), random.Random(seed)
        ids = [each["id"] for each in day["known"] + day["inbound"]]
        day["locked"] = [lock(day["vehicles"][0]["id"], *rng.sample(ids, rng.randint(1, 2)))]
        day["vehicles"][0].pop("break", None)
        if not broken(answer := ask(day, "lookahead")):
            assert answer["expected_cost"] == pytest.approx(least_cost(day), abs=ROUNDING)
            checked += 1
    assert checked > 40


@every_policy
def test_a_hired_vans_day_is_paid_once_however_many_of_its_trips_are_locked(policy):
    body = state([parcel("a", 4), parcel("b", -7)], vehicles=[{"id": "H", "costs": {"day": 50}}], costs=COSTS)
    assert ask(body | {"locked": [lock("H", "a"), lock("H", "b")]}, policy)["expected_cost"] == 72


@every_policy
def test_a_parcel_that_a_lock_leaves_no_time_or_no_van_for_is_not_said_to_be_out_of_reach(policy):
    body = state([parcel("a", 40), parcel("other", -15)], costs=COSTS)
    assert reasons(ask(body | {"locked": [lock("1", "a")]}, policy)) == {"other": "no_time"}
    answer = ask(body | {"deadline": 200, "locked": [lock("1", "a", not_before=5)]}, policy)
    assert reasons(answer) == {"a": "later_trip", "other": "later_trip"}


@every_policy
@pytest.mark.parametrize(
    "limit", [{"window": {"latest": 50, "strict": True}}, {"window": {"latest": 50}}, {}]
)
def test_a_lock_does_not_hide_a_late_truck(policy, limit):
    """Without a window it is the deadline that calls for a start by 40."""
    due = parcel("a", 10, release={"type": "uniform", "low": 10, "high": 60}, **limit)
    answer = ask(
        state([], [due], deadline=200 if limit else 60, costs=COSTS, locked=[lock("1", "a")]), policy
    )
    assert answer["expected_deliveries"] == pytest.approx(0.6, abs=0.02)
    assert answer["expected_cost"] > 0.39 * 100 + 0.6 * 20


@every_policy
def test_a_trip_that_is_sent_back_waits_at_the_depot_but_goes_sooner_if_it_would_not_stand(policy):
    body = state([parcel("a", 10, window={"earliest": 80})], costs=COSTS | {"standing_hour": 30})
    as_it_came = {"locked": [lock("1", "a", depart_at=70)]}
    answer = ask(body | as_it_came, policy)
    assert (answer["plan"][0]["depart_at"], answer["next_decision_at"], answer["expected_cost"]) == (
        70,
        70,
        20,
    )
    assert sent(ask(body | as_it_came | {"known": [parcel("a", 10)]}, policy)) == ["a"]


def times(answer):
    trips = sorted(answer["routes"] + answer["plan"], key=lambda trip: (trip["vehicle"], trip["depart_at"]))
    return [
        time
        for trip in trips
        for time in (trip["depart_at"], *(each["leave_at"] for each in trip["stops"]), trip["return_at"])
    ]


@pytest.mark.parametrize("counts", [(2, 5), (8, 14)])
def test_with_nothing_in_doubt_locking_an_answers_own_plan_keeps_its_times_and_its_cost(seeds, counts):
    for seed in seeds(100):
        day = small_day(seed, counts) | {"options": {"margin": seed % 3 // 2}}
        first = ask(day, "lookahead")
        trips = first["routes"] + first["plan"]
        again = ask(day | {"locked": trips}, "lookahead")
        assert not broken(again)
        if sum(len(trip["stops"]) for trip in again["routes"] + again["plan"]) > sum(
            len(trip["stops"]) for trip in trips
        ):
            # The second search has found room for more.
            assert again["expected_cost"] <= first["expected_cost"] + ROUNDING
            continue
        assert times(again) == pytest.approx(times(first), abs=1e-4), seed
        assert again["expected_cost"] == pytest.approx(first["expected_cost"], abs=1e-4), seed


def test_with_doubt_a_lock_never_makes_a_day_look_cheaper_or_safer(seeds):
    cheaper = 0
    for seed in seeds(80):
        day, rng = small_day(seed, (3, 6)), random.Random(seed)
        for each in day["known"][:2]:
            day["known"].remove(each)
            day["inbound"].append(each)
        for each in day["inbound"]:
            each |= {"release": normal(rng.randint(10, 40), 15)}
        free = ask(day, "lookahead", scenarios=48)
        trips = free["routes"] + free["plan"]
        locked = ask(day | {"locked": trips}, "lookahead", scenarios=48)
        # The noise is one future in twenty, and now and then a better trip that a future's search has missed.
        worth = day["costs"]["missed_parcel"] * max(each.get("value", 1) for each in day["inbound"])
        saved = (free["expected_cost"] - locked["expected_cost"]) / max(worth, free["expected_cost"])
        assert saved < 0.1, seed
        cheaper += saved > 0.05
        chances = {stop["id"]: stop["on_time"] or 0 for trip in trips for stop in trip["stops"]}
        for stop in (
            stop for trip in locked["routes"] + locked["plan"] if trip["locked"] for stop in trip["stops"]
        ):
            assert (stop["on_time"] or 0) <= chances[stop["id"]] + 0.05, seed
    assert cheaper <= 2
