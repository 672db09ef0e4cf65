"""Bad input is refused with the field, the parcel and the cure."""

import math
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from pydantic import ValidationError

import solver
from solver.schema import FieldError
from tests.solver.states import matrix_state, normal, parcel, state

STAMP = "2026-03-02T08:00:00+01:00"
AMSTERDAM = {"lat": 52.4, "lon": 4.9}


def known(**fields):
    return state([parcel("ok", 1), parcel("p7", 2) | fields])


def past(**fields):
    order = {"location": {"x": 1, "y": 1}, "arrival": 5}
    return state(past_days=[{"parcels": [order]}, {"parcels": [order, order, order | fields]}])


def inbound(release):
    return state([], [parcel("p7", 2, release=release)])


@pytest.mark.parametrize(
    ("body", "path", "words"),
    [
        (known(location={"x": math.nan, "y": 0}), "known[1].location.x", ["'p7'", "finite"]),
        (known(location={"x": 1}), "known[1].location.y", ["'p7'", "pair"]),
        (known(location=AMSTERDAM), "known[1].location", ["'p7'", "x and y"]),
        (known(service="5"), "known[1].service", ["'p7'", "number"]),
        (known(service=True), "known[1].service", ["'p7'", "number"]),
        (known(size=-1), "known[1].size", ["'p7'", "greater than or equal to 0"]),
        (known(id="ok"), "known[1].id", ["'ok'", "duplicate"]),
        (known(id="\ud800"), "known[1].id", ["'\\ud800'", "surrogate"]),
        (known(**{"a\ud800": 1}), "known[1]", ["'p7'", "the key 'a\\ud800'", "surrogate"]),
        (known(size={"": 1}), "known[1].size", ["'p7'", "the key ''", "at least 1 character"]),
        (past(size=-1), "past_days[1].parcels[2].size", ["greater than or equal to 0"]),
        (past(arrival=STAMP), "past_days[1].parcels[2].arrival", ["now is a number"]),
        (past(location=AMSTERDAM), "past_days[1].parcels[2].location", ["x and y"]),
        (past(size={"kg": 1}), "past_days[1].parcels[2].size.kg", ["no vehicle"]),
        (past(window={"earliest": 9, "latest": 5}), "past_days[1].parcels[2].window.latest", ["before"]),
        (known(servce=5), "known[1].servce", ["'p7'", "did you mean service"]),
        (known(release=normal(5, 1)), "known[1].release", ["'p7'", "move the parcel to inbound"]),
        (known(window={"earliest": 9, "latest": 5}), "known[1].window.latest", ["'p7'", "before earliest"]),
        (state([parcel(7, 1)], [parcel("7", 1, release=normal(5, 1))]), "inbound[0].id", ["known[0]"]),
        (state([], [parcel("p7", 2)]), "inbound[0].release", ["'p7'", "required"]),
        (inbound(normal(5, -1)), "inbound[0].release.sd", ["'p7'"]),
        (inbound({"type": "gamma"}), "inbound[0].release.type", ["'p7'", "'triangular'"]),
        (inbound({"type": "uniform", "low": 9, "high": 5}), "inbound[0].release.high", ["before low"]),
        (inbound(normal(STAMP, 1)), "inbound[0].release.mean", ["'p7'", "all as timestamps"]),
        (state(now=STAMP), "deadline", ["is a number but now is a timestamp"]),
        (state(now="2026-03-02T08:00:00"), "now", ["offset", "add Z"]),
        (state(now="120"), "now", ["without quotes"]),
        (state(now=10**400), "now", ["finite"]),
        (state(depot={"lat": 151.2, "lon": -33.9}), "depot.lat", ["swapped"]),
        (
            state([{"id": 1, "location": {"lat": 95, "lon": 5}}], depot=AMSTERDAM),
            "known[0].location.lat",
            ["90"],
        ),
        (state(depot={"index": 0}), "travel", ["matrix"]),
        (matrix_state([[0, 1], [1]]), "travel.durations[1]", ["square"]),
        (matrix_state([[0, -1], [1, 0]]), "travel.durations[0][1]", ["greater than or equal to 0"]),
        (matrix_state([[0, 1], [1, 0]], depot={"index": 2}), "depot.index", ["out of range"]),
        (state(vehicles=[{"id": "v"}, {"id": "v"}]), "vehicles[1].id", ["vehicle 'v'", "duplicate"]),
        (state(vehicles=[{"id": "bike", "pace": 0}]), "vehicles[0].pace", ["vehicle 'bike'", "0.1"]),
        (
            state(vehicles=[{"id": "bike", "max_trip": -1}]),
            "vehicles[0].max_trip",
            ["vehicle 'bike'", "to 0"],
        ),
        (state(vehicles=[{"id": "v", "costs": {}}]), "vehicles[0].costs", ["vehicle 'v'", "missed_parcel"]),
        (state(vehicles=[{"id": "v", "costs": {"day": -1}}]), "vehicles[0].costs.day", ["vehicle 'v'"]),
        (state(vehicles=[{"id": number} for number in range(51)]), "vehicles", ["50"]),
        (state([parcel(number, 1) for number in range(2001)]), "known", ["2000"]),
        (state(options={"effort": 101}), "options.effort", ["100"]),
        (state(options={"seed": 1.5}), "options.seed", ["integer"]),
        (state(policy="oprd-sto"), "policy", ["/simulate"]),
        (state(now="2026-03-02T08:00:00+01:75"), "now", ["+01:75", "below 60"]),
        (state(now=1773130000000), "now", ["milliseconds"]),
        (state(costs={"driving_hour": 20}), "costs.missed_parcel", ["required"]),
        (known(size={"kg": -1}), "known[1].size.kg", ["'p7'", "greater than or equal to 0"]),
        (known(size={"kg": 1}), "known[1].size.kg", ["'p7'", "no vehicle"]),
        (
            known(size=3) | {"vehicles": [{"id": "v", "capacity": {"kg": 9}}]},
            "known[1].size",
            ["'p7'", "plain number", "'kg'"],
        ),
        (
            state(vehicles=[{"id": name, "capacity": {name: 9}} for name in "abcde"]),
            "vehicles[4].capacity",
            ["limit of 4"],
        ),
        (
            state(vehicles=[{"id": "v", "break": {"earliest": 9, "latest": 5, "duration": 1}}]),
            "vehicles[0].break.latest",
            ["vehicle 'v'"],
        ),
        (
            inbound({"type": "eta", "at": 5, "made_at": STAMP}),
            "inbound[0].release.made_at",
            ["'p7'", "timestamp"],
        ),
        ([], "", ["JSON object"]),
    ],
)
def test_the_message_names_the_cause(body, path, words):
    with pytest.raises(ValidationError) as raised:
        solver.DecisionRequest.model_validate(body)
    error = solver.explain(raised.value, body)[0]
    assert error.path == path
    assert [word for word in [path, *words] if word not in error.message] == []
    assert FieldError.model_validate_json(error.model_dump_json()) == error


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        (known(window={"late": 5}), "did you mean latest?"),
        (known(location={"x": 1, "y": 1, "late": 5}), "did you mean lat?"),
        (known(window={"release": 5}), "here; remove it"),
        (known(need=[]), "did you mean needs?"),
        (state(vehicles=[{"id": "v", "need": []}]), "here; remove it"),
        (state(vehicles=[{"id": "v", "breaks": {}}]), "did you mean break?"),
        (inbound(normal(5, 1) | {"means": 5}), "did you mean mean?"),
        (inbound({"type": "fixed", "at": 5, "means": 5}), "here; remove it"),
        (past(arival=5), "did you mean arrival?"),
        (known(arival=5), "here; remove it"),
    ],
)
def test_a_hint_offers_only_that_objects_own_fields(body, advice):
    with pytest.raises(ValidationError) as raised:
        solver.DecisionRequest.model_validate(body)
    assert solver.explain(raised.value, body)[0].message.endswith(advice)


def test_a_window_across_a_change_of_the_clocks_is_judged_by_real_time():
    first = datetime(2026, 10, 25, 2, 10, tzinfo=ZoneInfo("Europe/Amsterdam"))
    window = {"earliest": first.replace(fold=1), "latest": first.replace(minute=50)}
    with pytest.raises(ValidationError, match="before earliest"):
        solver.DecisionRequest.model_validate(known(window=window) | {"now": first, "deadline": first})


def test_a_request_survives_a_trip_through_json():
    body = state([parcel(7, 1)], now=STAMP, deadline="2026-03-02t16:00:00.5z", options={"seed": 3.0})
    request = solver.DecisionRequest.model_validate(body)
    assert solver.DecisionRequest.model_validate_json(request.model_dump_json()) == request
    assert (request.known[0].id, request.options.seed) == ("7", 3)
