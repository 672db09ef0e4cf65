"""Callers that stall hold nothing for long, and nobody else pays for them."""

import json
import socket
import time
from contextlib import ExitStack, suppress

import pytest

from solver.base.limits import MAX_BODY_BYTES, MAX_HEAD_BYTES, MAX_HELD_BODIES
from tests.app.servers import serving, wait_until
from tests.app.wrong_bodies import VALID

HALF_A_HEAD = b"POST /decide HTTP/1.1\r\nHost"
LARGE = VALID.ljust(55 * 2**20)


@pytest.fixture(scope="module")
def impatient():
    with serving(stall_seconds=1) as server:
        yield server


def all_until_closed(caller):
    answer = b""
    with suppress(ConnectionError):
        while piece := caller.recv(2**16):
            answer += piece
    return answer


def trickle(caller, piece, seconds=30):
    """Whether the connection was ended before the time was over."""
    give_up = time.monotonic() + seconds
    try:
        while time.monotonic() < give_up:
            caller.sendall(piece)
            time.sleep(0.05)
    except ConnectionError:
        return True
    return False


def not_reading(server):
    """It asks for more than the kernel's buffers hold."""
    caller = server.connect()
    caller.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    caller.sendall(b"GET /openapi.json HTTP/1.1\r\nHost: x\r\n\r\n" * 200)
    return caller


def test_a_stalled_body_gets_a_408_and_gives_up_its_room(impatient):
    with impatient.begin("/decide", b"{", length=100) as caller:
        head, _, problem = all_until_closed(caller).partition(b"\r\n\r\n")
    assert (head.split()[1], "stalled" in json.loads(problem)["detail"]) == (b"408", True)
    assert impatient.metric("body_bytes") == 0


@pytest.mark.parametrize("sent", [b"", HALF_A_HEAD, b"GET /healthz HTTP/1.1\r\nHost: x\r\n\r\n"])
def test_a_head_that_never_ends_is_cut_off(impatient, sent):
    with impatient.connect(sent) as caller:
        if sent.endswith(b"\r\n\r\n"):
            caller.recv(1000)
            caller.sendall(HALF_A_HEAD)
        assert b"HTTP" not in all_until_closed(caller)


def test_a_byte_now_and_then_is_a_stall_too(impatient):
    with impatient.begin("/decide", b"{", length=10**6) as body:
        assert trickle(body, b" ")
    with impatient.connect(HALF_A_HEAD) as head:
        assert trickle(head, b"x")


def test_a_slow_but_steady_body_and_an_idle_connection_are_left_alone(impatient):
    with impatient.begin("/decide", b"", length=50 * 2000 + len(VALID)) as caller:
        for _ in range(50):
            caller.sendall(b" " * 2000)
            time.sleep(0.03)
        caller.sendall(VALID)
        time.sleep(1.5)
        caller.sendall(b"GET /healthz HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n")
        assert all_until_closed(caller).count(b"HTTP/1.1 200") == 2


def test_a_head_has_a_limit(server):
    with server.connect(HALF_A_HEAD + b": " + b"x" * MAX_HEAD_BYTES) as caller:
        assert b"headers are over the limit" in all_until_closed(caller)


def test_paused_uploads_hold_only_so_much_and_give_way_to_those_that_arrive(server):
    with ExitStack() as paused:
        for _ in range(6):
            paused.enter_context(server.begin("/decide", LARGE, length=MAX_BODY_BYTES))
        assert len(LARGE) < server.metric("body_bytes") <= (MAX_HELD_BODIES + 1) * MAX_BODY_BYTES
        assert server.post("/decide", content=VALID).status_code == 200
        wait_until(lambda: server.post("/decide", content=LARGE).status_code == 200, 10)
    wait_until(lambda: server.metric("body_bytes") == 0, 30)


def test_no_caller_keeps_the_server_from_ending():
    with serving(stall_seconds=2) as server, ExitStack() as callers:
        callers.enter_context(server.begin("/decide", b"{", length=100))
        callers.enter_context(server.connect(HALF_A_HEAD))
        callers.enter_context(not_reading(server))
        steady = callers.enter_context(server.begin("/learn", b"{", length=MAX_BODY_BYTES))
        wait_until(lambda: server.metric("body_bytes") == 2, 30)
        server.process.terminate()
        assert trickle(steady, b" " * 2000)
        server.process.wait(30)
        assert "Application shutdown complete" in server.log.read_text()
