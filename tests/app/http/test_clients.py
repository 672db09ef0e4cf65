"""Clients work as they are generated, with the generators' default settings."""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from solver.policies import POLICIES
from solver.schema.request import EXAMPLE_REQUEST
from tests.app.servers import ROOT
from tests.simulator.playing import small_day
from tests.solver.states import parcel

CONTRACT = ROOT / "openapi" / "openapi.json"
# The contract of the first release that callers generated clients from. Never regenerate it.
RELEASED = Path(__file__).with_name("released") / "openapi.json.gz"
NODE_TOOLS = ROOT / "node_modules" / ".bin"
# test_manual.py holds the README to this.
README_REQUEST = EXAMPLE_REQUEST | {"policy": "lookahead"}

TYPESCRIPT = """
import type { components, paths } from "./waitorgo";

type Operation = paths["/decide"]["post"];
type Question = Operation["requestBody"]["content"]["application/json"];
type Answer = Operation["responses"][200]["content"]["application/json"];

async function decide(question: Question): Promise<Answer> {
  return (await fetch("URL/decide", { method: "POST", body: JSON.stringify(question) })).json();
}

async function main() {
  const question: Question = REQUEST;
  const first = await decide(question);
  const kept = await decide({ ...question, previous_plan: first.plan });
  const trips = [...first.routes, ...(first.plan ?? [])];
  const locked = await decide({ ...question, locked: trips, previous_plan: trips });
  const replay: components["schemas"]["SimulationRequest"] = { generate: {}, options: { seed: 1 } };
  const read = [first.summary.length > 0, first.next_decision_at, kept.action, locked.plan?.[0].locked];
  console.log(JSON.stringify(read));
}

main();
"""

PYTHON_START = """
import json, sys
from waitorgo_client import Client
from waitorgo_client.api.default import decide, simulate
from waitorgo_client.models import *

client = Client(sys.argv[1], raise_on_unexpected_status=True, httpx_args={"trust_env": False})
given = json.load(sys.stdin)
"""
PYTHON = """
question = DecisionRequest.from_dict(given)
first = decide.sync(client=client, body=question)
question.previous_plan = [PreviousTrip.from_dict(trip.to_dict()) for trip in first.plan]
kept = decide.sync(client=client, body=question)

van = Vehicle.from_dict({"id": "1", "capacity": {"kg": 10}})
sizeless = [Parcel(id="a", location=Location(x=1, y=1))]
built = DecisionRequest(now=0, deadline=60, depot=Location(x=0, y=0), vehicles=[van], known=sizeless)
sent = decide.sync(client=client, body=built)
read = [bool(first.summary), first.next_decision_at, kept.action, sent.action]
print(json.dumps([*read, Options().to_dict()]))
"""
RELEASED_PYTHON = """
answers = [decide.sync(client=client, body=DecisionRequest.from_dict(each)) for each in given["requests"]]
result = simulate.sync(client=client, body=SimulationRequest.from_dict(given["replay"]))
print(json.dumps([[each.solver.policy for each in answers], result.runs[0].unserved]))
"""


def run(*command, folder, given=None):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command,
        cwd=folder,
        input=json.dumps(given),
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def through_python_client(contract, script, given, server, folder):
    run("openapi-python-client", "generate", "--path", contract, folder=folder)
    command = (sys.executable, "-c", PYTHON_START + script, server.url)
    return json.loads(run(*command, folder=folder / "waitorgo-client", given=given))


@pytest.mark.skipif(not NODE_TOOLS.exists() and not os.environ.get("CI"), reason="run `npm ci`")
def test_typescript_compiles_the_readmes_request_reads_its_answer_and_sends_the_plan_back(server, tmp_path):
    source = TYPESCRIPT.replace("URL", server.url).replace("REQUEST", json.dumps(README_REQUEST))
    (tmp_path / "caller.ts").write_text(source)
    run(NODE_TOOLS / "openapi-typescript", CONTRACT, "--output", "waitorgo.d.ts", folder=tmp_path)
    run(NODE_TOOLS / "tsc", "--strict", "--target", "es2020", "caller.ts", folder=tmp_path)
    assert json.loads(run("node", "caller.js", folder=tmp_path)) == [True, 310, "wait", True]


def test_python_does_the_same_and_sends_nothing_that_it_was_not_given(server, tmp_path):
    printed = through_python_client(CONTRACT, PYTHON, README_REQUEST, server, tmp_path)
    assert printed == [True, 310, "wait", "dispatch", {}]


def test_a_client_of_the_released_contract_reads_todays_answers(server, tmp_path):
    (tmp_path / "released.json").write_bytes(gzip.decompress(RELEASED.read_bytes()))
    hurried = README_REQUEST | {"options": {"time_limit_ms": 1}}
    day = small_day(
        parcel("near", 5, arrival=0), parcel("far", 90, arrival=0), parcel("lost", 5, arrival=None)
    )
    given = {
        "requests": [*(README_REQUEST | {"policy": policy} for policy in POLICIES), hurried],
        "replay": {"day": day, "policies": ["lookahead"], "trace": True, "bound": True},
    }
    printed = through_python_client(tmp_path / "released.json", RELEASED_PYTHON, given, server, tmp_path)
    assert printed == [[*POLICIES, "lookahead"], ["far", "lost"]]
