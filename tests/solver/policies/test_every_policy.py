"""What holds whichever policy decides, the inputs that trip up routing engines included."""

import copy
import random

import pytest

from solver.policies import POLICIES
from tests.solver.oracle import assert_sound
from tests.solver.states import ask, matrix_state, normal, parcel, random_state, reasons, sent, state, warned

pytestmark = pytest.mark.parametrize("policy", POLICIES)


def decided(answer):
    return answer | {"solver": answer["solver"] | {"elapsed_ms": None}}


def test_routes_are_feasible_and_no_parcel_is_lost(policy, seeds):
    for seed in seeds(90):
        body = random_state(seed, known=seed % 9, inbound=seed % 5, vans=1 + seed % 3)
        assert_sound(body, ask(body, policy, effort=0.05))


def test_larger_states_are_sound_even_when_the_clock_runs_out(policy):
    for seed in range(6):
        body = random_state(seed, known=40, inbound=30, vans=1 + seed % 3)
        assert_sound(body, ask(body, policy, time_limit_ms=1 if seed % 2 else 100))


def test_the_order_of_the_input_changes_nothing(policy, seeds):
    for seed in seeds(12):
        body = random_state(seed, known=7, inbound=5, vans=1 + seed % 2)
        shuffled = copy.deepcopy(body)
        for key in ("known", "inbound", "vehicles"):
            random.Random(seed).shuffle(shuffled[key])
        assert decided(ask(shuffled, policy, effort=0.1)) == decided(ask(body, policy, effort=0.1))


def test_minutes_since_1970_give_the_same_routes(policy):
    def routes(origin):
        rng = random.Random(4)
        parcels = [parcel(f"p{number}", rng.uniform(-20, 20), rng.uniform(-20, 20)) for number in range(14)]
        inbound = [each | {"release": normal(origin + rng.randint(400, 900) / 10, 5)} for each in parcels[9:]]
        answer = ask(
            state(parcels[:9], inbound, now=origin + 0.1, deadline=origin + 130.3), policy, effort=0.2
        )
        return [[stop["id"] for stop in route["stops"]] for route in answer["routes"]]

    assert routes(29_500_000) == routes(0) != []


def test_missing_roads_are_routed_around_and_an_island_is_held(policy):
    durations = [[0, 5, None, None], [None, 0, 5, None], [5, None, 0, None], [1, 1, 1, None]]
    answer = ask(matrix_state(durations), policy)
    assert [stop["id"] for stop in answer["routes"][0]["stops"]] == ["1", "2"]
    assert reasons(answer) == {"3": "no_road"}


@pytest.mark.parametrize("stops", [3, 30])
def test_a_one_way_ring_is_driven_whole(policy, stops):
    size = stops + 1
    durations = [[2 if b == (a + 1) % size else None for b in range(size)] for a in range(size)]
    assert len(sent(ask(matrix_state(durations), policy))) == stops


def test_a_stop_too_far_directly_is_reached_through_another(policy):
    assert sent(ask(matrix_state([[0, 5, 500], [5, 0, 5], [5, 500, 0]]), policy)) == ["1", "2"]


def test_a_window_is_met_by_a_detour_that_is_quicker_than_the_direct_road(policy):
    body = matrix_state([[0, 5, 50], [5, 0, 5], [5, 50, 0]])
    body["known"][1]["window"] = {"latest": 10}
    answer = ask(body, policy)
    assert_sound(body, answer)
    assert sent(answer) == ["1", "2"]


def test_dozens_at_one_address_and_one_at_the_depot_all_go(policy):
    known = [parcel(f"flat{number}", 30, 40) for number in range(48)] + [parcel("next door", 0, 0)]
    assert len(sent(ask(state(known, deadline=100), policy))) == 49


@pytest.mark.parametrize("now", [0, 0.7, 29_500_000.1])
def test_an_exact_fit_is_a_fit_and_a_hair_more_is_not(policy, now):
    body = matrix_state([[0, 0.1, 0.3], [0.3, 0, 0.2], [0.3, 9, 0]], now=now)
    assert sent(ask(body | {"deadline": now + 0.6}, policy)) == ["1", "2"]
    assert sent(ask(body | {"deadline": now + 0.59999}, policy)) == ["1"]


def test_fractional_sizes_that_fill_a_van_exactly_all_go(policy):
    known = [parcel("a", 40, size=0.1), parcel("b", 40, size=0.2)]
    assert sent(ask(state(known, vehicles=[{"id": "v", "capacity": 0.3}]), policy)) == ["a", "b"]


@pytest.mark.parametrize(("lat", "lon"), [(52.37, 4.9), (37.77, -122.42), (-33.87, 151.21)])
def test_a_parcel_with_lat_and_lon_swapped_is_held_with_a_warning(policy, lat, lon):
    known = [{"id": f"p{n}", "location": {"lat": lat + n / 200, "lon": lon - n / 300}} for n in range(1, 5)]
    known.append({"id": "odd", "location": {"lat": lon + 0.01, "lon": lat}})
    answer = ask(state(known, depot={"lat": lat, "lon": lon}, deadline=480), policy)
    assert sent(answer) == ["p1", "p2", "p3", "p4"]
    assert reasons(answer) == {"odd": "too_far"}
    assert warned(answer) == {"swapped_coordinates": ["odd"]}


def test_seconds_sent_as_minutes_get_a_warning_that_names_the_cure(policy):
    body = matrix_state([[0, 900, 700], [900, 0, 300], [700, 300, 0]], deadline=480)
    (warning,) = ask(body, policy)["warnings"]
    assert "travel.unit" in warning["message"]
    body["travel"]["unit"] = "seconds"
    answer = ask(body, policy)
    assert (sent(answer), answer["warnings"]) == (["1", "2"], [])


@pytest.mark.parametrize(
    ("body", "held"),
    [
        (state(), {}),
        (state([parcel("a", 5)], now=101), {"a": "no_time"}),
        (state([parcel("a", 5)], now=50, vehicles=[{"id": "v", "deadline": 40}]), {"a": "no_vehicle"}),
        (state([parcel("a", 5, window={"latest": 10})], now=20), {"a": "window_missed"}),
        (state([parcel("a", 5, window={"earliest": 99})]), {"a": "window_missed"}),
        (state([parcel("a", 5, size=3)], vehicles=[{"id": "v", "capacity": 2}]), {"a": "too_big"}),
        (state([parcel("a", 45)], loading_time=11), {"a": "too_far"}),
    ],
)
def test_a_day_with_nothing_left_to_do_gets_an_ordinary_answer(policy, body, held):
    answer = ask(body, policy)
    assert (answer["action"], answer["next_decision_at"], reasons(answer)) == ("wait", None, held)
    assert answer["expected_deliveries"] == 0


def test_with_every_van_out_the_next_decision_is_at_the_first_return(policy):
    vehicles = [{"id": "v", "available_at": 40}, {"id": "w", "available_at": 25}]
    answer = ask(state([parcel("a", 5)], vehicles=vehicles), policy)
    assert (answer["next_decision_at"], reasons(answer)) == (25, {"a": "no_vehicle"})
    assert answer["expected_deliveries"] == 1


def test_two_vans_share_what_one_cannot_reach(policy):
    answer = ask(state([parcel("east", 45), parcel("west", -45)], vehicles=[{"id": 1}, {"id": 2}]), policy)
    assert sent(answer) == ["east", "west"]


def test_a_forecast_that_has_run_out_is_a_warning(policy):
    answer = ask(state([], [parcel("late", 5, release=normal(-30, 5))]), policy)
    assert warned(answer) == {"overdue": ["late"]}
    assert answer["next_decision_at"] > 0


def test_waiting_never_outlasts_the_last_chance(policy):
    inbound = [parcel(f"b{number}", -20, release=normal(3, 1)) for number in range(5)]
    answer = ask(state([], inbound, deadline=46), policy)
    assert 0 < answer["next_decision_at"] <= 6


def test_timestamps_count_real_minutes_across_a_change_of_clocks(policy):
    """Clocks go forward at 02:00, so this shift lasts 150 minutes, not the 210 that it seems to."""
    body = state(
        [parcel("near", 70), parcel("far", -80)],
        now="2026-03-28T23:45:00+01:00",
        deadline="2026-03-29T03:15:00+02:00",
    )
    answer = ask(body, policy)
    assert answer["routes"][0]["return_at"] == "2026-03-29T02:05:00+01:00"
    assert reasons(answer) == {"far": "too_far"}
