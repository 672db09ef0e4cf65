"""The search alone, with every arrival known: python -m benchmarks.kernel

First the time of a move by size, and then the cost of its plans beside PyVRP's in the same time.
"""

import time

import numpy as np

import solver
from benchmarks import pyvrp_baseline
from benchmarks.common import fleet_day
from simulator.replay.depot import Depot
from solver.base.arrays import Floats
from solver.base.clock import Clock
from solver.policies.planning import PlannedDay, objective_for
from solver.problem import Problem, build_problem
from solver.routing.model import Trip
from solver.routing.search import Future, Network, Searcher, stored

DAYS, CUSTOMERS = 3, 250


def revealed(customers: int, seed: int) -> tuple[Problem, Floats]:
    day = fleet_day(customers, seed)
    problem, manifest = build_problem(Depot(day).request(None, solver.Options()))
    arrival = {parcel.id: parcel.arrival for parcel in day.parcels}
    return problem, np.array([0.0, *(arrival[parcel.id] for parcel in manifest.parcels)])


def search(problem: Problem, release: Floats, moves: float) -> tuple[list[Trip], float]:
    """The plan, and the seconds that a move took."""
    searcher = Searcher(Network(problem.stops, problem.vans, release, objective_for(problem)))
    started = time.perf_counter()
    found = searcher.improve(
        stored(), Future(release), problem.vans, moves=moves, rng=np.random.default_rng(0), clock=Clock()
    )
    return found.trips, (time.perf_counter() - started) / moves


def cost(problem: Problem, release: Floats, trips: list[Trip]) -> float:
    day = PlannedDay.of(problem, release, trips).outlook()
    return problem.costs.missed_parcel * (problem.stops.value.sum() - day.value) + day.cost


if __name__ == "__main__":
    solver.warm_up()
    print("| stops | microseconds a move |")
    for customers in (100, 250, 1000, 2000):
        print(f"| {customers} | {1e6 * search(*revealed(customers, 1), 50_000)[1]:.1f} |", flush=True)
    days = [revealed(CUSTOMERS, 100 + number) for number in range(DAYS)]
    paces = [search(*day, 20_000)[1] for day in days]
    print("| seconds | kernel | PyVRP |")
    for seconds in (0.1, 1, 10):
        ours = sum(cost(*day, search(*day, seconds / pace)[0]) for day, pace in zip(days, paces, strict=True))
        theirs = sum(cost(*day, pyvrp_baseline.plan(*day, seconds)) for day in days)
        print(f"| {seconds} | {ours:.0f} | {theirs:.0f} |", flush=True)
