"""Steady requests to a real server, while other callers misbehave and its processes are killed and frozen."""

import json
import random
import signal
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import count, takewhile

import psutil

from tests.app.busy import lasting
from tests.app.servers import wait_until
from tests.app.wrong_bodies import VALID, keys, request_with, times
from tests.solver.oracle import assert_sound
from tests.solver.states import random_state


def outcome(server, seed):
    """What became of one request. Anything but a legal 200, or a 503 that says when to return, fails."""
    body = random_state(seed, known=12, inbound=12, vans=2) | {
        "policy": "lookahead",
        "options": {"effort": 0.2},
    }
    reply = server.post("/decide", body)
    if reply.status_code == 503:
        assert int(reply.headers["retry-after"]) > 0
        time.sleep(0.1)
        return "503"
    assert reply.status_code == 200, reply.text
    assert_sound(body, reply.json())
    return "fallback" if any(each["code"] == "fallback" for each in reply.json()["warnings"]) else "200"


def leave(server, rng, _):
    """In the middle of the body, in the queue, or while it is being solved."""
    body = json.dumps(lasting(60_000)).encode()
    with server.begin("/decide", body[: rng.choice([100, None, None])], len(body)):
        time.sleep(rng.uniform(0, 0.3))


def stall(server, rng, stalled):
    if rng.random() < 0.3:
        stalled.enter_context(server.connect(b"POST /decide HT"))
    else:
        sent = rng.choice([1, 10**5, 10**7])
        stalled.enter_context(server.begin(rng.choice(["/decide", "/learn"]), b" " * sent, sent + 1))


def talk_nonsense(server, rng, _):
    body = rng.choice(
        [
            lambda: rng.randbytes(1000),
            lambda: VALID[: rng.randrange(len(VALID))],
            lambda: request_with(keys(50_000)),
            lambda: request_with(b'"past_days":[{"parcels":[%s]}]' % times(b"{}", 50_000)),
        ]
    )()
    reply = server.post("/decide", content=body)
    assert reply.status_code in (400, 422, 503), reply.text


def soak(server, seconds, seed, clients=3, faults=(signal.SIGKILL, signal.SIGKILL, signal.SIGSTOP)):
    """The outcomes while it lasts, with the faults and misdeeds, and the outcomes once they have stopped."""
    rng, stop_at, during = random.Random(seed), time.monotonic() + seconds, Counter()

    def for_now(items):
        return takewhile(lambda _: time.monotonic() < stop_at, items)

    def client(number):
        return [outcome(server, each) for each in for_now(count(number, clients))]

    def nuisance(rng):
        done = []
        with ExitStack() as stalled:
            for turn in for_now(count()):
                misdeed = (leave, stall, talk_nonsense)[turn % 3]
                misdeed(server, rng, stalled)
                done.append(misdeed.__name__)
                time.sleep(0.1)
        return done

    with ThreadPoolExecutor(clients + 1) as threads:
        calling = [threads.submit(client, number) for number in range(clients)]
        calling.append(threads.submit(nuisance, random.Random(seed)))
        while faults and time.monotonic() < stop_at:
            time.sleep(rng.uniform(0.1, 1))
            fault = rng.choice(faults)
            with suppress(psutil.NoSuchProcess, IndexError):
                victim = rng.choice(server.descendants())
                # The fork server takes seconds to start. Hit as often as the others, it would never be warm.
                if victim.ppid() != server.process.pid or rng.random() < 0.1:
                    victim.send_signal(fault)
                    during[fault.name] += 1
        during.update(each for calls in calling for each in calls.result())
        wait_until(lambda: outcome(server, 0) == "200" and server.get("/readyz").status_code == 200)
        wait_until(lambda: server.metric("body_bytes") == server.metric("decisions_in_flight") == 0, 30)
        return during, Counter(threads.map(lambda each: outcome(server, each), range(30)))
