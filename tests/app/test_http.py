"""The service as a client sees it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from app.http import create_app
from app.settings import Settings
from solver.schema.request import EXAMPLE_REQUEST
from tests.app.servers import ROOT, serving
from tests.simulator.days import play, random_day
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
        (VALID.replace('"deadline"', '"\\ud800"').encode(), 422, ""),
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
        log = server.log.read_text()
    assert "secret" not in log
    assert [
        line["status"] for line in map(json.loads, log.splitlines()) if line.get("request_id") == "call-7"
    ] == [200]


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


def test_a_client_generated_from_the_contract_makes_a_decision(server, tmp_path, monkeypatch):
    (tmp_path / "config.yml").write_text("post_hooks: []")
    command = [
        tool("openapi-python-client"),
        "generate",
        "--path",
        CONTRACT,
        "--meta",
        "none",
    ]
    subprocess.run([*command, "--config", "config.yml"], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    from waitorgo_client import Client
    from waitorgo_client.api.default import decide
    from waitorgo_client.models import DecisionRequest

    client = Client(server.url, httpx_args={"trust_env": False})
    decision = decide.sync(client=client, body=DecisionRequest.from_dict(EXAMPLE_REQUEST))
    assert decision.to_dict()["routes"] == ask(EXAMPLE_REQUEST)["routes"]
