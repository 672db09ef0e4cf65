"""Late stops against driving, by a price and by padding: python -m benchmarks.lateness [PICTURE]

The search prices lateness, and PyVRP plans on padded times. Both get the same time for each day, and both
plans are driven on the same drawn roads, with each trip leaving as soon as its van is free.
"""

import sys
import time
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

import simulator
import solver
from benchmarks import pyvrp_baseline
from benchmarks.common import revealed, search
from solver.problem import Problem
from solver.routing.model import DEPOT, Trip

DAYS, CUSTOMERS, SECONDS, DRAWS = 6, 150, 1.0, 1000
PRICES = (0.5, 1, 2, 5, 10, 20, 50, 150, 500)
# The factor on every time, and the minutes taken off the end of every window.
PADDINGS = ((1, 0), (1, 10), (1.05, 10), (1.1, 10), (1, 25), (1.15, 20), (1.2, 30), (1.3, 40), (1.45, 50))


def day_of(seed: int, late_parcel: float | None) -> Problem:
    """Everything is at hand and has a window, and there are vans to spare."""
    depot = {"trucks": 1, "windows": 1, "capacity": 30, "loading_time": 10, "service": 8, "vehicles": 16}
    day = simulator.generate(simulator.Recipe(customers=CUSTOMERS, seed=seed, **depot)).model_dump()
    day["parcels"] = [parcel | {"arrival": 0} for parcel in day["parcels"]]
    day["costs"] = {"missed_parcel": 1000, "driving_hour": 20}
    if late_parcel is not None:
        day |= {
            "variation": {},
            "costs": day["costs"] | {"late_parcel": late_parcel, "late_hour": 2 * late_parcel},
        }
    return revealed(simulator.Day.model_validate(day))[0]


def padded(problem: Problem, factor: float, minutes: float) -> Problem:
    """No window is cut so far that a van of its own would miss it."""
    stops = problem.stops
    drive, service = factor * stops.drive, factor * stops.service
    legs, longer = factor * stops.legs, service - stops.service
    legs[DEPOT, 1:] -= (factor - 1) * stops.loading
    opens = stops.opens + longer
    closes = np.maximum(stops.closes + longer - minutes, np.maximum(opens, legs[DEPOT]) + 0.2)
    return replace(
        problem, stops=replace(stops, legs=legs, drive=drive, service=service, opens=opens, closes=closes)
    )


def driven(problem: Problem, trips: list[Trip]) -> tuple[float, float, int]:
    """The hours of driving, the stops that are late on average, and those that the plan leaves out."""
    stops, spread, rng = problem.stops, solver.schema.Variation(), np.random.default_rng(0)

    def factors(share: float) -> np.ndarray:
        return rng.lognormal(-np.log1p(share**2) / 2, np.sqrt(np.log1p(share**2)), (len(stops), DRAWS))

    road, door, pace = factors(spread.driving), factors(spread.service), factors(spread.trip)
    free_at, driving, late = np.zeros((len(problem.vans), DRAWS)), 0.0, 0.0
    for van, route in trips:
        clock, slow = free_at[van] + stops.loading, pace[min(route)]
        for before, node in zip((DEPOT, *route), (*route, DEPOT), strict=True):
            clock = clock + stops.drive[before, node] * slow * road[node]
            driving, late = (
                driving + stops.drive[before, node],
                late + (clock > stops.due[node] - stops.service[node]).mean(),
            )
            clock = (
                np.maximum(clock, stops.opens[node] - stops.service[node])
                + stops.service[node] * slow * door[node]
            )
        free_at[van] = clock
    return driving / 60, late, CUSTOMERS - sum(len(route) for _, route in trips)


def priced(problem: Problem) -> list[Trip]:
    here, started = np.zeros(len(problem.stops)), time.perf_counter()
    search(problem, here, 5000)
    return search(problem, here, 5000 * SECONDS / (time.perf_counter() - started))


def point(name: str, plain: list[Problem], plans: list[list[Trip]]) -> tuple[float, float]:
    hours, late, missed = np.sum([driven(*each) for each in zip(plain, plans, strict=True)], axis=0)
    share = 100 * late / (DAYS * CUSTOMERS - missed)
    print(f"| {name} | {hours:.1f} | {share:.2f} | {missed:.0f} |", flush=True)
    return hours, share


if __name__ == "__main__":
    solver.warm_up()
    seeds, at_hand = range(100, 100 + DAYS), np.zeros(CUSTOMERS + 1)
    plain = [day_of(seed, None) for seed in seeds]
    print("| plan | hours driving | % late | left out |")
    ours = [
        point(f"a late stop costs {each}", plain, [priced(day_of(seed, each)) for seed in seeds])
        for each in PRICES
    ]
    theirs = [
        point(
            f"PyVRP, {each}",
            plain,
            [pyvrp_baseline.plan(padded(day, *each), at_hand, SECONDS) for day in plain],
        )
        for each in PADDINGS
    ]
    if sys.argv[1:]:
        figure = Figure(figsize=(7, 4), layout="constrained")
        axes = figure.subplots()
        axes.plot(*np.transpose(ours), "o-", label="waitorgo, as the price of lateness rises")
        axes.plot(*np.transpose(sorted(theirs)), "s--", label="PyVRP, as the padding grows")
        axes.set(
            xlabel=f"Hours of driving, over {DAYS} days", ylabel="Stops reached late (%)", ylim=(0, None)
        )
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False)
        figure.savefig(sys.argv[1], dpi=130, metadata={"Software": None})
