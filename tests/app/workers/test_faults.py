"""A real server under faults and overload: no request is lost or answered wrongly."""

import os
import shutil
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest

from tests.app.servers import ROOT, Server, free_port, running, serving, wait_until
from tests.app.soak import soak
from tests.solver.oracle import assert_sound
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
    wait_until(lambda: f"waitorgo_decisions_in_flight {count}.0" in server.get("/metrics").text, 30)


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
    with serving(workers=2) as server:
        during, after = soak(server, seconds=12, seed=1)
    assert during["SIGKILL"] > 0 < during["200"]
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
    with socket.create_connection(("127.0.0.1", httpx.URL(server.url).port)) as caller:
        caller.sendall(
            b"POST /simulate HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)
        )
        worker = busy_worker(server)
        assert_sound(STATE, server.post("/decide", STATE).json())
    wait_until(lambda: has_ended(worker), 30)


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


@pytest.mark.skipif(not shutil.which("nginx") and not os.environ.get("CI"), reason="nginx is not installed")
def test_nginx_hides_the_loss_of_a_replica(tmp_path):
    with serving() as first, serving() as second, ThreadPoolExecutor() as threads:
        port = free_port()
        replicas = "".join(
            f"server {each.url.removeprefix('http://')} max_fails=0;" for each in (first, second)
        )
        config = (
            (ROOT / "deploy" / "nginx.conf").read_text().replace("server api:8000 max_fails=0;", replicas)
        )
        config = config.replace("listen 8080", f"listen 127.0.0.1:{port}").replace("/tmp/", f"{tmp_path}/")
        (tmp_path / "nginx.conf").write_text(config)
        # Started by root, nginx would switch to a user who cannot write to the test's folder.
        directives = "daemon off;" + ("user root;" if os.geteuid() == 0 else "")
        with running(["nginx", "-e", "stderr", "-c", tmp_path / "nginx.conf", "-g", directives]) as nginx:
            proxy = Server(f"http://127.0.0.1:{port}", nginx, tmp_path)
            wait_until(lambda: proxy.get("/readyz").status_code == 200, 30)
            pending = [threads.submit(proxy.post, "/decide", lasting(2000)) for _ in range(2)]
            in_flight(first, 1)
            first.process.kill()
            for reply in [
                *(each.result() for each in pending),
                *(proxy.post("/decide", STATE) for _ in range(4)),
            ]:
                assert_sound(STATE, reply.json())
            second.process.kill()
            second.process.wait()
            reply = proxy.post("/decide", STATE, headers={"X-Request-ID": "call-9"})
            assert (reply.json()["status"], reply.headers["x-request-id"]) == (503, "call-9")
            assert reply.headers["content-type"] == "application/problem+json"
