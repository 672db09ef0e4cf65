"""Vans that differ, pickups, a break on the road, departures and the margin, under every policy."""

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
    cluster,
    fixed,
    mixed_state,
    parcel,
    reasons,
    sent,
    state,
)

pytestmark = pytest.mark.parametrize("policy", POLICIES)

PRICES = {"missed_parcel": 200, "driving_hour": 30}
HIRED = {"id": "a hired van", "costs": {"day": 100}}


def drivers(answer):
    return {stop["id"]: route["vehicle"] for route in answer["routes"] for stop in route["stops"]}


def test_routes_are_feasible_and_no_parcel_is_lost_with_each_rule_alone_and_mixed(policy, seeds):
    for seed in seeds(110):
        shape = {"known": 1 + seed % 7, "inbound": seed % 5, "vans": 1 + seed % 3}
        body = mixed_state(seed, FLEET_RULES + DAY_RULES + DOUBTS, **shape)
        options = {"backend": "mip" if seed % 21 == 0 else "auto", "in_turn": seed % 7 == 3}
        assert_sound(body, ask(body, policy, effort=0.03, scenarios=3, **options))


def test_a_whole_day_keeps_the_rules_and_costs_what_its_vans_do(policy, seeds):
    for seed in seeds(32):
        body = mixed_state(seed, FLEET_RULES + DAY_RULES, known=4, inbound=4, vans=1 + seed % 3, certain=True)
        body.setdefault("costs", PRICES)
        run = play(day_of(body), policy).runs[0].model_dump()
        parcels = {each["id"]: each for each in body["known"] + body["inbound"]}
        spent = assert_driven_as_told(body, parcels, run["trips"])
        missed = sum(parcels[id].get("value", 1) for id in run["unserved"])
        assert run["cost"] == pytest.approx(spent + body["costs"]["missed_parcel"] * missed)


def test_a_fast_van_or_a_long_range_saves_a_parcel_that_the_others_cannot_reach(policy):
    others = [{"id": "slow", "pace": 2}, {"id": "short", "pace": 0.5, "max_trip": 59}]
    body = state([parcel("far", 60)], vehicles=others)
    assert reasons(ask(body, policy)) == {"far": "too_far"}
    body["vehicles"].append({"id": "able", "pace": 0.5, "max_trip": 60})
    (route,) = ask(body, policy)["routes"]
    assert (route["vehicle"], route["return_at"], route["driving_minutes"]) == ("able", 60, 60)


def test_a_van_of_short_range_waits_at_the_depot_and_not_at_the_door(policy):
    body = state([parcel("a", 10, window={"earliest": 60})], vehicles=[{"id": "v", "max_trip": 25}])
    (trip,) = play(day_of(body), policy).runs[0].trips
    assert trip.depart_at >= 45


def test_a_van_that_is_full_as_it_leaves_collects_only_after_it_has_delivered(policy):
    known = [parcel("return", 30, size=2, pickup=True), parcel("a", 40), parcel("b", 40, 1)]
    (route,) = ask(state(known, vehicles=[{"id": "v", "capacity": 2}]), policy)["routes"]
    order = [stop["id"] for stop in route["stops"]]
    # The nearest neighbour is the pickup, which leaves no room to bring anything past it.
    assert order == ["return"] if policy == "myopic-heuristic" else order[2:] == ["return"]
    known[0]["location"]["x"] = 45
    (route,) = ask(state(known, vehicles=[{"id": "v", "capacity": 2}]), policy)["routes"]
    assert [stop["id"] for stop in route["stops"]][2:] == ["return"]


def test_a_break_on_the_road_reaches_a_stop_that_is_too_far_to_rest_at(policy):
    rest = {"earliest": 40, "latest": 60, "duration": 30}
    body = state([parcel("a", 100)], deadline=240, vehicles=[{"id": "v", "break": rest}])
    assert sent(ask(body, policy)) == []
    rest["on_road"] = True
    (route,) = ask(body, policy)["routes"]
    assert (route["break"], route["return_at"]) == ({"after": None, "start_at": 40, "end_at": 70}, 230)
    (trip,) = play(day_of(body), policy).runs[0].trips
    assert (trip.break_.model_dump(), trip.return_at) == (route["break"], 230)


def test_a_hired_van_stays_while_the_depots_own_can_do_the_work(policy):
    own = [{"id": "own 1", "capacity": 3}, {"id": "own 2", "capacity": 3}]
    truck = [parcel("later", -5, release=fixed(200))]
    for inbound in ([], truck):
        body = state(cluster("p", 20, 6), inbound, deadline=400, costs=PRICES, vehicles=[HIRED, *own])
        run = play(day_of(body), policy).runs[0]
        assert not run.unserved
        assert HIRED["id"] not in {trip.vehicle for trip in run.trips}


def test_a_hired_van_goes_for_a_parcel_that_would_be_lost(policy):
    known = [parcel("east", 45), parcel("west", -45)]
    answer = ask(state(known, deadline=90, costs=PRICES, vehicles=[HIRED, {"id": "own"}]), policy)
    assert sorted(drivers(answer).values()) == [HIRED["id"], "own"]
    assert answer["expected_cost"] == pytest.approx(100 + 2 * 45)


def test_a_van_is_paid_for_its_day_once(policy):
    body = state([parcel("a", 10), parcel("b", -10)], costs=PRICES, vehicles=[HIRED | {"capacity": 1}])
    day_prices = []

    def decide(request):
        day_prices.append(request.fleet[0].costs.day)
        return solver.decide(request)

    assert play(day_of(body), policy, decide=decide).runs[0].cost == pytest.approx(100 + 2 * 10)
    assert (day_prices[0], day_prices[-1]) == (100, None)


@pytest.mark.parametrize("vans", [1, 2])
@pytest.mark.parametrize("limit", [{"window": {"latest": 75}}, {}])
def test_a_caller_who_is_half_a_minute_late_loses_no_parcel(policy, vans, limit):
    """The truck is overdue, and never comes."""
    truck = cluster("t", 30, 4, release=fixed(19), shipment="t")
    body = state([parcel("a", 30, **limit)], truck, now=20, deadline=200 if limit else 110, costs=PRICES)
    body["vehicles"] = [{"id": number} for number in range(vans)]
    while not (answer := ask(body, policy, effort=0.1))["routes"]:
        body["now"] = answer["next_decision_at"] + 0.5
    assert sent(answer) == ["a"]


@pytest.mark.parametrize("vans", [1, 2])
def test_no_van_waits_at_the_last_departure_that_reaches_a_parcel(policy, vans):
    truck = cluster("t", 30, 6, release=fixed(10), shipment="t")
    body = state([parcel("a", 30)], truck, departures=[0, 50], vehicles=[{"id": n} for n in range(vans)])
    answer = ask(body, policy)
    assert (sent(answer), answer["expected_deliveries"]) == (["a"], 1)


def test_between_departures_a_parcel_that_only_leaving_now_would_save_is_lost(policy):
    answer = ask(state([parcel("far", 30), parcel("near", 5)], now=5, departures=[0, 50]), policy)
    assert reasons(answer) == {"far": "too_far", "near": "later_trip"}
    assert (answer["next_decision_at"], answer["expected_deliveries"]) == (50, 1)


def test_a_parcel_that_can_only_be_late_after_this_trip_still_has_a_later_one(policy):
    known = [parcel(name, x, window={"latest": 20}) for name, x in [("east", 20), ("west", -20)]]
    body = state(known, costs=PRICES | {"late_parcel": 1}, vehicles=[{"id": "v", "capacity": 1}])
    answer = ask(body, policy)
    assert (list(reasons(answer).values()), answer["next_decision_at"]) == (["later_trip"], 40)
    assert play(day_of(body), policy).runs[0].served == 2
