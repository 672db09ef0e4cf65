"""The search kernel against brute force."""

import math

import numpy as np
import pytest

import solver
from solver.clock import Clock
from solver.problem import build_problem
from solver.routing.model import Trip
from solver.routing.search import plan_trips
from tests.solver.oracle import best_day, drive
from tests.solver.states import random_state


def search(body, **settings):
    """The plan and its value, once every trip has been driven by the oracle."""
    problem, manifest = build_problem(solver.DecisionRequest.model_validate(body))
    plan = plan_trips(
        problem.stops, problem.vans, problem.forecasts.expected(), seed=0, clock=Clock(), **settings
    )
    parcels = {parcel["id"]: parcel for parcel in body["known"] + body["inbound"]}
    free_at = [max(vehicle.get("available_at", 0), 0) for vehicle in body["vehicles"]]
    value = 0
    for van, route in plan:
        aboard = [parcels.pop(id) for id in manifest.ids(route)]
        start = max(free_at[van], *(parcel.get("release", {"at": 0})["at"] for parcel in aboard))
        free_at[van] = drive(body, body["vehicles"][van], aboard, start)
        assert free_at[van] < math.inf
        value += sum(parcel.get("value", 1) for parcel in aboard)
    return plan, value


def test_nearly_every_tiny_day_is_solved_to_the_optimum():
    """The search is a heuristic: where roads are missing, a better plan may be several insertions away."""
    bodies = [random_state(seed, known=3, inbound=3, vans=1 + seed % 2, certain=True) for seed in range(80)]
    shortfalls = [best_day(body) - search(body, iterations=5000)[1] for body in bodies]
    assert min(shortfalls) == 0
    assert np.count_nonzero(shortfalls) <= 1


@pytest.mark.parametrize("seed", range(30))
def test_a_start_that_does_not_fit_is_repaired(seed):
    body = random_state(seed, known=15, inbound=15, vans=2, certain=True)
    routes = np.random.default_rng(seed).permutation(30).reshape(6, 5) + 1
    start = [Trip(number % 2, tuple(route.tolist())) for number, route in enumerate(routes)]
    assert search(body, iterations=0, start=start)[1] > 0


@pytest.mark.parametrize("seed", range(20))
def test_single_trip_gives_each_van_at_most_one(seed):
    plan, _ = search(random_state(seed, 12, 6, vans=2, certain=True), iterations=500, single_trip=True)
    assert 0 < len(plan) == len({trip.van for trip in plan})


def test_searching_on_never_loses_what_the_start_had():
    body = random_state(1, known=25, inbound=25, certain=True)
    plan, value = search(body, iterations=5000)
    assert search(body, iterations=20, start=plan)[1] >= value
