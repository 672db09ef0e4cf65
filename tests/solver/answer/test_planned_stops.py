"""What is said of a trip that has not left: its chances, its slots, and when to ask about it."""

import numpy as np
import pytest

from solver.policies import PLANNERS, POLICIES
from tests.solver.states import ask, fixed, parcel, sent, state

COSTS = {"missed_parcel": 300, "driving_hour": 60, "late_parcel": 5}
planners = pytest.mark.parametrize("policy", PLANNERS)


def uniform(low, high):
    return {"type": "uniform", "low": low, "high": high}


def only_stop(answer):
    return answer["plan"][-1]["stops"][0]


@planners
def test_a_planned_stops_chance_interval_and_slot_count_its_truck(policy):
    def day(release):
        return state(
            [],
            [parcel("a", 15, window={"latest": 90}, release=release)],
            deadline=400,
            costs=COSTS,
            slot_minutes=30,
        )

    stop = only_stop(ask(day(uniform(0, 100)), policy))
    assert (stop["on_time"], stop["slot"]) == (pytest.approx(0.75, abs=0.01), None)
    assert stop["arrive_between"] == pytest.approx([25, 105], abs=1)
    stop = only_stop(ask(day(uniform(45, 55)), policy))
    assert stop["slot"][0] <= 65 <= 70 <= stop["slot"][1]


@planners
def test_they_count_the_trip_before_it_on_the_same_van(policy):
    """The second trip can only start when the first is over, which began with a truck in doubt."""
    inbound = [
        parcel("first", 20, release=uniform(0, 40)),
        parcel("second", -10, window={"latest": 80}, release=fixed(30)),
    ]
    locked = [{"vehicle": "1", "stops": [{"id": "first"}]}]
    stop = only_stop(ask(state([], inbound, deadline=400, costs=COSTS, locked=locked), policy))
    assert (stop["id"], stop["on_time"]) == ("second", pytest.approx(0.75, abs=0.01))


@planners
def test_on_roads_that_vary_they_are_those_of_drives_that_begin_as_the_van_is_back(policy):
    known = [parcel("first", 30), parcel("second", -10, window={"latest": 75})]
    body = state(known, deadline=400, costs=COSTS, locked=[{"vehicle": "1", "stops": [{"id": "first"}]}])
    variance = np.log1p(0.3**2)
    legs = np.random.default_rng(0).lognormal(-variance / 2, np.sqrt(variance), (100_000, 3)) @ [30, 30, 10]
    stop = only_stop(ask(body | {"variation": {"driving": 0.3, "trip": 0}}, policy))
    assert stop["on_time"] == pytest.approx((legs <= 75).mean(), abs=0.05)
    assert stop["arrive_between"] == pytest.approx(np.quantile(legs, [0.1, 0.9]), rel=0.05)


@planners
def test_an_overdue_van_makes_its_next_stops_uncertain(policy):
    vehicles = [{"id": "v", "available_at": -20, "away": True}]
    stop = only_stop(
        ask(state([parcel("a", 10, window={"latest": 50})], vehicles=vehicles, costs=COSTS), policy)
    )
    assert stop["on_time"] == pytest.approx(2 / 3, abs=0.01)


@planners
def test_a_van_waits_half_a_minute_for_a_certain_truck_and_is_asked_as_it_comes(policy):
    due = parcel("b", 12, window={"latest": 13}, release=fixed(0.5))
    answer = ask(state([parcel("a", 12, 3)], [due], costs={"missed_parcel": 100, "driving_hour": 6}), policy)
    assert (sent(answer), answer["next_decision_at"], answer["expected_deliveries"]) == ([], 0.5, 2)


@pytest.mark.parametrize("policy", POLICIES)
def test_no_policy_expects_a_day_that_costs_less_than_can_be_driven(policy):
    inbound = [parcel(id, x, release=fixed(60)) for id, x in (("east", 40), ("west", -40))]
    answer = ask(state([parcel("near", 2)], inbound, deadline=400, costs=COSTS), policy)
    assert min(each["expected_cost"] for each in (answer, *answer["alternatives"])) >= 160


@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf", *PLANNERS])
def test_a_tie_keeps_a_doors_parcels_together(policy):
    known = [parcel(f"{door}{number}", x) for door, x in (("near", 8), ("far", 25)) for number in range(3)]
    answer = ask(state(known, deadline=400, vehicles=[{"id": id, "capacity": 4} for id in "AB"]), policy)
    assert sorted(sorted({stop["id"][:-1] for stop in route["stops"]}) for route in answer["routes"]) == [
        ["far"],
        ["near"],
    ]
