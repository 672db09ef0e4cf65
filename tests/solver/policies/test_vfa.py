"""The paper's methods: its worked example, and both backends against each other and brute force."""

import itertools
import math

import numpy as np
import pytest

from solver.policies.vfa.batches import form_batches
from solver.routing.exact import subset_dp
from tests.solver.oracle import assert_sound, drive
from tests.solver.states import ask, fixed, parcel, random_state, sent, state

MODEL = {"batch_size": 2, "batch_duration": 17, "partial_characterization": False}


def unit_values(body):
    for each in body["known"] + body["inbound"]:
        each.pop("value", None)
    return body


def every_route(body):
    for count in range(1, len(body["known"]) + 1):
        for route in itertools.permutations(body["known"], count):
            if (back := drive(body, body["vehicles"][0], route, 0)) < math.inf:
                yield route, back


def model_optimum(body):
    """The paper's deterministic model by enumeration, with Algorithm 1 written out."""
    releases = [0] * len(body["known"]) + [each["release"]["at"] for each in body["inbound"]]
    batches, start = [[]], body["deadline"] - 17
    for release in sorted(releases, reverse=True):
        if start > 0 and release <= start:
            batches[-1].append(release)
            if len(batches[-1]) == 2:
                batches, start = [*batches, []], start - 17

    def score(count, back):
        usable = [batch for k, batch in enumerate(batches, 1) if body["deadline"] - 17 * k >= back - 1e-6]
        inbound = sum(release > 0 for batch in usable for release in batch)
        spare = sum(2 - sum(release > 0 for release in batch) for batch in usable if 0 in batch)
        return count + 0.8 * (inbound + min(spare, len(body["known"]) - count))

    return max([score(0, 0), *(score(len(route), back) for route, back in every_route(body))])


def test_the_papers_worked_batch_example():
    batches = form_batches(np.array([[0.0, 0, 0, 14, 14, 15, 15, 15, 15]]), np.ones(9), 16, 3, 1)
    assert batches.starts.tolist() == [15, 14, 13]
    assert batches.inbound.tolist() == [[3, 2, 0]]
    assert batches.spare.tolist() == [[0, 1, 3]]


@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf"])
@pytest.mark.parametrize("backend", ["auto", "mip"])
def test_the_objective_is_the_models_optimum_by_brute_force(policy, backend):
    for seed in range(25):
        body = random_state(seed, known=5, inbound=4, certain=True, constraints=False)
        body["deadline"] = max(body["deadline"], 51)
        answer = ask(body, policy, backend=backend, scenarios=2, **MODEL)
        assert_sound(body, answer)
        assert answer["solver"]["status"] == "optimal"
        assert answer["solver"]["objective"] == pytest.approx(model_optimum(body))


@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf"])
@pytest.mark.parametrize("seed", range(20))
def test_backends_agree_under_uncertainty_with_all_constraints(policy, seed):
    body = unit_values(random_state(seed, known=6, inbound=6))
    auto, mip = (
        ask(body, policy, backend=name, scenarios=4, batch_size=3, in_turn=True) for name in ("auto", "mip")
    )
    assert_sound(body, mip)
    assert auto["solver"]["objective"] == pytest.approx(mip["solver"]["objective"])


@pytest.mark.parametrize("method", ["table", "circuit", "mip"])
def test_each_exact_method_finds_the_best_trip(method, monkeypatch):
    if method == "circuit":
        # With no table and next to no search, the route and its proof are CP-SAT's own.
        monkeypatch.setattr(subset_dp, "MAX_STOPS", 0)
        monkeypatch.setattr("solver.routing.exact.orienteering.MOVES_PER_STOP", 0)
    for seed in range(50):
        body = random_state(seed, known=6, inbound=0)
        best = max((sum(each.get("value", 1) for each in route) for route, _ in every_route(body)), default=0)
        answer = ask(body, "myopic-exact", backend="mip" if method == "mip" else "auto", effort=20)
        assert_sound(body, answer)
        assert (answer["solver"]["objective"], answer["solver"]["status"]) == (best, "optimal")


@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf"])
def test_it_waits_when_leaving_would_forfeit_a_full_batch(policy):
    inbound = [parcel(f"b{number}", -10, number, release=fixed(20)) for number in range(6)]
    answer = ask(state([parcel("a", 40)], inbound), policy, batch_duration=50)
    assert (answer["action"], answer["solver"]["objective"]) == ("wait", 5.6)
    assert [(other["parcels"], other["score"]) for other in answer["alternatives"]] == [(["a"], 1)]


def test_proposition_2_overrides_batches_that_promise_too_much():
    inbound = [
        parcel(name, x, y, release=fixed(5)) for name, x, y in [("b", -49, 0), ("c", 0, 49), ("d", 0, -49)]
    ]
    body = state([parcel("a", 49)], inbound, options={"batch_duration": 20})
    assert sent(ask(body, partial_characterization=False)) == []
    assert sent(ask(body)) == ["a"]


def test_unequal_values_are_not_called_optimal():
    body = state([parcel("a", 9, value=5), parcel("b", -9)], [parcel("c", 5, release=fixed(30))])
    assert ask(body)["solver"]["status"] == "feasible"
