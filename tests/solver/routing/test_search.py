"""The search kernel against brute force."""

import numpy as np
import pytest

import solver
from solver.answer.outcome import Outcome
from solver.base.clock import Clock
from solver.policies.planning import PlannedDay, objective_for
from solver.policies.protocol import Choice
from solver.problem import build_problem
from solver.problem.screening import screen
from solver.routing.model import Trip
from solver.routing.search import Future, Network, Searcher, TwoStage, stored
from tests.solver.oracle import assert_driven_as_told, best_day, cheapest_day
from tests.solver.states import DAY_RULES, FLEET_RULES, mixed_state, random_state, with_rules


def search(body, moves, start=(), last_start=np.inf):
    """The plan, its value and the search's own figure for its cost, once the oracle has driven every trip."""
    problem, manifest = build_problem(solver.DecisionRequest.model_validate(body))
    release = problem.forecasts.expected()
    searcher = Searcher(Network(problem.stops, problem.vans, release, objective_for(problem)), last_start)
    found = searcher.improve(
        stored(start), Future(release), problem.vans, moves=moves, rng=np.random.default_rng(0), clock=Clock()
    )
    choice = Choice({}, 0, plan=PlannedDay.of(problem, release, found.trips).after([]))
    routes = [
        each.model_dump() for each in Outcome.checked(problem, manifest, screen(problem), choice).plan()
    ]
    parcels = {parcel["id"]: parcel for parcel in body["known"] + body["inbound"]}
    assert_driven_as_told(body, parcels, routes)
    value = 0
    for route in routes:
        aboard = [parcels.pop(stop["id"]) for stop in route["stops"]]
        start = route["depart_at"] - body.get("loading_time", 0)
        assert all(parcel.get("release", {"at": 0})["at"] <= start + 1e-9 for parcel in aboard)
        value += sum(parcel.get("value", 1) for parcel in aboard)
    return found, routes, value


@pytest.mark.slow
def test_nearly_every_tiny_day_is_solved_to_the_optimum():
    """The search is a heuristic: where roads are missing, a better plan may be several insertions away."""
    bodies = [random_state(seed, known=3, inbound=3, vans=1 + seed % 2, certain=True) for seed in range(80)]
    shortfalls = [best_day(body) - search(body, 5000)[2] for body in bodies]
    assert min(shortfalls) == 0
    assert np.count_nonzero(shortfalls) <= 1


@pytest.mark.slow
def test_every_tiny_day_with_all_rules_gets_its_cheapest_plan():
    excess = []
    for seed in range(80):
        body = with_rules(random_state(seed, known=3, inbound=2, vans=1 + seed % 2, certain=True), seed)
        body["costs"] = {"missed_parcel": 30, "driving_hour": 60, "trip": 4}
        _, routes, value = search(body, 5000)
        missed = sum(parcel.get("value", 1) for parcel in body["known"] + body["inbound"]) - value
        excess.append(
            30 * missed + sum(route["driving_minutes"] + 4 for route in routes) - cheapest_day(body)
        )
    assert min(excess) == pytest.approx(0, abs=1e-6)
    assert max(excess) < 0.1


@pytest.mark.slow
def test_nearly_every_tiny_day_with_vans_that_differ_gets_its_cheapest_plan():
    excess = []
    for seed in range(96):
        body = mixed_state(
            seed, FLEET_RULES + DAY_RULES, known=3, inbound=1, vans=1 + seed // 16 % 2, certain=True
        )
        body |= {
            "options": {"margin": 0},
            "costs": body.get("costs", {"missed_parcel": 30, "driving_hour": 60}),
        }
        _, routes, value = search(body, 3000)
        parcels = {parcel["id"]: parcel for parcel in body["known"] + body["inbound"]}
        missed = sum(parcel.get("value", 1) for parcel in parcels.values()) - value
        excess.append(30 * missed + assert_driven_as_told(body, parcels, routes) - cheapest_day(body))
    assert min(excess) == pytest.approx(0, abs=1e-6)
    assert sum(each > 0.1 for each in excess) <= 2


@pytest.mark.parametrize("seed", range(10))
def test_after_many_moves_its_running_cost_is_still_that_of_its_plan(seed):
    body = random_state(seed, known=20, inbound=20, vans=4, certain=True)
    body["costs"] = {"missed_parcel": 100, "driving_hour": 60, "trip": 4}
    found, routes, _ = search(body, 5000)
    # The weights that only settle ties add a little.
    assert 0 <= found.cost - sum(route["driving_minutes"] + 4 for route in routes) + 1e-3 < 0.6


@pytest.mark.parametrize("seed", range(30))
def test_a_start_that_does_not_fit_is_repaired(seed):
    body = with_rules(random_state(seed, known=15, inbound=15, vans=2, certain=True), seed)
    routes = np.random.default_rng(seed).permutation(30).reshape(6, 5) + 1
    start = [Trip(number % 2, tuple(route.tolist())) for number, route in enumerate(routes)]
    assert search(body, 0, start)[1]


@pytest.mark.parametrize("seed", range(20))
def test_leaving_now_gives_each_van_at_most_one_trip(seed):
    found, *_ = search(random_state(seed, 12, 6, vans=2, certain=True), 500, last_start=0.0)
    assert 0 < len(found.trips) == len({trip.van for trip in found.trips})


def test_searching_on_never_loses_what_the_start_had():
    body = random_state(1, known=25, inbound=25, certain=True)
    found, _, value = search(body, 5000)
    assert search(body, 20, found.trips)[2] >= value


@pytest.mark.parametrize("seed", range(6))
def test_after_many_shared_moves_each_future_costs_what_its_plan_does_when_loaded_afresh(seed):
    body = random_state(seed, known=30, inbound=20, vans=6) | {"deadline": 70, "max_overtime": 20}
    body["vehicles"] = [{"id": number, "capacity": 6} for number in range(6)]
    body["costs"] = {"missed_parcel": 300, "driving_hour": 60, "late_parcel": 9, "overtime_hour": 90}
    problem, _ = build_problem(solver.DecisionRequest.model_validate(body | {"variation": {}}))
    futures = [Future(release) for release in problem.forecasts.sample(4, seed)]
    network = Network(problem.stops, problem.vans, futures[0].release, objective_for(problem))
    stage = TwoStage(network, futures, problem.vans, 5, np.random.default_rng(seed), Clock())
    stage.load(stored(), [stored()] * 4)
    searched = stage.send(20_000, 0.5)
    for plan in searched.later:
        nodes = [node for node in [*searched.now, *plan] if node > 0]
        assert len(set(nodes)) == len(nodes)
    stage.load(searched.now, searched.later)
    # Loading may still find room for a parcel, so it can only do better.
    saved = searched.costs - stage.adapt(0, 0.1).costs
    assert (saved > -1e-6).all()
    assert np.median(saved) == pytest.approx(0, abs=1e-6)
