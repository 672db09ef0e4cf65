"""The business case, read back from a sheet whose true gain is known."""

import pytest

from tests.simulator.fairness.weeks import SPEED_KMH, TRUTH, as_sheet, business_case, run_by, week

QUICK = {"effort": 0.02}


@pytest.fixture(scope="module")
def days():
    return week(0, customers=36, vehicles=2)


@pytest.fixture(scope="module")
def well_run(days):
    return run_by("lookahead", days, **QUICK)


@pytest.mark.slow
def test_a_depot_that_already_looks_ahead_has_no_gain_beyond_chance(days, well_run):
    review, _ = business_case(as_sheet(days, well_run), **QUICK)
    assert review.verdict != "better"
    assert abs(review.differences["cost"].share) < 0.15


def test_a_depot_that_leaves_at_once_has_the_known_gain_and_its_roads_are_found(days, well_run):
    hasty = run_by("myopic-heuristic", days)
    known = sum(run.cost for run in well_run) / sum(run.cost for run in hasty) - 1
    review, (first, *_) = business_case(as_sheet(days, hasty), **QUICK)
    assert (review.verdict, review.differences["cost"].share) == ("better", pytest.approx(known, abs=0.08))
    day = first.day
    assert day.travel.speed_kmh == pytest.approx(SPEED_KMH, rel=0.15)
    assert day.parcels[0].service == pytest.approx(TRUTH["service"], abs=1.5)
    assert day.loading_time == pytest.approx(TRUTH["loading_time"], abs=4)
    assert day.fleet[0].capacity <= TRUTH["capacity"]
    assert day.variation.driving == pytest.approx(0.3, abs=0.12)
