"""Sending a default that the contract states is the same as leaving the field out."""

import json
import random
import re

import pytest

import simulator
import solver
from solver.policies import POLICIES
from tests.app.servers import ROOT
from tests.simulator.playing import day_of
from tests.solver.states import DAY_RULES, DOUBTS, FLEET_RULES, mixed_state, parcel, state
from today import TodayRequest, board_of
from today.logbook import EXAMPLE

SCHEMAS = json.loads((ROOT / "openapi" / "openapi.json").read_text())["components"]["schemas"]


def shapes_of(schema):
    if "$ref" in schema:
        return shapes_of(SCHEMAS[schema["$ref"].rpartition("/")[2]])
    choices = schema.get("anyOf") or schema.get("oneOf")
    return [shape for each in choices for shape in shapes_of(each)] if choices else [schema]


def with_defaults(value, schema, is_chosen):
    """Each object in `value` gets the stated defaults that `is_chosen` picks, of the fields that it lacks."""
    for shape in shapes_of(schema):
        if isinstance(value, list) and "items" in shape:
            return [with_defaults(each, shape["items"], is_chosen) for each in value]
        fields = shape.get("properties")
        if (
            isinstance(value, dict)
            and fields
            and fields.get("type", {}).get("const") in (None, value.get("type"))
        ):
            stated = {
                name: re.search(r"Default: `(.*)`\.$", each.get("description", ""))
                for name, each in fields.items()
            }
            defaults = {name: json.loads(found[1]) for name, found in stated.items() if found and is_chosen()}
            return defaults | {
                name: with_defaults(each, fields[name], is_chosen) for name, each in value.items()
            }
    return value


def assert_same(answer_to, body, model, seed):
    rng, answers = random.Random(seed), []
    for share in (0, 0.5, 1):
        filled = with_defaults(body, SCHEMAS[model], lambda share=share: rng.random() < share)
        assert (filled == body) == (share == 0)
        answers.append(re.sub(r'"elapsed_ms":[^,}]*', "", answer_to(filled).model_dump_json()))
    assert len(set(answers)) == 1


def decision_on(body):
    return solver.decide(solver.DecisionRequest.model_validate(body))


def result_of(body):
    return simulator.simulate(simulator.SimulationRequest.model_validate(body))


@pytest.mark.parametrize("seed", range(24))
def test_in_a_request(seed):
    body = mixed_state(seed, FLEET_RULES + DAY_RULES + DOUBTS, known=4, inbound=3, vans=2)
    for each in body["known"][:2]:
        del each["size"]
    body |= {"policy": list(POLICIES)[seed // 2 % len(POLICIES)]}
    body["options"] = {"time_limit_ms": 120_000, "effort": 0.05, "scenarios": 3}
    assert_same(decision_on, body, "DecisionRequest", seed)


def test_in_a_request_whose_van_stands_for_long():
    parcels = [parcel("a", 5, window={"latest": 9}), parcel("b", 6, window={"earliest": 90})]
    body = state(parcels, deadline=200, costs={"missed_parcel": 50, "trip": 20}, policy="lookahead")
    body["options"] = {"time_limit_ms": 120_000}
    assert [each.code for each in decision_on(body).warnings] == ["free_standing"]
    assert_same(decision_on, body, "DecisionRequest", 0)


@pytest.mark.parametrize("seed", range(6))
def test_in_a_replay(seed):
    day = day_of(mixed_state(seed, FLEET_RULES + DAY_RULES, known=3, inbound=3, certain=True))
    body = {"day": day} if seed % 3 else {"generate": {"customers": 5}}
    assert_same(
        result_of, body | {"policies": ["vfa-2s"], "options": {}, "trace": True}, "SimulationRequest", seed
    )


def test_on_a_running_day():
    def board(body):
        return board_of(TodayRequest.model_validate(body), solver.decide)

    assert_same(board, EXAMPLE | {"options": {}}, "TodayRequest", 0)
