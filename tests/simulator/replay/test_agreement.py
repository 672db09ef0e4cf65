"""The solver's own figures against the replay's, which shares none of the code that works them out."""

from typing import get_args

import pytest

import simulator
from simulator.replay import ReplayPolicy
from tests.simulator.playing import day_of, play
from tests.solver.small_days import ROUNDING, small_day

PRICES = {"missed_parcel": 40, "duty_hour": 25, "driving_hour": 10, "held_hour": 2, "late_parcel": 5}


@pytest.mark.parametrize("seed", range(1, 160, 2))
def test_with_nothing_in_doubt_the_first_expected_cost_is_what_the_day_costs(seed):
    """Odd seeds have wages, distances, couriers and pins."""
    day = day_of(small_day(seed))
    # With a van and a parcel there at the start, and free to leave, the first decision is made then.
    day["parcels"][0]["arrival"] = day["vehicles"][0]["available_at"] = day["start"]
    if "departures" in day:
        day["departures"] = [day["start"], *day["departures"]]
    (run,) = play(day, "lookahead", trace=True, options={}).runs
    assert run.cost == pytest.approx(run.decisions[0].answer.expected_cost, abs=ROUNDING)


@pytest.mark.slow
@pytest.mark.parametrize("policy", get_args(ReplayPolicy))
def test_every_policy_passes_the_checks_on_couriers_pins_and_slots(policy):
    couriers_trips = 0
    for seed in range(1, 80, 2):
        day = day_of(small_day(seed)) | {"slot_minutes": 15}
        couriers = {van["id"] for van in day["vehicles"] if van.get("one_way")}
        couriers_trips += sum(trip.vehicle in couriers for trip in play(day, policy).runs[0].trips)
    assert couriers_trips > 3


def depots_day(seed, **more):
    recipe = {"customers": 40, "trucks": 3, "vehicles": 3, "couriers": 1, "capacity": 12, "windows": 0.4}
    return simulator.generate(simulator.Recipe(**recipe | more, seed=seed, slot_minutes=60))


@pytest.mark.slow
def test_the_replay_counts_the_changes_that_the_answers_list():
    day = depots_day(1, costs=PRICES | {"change": 0.1}, variation={})
    (run,) = play(day, "lookahead", trace=True).runs
    assert run.changes == sum(len(step.answer.changes) for step in run.decisions) > 0


@pytest.mark.slow
def test_most_promises_are_kept_on_roads_that_vary():
    runs = [play(depots_day(seed, costs=PRICES, variation={}), "lookahead").runs[0] for seed in range(3)]
    assert sum(run.promises_kept for run in runs) >= 0.8 * sum(run.promises for run in runs) > 30
