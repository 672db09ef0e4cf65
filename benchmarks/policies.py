"""Policies side by side on generated days: python -m benchmarks.policies [fleet|short|paper]

A short day is a fleet's day with half the vans, on which only `oprd-pe` is compared.
PyVRP re-plans on mean ETAs in `lookahead`'s mean time. Differences are paired, with their 95% interval.
"""

import argparse

import numpy as np

import simulator
from benchmarks import pyvrp_baseline
from benchmarks.common import fleet_day, load_days, percentiles, play
from simulator.review.pairing import half_interval


def report(
    name: str, days: list[simulator.Day], policy: str, first: list[float]
) -> tuple[list[float], float]:
    """Print one row. Return each day's cost, or else its parcels, and the mean seconds of a decision."""
    played = [play(day, policy) for day in days]
    runs, times = [run for run, *_ in played], [each for *_, spent in played for each in spent]
    figures = [run.served if run.cost is None else run.cost for run in runs]
    gaps = np.subtract(figures, first or figures)
    estimates = [
        decisions[0].expected_cost or decisions[0].expected_deliveries for _, _, decisions, _ in played
    ]
    cost = f"{sum(figures):.0f}" if days[0].costs else ""
    hours, error = sum(run.driving_time for run in runs) / 60, np.mean(np.subtract(estimates, figures))
    cells = [name, cost, sum(run.served for run in runs), f"{hours:.0f}"]
    cells += [f"{gaps.mean():+.1f} ± {half_interval(gaps):.1f}", percentiles(times, 50, 95), f"{error:+.1f}"]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return figures, float(np.mean(times)) / 1000


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["fleet", "short", "paper"], nargs="?", default="fleet")
    parser.add_argument("--days", type=int, default=12)
    parser.add_argument("--customers", type=int, default=80, help="on a fleet's day")
    arguments = parser.parse_args()
    is_short = arguments.kind == "short"
    days = [fleet_day(arguments.customers, 100 + n, 50 if is_short else 25) for n in range(arguments.days)]
    days = load_days([])[: arguments.days] if arguments.kind == "paper" else days
    print(f"{len(days)} days, {sum(len(day.parcels) for day in days)} parcels")
    print(
        "| policy | cost | parcels | hours driving | a day, less lookahead | median ms | p95 ms | "
        "first estimate's error |"
    )
    first, seconds = report("lookahead", days, "lookahead", [])
    report("oprd-pe", days, "oprd-pe", first)
    if not is_short:
        for policy in ("vfa-2s", "myopic-exact"):
            report(policy, days, policy, first)
        for name, warm in (("PyVRP, warm", True), ("PyVRP, from nothing", False)):
            with pyvrp_baseline.in_place_of_oprd_pe(seconds, warm):
                report(name, days, "oprd-pe", first)
