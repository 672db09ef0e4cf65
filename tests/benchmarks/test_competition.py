"""The competition's benchmark, on invented instances that can be worked out by hand."""

import json

import numpy as np
import pytest
import vrplib

from benchmarks import competition
from benchmarks.common import play
from benchmarks.competition_days import build_day, departures, draw_orders
from benchmarks.competition_files import CONFIGS, RESULTS, Instance

# Two customers at one address, 600 s out and 900 s back. Their windows close just as a van can be there from
# the first departure and from the second, so each departure needs a trip. One van holds everything.
TWO_TRIPS = Instance(
    durations=[[0, 600, 600], [900, 0, 0], [900, 0, 0]],
    windows=[[0, 8700], [3600, 4200], [7200, 7800]],
    sizes=[0, 1, 1],
    services=[0, 0, 0],
    capacity=200,
)
# One departure, whose 100 orders fill four vans. Each drives 500 s.
FOUR_VANS = Instance([[0, 200], [300, 0]], [[0, 20000], [7200, 9000]], [0, 2], [0, 10], capacity=60)


def write_clone(folder, **instances):
    for name in (CONFIGS, RESULTS):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    entries, rows = [], ["instance,Kleopatra,Team_SB,other,hindsight,icd-double-threshold"]
    for name, instance in instances.items():
        fields = {
            "DIMENSION": len(instance.sizes),
            "EDGE_WEIGHT_TYPE": "EXPLICIT",
            "EDGE_WEIGHT_FORMAT": "FULL_MATRIX",
            "CAPACITY": instance.capacity,
            "EDGE_WEIGHT_SECTION": instance.durations,
            "DEMAND_SECTION": instance.sizes,
            "SERVICE_TIME_SECTION": instance.services,
            "TIME_WINDOW_SECTION": instance.windows,
        }
        vrplib.write_instance(folder / CONFIGS.parent / f"{name}.txt", fields)
        entries += [{"instance": f"{name}.txt", "instance_seed": 5, "static": each} for each in (True, False)]
        rows.append(f"{name},2000,3125,1,1600.0,2500.0")
    (folder / CONFIGS).write_text(json.dumps(entries))
    (folder / RESULTS).write_text("\n".join(rows))
    return folder


def run(clone, *flags):
    competition.main([str(clone), "--effort", "0.05", *flags])


@pytest.fixture
def clone(tmp_path):
    return write_clone(tmp_path, first=TWO_TRIPS, second=FOUR_VANS)


class ScriptedDraws:
    def __init__(self, *arrays):
        self.arrays = list(arrays)

    def integers(self, customers, size):
        assert (customers, size) == (2, 100)
        return np.array(self.arrays.pop(0))


@pytest.mark.parametrize(
    ("openings", "expected"),
    [((0, 3599), [3600]), ((7199, 7200), [3600, 7200]), ((15000, 7300), [7200, 10800, 14400])],
)
def test_departures_are_the_whole_hours_of_the_openings(openings, expected):
    windows = [[0, 30000], *([opens, 20000] for opens in openings)]
    assert list(departures(TWO_TRIPS._replace(windows=windows))) == expected


def test_an_order_mixes_four_customers_and_is_kept_if_a_van_can_serve_it_alone():
    instance = Instance(
        durations=[[0, 600, 601], [900, 0, 5], [100, 5, 0]],
        windows=[[0, 7930], [3700, 4200], [7000, 7100]],
        sizes=[0, 3, 4],
        services=[0, 30, 31],
        capacity=9,
    )
    rng = ScriptedDraws([0, 1, 0, 0, 1], [0, 0, 1, 1, 1], [1, 0, 0, 0, 1], [1, 0, 0, 1, 1])
    # The second reaches its door a second late, and the fourth is back a second late.
    assert draw_orders(instance, rng) == [
        (1, 3700, 4200, 4, 31, 3600),
        (1, 7000, 7100, 3, 30, 3600),
        (2, 7000, 7100, 4, 31, 3600),
    ]


def test_the_seed_draws_the_day_and_none_of_its_past_days():
    day = build_day(TWO_TRIPS, 5)
    today, *past = ([each.location.index for each in one.parcels[:100]] for one in (day, *day.past_days))
    assert today == list(np.random.default_rng(5).integers(2, size=100) + 1)
    assert len({tuple(places) for places in (today, *past)}) == 21


def test_no_request_shows_an_order_before_it_is_placed():
    day = build_day(TWO_TRIPS, 5)
    _, requests, _, _ = play(day, "lookahead", fleet_per_departure=True, effort=0.05)
    assert [request.now for request in requests] == [60, 120]
    assert [each.id for each in requests[0].known] == [f"o{n}" for n in range(1, 101)]
    assert len(day.parcels) > 100
    assert not any(request.inbound for request in requests)


@pytest.mark.slow
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_the_table_compares_the_summed_driving(clone, capsys, jobs):
    run(clone, "--jobs", jobs)
    printed = capsys.readouterr().out
    assert "| 3000 | 2000 | +50.0% | 1 |" in printed
    assert "| 2 | 100 | 2000 | 2000 | +0.0% | 4 |" in printed
    assert "| The competition's winner | 4000 | +0.0% | +25.0% |" in printed
    assert "| The competition's second | 6250 | +56.2% | -20.0% |" in printed
    assert "| Iterative conditional dispatch | 5000 | +25.0% | +0.0% |" in printed
    assert "| A plan with hindsight | 3200 | -20.0% | +56.2% |" in printed
    assert "| `lookahead` with an `effort` of 0.05 | 5000 | +25.0% |" in printed
    assert "Decisions: 3," in printed


def test_only_the_chosen_days_count(clone, capsys):
    run(clone, "--days", "2")
    assert "| `lookahead` with an `effort` of 0.05 | 2000 | +0.0% |" in capsys.readouterr().out
    assert competition.day_numbers("9,2-4,3") == [2, 3, 4, 9]


def test_vans_that_are_out_do_not_bind():
    # About 150 orders go two to a van, and no van is back before the last departure.
    windows = [[0, 20000], [3600, 7600], [7200, 11200]]
    durations = [[0, 4000, 4000], [4000, 0, 0], [4000, 0, 0]]
    day = build_day(TWO_TRIPS._replace(durations=durations, windows=windows, capacity=2), 5)
    result, *_ = play(day, "lookahead", fleet_per_departure=True, effort=0.05)
    assert result.unserved == []
    assert len(result.trips) > len(day.fleet)


@pytest.mark.parametrize(
    ("capacity", "fault"), [(2, "50 of 100 orders were missed"), (4, "a departure took all 50 vans")]
)
def test_a_day_that_cannot_be_compared_fails_the_run(tmp_path, capsys, capacity, fault):
    clone = write_clone(tmp_path, first=FOUR_VANS._replace(capacity=capacity), second=FOUR_VANS)
    with pytest.raises(SystemExit, match=f"day 1: {fault}"):
        run(clone)
    printed = capsys.readouterr().out
    assert "| 2 | 100 | 2000 |" in printed
    assert "hindsight" not in printed


def refusal(capsys, clone, *flags):
    with pytest.raises(SystemExit, match="2"):
        run(clone, *flags)
    return capsys.readouterr().err


def test_a_wrong_path_is_named(clone, capsys):
    assert "nowhere is not a folder" in refusal(capsys, clone / "nowhere")
    assert f"data has no {CONFIGS}" in refusal(capsys, clone / "data")
    (clone / CONFIGS.parent / "second.txt").unlink()
    assert "has no instances/final/second.txt" in refusal(capsys, clone)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (CONFIGS, "{", "configs.json cannot be read"),
        (CONFIGS, "[]", "no dynamic entry"),
        (RESULTS, "instance,Kleopatra\nfirst,1", "has no 'Team_SB'"),
        (RESULTS, "instance,Kleopatra\nthird,1", "has no 'first'"),
        (CONFIGS.parent / "first.txt", "no instance", "first.txt"),
    ],
)
def test_a_damaged_file_is_named(clone, capsys, name, text, message):
    (clone / name).write_text(text)
    assert message in refusal(capsys, clone)


@pytest.mark.parametrize(
    ("flag", "value", "message"),
    [
        ("--days", "2-3", "there is no day 3"),
        ("--days", "2-1", "is not like"),
        ("--days", "0", "days count from 1"),
        ("--effort", "0", "--effort must be"),
        ("--time-limit", "601", "--time-limit must be"),
        ("--jobs", "0", "--jobs must be"),
    ],
)
def test_a_wrong_flag_is_named(clone, capsys, flag, value, message):
    assert message in refusal(capsys, clone, flag, value)
