"""Changes of van, advice in force, and the slots that customers are promised."""

import random

import pytest

from solver.policies import PLANNERS, POLICIES
from tests.solver.small_days import ROUNDING, small_day
from tests.solver.states import ask, cluster, fixed, normal, parcel, reasons, scattered, sent, state, warned
from tests.solver.whole_day_oracle import least_cost

COSTS = {"missed_parcel": 40, "driving_hour": 30, "trip": 3}


def trip(vehicle, *ids):
    return {"vehicle": vehicle, "stops": [{"id": id} for id in ids]}


def loads(answer):
    return {route["vehicle"]: {stop["id"] for stop in route["stops"]} for route in answer["routes"]}


def asked_again(body, answer, policy, **news):
    """A quarter of a minute later, with another seed, and before any van has been sent."""
    carried = {"now": body["now"] + 0.25, "previous_plan": answer["routes"] + (answer["plan"] or [])}
    return ask(body | carried | news, policy, seed=1)


def busy_day(seed, **fields):
    parcels, rng = scattered(45, seed, reach=30, service=4), random.Random(seed)
    for each in parcels[::3]:
        each["window"] = {"latest": rng.randint(150, 250)}
    inbound = [each | {"shipment": "t", "release": normal(150, 15), "window": None} for each in parcels[30:]]
    vehicles = [{"id": name, "capacity": 10} for name in "ABC"]
    return state(parcels[:30], inbound, deadline=480, vehicles=vehicles, costs=COSTS) | fields


@pytest.mark.parametrize("policy", PLANNERS)
@pytest.mark.parametrize(("price", "changes", "cost"), [(30, 0, 46), (5, 1, 28), (0, 1, 23), (None, 1, 23)])
def test_a_parcel_changes_van_only_if_that_saves_more_than_its_price(policy, price, changes, cost):
    body = state([parcel("a", 20), parcel("b", 20)], vehicles=[{"id": "A"}, {"id": "B"}])
    body |= {"costs": COSTS | {"change": price}, "previous_plan": [trip("A", "a"), trip("B", "b")]}
    answer = ask(body, policy)
    assert (len(answer["changes"]), answer["expected_cost"]) == (changes, cost)
    assert all(
        each in ({"id": "a", "from": "A", "to": "B"}, {"id": "b", "from": "B", "to": "A"})
        for each in answer["changes"]
    )


@pytest.mark.parametrize("policy", POLICIES)
def test_changes_name_the_parcels_at_the_depot_whose_van_has_gone(policy):
    body = state(
        [parcel("a", 9)], [parcel("b", 9, release=fixed(70))], costs=COSTS | {"change": 2}, deadline=200
    )
    assert ask(body, policy)["changes"] == []
    answer = ask(body | {"previous_plan": [trip("sold", "a", "b")]}, policy)
    is_placed = bool(answer["routes"] or answer["plan"])
    assert answer["changes"] == [{"id": "a", "from": "sold", "to": "1"}] * is_placed


@pytest.mark.slow
def test_after_news_a_small_days_plan_changes_just_as_far_as_that_pays():
    changed = 0
    for seed in range(160):
        day, rng = small_day(seed), random.Random(seed)
        if len(day["vehicles"]) == 1:
            continue
        day["costs"]["change"] = rng.choice((0, 1, 8))
        first = ask(day, "lookahead")
        day["previous_plan"] = [
            trip(each["vehicle"], *(stop["id"] for stop in each["stops"]))
            for each in first["routes"] + first["plan"]
        ]
        for each in day["inbound"]:
            each["release"] = fixed(each["release"]["at"] + 40)
        rng.choice(day["vehicles"])["available_at"] = rng.choice((20, day["deadline"]))
        answer = ask(day, "lookahead")
        assert answer["expected_cost"] == pytest.approx(least_cost(day), abs=ROUNDING)
        changed += bool(answer["changes"])
    assert changed > 5


@pytest.mark.slow
@pytest.mark.parametrize("policy", POLICIES)
def test_asked_again_with_no_news_the_same_vans_leave_with_the_same_loads(policy):
    for seed in range(4):
        body = busy_day(seed, costs=COSTS | {"held_hour": 4})
        first = ask(body, policy)
        assert loads(first)
        assert loads(asked_again(body, first, policy)) == loads(first)


@pytest.mark.parametrize("policy", PLANNERS)
def test_advice_is_taken_back_for_a_parcel_that_would_else_be_lost(policy):
    body = state(cluster("a", 30, 8), deadline=100, costs=COSTS)
    first = ask(body, policy)
    again = asked_again(body, first, policy, known=[*body["known"], parcel("new", 31)])
    assert len(sent(again)) == len(sent(first)) + 1 == 9


@pytest.mark.slow
@pytest.mark.parametrize("policy", PLANNERS)
def test_advice_is_taken_back_when_a_van_drops_out(policy):
    body = busy_day(0, costs=COSTS | {"held_hour": 4})
    first = ask(body, policy)
    left = [each for each in body["vehicles"] if each["id"] != first["routes"][0]["vehicle"]]
    fresh, again = ask(body | {"vehicles": left}, policy), asked_again(body, first, policy, vehicles=left)
    assert again["expected_cost"] < 1.1 * fresh["expected_cost"]


@pytest.mark.parametrize("policy", PLANNERS)
def test_a_wait_is_in_force_until_its_time_but_not_once_the_truck_is_two_hours_late(policy):
    def day(due):
        return state(
            cluster("here", 30, 4),
            cluster("due", 31, 4, release=normal(due, 3), shipment="t"),
            deadline=100,
            costs=COSTS,
        )

    first = ask(day(25), policy, max_wait=60)
    assert (first["action"], first["plan"][0]["waits_until"]) == ("wait", first["next_decision_at"])
    again = asked_again(day(25), first, policy)
    assert (again["action"], again["next_decision_at"] <= first["next_decision_at"]) == ("wait", True)
    soon = asked_again(day(145), first, policy)
    assert len(sent(soon)) == 4


def test_a_plan_that_cannot_be_read_as_advice_is_still_only_a_hint():
    foolish = [trip("1", "a") | {"depart_at": "soon", "waits_for": 7, "waits_until": "2026-01-01T08:00:00Z"}]
    assert sent(ask(state([parcel("a", 5)], previous_plan=foolish), "lookahead")) == ["a"]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("length", [5, 60, 720])
def test_each_slot_holds_its_planned_time_and_lies_within_its_window(policy, length):
    body = busy_day(1, slot_minutes=length, variation={}, now=0.4)
    for each in body["known"][1::3]:
        each["window"] = {"earliest": 60.5, "latest": 101}
    windows = {each["id"]: each.get("window") or {} for each in body["known"] + body["inbound"]}
    answer = ask(body, policy, effort=0.1)
    stops = [stop for each in answer["routes"] for stop in each["stops"]]
    stops += [stop for each in answer["plan"] or [] for stop in each["stops"] if stop["slot"]]
    assert stops or (length == 5 and answer["plan"])
    for stop in stops:
        (first, last), window = stop["slot"], windows[stop["id"]]
        assert window.get("earliest", 0) - 1e-6 <= first <= stop["leave_at"] - 4 + 1e-6 <= last + 2e-6
        assert last <= min(window.get("latest", 1e9), first + length) + 1e-6


def test_a_stop_that_is_planned_late_has_no_slot():
    body = state([parcel("a", 20, window={"latest": 5})], costs=COSTS | {"late_hour": 1}, slot_minutes=30)
    assert ask(body, "lookahead")["routes"][0]["stops"][0]["slot"] is None


@pytest.mark.parametrize("policy", POLICIES)
def test_a_van_stands_for_a_promise_and_lateness_counts_from_its_end(policy):
    known = [
        parcel("a", 10, promise={"earliest": 10.5, "latest": 30}),
        parcel("b", 20, promise={"earliest": 0, "latest": 15}),
    ]
    answer = ask(state(known, locked=[trip("1", "a", "b")]), policy)
    first, second = answer["routes"][0]["stops"]
    assert (first["leave_at"], first["slot"], first["on_time"]) == (10.5, [10.5, 30], 1)
    assert (second["late_minutes"], second["slot"], second["on_time"]) == (5.5, [0, 15], 0)
    assert ("outside_model" in warned(answer)) == (policy not in PLANNERS)


@pytest.mark.parametrize("policy", PLANNERS)
def test_a_promise_is_kept_where_that_is_cheap(policy):
    known = [parcel("near", 10, service=10), parcel("told", 20, promise={"earliest": 0, "latest": 22})]
    assert [stop["id"] for stop in ask(state(known), policy)["routes"][0]["stops"]] == ["told", "near"]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    "promise", [(-500, -440), (95, 155), (60, 70)], ids=["past", "after the shift", "after the window"]
)
@pytest.mark.parametrize("costs", [None, COSTS, COSTS | {"late_parcel": 90, "late_hour": 60}])
def test_no_parcel_is_left_behind_for_a_stale_promise(policy, promise, costs):
    told = parcel(
        "a",
        20,
        window={"latest": 50, "strict": True},
        promise=dict(zip(("earliest", "latest"), promise, strict=True)),
    )
    answer = ask(state([told], costs=costs), policy)
    assert (sent(answer), reasons(answer)) == (["a"], {})


def delivered(answer):
    return {stop["id"] for each in answer["routes"] + answer["plan"] for stop in each["stops"]}


@pytest.mark.parametrize("policy", PLANNERS)
def test_a_promised_parcel_does_not_displace_a_dearer_one(policy):
    window = {"latest": 25, "strict": True}
    known = [
        parcel("told", 20, window=window, promise={"earliest": 0, "latest": 25}),
        parcel("dear", -20, window=window, value=3),
    ]
    answer = ask(state(known, deadline=400, costs=COSTS | {"late_hour": 60}), policy)
    assert (delivered(answer), answer["expected_cost"]) == ({"dear"}, 63)


@pytest.mark.parametrize("count", [4, 9], ids=["exactly", "by search"])
@pytest.mark.parametrize("lateness", [{}, {"late_parcel": 80, "late_hour": 90}])
def test_a_promise_neither_adds_to_a_parcels_worth_nor_takes_from_it(seeds, count, lateness):
    """The promise is open already, so it changes only the lateness. Some parcels are not worth their way."""
    dropped = differs = 0
    for seed in (tried := seeds(40)):
        rng, known = random.Random(seed), scattered(count, seed, reach=30)
        body = state(known, deadline=600, costs={"missed_parcel": 25, "driving_hour": 60} | lateness)
        told = rng.choice(known)
        before = told["id"] in delivered(ask(body, "lookahead"))
        told["promise"] = {"earliest": -90, "latest": rng.choice((-60, 20, 45))}
        dropped += not before
        differs += before != (told["id"] in delivered(ask(body, "lookahead")))
    assert 0 < dropped < len(tried) or len(tried) < 10
    assert differs <= (count > 5)


@pytest.mark.parametrize("policy", POLICIES)
def test_lateness_for_a_promise_counts_at_the_start_of_service(policy):
    told = parcel("a", 10, window={"earliest": 70}, promise={"earliest": 0, "latest": 30})
    answer = ask(state([told], locked=[trip("1", "a")], costs=COSTS | {"late_hour": 60}), policy)
    (stop,) = answer["routes"][0]["stops"]
    assert (stop["on_time"], stop["late_minutes"], answer["expected_cost"]) == (0, 40, 53)


def test_a_wait_in_force_never_gives_up_a_parcel_that_a_fresh_answer_delivers(seeds):
    for seed in seeds(30):
        rng, parcels = random.Random(seed), scattered(15, seed, reach=12, service=4)
        inbound = [each | {"release": fixed(35), "shipment": "t"} for each in parcels[4:]]
        body = state(
            parcels[1:4], inbound, deadline=rng.randint(150, 200), costs=COSTS | {"missed_parcel": 200}
        )
        news = {
            "known": parcels[:4],
            "previous_plan": (first := ask(body, "lookahead"))["routes"] + first["plan"],
        }
        fresh = ask(body | {"known": parcels[:4]}, "lookahead")
        assert ask(body | news, "lookahead")["expected_deliveries"] >= fresh["expected_deliveries"]
