"""With `set_aside`, a parcel that has a fault of its own is named, and the rest are decided without it."""

import math
import random

import pytest
from pydantic import ValidationError

from solver import DecisionRequest, explain
from solver.base.limits import MAX_FAULTS, MAX_PARCELS
from solver.policies import POLICIES
from tests.solver.states import ask, fixed, parcel, random_state, sent, state, with_rules

SET_ASIDE = {"options": {"bad_parcels": "set_aside"}}
FAULTS = [
    {"location": None},
    {"location": {"index": 2000}},
    {"location": {"x": 1, "y": 1}},
    {"window": {"earliest": 9, "latest": 3}},
    {"window": {"latest": "2026-03-02T08:00:00Z"}},
    {"promise": {"earliest": 9, "latest": 3}},
    {"size": {"tonnes": 1}},
    {"service": math.nan},
    {"servce": 1},
    {"vehicle": "nobody"},
    {"release": {"type": "uniform", "low": 9, "high": 3}},
    {"release": {"type": "guess"}},
    {"id": None},
    {"id": "\ud800"},
]


def errors_of(body):
    with pytest.raises(ValidationError) as raised:
        DecisionRequest.model_validate(body)
    return [dict(error) for error in explain(raised.value, body)]


@pytest.mark.parametrize("seed", range(42))
def test_the_answer_is_that_of_the_request_without_the_bad_parcels(seed):
    rng, policy = random.Random(seed), list(POLICIES)[seed % len(POLICIES)]
    whole = random_state(seed, known=5, inbound=4, vans=2)
    whole = with_rules(whole, seed) if seed % 2 else whole
    places = [(name, at) for name in ("known", "inbound") for at in range(len(whole[name]))]
    faults = dict(
        zip(rng.sample(places, 3), [FAULTS[seed % len(FAULTS)], *rng.sample(FAULTS, 2)], strict=True)
    )

    def damaged(*chosen):
        return whole | {
            name: [
                each | faults[name, at] if (name, at) in chosen else each
                for at, each in enumerate(whole[name])
            ]
            for name in ("known", "inbound")
        }

    rest = {
        name: [each for at, each in enumerate(whole[name]) if (name, at) not in faults]
        for name in ("known", "inbound")
    }
    answer, expected = (
        ask(body, policy, effort=0.05, scenarios=3) for body in (damaged(*faults) | SET_ASIDE, whole | rest)
    )
    set_aside = answer.pop("set_aside")
    assert set_aside == [
        errors_of(damaged((name, at)))[0]
        | {"id": None if "id" in faults[name, at] else whole[name][at]["id"]}
        for name, at in places
        if (name, at) in faults
    ]
    assert expected.pop("set_aside") == []
    assert answer == expected | {
        "solver": expected["solver"] | {"elapsed_ms": answer["solver"]["elapsed_ms"]}
    }
    told = [*sent(answer), *(each["id"] for each in (*answer["held"], *rest["inbound"], *set_aside))]
    assert len(told) == len(places)
    assert len(set(told) - {None}) == len(told) - told.count(None)


def test_what_is_not_even_an_object_is_set_aside():
    answer = ask(state([None, parcel(7, 1), "text"]) | SET_ASIDE)
    assert sent(answer) == ["7"]
    assert [(each["id"], each["path"]) for each in answer["set_aside"]] == [
        (None, "known[0]"),
        (None, "known[2]"),
    ]


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"options": {}}, "known[1].location.x"),
        ({"deadline": "soon"}, "deadline"),
        ({"vehicles": [{"id": "1"}, {"id": 1}]}, "vehicles[1].id"),
        ({"inbound": {}}, "known[1].location.x"),
        ({"inbound": [parcel("good", 2, release=fixed(5))]}, "inbound[0].id"),
        ({"inbound": [parcel(2, 2, release=fixed(5))]}, "inbound[0].id"),
        ({"known": [parcel("a", None), parcel("b", 1, vehicle="nobody")]}, "known[0].location.x"),
        ({"known": [parcel(number, 1) for number in range(MAX_PARCELS + 1)]}, "known"),
    ],
    ids=["unasked", "whole", "fleet", "no list", "repeat", "repeat of a bad one", "all bad", "too many"],
)
def test_other_faults_are_still_refused(fields, path):
    assert errors_of(state([parcel("good", 1), parcel("2", None)]) | SET_ASIDE | fields)[0]["path"] == path


def test_a_body_full_of_faults_is_refused_with_none_of_them_explained_in_vain(monkeypatch):
    monkeypatch.setattr("solver.schema.bad_parcels.explain_part", lambda *_: pytest.fail("it was explained"))
    body = state([parcel(number, None) for number in range(MAX_PARCELS)]) | SET_ASIDE
    assert len(errors_of(body)) == MAX_FAULTS
