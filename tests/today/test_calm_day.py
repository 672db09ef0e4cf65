"""On a calm day, paper and promises hold."""

import pytest

from tests.today.calm_day import city_day, follow_advice


@pytest.mark.slow
def test_a_printed_load_never_changes_and_nine_in_ten_slots_are_kept():
    days = [
        follow_advice(city_day(60, 3, seed), seed, effort=0.2, time_limit_ms=600_000) for seed in range(3)
    ]
    for day in days:
        assert sorted(day.printed) == sorted(day.driven)
    promised = sum(len(day.promised) for day in days)
    assert (promised >= 170, sum(day.kept for day in days) >= 0.9 * promised) == (True, True)
