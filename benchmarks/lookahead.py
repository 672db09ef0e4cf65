"""`lookahead` by effort, beside PyVRP re-planning on mean ETAs: python -m benchmarks.lookahead [DAY...]

PyVRP gets lookahead's mean time per decision. Its model here covers one van and no windows.
With `--customers 500`, one large day is played against the paper's policies instead.
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import solver
from benchmarks.common import load_days, percentiles, play
from solver.base.timeline import minutes_after
from solver.problem import build_problem
from solver.schema import Route, Stop

TICKS_PER_MINUTE = 100


def decide_with_pyvrp(seconds: float, request: solver.DecisionRequest) -> solver.Decision:
    problem, manifest = build_problem(request)
    legs = np.ceil(problem.stops.legs * TICKS_PER_MINUTE - 1e-6).astype(np.int64)
    release = np.ceil(problem.forecasts.expected() * TICKS_PER_MINUTE).astype(int)
    deadline = int(problem.vans[0].deadline * TICKS_PER_MINUTE + 1e-6)
    nodes = [
        node for node in range(1, len(legs)) if release[node] + legs[0, node] + legs[node, 0] <= deadline
    ]
    prize = int(4 * legs[0].mean())
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in legs],
        clients=[
            pyvrp.Client(node, release_time=release[node], prize=prize, required=False) for node in nodes
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1, tw_late=deadline, reload_depots=[0], max_reloads=20)],
        distance_matrices=[legs],
        duration_matrices=[legs],
    )
    first: list[int] = []
    if nodes and (best := pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False).best).is_feasible():
        for activity in best.routes()[0] if best.routes() else ():
            if activity.is_client():
                first.append(nodes[activity.idx])
            elif first:
                break
    # The replay drives each route itself, so it reads only the ids.
    stops = [Stop.model_construct(id=id) for id in manifest.ids(first)]
    routes = [Route.model_construct(vehicle=manifest.vehicles[0].id, stops=stops)]
    return solver.Decision.model_construct(
        routes=routes if first and problem.known[first].all() else [],
        next_decision_at=minutes_after(request.now, request.options.max_wait),
        expected_deliveries=np.nan,
        warnings=[],
    )


def report(name: str, days: list, policy: str, **settings: object) -> float:
    """Print one row, and return the mean seconds per decision."""
    played = [play(day, policy, **settings) for day in days]
    times = [each for *_, spent in played for each in spent]
    bias = np.mean(
        [decisions[0].expected_deliveries - run.served for run, _, decisions, _ in played if decisions]
    )
    served = sum(run.served for run, *_ in played)
    print(f"| {name} | {served} | {percentiles(times, 50, 95, 100)} | {bias:+.1f} |", flush=True)
    return float(np.mean(times)) / 1000


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--customers", type=int, default=50)
    arguments = parser.parse_args()
    large = arguments.customers > 100
    days = load_days(arguments.files, arguments.customers)[slice(9, 10) if large else slice(None)]
    print("| policy | parcels | median ms | p95 ms | max ms | first estimate less delivered |")
    for policy in ("myopic-exact", "vfa-2s"):
        report(policy, days, policy)
    seconds = report("lookahead", days, "lookahead")
    if not large:
        report("PyVRP", days, "oprd-pe", decide=partial(decide_with_pyvrp, seconds))
        for effort in (0.03, 0.1, 0.3, 3):
            report(f"lookahead, effort {effort}", days, "lookahead", effort=effort)
