"""The service as a client sees it."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
from fastapi.testclient import TestClient

from app.console import resource
from app.http import create_app
from app.settings import Settings
from solver.schema.request import EXAMPLE_REQUEST
from tests.app.servers import ROOT, serving, wait_until
from tests.app.wrong_bodies import WRONG_BODIES
from tests.simulator.playing import play, random_day
from tests.solver.oracle import assert_sound
from tests.solver.states import ask, random_state

CONTRACT = ROOT / "openapi" / "openapi.json"
VALID = json.dumps(EXAMPLE_REQUEST)


def tool(name):
    return Path(sys.executable).with_name(name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_decision_equals_the_one_made_in_process(server, encoding):
    assert (
        server.post("/decide", content=VALID.encode(encoding)).json()["routes"]
        == ask(EXAMPLE_REQUEST)["routes"]
    )


def test_a_large_body_is_read_and_checked_like_a_small_one(server):
    body = random_state(0, known=10, inbound=200) | {"policy": "myopic-heuristic"}
    assert_sound(body, server.post("/decide", body).json())
    assert server.post("/decide", body | {"now": None}).json()["errors"][0]["path"] == "now"


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        (b"", 400, "not valid JSON"),
        (b'{"now": "\xff"}', 400, "not valid JSON"),
        (b"[" * 100_000, 400, "nested"),
        (b"[" * 700_000, 413, "limit"),
        (b'{"now": 1, "now": 2}', 422, "twice"),
        (VALID.replace('"x": 30', '"x": NaN').encode(), 422, "known[0].location.x of parcel 'a'"),
        (VALID.replace('"deadline"', '"\\ud800"').encode(), 422, "the key '\\ud800', which holds half"),
        (VALID.replace('"now"', '"travel": {"type": "osrm"}, "now"').encode(), 422, "lat and lon"),
    ],
    ids=range(8),
)
def test_bad_input_gets_a_problem_that_names_the_cause(server, content, status, words):
    reply = server.post("/decide", content=content)
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json")
    assert words in reply.json()["errors"][0]["message"]


def test_brackets_and_quotes_in_an_id_are_only_text(server):
    name = '\\"' + "[{" * 40 + "\\"
    body = EXAMPLE_REQUEST | {"inbound": [], "known": [{"id": name, "location": {"x": 1, "y": 1}}]}
    assert server.post("/decide", body).json()["routes"][0]["stops"][0]["id"] == name


def test_a_chunked_body_over_the_limit_is_refused(server):
    assert server.post("/decide", content=(b" " * 2**20 for _ in range(65))).status_code == 413


def test_a_gzip_body_is_read_and_its_limit_is_on_the_inflated_size(server):
    def post(content):
        return server.post("/decide", content=content, headers={"Content-Encoding": "gzip"})

    packed = gzip.compress(VALID.encode())
    assert post(packed).json()["routes"] == ask(EXAMPLE_REQUEST)["routes"]
    assert post(packed[:-9]).status_code == 400
    assert post(gzip.compress(b" " * 65 * 2**20, compresslevel=1)).status_code == 413


def test_gzip_may_have_several_members_and_padding_but_nothing_else(server):
    def status(content):
        return server.post("/decide", content=content, headers={"Content-Encoding": "gzip"}).status_code

    first, second = gzip.compress(VALID[:50].encode()), gzip.compress(VALID[50:].encode())
    assert [status(first + between + second) for between in (b"", bytes(200_000), b"?")] == [200, 200, 400]
    assert status(VALID) == 200


@pytest.mark.parametrize(
    ("encoding", "status"),
    [("br", 415), ("xz", 415), ("gzip, br", 415), ("gzip,gzip", 415), ("identity", 200), ("UTF-8", 200)],
)
def test_any_other_compression_is_refused_and_a_character_set_is_not(server, encoding, status):
    assert server.post("/decide", content=VALID, headers={"Content-Encoding": encoding}).status_code == status


@pytest.mark.parametrize("case", WRONG_BODIES, ids=lambda case: case.name)
def test_a_costly_wrong_body_is_refused_by_name_and_costs_no_worker(server, case):
    lost, reply = server.metric("workers_lost_total"), case.send(server, case.make())
    assert case.is_answered_by(reply), reply.text[:300]
    assert server.metric("workers_lost_total") == lost


@pytest.mark.parametrize("cell", ["-1", "true", '"5"', "1e99", "NaN", "[1]"])
def test_a_bad_cell_of_a_large_matrix_is_named(server, cell):
    body = random_state(0, known=60, inbound=0)
    body["travel"]["durations"][41][7] = "CELL"
    reply = server.post("/decide", content=json.dumps(body).replace('"CELL"', cell))
    assert reply.json()["errors"][0]["path"] == "travel.durations[41][7]"


def test_a_large_matrix_gives_the_decision_that_it_does_in_process(server):
    body = random_state(3, known=70, inbound=0) | {"policy": "myopic-heuristic"}
    assert server.post("/decide", body).json()["routes"] == ask(body)["routes"] != []


def test_the_probes_answer_head(server):
    assert [
        httpx.head(server.url + path, trust_env=False).status_code for path in ("/healthz", "/readyz")
    ] == [200, 200]


def test_a_failure_of_the_service_is_a_problem_with_a_request_id(monkeypatch):
    monkeypatch.setattr("app.http.application.generate_latest", lambda _: 1 / 0)
    reply = TestClient(create_app(Settings())).get("/metrics", headers={"X-Request-ID": "call-8"})
    assert (reply.status_code, reply.json()["status"], reply.headers["x-request-id"]) == (500, 500, "call-8")
    assert reply.headers["content-type"] == "application/problem+json"


def test_what_learn_answers_is_taken_by_decide_and_as_the_default(server, tmp_path):
    trucks = [{"source": "hub", "etas": [{"made_at": 0, "at": 10}], "arrival": 200 + n} for n in range(40)]
    calibration = server.post("/learn", {"trucks": trucks}).json()["calibration"]
    (tmp_path / "learned.json").write_text(json.dumps(calibration))
    inbound = [EXAMPLE_REQUEST["inbound"][0] | {"release": {"type": "eta", "at": 310, "source": "hub"}}]
    body = EXAMPLE_REQUEST | {"inbound": inbound, "policy": "oprd-pe"}
    with serving(calibration=tmp_path / "learned.json") as knowing:
        replies = [
            server.post("/decide", body),
            server.post("/decide", body | {"calibration": calibration}),
            knowing.post("/decide", body),
        ]
    assert [reply.json()["expected_deliveries"] for reply in replies] == [3, 2, 2]


def test_a_sheet_of_several_days_is_read_whole_and_replayed_one_date_at_a_time(server):
    def post(path):
        return server.post(path, content=resource("example.csv"), headers={"Content-Type": "text/csv"}).json()

    read = post("/days?cost=missed_parcel%3D15&cost=trip%3D5")
    assert (len(read["days"]), read["columns"]["van"], read["days"][0]["day"]["costs"]["trip"]) == (
        5,
        "van",
        5,
    )
    assert (
        post("/simulate")["errors"][0]["path"]
        == post("/simulate?date=2026-04-01")["errors"][0]["path"]
        == "date"
    )
    result = post("/simulate?date=2026-03-03&policy=myopic-heuristic")
    assert result["actual"]["served"] == sum(
        "delivered" in parcel for parcel in read["days"][1]["day"]["parcels"]
    )


def test_unknown_routes_and_methods_get_problems_too(server):
    assert [server.get(path).json()["status"] for path in ("/nowhere", "/decide")] == [404, 405]


def test_simulate_equals_the_replay_in_process(server):
    day, options = random_day(2, known=4, inbound=8, vans=2), {"effort": 0.1, "time_limit_ms": 120_000}
    reply = server.post("/simulate", {"day": day, "policies": ["lookahead", "oprd-sto"], "options": options})
    assert reply.json()["runs"] == play(day, "lookahead", "oprd-sto").model_dump(mode="json")["runs"]


def test_keys_guard_the_work_but_not_the_probes_and_stay_out_of_the_log():
    with serving(api_keys="first-secret, second-secret", default_policy="myopic-exact") as server:
        for header in (b"", b"Bearer wrong", b"Basic first-secret", b"Bearer \xe9"):
            assert (
                server.post("/decide", EXAMPLE_REQUEST, headers={"Authorization": header}).status_code == 401
            )
        assert server.post("/simulate", {"generate": {}}).status_code == 401
        headers = {"Authorization": "Bearer second-secret", "X-Request-ID": "call-7"}
        reply = server.post("/decide", EXAMPLE_REQUEST, headers=headers)
        assert (reply.json()["solver"]["policy"], reply.headers["x-request-id"]) == ("myopic-exact", "call-7")
        assert 'waitorgo_requests_total{route="/decide",status="401"} 4.0' in server.get("/metrics").text
        lines = wait_until(lambda: [line for line in server.lines() if line.get("request_id") == "call-7"])
        assert "secret" not in server.log.read_text()
    assert [line["status"] for line in lines] == [200]


def test_the_docs_page_loads_nothing_from_elsewhere(server):
    page = server.get("/docs").text
    assert "swagger-ui-bundle.js" in page
    assert "https://" not in page


def test_the_committed_contract_is_current():
    assert json.loads(CONTRACT.read_text()) == create_app(Settings()).openapi(), "run `make openapi`"


def test_generated_requests_get_no_5xx_and_no_answer_outside_the_schema(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    # A valid recipe may ask for hours of replay; the limit turns that into a prompt 422.
    with serving(replay_seconds=1) as server:
        command = [
            tool("schemathesis"),
            "run",
            CONTRACT,
            "--url",
            server.url,
            "--checks",
            checks,
            "--seed",
            "1",
        ]
        command += ["--max-examples", "25", "--phases", "examples,fuzzing", "--suppress-health-check", "all"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
