"""The paper's methods: its worked example, and both backends against each other and brute force."""

import itertools
import math

import numpy as np
import pytest

from solver.policies.vfa.batches import batch_starts, form_batches
from solver.routing.exact import orienteering, subset_dp
from solver.routing.trip.departures import Departures
from tests.simulator.playing import day_of, play
from tests.solver.oracle import assert_sound, drive
from tests.solver.states import ask, cluster, fixed, normal, parcel, random_state, sent, state, with_more

MODEL = {
    "batch_size": 2,
    "batch_duration": 17,
    "partial_characterization": False,
    "paper_batches": True,
    "margin": 0,
}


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
    releases, starts = np.array([[0.0, 0, 0, 14, 14, 15, 15, 15, 15]]), batch_starts(16, 1, 3, Departures())
    batches = form_batches(releases, np.ones(9), np.full(9, 16.0), starts, 3)
    assert batches.starts.tolist() == [15, 14, 13]
    assert batches.inbound.tolist() == [[3, 2, 0]]
    assert batches.spare.tolist() == [[0, 1, 2]]


def test_a_parcel_that_a_batch_is_too_late_for_goes_in_an_earlier_one_or_in_none():
    releases, last_start = np.array([[0.0, 0, 5, 25, 26]]), np.array([30.0, 4, 10, 22, 30])
    batches = form_batches(releases, np.ones(5), last_start, np.array([30.0, 20, 10]), 3)
    assert (batches.inbound.tolist(), batches.spare.tolist()) == ([[1, 0, 1]], [[1, 0, 0]])


@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf"])
@pytest.mark.parametrize("backend", ["auto", "mip"])
def test_the_objective_is_the_models_optimum_by_brute_force(policy, backend, seeds):
    for seed in seeds(25):
        body = random_state(seed, known=5, inbound=4, certain=True, constraints=False)
        body["deadline"] = max(body["deadline"], 51)
        answer = ask(body, policy, backend=backend, scenarios=2, **MODEL)
        assert_sound(body, answer)
        assert answer["solver"]["status"] == "optimal"
        assert answer["solver"]["objective"] == pytest.approx(model_optimum(body))


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf"])
@pytest.mark.parametrize("seed", range(20))
def test_backends_agree_under_uncertainty_with_all_constraints(policy, seed):
    rules = ("pace", "max_trip", "pickup", "departures")[: seed % 5]
    body = unit_values(with_more(random_state(seed, known=6, inbound=6), seed, rules))
    auto, mip = (
        ask(body, policy, backend=name, scenarios=4, batch_size=3, in_turn=True) for name in ("auto", "mip")
    )
    assert_sound(body, mip)
    assert auto["solver"]["objective"] == pytest.approx(mip["solver"]["objective"])


@pytest.mark.parametrize("method", ["table", "circuit", "mip"])
@pytest.mark.parametrize("rules", ["", "pace", "max_trip", "pickup", "pace max_trip pickup"])
def test_each_exact_method_finds_the_best_trip(method, rules, monkeypatch, seeds):
    if method == "circuit":
        # With no table and next to no search, the route and its proof are CP-SAT's own.
        monkeypatch.setattr(subset_dp, "MAX_STOPS", 0)
        monkeypatch.setattr(
            orienteering, "ORIENTEERING", orienteering.ORIENTEERING._replace(moves_per_stop=0)
        )
    for seed in seeds(20 if rules else 50):
        body = with_more(random_state(seed, known=6, inbound=0), seed, rules.split())
        best = max((sum(each.get("value", 1) for each in route) for route, _ in every_route(body)), default=0)
        answer = ask(body, "myopic-exact", backend="mip" if method == "mip" else "auto", effort=20)
        assert_sound(body, answer)
        assert (answer["solver"]["objective"], answer["solver"]["status"]) == (best, "optimal")


@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf"])
def test_it_waits_when_leaving_would_forfeit_a_full_batch(policy):
    inbound = [parcel(f"b{number}", -10, number, release=fixed(20)) for number in range(6)]
    body = state([parcel("a", 40)], inbound, options={"batch_duration": 50})
    # The paper's batch would take the far parcel too, though it starts too late for that.
    assert ask(body, policy, paper_batches=True)["solver"]["objective"] == 5.6
    answer = ask(body, policy)
    assert (answer["action"], answer["solver"]["objective"]) == ("wait", 4.8)
    assert [(other["parcels"], other["score"]) for other in answer["alternatives"]] == [(["a"], 1)]


def test_proposition_2_overrides_batches_that_promise_too_much():
    inbound = [
        parcel(name, x, y, release=fixed(5)) for name, x, y in [("b", -49, 0), ("c", 0, 49), ("d", 0, -49)]
    ]
    body = state([parcel("a", 49)], inbound, options={"batch_duration": 20, "paper_batches": True})
    assert sent(ask(body, partial_characterization=False)) == []
    assert sent(ask(body)) == ["a"]


def fleet_of(vans):
    """Only the first can go anywhere, so a second changes the method and nothing else."""
    return [{"id": "v"}, {"id": "off duty", "deadline": 0}][:vans]


def as_matrix(body):
    parcels = body["known"] + body["inbound"]
    points = [(0, 0), *((each["location"]["x"], each["location"]["y"]) for each in parcels)]
    for index, each in enumerate(parcels, 1):
        each["location"] = {"index": index}
    durations = [[math.dist(a, b) for b in points] for a in points]
    return body | {"depot": {"index": 0}, "travel": {"type": "matrix", "durations": durations}}


@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf"])
@pytest.mark.parametrize("vans", [1, 2])
@pytest.mark.parametrize("form", [dict, as_matrix])
class TestAVillageFarFromTheDepot:
    def test_it_waits_for_a_certain_truck_that_a_second_trip_would_miss(self, policy, vans, form):
        truck = cluster("t", 42, 4, release=fixed(60), shipment="t")
        body = form(state(cluster("k", 40, 2), truck, deadline=155, vehicles=fleet_of(vans)))
        answer = ask(body, policy)
        assert (answer["action"], answer["expected_deliveries"]) == ("wait", 6)
        assert play(day_of(body), policy).runs[0].served == 6

    def test_it_expects_half_of_a_truck_that_is_in_time_half_of_the_time(self, policy, vans, form):
        truck = [
            parcel(n, 40, release={"type": "uniform", "low": 20, "high": 120}, shipment="t") for n in range(8)
        ]
        body = form(state([], truck, deadline=150, vehicles=fleet_of(vans)))
        assert ask(body, policy)["expected_deliveries"] == pytest.approx(4, abs=0.3)

    def test_it_does_not_wait_for_a_truck_that_comes_too_late(self, policy, vans, form):
        truck = cluster("t", 42, 9, release=normal(45, 5), shipment="t")
        body = form(state(cluster("k", 40, 2), truck, deadline=100, vehicles=fleet_of(vans)))
        answer = ask(body, policy)
        assert (sent(answer), answer["expected_deliveries"]) == (["k0", "k1"], 2)


@pytest.mark.parametrize("policy", ["vfa-2s", "vfa-cf"])
def test_batches_that_promise_too_much_do_not_keep_a_van_waiting_for_one_more_parcel(policy):
    """Only ten of these fit into the day, but three short batches would take them all."""
    known = [parcel(n, 20 * math.cos(n), 20 * math.sin(n), service=5) for n in range(30)]
    body = state(known, [parcel("t", 1, release=fixed(30))], deadline=130)
    body["options"] = {"batch_duration": 40, "batch_size": 10, "effort": 0.1}
    assert ask(body, policy, paper_batches=True)["action"] == "wait"
    assert ask(body, policy)["action"] == "dispatch"


def test_unequal_values_are_not_called_optimal():
    body = state([parcel("a", 9, value=5), parcel("b", -9)], [parcel("c", 5, release=fixed(30))])
    assert ask(body)["solver"]["status"] == "feasible"
