"""A real server under faults and overload: no request is lost or answered wrongly."""

import json
import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest

from tests.app.busy import STATE, busy_worker, in_flight, lasting
from tests.app.servers import ROOT, running, serving, wait_until
from tests.app.soak import soak
from tests.solver.oracle import assert_sound


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP], ids=["dies", "hangs"])
def test_a_lost_worker_is_replaced_and_its_request_gets_a_marked_fallback(fault):
    with serving() as server, ThreadPoolExecutor() as threads:
        pending = threads.submit(server.post, "/decide", lasting(3000))
        busy_worker(server).send_signal(fault)
        answer = pending.result().json()
        assert_sound(STATE, answer)
        assert (answer["action"], answer["warnings"][-1]["code"]) == ("dispatch", "fallback")
        assert "waitorgo_fallbacks_total 1.0" in server.get("/metrics").text
        after = server.post("/decide", STATE | {"options": {"time_limit_ms": 60_000}}).json()
        assert "fallback" not in [warning["code"] for warning in after["warnings"]]


def is_served_well(server):
    decision = server.post("/decide", STATE | {"options": {"time_limit_ms": 60_000}}).json()
    replay = server.post("/simulate", {"generate": {"customers": 5}})
    return (
        "fallback" not in [warning["code"] for warning in decision["warnings"]] and replay.status_code == 200
    )


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP], ids=["die", "hang"])
def test_idle_workers_that_are_lost_cost_no_request_its_answer(fault):
    with serving() as server:
        for worker in server.fork_server().children():
            worker.send_signal(fault)
        assert is_served_well(server)


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP], ids=["dies", "hangs"])
def test_with_the_fork_server_lost_too_it_is_not_ready_until_it_has_healed(fault):
    with serving() as server:
        workers = server.fork_server().children()
        server.fork_server().send_signal(fault)
        for worker in workers:
            worker.kill()
        wait_until(lambda: server.get("/readyz").status_code == 503, 30)
        assert server.get("/healthz").status_code == 200
        wait_until(lambda: server.get("/readyz").status_code == 200)
        assert is_served_well(server)


def test_a_short_soak_gives_only_legal_answers_and_then_no_fallback():
    with serving(workers=2, stall_seconds=2) as server:
        during, after = soak(server, seconds=12, seed=1)
    assert all(during[kind] for kind in ("200", "SIGKILL", "leave", "stall", "talk_nonsense")), during
    assert after == {"200": 30}


def test_a_full_queue_answers_503_while_probes_pass():
    with serving(queue_size=1) as server, ThreadPoolExecutor() as threads:
        pending = [threads.submit(server.post, "/decide", lasting(2000)) for _ in range(2)]
        in_flight(server, 2)
        refused = server.post("/decide", STATE)
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "1")
        assert server.get("/readyz").status_code == 200
        assert [each.result().status_code for each in pending] == [200, 200]


def test_a_replay_leaves_decisions_alone_and_stops_when_its_caller_leaves(server):
    body = b'{"generate": {"customers": 300}, "policies": ["lookahead"], "options": {"effort": 100}}'
    with server.begin("/simulate", body):
        worker = busy_worker(server)
        assert_sound(STATE, server.post("/decide", STATE).json())
    wait_until(lambda: has_ended(worker), 30)


@pytest.mark.parametrize(
    ("at_once", "later", "size"),
    [(1, 0, 0), (2, 0, 0), (1, 2, 0), (1, 1, 500_000)],
    ids=["alone", "with a second", "with more that come later", "with a large one behind it"],
)
def test_a_decision_stops_when_its_caller_leaves_and_the_next_is_served(server, at_once, later, size):
    fallbacks, body = server.metric("fallbacks_total"), json.dumps(lasting(600_000)).encode().ljust(size)
    request = b"POST /decide HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)
    with server.connect(request * at_once) as caller:
        worker = busy_worker(server)
        caller.sendall(request * later)
    assert_sound(STATE, server.post("/decide", STATE | {"policy": "myopic-heuristic"}).json())
    assert has_ended(worker)
    assert server.metric("fallbacks_total") == fallbacks


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_NOFILE"), reason="another process's limits cannot be set")
def test_workers_lost_while_file_descriptors_run_out_are_missed_logged_and_replaced():
    with serving() as server, httpx.Client(base_url=server.url, trust_env=False) as connected:
        assert connected.get("/readyz").status_code == 200
        process, workers = psutil.Process(server.process.pid), server.fork_server().children()
        limits = process.rlimit(psutil.RLIMIT_NOFILE)
        process.rlimit(psutil.RLIMIT_NOFILE, (3, limits[1]))
        for worker in workers:
            worker.kill()
        wait_until(lambda: connected.get("/readyz").status_code == 503, 30)
        wait_until(lambda: "Too many open files" in server.log.read_text(), 30)
        process.rlimit(psutil.RLIMIT_NOFILE, limits)
        wait_until(lambda: connected.get("/readyz").status_code == 200, 30)
        assert is_served_well(server)


def test_a_body_beyond_a_workers_memory_is_refused_and_tried_on_no_second_worker():
    hoard = b'{"known": [%s]}' % b",".join([b'"%07d"' % number for number in range(100_000)] * 60)
    with serving(worker_memory_mb=400) as server:
        reply = server.post("/decide", content=hoard)
        assert (reply.status_code, "limit of 400 MB" in reply.json()["detail"]) == (413, True)
        assert is_served_well(server)
        assert (server.metric("workers_lost_total"), server.metric("fallbacks_total")) == (1, 0)


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to the server", "to its group"])
def test_sigterm_finishes_the_requests_in_flight_and_leaves_no_process(send):
    with serving(workers=2) as server, ThreadPoolExecutor(4) as threads:
        pending = [threads.submit(server.post, "/decide", lasting(1500)) for _ in range(4)]
        in_flight(server, 4)
        family = server.descendants()
        send(server.process.pid, signal.SIGTERM)
        for each in pending:
            assert_sound(STATE, each.result().json())
            assert "fallback" not in each.result().text
        wait_until(lambda: all(map(has_ended, family)), 30)


def test_workers_do_not_outlive_a_killed_server():
    with serving() as server:
        family = server.descendants()
        server.process.kill()
        wait_until(lambda: all(map(has_ended, family)), 30)


def test_a_fork_server_that_is_still_warming_up_ends_with_its_server():
    (control, theirs), (held_end, lifeline) = socket.socketpair(), socket.socketpair()
    shared = (theirs.fileno(), lifeline.fileno())
    command = [sys.executable, "-m", "app.workers.child", *map(str, shared)]
    # It is sent no defaults, so it never gets warm.
    with running(command, pass_fds=shared, cwd=ROOT) as fork_server, control, theirs, lifeline:
        held_end.close()
        assert fork_server.wait(60) == 1


def test_the_fork_server_has_no_second_thread_whose_locks_a_worker_could_inherit(server):
    assert server.fork_server().num_threads() == 1
