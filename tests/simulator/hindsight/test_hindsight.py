"""Plans and bounds against brute force."""

import itertools

import numpy as np
import pytest

import simulator
from simulator.hindsight import hindsight, relaxation
from solver.routing.model import Stops, Van
from tests.simulator.playing import day_of, play
from tests.solver.oracle import cheapest_day, deliverable_sets
from tests.solver.states import DAY_RULES, FLEET_RULES, mixed_state, random_state, with_rules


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
