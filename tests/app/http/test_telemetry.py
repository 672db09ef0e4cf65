"""What operations see of a request: its log line, its id and the metrics."""

import json
import random
import re
import subprocess

import httpx
import pytest

from app.http.logs import MAX_WAITING_LINES
from tests.app.busy import lasting
from tests.app.servers import serving, wait_until
from tests.solver.states import fixed, parcel, state

PRIVATE = state([parcel("Ms Secret", 3, 4)], [parcel("secret 2", 90, shipment="secret", release=fixed(9))])


def line_of(server, request_id):
    def find():
        return [each for each in server.lines() if each.get("request_id") == request_id and "route" in each]

    (line,) = wait_until(find, 30)
    return line


def logged(server, body):
    reply = server.post("/decide", body)
    return reply.json(), line_of(server, reply.headers["x-request-id"])


def with_id(server, offered):
    """The status and the head of the answer to a request whose id is these very bytes."""
    request = b"GET /nowhere HTTP/1.1\r\nHost: x\r\nConnection: close\r\nX-Request-ID: %s\r\n\r\n" % offered
    with server.connect(request) as caller, caller.makefile("rb") as answer:
        start, *fields = answer.read().partition(b"\r\n\r\n")[0].decode("ascii").split("\r\n")
    return int(start.split()[1]), dict(field.split(": ", 1) for field in fields)


def test_a_decision_is_logged_and_counted_with_none_of_its_text(server):
    counter = 'decisions_total{action="dispatch",policy="myopic-exact",status="optimal"}'
    before = server.metric(counter), server.metric("parcels_set_aside_total")
    known = [*PRIVATE["known"], parcel("secret 3", 80), parcel("secret 4", None)]
    options = {"bad_parcels": "set_aside", "time_limit_ms": 60_000}
    _, line = logged(server, PRIVATE | {"known": known, "policy": "myopic-exact", "options": options})
    said = {"status": 200, "policy": "myopic-exact", "action": "dispatch", "solver_status": "optimal"}
    counts = {"vehicles": 1, "known": 2, "inbound": 1, "routes": 1, "sent": 1, "held": 1, "set_aside": 1}
    assert line == line | said | counts
    assert "secret" not in json.dumps(line).lower()
    assert (server.metric(counter), server.metric("parcels_set_aside_total")) == (
        before[0] + 1,
        before[1] + 1,
    )


def test_a_decision_that_is_cut_short_shows_in_its_answer_the_log_and_the_metrics(server):
    def cut_short():
        labels = 'action="{}",policy="lookahead",status="time_limit"'
        return sum(
            server.metric(f"decisions_total{{{labels.format(each)}}}") for each in ("dispatch", "wait")
        )

    before = cut_short()
    answer, line = logged(server, lasting(1))
    codes = {each["code"] for each in answer["warnings"]}
    # On a very busy machine the worker is given up first.
    assert codes & {"cut_short", "fallback"}
    assert (line["solver_status"], set(line["warnings"]), cut_short()) == ("time_limit", codes, before + 1)


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"known": [parcel("secret", None)]}, "known[0].location.x"),
        ({"known": [parcel("a", 1, size={"secret": 1})]}, "known[0].size.*"),
        ({"known": [parcel("a", 1, **{"12 Secret St. id": 1})]}, "known[0].*"),
        ({"secret": 1}, "*"),
    ],
)
def test_a_refusal_is_logged_with_its_first_path_as_far_as_that_is_not_the_callers_text(server, fields, path):
    problem, line = logged(server, PRIVATE | fields)
    assert "secret" in problem["detail"].lower()
    assert (line["status"], line["path"], "secret" in json.dumps(line).lower()) == (422, path, False)


@pytest.mark.parametrize(
    "offered", ["Root=1-5f84c7a1-0e2d;Sampled=1", "yard/west:7", 'a", "level": "\\', "x" * 200]
)
def test_a_printable_request_id_is_kept(server, offered):
    assert with_id(server, offered.encode())[1]["x-request-id"] == offered
    assert line_of(server, offered)["level"] == "info"


def test_no_request_id_breaks_a_header_or_a_log_line(server):
    rng, usual = random.Random(1), with_id(server, b"plain")[1].keys()
    pieces = [
        b"\r",
        b"\n",
        b"\r\n ",
        b"\t",
        b"\0",
        b"\x1b[2J",
        b"\x7f",
        b"\x85",
        "\u2028".encode(),
        b"%s",
        b'"',
        b"a" * 99,
    ]
    for number in range(80):
        offered = b"".join([b"id%d" % number, *rng.choices(pieces, k=2), b"."])
        status, head = with_id(server, offered)
        assert status in (400, 404)
        if "x-request-id" in head:
            assert head.keys() == usual
            assert re.fullmatch("[ -~]{1,200}", head["x-request-id"])
            assert line_of(server, head["x-request-id"])["status"] == status


def test_the_metrics_labels_are_bounded_whatever_is_sent(server):
    rng = random.Random(2)
    with httpx.Client(base_url=server.url, trust_env=False, timeout=60) as client:
        for number in range(120):
            word = f"madeup{number}"
            path = rng.choice(["/", "/decide?", "/decide/", "/export/", "/static-offline-docs/", "/today/"])
            method = rng.choice(["GET", "POST", "POST", "PUT", "OPTIONS"])
            body = PRIVATE | rng.choice([{}, {"policy": word}, {word: 1}, {"vehicles": [{"id": word}]}])
            client.request(method, path + word, json=body, headers={"X-Request-ID": word, "Host": word})
    metrics = server.get("/metrics").text
    assert "madeup" not in metrics
    assert set(re.findall(r'(\w+)="', metrics)) == {"route", "status", "le", "policy", "action"}


def test_a_log_that_nobody_reads_costs_only_its_lines():
    with serving(stderr=subprocess.PIPE) as server:
        # Long ids fill the pipe sooner.
        request = b"GET /nowhere HTTP/1.1\r\nHost: x\r\nX-Request-ID: %s\r\n" % (b"x" * 200)
        count = 5 * MAX_WAITING_LINES
        with server.connect() as caller, caller.makefile("rb") as answers:
            for _ in range(count // 50):
                caller.sendall((request + b"\r\n") * 50)
                for _ in range(50):
                    while b"404 Not Found" not in answers.readline():
                        pass
        assert server.post("/decide", PRIVATE).json()["routes"]
        assert 0 < server.metric("log_lines_dropped_total") < count
        server.process.terminate()
        server.process.wait(60)
        assert all(json.loads(line) for line in server.process.stderr)
