"""The last check on a route refuses each kind of fault."""

import pytest

import solver
from solver.answer.check import Driver, InfeasibleRouteError
from solver.problem import build_problem
from tests.solver.states import parcel, state

KNOWN = [
    parcel("a", 10, service=2, parking=1, size={"kg": 2}, window={"earliest": 20}),
    parcel("b", 20, size={"kg": 1, "litres": 9}, needs=["fridge"], window={"latest": 32}),
]
VAN = {"id": "v", "skills": ["fridge"], "capacity": {"kg": 3, "litres": 9}}


def lunch(earliest, latest):
    return {"break": {"earliest": earliest, "latest": latest, "duration": 10}}


def driver(**changes):
    body = state(KNOWN, loading_time=5, vehicles=[VAN | changes])
    return Driver(*build_problem(solver.DecisionRequest.model_validate(body)), 0)


def drive(van, route, start=0, break_leg=None, stated=None):
    """Unless times are stated, they are the soonest for both stops with no break."""
    return driver(**van).drive(route, start, break_leg, stated or [22, 32, 52])


def test_it_counts_loading_parking_waiting_service_and_the_break():
    assert drive(lunch(35, 40), (1, 2), 0, 2, [22, 32, 65]) == []
    for stated in ([21.99, 32, 65], [22, 31.99, 65], [22, 32, 64.99]):
        with pytest.raises(InfeasibleRouteError, match="as fast as"):
            drive(lunch(35, 40), (1, 2), 0, 2, stated)


@pytest.mark.parametrize(
    ("van", "trip", "fault"),
    [
        ({"deadline": 51.99999}, [(1, 2)], "too late"),
        ({"capacity": {"kg": 2.9, "litres": 9}}, [(1, 2)], "overloads"),
        ({"capacity": {"kg": 3, "litres": 8}}, [(1, 2)], "overloads"),
        ({"skills": []}, [(1, 2)], "skill"),
        ({}, [(1, 2), 4.1, None, [22.1, 32.1, 52.1]], "window"),
        ({"available_at": 1}, [(1,)], "before its van"),
        ({}, [(1, 1)], "repeats"),
        ({}, [()], "empty"),
        (lunch(20, 51), [(1, 2)], "no break"),
        (lunch(20, 31), [(1, 2), 0, 2], "break too late"),
        (lunch(20, 31), [(1, 2), 0, 1, [22, 42, 62]], "window"),
    ],
)
def test_a_broken_limit_is_refused(van, trip, fault):
    with pytest.raises(InfeasibleRouteError, match=fault):
        drive(van, *trip)
