"""The largest request that the limits allow, in this process: python -m benchmarks.largest

It has 2,000 parcels, 50 vans and 50,000 past orders, on exact roads and then on roads that vary.
"""

import resource
import time

import numpy as np

import solver
from benchmarks.common import fleet_day
from simulator.replay.depot import Depot
from solver.base.limits import MAX_PARCELS, MAX_PAST_PARCELS

DAYS = 50


def past_days(request: solver.DecisionRequest) -> list[dict]:
    rng = np.random.default_rng(0)
    places = np.array([(each.location.x, each.location.y) for each in request.known + request.inbound])
    draws = rng.choice(places, MAX_PAST_PARCELS) + rng.normal(size=(MAX_PAST_PARCELS, 2))
    orders = [{"location": {"x": x, "y": y}, "arrival": rng.uniform(0, 420)} for x, y in draws.tolist()]
    return [{"parcels": orders[day::DAYS]} for day in range(DAYS)]


if __name__ == "__main__":
    solver.warm_up()
    plain = Depot(fleet_day(MAX_PARCELS, 1), None, solver.Options()).request(policy="lookahead")
    body = plain.model_dump(mode="json", exclude_none=True) | {"past_days": past_days(plain)}
    print("| roads | reading ms | deciding ms | status | peak MB |")
    for name, more in (("exact", {}), ("varying", {"variation": {}})):
        started = time.perf_counter()
        request = solver.DecisionRequest.model_validate(body | more)
        reading, report = 1000 * (time.perf_counter() - started), solver.decide(request).solver
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"| {name} | {reading:.0f} | {report.elapsed_ms:.0f} | {report.status} | {peak:.0f} |")
        del request
