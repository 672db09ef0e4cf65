"""The last check on a route refuses each kind of fault."""

import pytest

import solver
from solver.problem import build_problem
from solver.routing.check import InfeasibleRouteError, schedule
from solver.routing.model import Van
from tests.solver.states import parcel, state

KNOWN = [parcel("a", 10, service=2, window={"earliest": 20}), parcel("b", 20, window={"latest": 32})]
PROBLEM, MANIFEST = build_problem(solver.DecisionRequest.model_validate(state(KNOWN, loading_time=5)))


def test_a_schedule_counts_loading_waiting_and_service():
    times = schedule(PROBLEM, MANIFEST.drive, Van(0, 52, 2), (1, 2))
    assert (times.depart, times.visits, times.back) == (5, [(15, 22), (32, 32)], 52)


@pytest.mark.parametrize(
    ("van", "route", "start", "fault"),
    [
        (Van(0, 51.99999), (1, 2), 0, "too late"),
        (Van(0, 99, 1), (1, 2), 0, "overloads"),
        (Van(0, 99), (1, 2), 5.1, "window"),
        (Van(1, 99), (1,), 0, "before its van"),
        (Van(0, 99), (1, 1), 0, "repeats"),
        (Van(0, 99), (), 0, "empty"),
    ],
)
def test_a_broken_limit_is_refused(van, route, start, fault):
    with pytest.raises(InfeasibleRouteError, match=fault):
        schedule(PROBLEM, MANIFEST.drive, van, route, start)
