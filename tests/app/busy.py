"""Keeping a real server busy, and seeing that it is."""

import time

from tests.app.servers import wait_until
from tests.solver.states import random_state

STATE = random_state(5, known=20, inbound=25, constraints=False)


def lasting(milliseconds):
    """A request that keeps a worker busy until its time limit."""
    return STATE | {"policy": "lookahead", "options": {"effort": 100, "time_limit_ms": milliseconds}}


def busy_worker(server):
    def find():
        before = {worker: worker.cpu_times().user for worker in server.descendants()}
        time.sleep(0.2)
        return next(
            (worker for worker, used in before.items() if worker.cpu_times().user > used + 0.03), None
        )

    return wait_until(find, 30)


def in_flight(server, count):
    wait_until(lambda: server.metric("decisions_in_flight") == count, 30)
