"""Cases with a plain right answer."""

import pytest

from tests.simulator.playing import day_of, play
from tests.solver.oracle import best_day
from tests.solver.states import ask, cluster, normal, parcel, random_state, scattered, sent, state

pytestmark = pytest.mark.parametrize("seed", range(3))


def neighbours_due(release, deadline):
    return state(
        cluster("here", 40, 3), cluster("due", 41, 4, release=release, shipment="t"), deadline=deadline
    )


def test_it_waits_for_the_truck_due_in_two_minutes(seed):
    answer = ask(neighbours_due(normal(2, 0.5), deadline=92), "lookahead", seed=seed)
    leaving = answer["alternatives"][0]
    assert (answer["action"], answer["expected_deliveries"]) == ("wait", 7)
    assert (leaving["action"], leaving["expected_deliveries"]) == ("dispatch", 3)


@pytest.mark.parametrize("deadline", [200, 330, 600])
def test_it_leaves_when_the_truck_is_hours_away_and_for_another_part_of_town(seed, deadline):
    due = cluster("due", -41, 4, release=normal(180, 10), shipment="t", size=2)
    body = state(cluster("here", 40, 3), due, deadline=deadline, vehicles=[{"id": "v", "capacity": 8}])
    answer = ask(body, "lookahead", seed=seed)
    assert len(sent(answer)) == 3
    (waiting,) = (other for other in answer["alternatives"] if other["action"] == "wait")
    assert waiting["expected_deliveries"] <= answer["expected_deliveries"]


def test_with_a_price_on_driving_it_makes_one_trip_of_two_to_the_same_street(seed):
    answer = ask(
        neighbours_due(normal(180, 10), deadline=600) | {"costs": {"missed_parcel": 40, "driving_hour": 20}},
        "lookahead",
        seed=seed,
    )
    (trip,) = answer["plan"]
    assert (answer["action"], len(trip["stops"]), trip["waits_for"]) == ("wait", 7, ["t"])


def test_it_serves_the_far_cluster_first_when_the_near_one_is_about_to_grow(seed):
    inbound = cluster("due", -16, 5, release=normal(60, 5), shipment="t")
    body = state(cluster("far", 40, 3) + cluster("near", -15, 3), inbound, deadline=125)
    assert sent(ask(body, "lookahead", seed=seed)) == ["far0", "far1", "far2"]


def test_it_stops_waiting_for_a_truck_long_overdue(seed):
    """It may use the few minutes that are free, and no more."""
    body = neighbours_due(normal(-240, 5), deadline=86)
    answer = ask(body, "lookahead", seed=seed)
    if not sent(answer):
        answer = ask(body | {"now": answer["next_decision_at"]}, "lookahead", seed=seed)
    assert len(sent(answer)) == 3


def test_it_waits_for_whichever_overdue_truck_comes_first(seed):
    """Any one truck is worth 3 parcels on average, and the first of the three about 4.7."""
    inbound = [
        parcel(f"{truck}{number}", x, y, release=normal(-20, 1), shipment=truck)
        for truck, x, y in (("west", -30, 0), ("north", 0, 30), ("south", 0, -30))
        for number in range(5)
    ]
    answer = ask(state([parcel("east", 30)], inbound, deadline=90), "lookahead", seed=seed, scenarios=200)
    assert answer["action"] == "wait"
    assert answer["expected_deliveries"] > 4


def test_a_bare_eta_is_trusted_less_than_a_stated_spread_but_expected_as_given(seed):
    """Its seven parcels are worth more than the six at hand only if it is all but sure to be in time."""

    def answer(release):
        due = cluster("due", -40, 7, release=release, shipment="t")
        here = cluster("here", 40, 6, window={"latest": 43.5})
        return ask(state(here, due, deadline=114), "lookahead", seed=seed, scenarios=200)

    stated, bare, unstated = map(
        answer, (normal(16, 6), {"type": "eta", "at": 16}, {"type": "normal", "mean": 16})
    )
    assert (stated["action"], bare["action"], unstated["action"]) == ("wait", "dispatch", "dispatch")
    assert bare["alternatives"][0]["expected_deliveries"] == pytest.approx(
        stated["expected_deliveries"], abs=0.1
    )


def test_it_leaves_a_parcel_to_the_van_that_is_about_to_return(seed):
    """Only the big van can take the pallet that is due, so it must not leave with the letter."""
    vehicles = [{"id": "big", "capacity": 10}, {"id": "small", "capacity": 1, "available_at": 10}]
    body = state(
        [parcel("letter", 40)], [parcel("pallet", -40, size=10, release=normal(12, 1))], vehicles=vehicles
    )
    answer = ask(body, "lookahead", seed=seed)
    assert (answer["action"], answer["expected_deliveries"]) == ("wait", 2)


def test_with_certain_arrivals_it_expects_and_delivers_the_optimum(seed):
    body = random_state(seed, known=3, inbound=3, certain=True, constraints=False)
    expected = ask(body, "lookahead")["expected_deliveries"]
    assert expected == play(day_of(body), "lookahead", options={}).runs[0].served == best_day(body)


COSTS = {"missed_parcel": 30, "driving_hour": 30}


def one_street(release, count, **fields):
    """A parcel at hand and a truck with more, all for one address 25 minutes away."""
    due = [parcel(f"due{number}", 25, release=release, shipment="t") for number in range(count)]
    return state([parcel("here", 25)], due, **fields)


def test_where_only_one_trip_fits_it_waits_until_the_last_start_and_says_what_that_is_worth(seed):
    body = one_street({"type": "uniform", "low": 35, "high": 75}, 8, deadline=95, costs=COSTS)
    first, later, last = (ask(body | {"now": now}, "lookahead", seed=seed, margin=0) for now in (0, 40, 45))
    assert [each["action"] for each in (first, later, last)] == ["wait", "wait", "dispatch"]
    assert (first["expected_cost"], later["next_decision_at"]) == (
        pytest.approx(25 + 0.75 * 8 * 30, abs=3),
        45,
    )
    assert first["alternatives"][0]["expected_cost"] == pytest.approx(25 + 8 * 30)
    assert first["plan"][0]["depart_at"] >= first["next_decision_at"]


def test_a_truck_that_is_sure_to_be_in_time_is_expected_in_full(seed):
    body = one_street({"type": "uniform", "low": 5, "high": 44.5}, 8, deadline=95, costs=COSTS)
    answer = ask(body, "lookahead", seed=seed, margin=0)
    assert (answer["expected_deliveries"], answer["expected_cost"]) == (9, pytest.approx(25))


@pytest.mark.parametrize("now", [49, 51, 90, 200])
def test_a_forecast_that_runs_out_does_not_end_a_wait_that_is_free(seed, now):
    body = one_street({"type": "uniform", "low": 20, "high": 50}, 2, now=now, deadline=600)
    assert ask(body, "lookahead", seed=seed)["action"] == "wait"


@pytest.mark.parametrize("costs", [{}, {"costs": COSTS}])
def test_a_truck_for_elsewhere_keeps_no_parcel_beside_an_idle_van(seed, costs):
    body = state(
        [parcel("here", 15, window={"latest": 220})],
        [parcel("due", -25, release=normal(280, 12))],
        deadline=500,
        vehicles=[{"id": "out", "available_at": 100}, {"id": "idle"}],
    )
    assert sent(ask(body | costs, "lookahead", seed=seed)) == ["here"]


def test_the_hired_van_goes_only_if_the_own_one_is_not_back_in_time(seed):
    vehicles = [{"id": "own", "available_at": 30}, {"id": "hired", "costs": {"day": 5}}]
    body = state([parcel("here", 20, window={"latest": 60})], deadline=300, costs=COSTS, vehicles=vehicles)
    assert sent(ask(body, "lookahead", seed=seed)) == []
    vehicles[0]["available_at"] = 70
    assert ask(body | {"now": 39}, "lookahead", seed=seed)["routes"][0]["vehicle"] == "hired"


def test_with_no_costs_a_fleet_with_time_to_spare_sends_no_van_with_a_parcel_or_two(seed):
    parcels = scattered(24, seed, reach=30, service=3)
    inbound = [
        each | {"shipment": f"t{number % 3}", "release": normal(70 * (1 + number % 3), 12)}
        for number, each in enumerate(parcels[4:])
    ]
    body = state(parcels[:4], inbound, deadline=540, loading_time=10, vehicles=[{"id": n} for n in range(4)])
    answer = ask(body, "lookahead")
    assert all(len(route["stops"]) > 2 for route in answer["routes"])
    assert answer["expected_deliveries"] == 24
