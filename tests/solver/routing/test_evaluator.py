"""All that times or prices a trip, against the evaluator, on random trips with every rule and price."""

import random
from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.answer.estimates import Estimator
from solver.base.clock import Clock
from solver.base.jit import without_kernels
from solver.problem import build_problem
from solver.routing import timetable as timetables
from solver.routing.model import Trip
from solver.routing.search import NOTHING_ADDED, Future, Network, Objective, Searcher, stored
from solver.routing.timetable import timetable
from solver.routing.trip.rates import Tally
from solver.routing.trip.tuning import EVALUATOR
from tests.solver.small_days import small_day
from tests.solver.states import parcel, state

# Spans leave out the weight that settles ties between standing and a later departure.
TIES = 0.2


def random_shifts(seeds, **fields):
    """Some of a small day's parcels in any order, as trips that one van can carry."""
    for seed in seeds:
        day, rng = small_day(seed, (3, 7)) | fields, random.Random(seed)
        day |= {"deadline": day["deadline"] + 150, "vehicles": day["vehicles"][:1]}
        for each in day["known"] + day["inbound"]:
            each.pop("vehicle", None)
        problem, _ = build_problem(solver.DecisionRequest.model_validate(day))
        nodes = rng.sample(range(1, len(problem.stops)), rng.randint(2, len(problem.stops) - 2))
        cut = rng.randint(1, len(nodes))
        routes = [tuple(each) for each in (nodes[:cut], nodes[cut:]) if each]
        if all(problem.stops.carries(route, problem.vans[0]) for route in routes):
            yield problem, routes


def timed(problem, routes, stops=None):
    release = problem.forecasts.expected()
    releases = [release[list(route)].max() for route in routes]
    return timetable(stops or problem.stops, problem.vans[0], routes, releases)


def price_of(problem, routes, stops=None):
    (van,) = problem.vans
    timings = (
        timed(problem, routes, stops) if all(problem.stops.carries(each, van) for each in routes) else None
    )
    return np.inf if timings is None else sum(van.rates.of(each.tally) for each in timings)


def tolerance(problem):
    return 1e-3 if problem.stops.departures.times is None else TIES


class Kernel:
    """A search over just these nodes, with no weights beside the van's rates."""

    def __init__(self, problem, nodes):
        release, self.vans = problem.forecasts.expected(), problem.vans
        self.future = Future(np.where(np.isin(np.arange(len(release)), nodes), release, np.inf))
        stops = replace(problem.stops, value=np.ones(len(release)))
        self.network = Network(stops, self.vans, release, Objective(prize=1e6, at_vans_rates=True))
        self.searcher, self.rng = Searcher(self.network), np.random.default_rng(0)

    def load(self, routes, limit=NOTHING_ADDED):
        """A stop is put in only at a place that the kernel predicts to cost less than `limit`."""
        plan = stored(Trip(0, route) for route in routes)
        return self.searcher.load(plan, self.future, self.vans, self.rng, limit / 1e6)


@pytest.fixture
def as_in_the_search(monkeypatch):
    """The timetable tries as many starts as the search does, and takes the same fast path."""
    record = timetables.van_record
    monkeypatch.setattr(
        timetables, "van_record", lambda stops, van, _: record(stops, van, EVALUATOR.search_work)
    )


def with_stop(routes, node):
    for number, route in enumerate(routes):
        for place in range(len(route) + 1):
            yield [*routes[:number], (*route[:place], node, *route[place:]), *routes[number + 1 :]]
    for number in range(len(routes) + 1):
        yield [*routes[:number], (node,), *routes[number:]]


@pytest.mark.usefixtures("as_in_the_search")
def test_what_the_kernel_predicts_for_an_insertion_is_what_the_evaluator_finds(seeds):
    """The guesses that spare the evaluator most places may pass over the best, though seldom."""
    checked = passed_over = 0
    for problem, routes in random_shifts(tried := seeds(1200)):
        nodes = [node for route in routes for node in route]
        node, before = max(set(range(1, len(problem.stops))) - set(nodes)), price_of(problem, routes)
        least = before < np.inf and min(price_of(problem, each) for each in with_stop(routes, node)) - before
        if before == np.inf or least == np.inf:
            continue
        kernel, slack = Kernel(problem, [*nodes, node]), tolerance(problem)
        assert node not in kernel.load(routes, least - slack).nodes
        found = kernel.load(routes, least + slack)
        assert found.cost == pytest.approx(before + least * (node in found.nodes), abs=2 * slack)
        checked, passed_over = checked + 1, passed_over + (node not in found.nodes)
    assert checked > len(tried) / 10
    assert passed_over <= 1 + checked / 25


@pytest.mark.usefixtures("as_in_the_search")
def test_the_kernel_finds_the_same_shifts_feasible_and_after_removals_has_the_same_price(seeds):
    checked = 0
    for problem, routes in random_shifts(tried := seeds(800)):
        kernel = Kernel(problem, range(1, len(problem.stops)))
        loaded = kernel.load(routes)
        assert ([trip.route for trip in loaded.trips] == routes) == (price_of(problem, routes) < np.inf)
        settings = {"moves": 30, "rng": kernel.rng, "clock": Clock(), "max_cost_ratio": NOTHING_ADDED}
        # Stops were taken out to make the one fit, and taken out and put back in the moves of the other.
        for found in (loaded, kernel.searcher.improve(loaded.stored, kernel.future, kernel.vans, **settings)):
            price = price_of(problem, [trip.route for trip in found.trips])
            assert found.cost == pytest.approx(price, rel=1e-9, abs=tolerance(problem))
            checked += bool(found.trips)
    assert checked > len(tried) / 2


def test_where_times_vary_the_kernels_price_is_near_that_of_the_starts_that_an_answer_tries(seeds):
    kernels, answers = [], []
    for problem, routes in random_shifts(seeds(600), variation={}):
        if (price := price_of(problem, routes)) < np.inf:
            kernels.append(Kernel(problem, range(1, len(problem.stops))).load(routes).cost)
            answers.append(price)
    assert sum(kernels) == pytest.approx(sum(answers), rel=0.02)
    assert np.mean(np.isclose(kernels, answers, rtol=0.05, atol=0.5)) > 0.85


def test_the_fast_path_changes_no_price(seeds):
    for problem, routes in random_shifts(seeds(800)):
        slow = price_of(problem, routes, replace(problem.stops, by_spans=False))
        assert slow == pytest.approx(price_of(problem, routes), rel=1e-9, abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_no_whole_minute_is_a_cheaper_start_for_a_long_shift_with_a_wage_and_soft_windows(seed):
    rng = random.Random(seed)
    opens = sorted(rng.randint(0, 600) for _ in range(60))
    known = [
        parcel(
            f"p{number:02}", rng.uniform(0, 5), window={"earliest": each, "latest": each + rng.randint(5, 90)}
        )
        for number, each in enumerate(opens)
    ]
    costs = {
        "missed_parcel": 100,
        "duty_hour": 60,
        "late_hour": rng.choice((1, 5)),
        "late_parcel": rng.choice((0, 1)),
    }
    body = state(known, deadline=1500, costs=costs, options={"margin": 0})
    problem, _ = build_problem(solver.DecisionRequest.model_validate(body))
    (van,), route = problem.vans, tuple(range(1, 61))
    starts = (timetable(problem.stops, van, [route], [start], at_once=True)[0] for start in range(700))
    assert price_of(problem, [route]) <= min(van.rates.of(each.tally) for each in starts) + 1e-3


def test_where_times_vary_the_drawn_drives_are_near_the_evaluators_normal_curve():
    modelled, drawn = [], []
    for problem, routes in random_shifts(range(600), variation={}):
        for timing in timed(problem, routes[:1]) or ():
            start = np.array([timing.start])
            modelled.append(timing.tally)
            drawn.append(
                Estimator(problem, 0).estimate(problem.vans[0], timing, start, list(routes[0]), True).tally
            )
    modelled, drawn = (Tally(*np.sum(each, axis=0)) for each in (modelled, drawn))
    for name in ("standing", "late", "late_minutes"):
        assert getattr(modelled, name) == pytest.approx(getattr(drawn, name), rel=0.1)
    # Overtime lies in the tail, which is longer than a normal curve's.
    assert 0.7 * drawn.overtime < modelled.overtime < drawn.overtime


def test_the_timetable_is_the_same_without_the_compiler(seeds):
    def figures(timings):
        return timings and [(*each[:6], each.legs.tolist()) for each in timings]

    for problem, routes in random_shifts(seeds(150)):
        compiled = timed(problem, routes)
        with without_kernels():
            assert figures(timed(problem, routes)) == figures(compiled)
