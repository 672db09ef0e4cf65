"""Plans and bounds against brute force."""

import itertools

import numpy as np
import pytest

import simulator
from simulator.hindsight import hindsight, relaxation
from solver.routing.model import Stops, Van
from tests.simulator.playing import day_of, play
from tests.solver.oracle import cheapest_day, deliverable_sets
from tests.solver.small_days import ROUNDING, small_day
from tests.solver.states import DAY_RULES, FLEET_RULES, mixed_state, parcel, random_state, with_rules
from tests.solver.whole_day_oracle import least_cost


@pytest.mark.parametrize("seed", range(50))
def test_tiny_days_are_proven_at_the_brute_force_optimum(seed):
    body = random_state(seed, known=2, inbound=4, vans=1 + seed % 2, certain=True)
    best = max(map(len, deliverable_sets(body)))
    result = hindsight(simulator.Day.model_validate(day_of(body)), time_limit_ms=60_000)
    assert (result.served, result.upper_bound, result.proven) == (best, best, True)


@pytest.mark.parametrize("seed", range(25))
def test_with_the_depots_rules_the_plans_are_the_best_and_the_bound_holds(seed):
    body = with_rules(random_state(seed, known=2, inbound=3, vans=1 + seed % 2, certain=True), seed)
    body["costs"] = {"missed_parcel": 10, "driving_hour": 20, "trip": 2}
    result = hindsight(simulator.Day.model_validate(day_of(body)), time_limit_ms=60_000)
    assert result.served == max(map(len, deliverable_sets(body))) <= result.upper_bound
    assert result.cheapest.cost == pytest.approx(cheapest_day(body))


@pytest.mark.parametrize("seed", range(64))
def test_with_vans_that_differ_soft_windows_and_overtime_the_bound_holds(seed):
    body = mixed_state(
        seed, FLEET_RULES + DAY_RULES, known=2, inbound=3, vans=1 + seed // 16 % 2, certain=True
    )
    body["options"] = {"margin": (margin := seed % 3)}
    day, best = simulator.Day.model_validate(day_of(body)), max(map(len, deliverable_sets(body)))
    result = hindsight(day, time_limit_ms=60_000, margin=margin)
    assert result.served == best <= result.upper_bound
    assert result.proven or any("break" in each for each in body["vehicles"])
    if day.costs:
        assert result.cheapest.cost >= cheapest_day(body) - 1e-6


def most_parcels(body):
    """By the least cost of the day, if a missed parcel is all that costs anything."""
    free = {name: 0 for name in ("late_parcel", "late_hour") if name in body["costs"]}
    counted = {key: [each | {"value": 1} for each in body[key]] for key in ("known", "inbound")}
    counted["vehicles"] = [each | {"costs": {}} for each in body["vehicles"]]
    missed = least_cost(body | counted | {"costs": free | {"missed_parcel": 1}})
    return len(body["known"] + body["inbound"]) - round(missed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 80, 2))
def test_with_couriers_pins_and_the_prices_of_hours_and_distance_the_bound_holds(seed):
    body = small_day(seed)
    body["vehicles"][0] |= {"one_way": seed % 4 == 1, "deadline": body["deadline"] * 2 // 3}
    result = hindsight(simulator.Day.model_validate(day_of(body)), time_limit_ms=60_000)
    assert result.served == most_parcels(body) <= result.upper_bound
    assert result.cheapest.cost == pytest.approx(least_cost(body), abs=ROUNDING)


def test_the_bound_allows_a_courier_one_trip_and_no_way_home():
    """It has time for the three stops in the east, or for the two in the west."""
    parcels = [parcel(f"p{x}", x, arrival=0) for x in (60, 80, 100, -50, -70)]
    day = {"start": 0, "deadline": 100, "depot": {"x": 0, "y": 0}, "parcels": parcels}
    for vans, most in ([], 3), ([{"id": "van"}], 4):
        fleet = {"vehicles": [{"id": "bike", "one_way": True}, *vans]}
        result = hindsight(simulator.Day.model_validate(day | fleet), time_limit_ms=60_000)
        assert (result.served, result.upper_bound) == (most, most)


@pytest.mark.slow
@pytest.mark.parametrize("limit", [1, 300])
def test_no_run_beats_the_plan_and_no_plan_the_bound_however_short_the_time(limit):
    for seed in range(4):
        day = simulator.generate(simulator.Recipe(customers=25, beta=0.5, c=0.8, seed=seed))
        result = play(day, "lookahead", "vfa-2s", bound=True, bound_time_limit_ms=limit)
        assert (
            max(run.served for run in result.runs)
            <= result.hindsight.served
            <= result.hindsight.upper_bound
            < 25
        )


@pytest.mark.parametrize("seed", range(20))
def test_the_route_count_is_the_most_direct_trips(seed):
    rng = np.random.default_rng(seed)
    radius, release = np.append(0, rng.uniform(2, 15, 7)), np.append(0, rng.uniform(0, 70, 7))
    stops = Stops.plain((radius[:, None] + radius) * (1 - np.eye(8)))

    def fits(nodes):
        time = 0
        for node in sorted(nodes, key=release.__getitem__):
            time = max(time, release[node]) + 2 * radius[node]
        return time <= 80

    most = max(count for count in range(8) if any(map(fits, itertools.combinations(range(1, 8), count))))
    assert relaxation.route_count_bound(stops, Van(0, 80), release) == most
