"""Calibrations against histories whose true errors are known."""

import json
import random

import numpy as np
import pytest
from pydantic import ValidationError

import simulator
import solver
from solver.policies import POLICIES
from solver.problem import build_problem
from tests.solver.states import ask, cluster, parcel, sent, state


def truck(source, late, lead=120, etas=1):
    return {
        "source": source,
        "etas": [{"made_at": 0, "at": lead}] * etas,
        "arrival": None if late is None else lead + late,
    }


def history(seed, trucks, **sources):
    """Each source's trucks are late by a normal with the given mean and spread."""
    rng = random.Random(seed)
    return [truck(source, rng.gauss(*error)) for source, error in sources.items() for _ in range(trucks)]


def learned(trucks, **more):
    return simulator.learn(simulator.LearnRequest.model_validate({"trucks": trucks} | more))


def eta(at, source=None, **fields):
    return {"type": "eta", "at": at, "source": source} | fields


def predicted(calibration, release, chances, now=0):
    body = state([], [parcel("a", 1, release=release)], now=now, calibration=calibration)
    forecasts = build_problem(solver.DecisionRequest.model_validate(body))[0].forecasts
    return now + forecasts.quantiles(np.array(chances)[:, None] + np.zeros(2))[:, 1]


def test_each_source_gets_its_own_delay_and_spread():
    calibration = learned(history(0, 300, slow=(60, 20), prompt=(0, 3))).calibration
    assert predicted(calibration, eta(120, "slow"), [0.1, 0.5, 0.9]) == pytest.approx([154, 180, 206], abs=7)
    assert predicted(calibration, eta(120, "prompt"), [0.1, 0.5, 0.9]) == pytest.approx(
        [116, 120, 124], abs=2
    )


def test_a_source_with_little_or_no_history_borrows_from_the_others():
    others = history(1, 30, **{f"lane{number}": (35 + 2 * number, 15) for number in range(8)})
    calibration = learned([*others, truck("new", 20)]).calibration
    (once,), (never,) = (predicted(calibration, eta(120, name), [0.5]) for name in ("new", "unheard of"))
    assert 145 < once <= never + 2 < 170


def test_errors_are_learned_by_lead_time():
    rng = random.Random(2)
    calibration = learned([truck("s", rng.gauss(lead / 2, 2), lead) for lead in (15, 155) * 100]).calibration
    assert [predicted(calibration, eta(lead, "s"), [0.5])[0] - lead for lead in (15, 155)] == pytest.approx(
        [7.5, 77], rel=0.2
    )


def test_the_long_tail_is_kept_and_a_truck_beyond_it_is_overdue():
    calibration = learned([*history(3, 90, s=(5, 5)), *history(3, 10, s=(200, 30))]).calibration
    assert predicted(calibration, eta(120, "s", made_at=0), [0.5], now=170)[0] == pytest.approx(320, abs=40)
    inbound = cluster("p", 5, 9, shipment="north", release=eta(120, "s", made_at=0))
    assert ask(state([], inbound, now=170, deadline=999, calibration=calibration))["warnings"] == []
    (warning,) = ask(state([], inbound, now=800, deadline=999, calibration=calibration))["warnings"]
    assert ("for truck 'north'." in warning["message"], len(warning["ids"])) == (True, 9)


def test_many_etas_of_one_truck_are_one_trucks_evidence():
    quiet = history(4, 20, s=(0, 5))
    assert (
        learned([*quiet, truck("s", 90, etas=200)]).calibration
        == learned([*quiet, truck("s", 90)]).calibration
    )


def test_trucks_that_never_came_are_counted_and_expected_again():
    result = learned([*history(5, 60, flaky=(0, 5), sure=(0, 5)), *[truck("flaky", None)] * 40])
    assert {each.source: (each.trucks, each.never_came) for each in result.sources} == {
        "flaky": (100, 40),
        "sure": (60, 0),
    }
    bodies = (
        state([], [parcel("a", 5, release=eta(120, name))], deadline=400, calibration=result.calibration)
        for name in ("flaky", "sure")
    )
    assert [ask(body, "lookahead", scenarios=100)["expected_deliveries"] for body in bodies] == pytest.approx(
        [0.6, 1], abs=0.05
    )


def test_five_honest_trucks_leave_a_forecast_much_as_it_was():
    bare = predicted(None, eta(120), [0.1, 0.9])
    for seed in range(10):
        low, high = predicted(learned(history(seed, 5, s=(0, 16))).calibration, eta(120, "s"), [0.1, 0.9])
        assert low < 120 < high
        assert 0.5 < (high - low) / (bare[1] - bare[0]) < 2


def test_the_table_and_the_test_on_unseen_trucks_are_right():
    trucks = history(6, 400, s=(30, 10))
    result, errors = learned(trucks), [each["arrival"] - 120 for each in trucks]
    (record,) = result.sources
    assert [record.typical_error, record.error_low, record.error_high] == pytest.approx(
        np.quantile(errors, [0.5, 0.05, 0.95]), abs=0.06
    )
    assert result.validation.within_80 == pytest.approx(0.8, abs=0.05)
    assert (result.validation.mean_miss, result.validation.mean_miss_of_bare_eta) == pytest.approx(
        (8, 30), abs=1.5
    )


@pytest.mark.parametrize("policy", POLICIES)
def test_with_no_calibration_an_eta_is_a_normal_with_no_spread(policy):
    def answer(release):
        found = ask(
            state(cluster("here", 30, 3), cluster("due", 31, 4, release=release), deadline=90),
            policy,
            effort=0.1,
        )
        return found | {"solver": None}

    assert answer(eta(12, "s", made_at=-50)) == answer({"type": "normal", "mean": 12})


@pytest.mark.parametrize("policy", ["lookahead", "oprd-pe", "vfa-2s", "vfa-cf"])
def test_a_van_does_not_wait_for_a_source_that_is_always_late(policy):
    body = state(
        cluster("here", 40, 3), cluster("due", 41, 6, release=eta(5, "slow"), shipment="t"), deadline=110
    )
    calibration = learned([truck("slow", 70 + number, lead=5) for number in range(40)]).calibration
    assert [
        len(sent(ask(each, policy, batch_duration=85)))
        for each in (body, body | {"calibration": calibration})
    ] == [0, 3]


def test_a_days_shipments_are_its_trucks():
    forecasts = [{"at": 0, "release": eta(50, "acme")}]
    parcels = [
        *cluster("p", 5, 3, shipment="t", arrival=70, forecasts=forecasts),
        parcel("here", 1, arrival=0),
    ]
    (record,) = learned(
        [], days=[{"start": 0, "deadline": 99, "depot": {"x": 0, "y": 0}, "parcels": parcels}]
    ).sources
    assert (record.source, record.trucks, record.typical_error) == ("acme", 1, 20)


def test_a_replay_learns_from_earlier_days_alone():
    def calibrations(arrivals):
        rows = "".join(
            f"2026-03-0{day},a,52.01,5,{arrival},09:00,hub\n" for day, arrival in enumerate(arrivals, 2)
        )
        days = simulator.read_sheet(
            f"date,id,lat,lon,arrival,eta,shipment\n{rows}".encode(),
            simulator.SheetSettings(depot="52,5", shift="08:00-16:00"),
        ).days
        request = simulator.SimulationRequest(day=days[0].day, policies=["myopic-heuristic"], trace=True)
        return [simulator.simulate_sheet_day(days, number, request).calibration for number in range(3)]

    first, second, third = calibrations(["09:30", "09:40", "09:50"])
    assert first is None
    assert calibrations(["09:30", "13:00", "14:00"])[1] == second != third
    assert calibrations(["2026-03-03 11:00", "09:40", "09:50"])[1] is None


def test_an_eta_made_after_the_arrival_is_left_out_with_a_note():
    odd = {"source": "north", "etas": [{"made_at": 200, "at": 210}], "arrival": 150}
    result = learned([truck("s", 5), odd])
    assert result.notes == ["trucks[1] from 'north' has an ETA made after its arrival, which was left out."]
    with pytest.raises(simulator.NothingToLearnError, match="from 'north'"):
        learned([odd])


@pytest.mark.parametrize(
    ("trucks", "words"),
    [
        ([], "nothing to learn from"),
        (
            [truck("s", 5), truck("north", 5) | {"arrival": "2026-03-02T08:00:00Z"}],
            "trucks[1].arrival of the truck from 'north' is a timestamp",
        ),
        (
            [{"id": "T7", "etas": [{"at": 5}], "arrival": 9}],
            "trucks[0].etas[0].made_at of truck 'T7' is required",
        ),
    ],
)
def test_bad_history_names_the_truck_and_the_cause(trucks, words):
    with pytest.raises(ValidationError) as raised:
        learned(trucks)
    assert words in solver.explain(raised.value, {"trucks": trucks})[0].message


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda each: each.pop("shape"), "damaged"),
        (lambda each: each["pooled"][2].reverse(), "damaged"),
        (lambda each: each["sources"]["s"]["centre"].pop(), "damaged"),
        (lambda each: each.update(format_version=2), "later release"),
    ],
)
def test_a_damaged_calibration_is_refused(damage, words):
    body = state(calibration=json.loads(learned(history(7, 5, s=(0, 9))).calibration.model_dump_json()))
    damage(body["calibration"])
    with pytest.raises(ValidationError) as raised:
        solver.DecisionRequest.model_validate(body)
    assert words in solver.explain(raised.value, body)[0].message


def test_two_hundred_sources_take_little_room():
    sources = {f"carrier and lane number {number}": (number % 50, 10) for number in range(200)}
    assert len(learned(history(8, 5, **sources)).calibration.model_dump_json()) < 200_000
