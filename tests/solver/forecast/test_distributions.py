"""Draws against SciPy's distributions, cut off at the present."""

import numpy as np
import pytest
from scipy import stats

import solver
from solver.problem import build_problem
from tests.solver.states import fixed, normal, parcel, state

NOW = 100


def forecasts(*releases, **fields):
    inbound = [parcel(f"p{number}", 1, release=release, **fields) for number, release in enumerate(releases)]
    request = solver.DecisionRequest.model_validate(state([], inbound, now=NOW, deadline=999))
    return build_problem(request)[0].forecasts


def triangular(low, mode, high):
    reference = stats.triang((mode - low) / (high - low), low, high - low)
    return {"type": "triangular", "low": low, "mode": mode, "high": high}, reference


@pytest.mark.parametrize(
    ("release", "reference"),
    [
        (normal(160, 10), stats.norm(160, 10)),
        (normal(90, 10), stats.norm(90, 10)),
        ({"type": "normal", "mean": 164}, stats.norm(164, 12)),
        ({"type": "uniform", "low": 80, "high": 130}, stats.uniform(80, 50)),
        triangular(110, 120, 170),
        triangular(80, 120, 130),
        triangular(60, 70, 130),
        triangular(100, 100, 130),
        triangular(90, 130, 130),
    ],
)
def test_draws_follow_the_forecast_given_that_the_parcel_is_not_here(release, reference):
    draws = NOW + forecasts(release).sample(1000, seed=1)[:, 1]
    result = stats.kstest(draws, lambda time: 1 - reference.sf(time) / reference.sf(NOW))
    assert result.statistic < 0.002


def test_samples_that_have_passed_are_ruled_out():
    draws = forecasts({"type": "samples", "values": [130, 90, 100, 110]}).sample(10, seed=0)[:, 1]
    assert sorted(draws) == [10] * 5 + [30] * 5


@pytest.mark.parametrize(
    "release",
    [
        normal(60, 5),
        normal(60, 0),
        fixed(60),
        {"type": "normal", "mean": 60},
        {"type": "uniform", "low": 50, "high": 70},
        {"type": "triangular", "low": 50, "mode": 60, "high": 70},
        {"type": "samples", "values": [55, 65]},
    ],
)
def test_an_overdue_parcel_is_as_late_again_with_a_heavy_tail(release):
    late = forecasts(release)
    median, tail = np.quantile(late.sample(1000, seed=0)[:, 1], [0.5, 0.9])
    assert late.overdue[1]
    assert (median, tail) == pytest.approx((40, 360), rel=0.02)


def test_a_shipment_arrives_together_and_other_parcels_do_not():
    together = forecasts(normal(150, 10), normal(152, 20), shipment="truck").sample(200, seed=0)
    apart = forecasts(normal(150, 10), normal(150, 10)).sample(200, seed=0)
    assert (together[:, 1] == together[:, 2]).all()
    assert abs(np.corrcoef(apart[:, 1], apart[:, 2])[0, 1]) < 0.25
