"""Steady requests to a real server while its processes are killed and frozen at random."""

import random
import signal
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil

from tests.app.servers import wait_until
from tests.solver.oracle import assert_sound
from tests.solver.states import random_state


def outcome(server, seed):
    """What became of one request. Anything but a legal 200 or a 503 fails."""
    body = random_state(seed, known=12, inbound=12, vans=2) | {
        "policy": "lookahead",
        "options": {"effort": 0.2},
    }
    reply = server.post("/decide", body)
    if reply.status_code == 503:
        time.sleep(0.1)
        return "503"
    assert reply.status_code == 200, reply.text
    assert_sound(body, reply.json())
    return "fallback" if any(each["code"] == "fallback" for each in reply.json()["warnings"]) else "200"


def soak(server, seconds, seed, clients=3):
    """The outcomes while faults happen, with the faults, and the outcomes once they have stopped."""
    rng, stop_at, during = random.Random(seed), time.monotonic() + seconds, Counter()

    def client(number):
        return [
            outcome(server, each) for each in range(number, 100_000, clients) if time.monotonic() < stop_at
        ]

    with ThreadPoolExecutor(clients) as threads:
        calling = [threads.submit(client, number) for number in range(clients)]
        while time.monotonic() < stop_at:
            time.sleep(rng.uniform(0.1, 1))
            fault = rng.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGSTOP])
            with suppress(psutil.NoSuchProcess, IndexError):
                rng.choice(server.descendants()).send_signal(fault)
                during[fault.name] += 1
        during.update(each for calls in calling for each in calls.result())
        wait_until(lambda: outcome(server, 0) == "200" and server.get("/readyz").status_code == 200)
        return during, Counter(threads.map(lambda each: outcome(server, each), range(30)))
