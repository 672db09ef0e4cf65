"""Which trucks may slip beyond their forecasts, and how often."""

import pytest

import solver
from solver.forecast.futures import TRUCKS, drawn_releases, planning_releases
from solver.problem import build_problem
from tests.solver.states import cluster, normal, state


def one_truck(release, parcels):
    inbound = cluster("t", 20, parcels, release=release, shipment="t")
    body = state(cluster("a", 10, 1), inbound, deadline=600)
    return build_problem(solver.DecisionRequest.model_validate(body))[0].forecasts


@pytest.mark.parametrize(
    ("release", "chance"),
    [
        (normal(60, 5), 0),
        ({"type": "eta", "at": 60}, TRUCKS.slip_chance),
        ({"type": "fixed", "at": 60}, 0),
        ({"type": "samples", "values": [50, 70]}, 0),
    ],
)
def test_only_a_bare_eta_slips(release, chance):
    given, slips = drawn_releases(one_truck(release, 2), 200, 0)
    assert (slips[:, -1] > 0).mean() == pytest.approx(chance, abs=0.01)
    assert given[:, -1].mean() == pytest.approx(60, abs=0.1)
    assert not slips[:, 1].any()


@pytest.mark.parametrize(("parcels", "planned"), [(2, 100), (1, 95)])
def test_the_plan_counts_on_a_lone_parcel_sooner_than_on_a_truck(parcels, planned):
    release, safe = planning_releases(one_truck(normal(100, 10), parcels))
    assert (release[-1], safe[-1]) == pytest.approx((planned, 120))
