"""The command line and the examples, as a user runs them."""

import json
import re
import subprocess
import sys
from importlib.metadata import version
from typing import get_args

import pytest

import solver
from app.cli import main
from simulator.replay import ReplayPolicy
from tests.app.servers import ROOT
from tests.simulator.learning.records import records

CITY_DAY = ROOT / "examples" / "city-day.json"
WEEK = ROOT / "app" / "console" / "example.csv"
SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  1         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      5         6          0          0       100          0
    1      7.5       8          1          0       100          0
    2      9         1          1          0       100          0
"""
VRPLIB = "NAME: tiny\nDIMENSION: 3\nNODE_COORD_SECTION\n1 7.5 8\n2 5 6\n3 9 1\nDEPOT_SECTION\n2\n-1\nEOF\n"


def output(capsys, *arguments):
    main([str(each) for each in arguments])
    return json.loads(capsys.readouterr().out)


def test_the_example_request_gets_a_decision_for_every_parcel(capsys):
    answer = output(capsys, "decide", ROOT / "examples" / "city-request.json")
    assert len(answer["held"]) + sum(len(route["stops"]) for route in answer["routes"]) == 5


def test_a_replay_against_a_url_equals_the_one_in_process(capsys, server):
    command = ["simulate", CITY_DAY, "--policy", "vfa-cf", "--option", "time_limit_ms=60000", "--json"]
    assert output(capsys, *command, "--url", server.url) == output(capsys, *command)


def test_the_example_dispatcher_delivers_most_of_the_day_and_sends_each_load_as_it_was_printed(server):
    script = ROOT / "examples" / "dispatcher.py"
    printed = subprocess.run(
        [sys.executable, script, server.url], capture_output=True, text=True, check=True
    ).stdout
    loads = re.findall(r"(\S+) (takes|is to be loaded with) (.*)", printed)
    delivered = [id for _, verb, ids in loads if verb == "takes" for id in ids.split(", ")]
    ahead = [(at, van, ids) for at, (van, verb, ids) in enumerate(loads) if verb != "takes"]
    assert ahead
    for at, van, ids in ahead:
        assert next(each for each in loads[at + 1 :] if each[0] == van) == (van, "takes", ids)
    assert len(set(delivered)) == len(delivered) >= 30
    assert " is overdue" in printed
    assert printed.endswith(f"delivered {len(delivered)} of 36\n")


@pytest.mark.parametrize("text", [SOLOMON, VRPLIB])
def test_a_day_is_generated_on_a_users_layout(capsys, tmp_path, text):
    (tmp_path / "mine.txt").write_text(text)
    day = output(capsys, "generate", "--layout", tmp_path / "mine.txt", "--customers", 2)
    assert (day["format_version"], day["depot"]) == (1, {"x": 5, "y": 6})
    assert [parcel["location"] for parcel in day["parcels"]] == [{"x": 7.5, "y": 8}, {"x": 9, "y": 1}]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["decide", "missing.json"], "missing.json"),
        (["decide", CITY_DAY], "now is required"),
        (["simulate", CITY_DAY, "--policy", "best"], "'lookahead'"),
        (["simulate", CITY_DAY, "--option", "effort"], "needs a value"),
        (["generate", "--layout", CITY_DAY], "not a Solomon or VRPLIB file"),
        (["generate", "--cost", "trip=3"], "--cost: missed_parcel is required"),
        (["simulate", CITY_DAY, "--service", 3], "--service cannot apply to a JSON day"),
        (["simulate", CITY_DAY, "--calibration", CITY_DAY], "is no calibration"),
        (["simulate", WEEK, "--depot", "52,1,5,1"], "depot must be a latitude and a longitude"),
        (["simulate", WEEK, "--column", "arrival=Came"], "names the header 'Came'"),
        (["generate", "--variation", "driving=30"], "write 30% as 0.3"),
        (["generate", "--departures", "08:00"], "--departures: a generated day counts minutes"),
        (["simulate", CITY_DAY, "--variation", "typical"], "--variation cannot apply to a JSON day"),
        (["simulate", WEEK, "--departures", "8:00,noonish"], "--departures"),
        (["simulate", CITY_DAY, "--past", "missing.csv"], "missing.csv"),
        (["decide", CITY_DAY, "--vehicles", 3], "--vehicles cannot apply to a JSON request"),
        (["simulate", WEEK, "--van", "Bike:pace=0"], "'Bike': pace"),
        (["simulate", CITY_DAY, "--van", "Bike:pace=2"], "--van cannot apply to a JSON day"),
        (["generate", "--delta", 2], "delta must be"),
    ],
)
def test_a_mistake_gets_a_message_and_no_traceback(capsys, arguments, words):
    with pytest.raises(SystemExit, match="1"):
        main([str(each) for each in arguments])
    assert words in capsys.readouterr().err


@pytest.mark.slow
def test_a_week_gets_its_three_answers_or_one_line_of_json_a_day(capsys):
    command = ["simulate", str(WEEK), "--policy", "myopic-heuristic", "--compare-fleets"]
    main([*command, "--json"])
    results = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    main(command)
    printed = " ".join(capsys.readouterr().out.split())
    assert [result["date"] for result in results] == [f"2026-03-0{day}" for day in range(2, 7)]
    assert f"delivers {sum(result['runs'][0]['served'] for result in results)} of 366 parcels" in printed
    for words in (
        "read as",
        "the depot really did",
        "At what cost? It takes",
        "One van more delivers",
        "Pharmacy 5",
        "Most on one trip measured 13 parcels",
        "Does it hold on slower roads?",
    ):
        assert words in printed


@pytest.mark.slow
def test_learn_prints_the_suppliers_and_writes_what_simulate_reads(capsys, tmp_path):
    main(["learn", str(WEEK), "--out", str(tmp_path / "learned.json")])
    printed = capsys.readouterr().out
    assert re.search(r"Pharmacy +5 +-4 +-8 to \+0 +0", printed)
    assert "trucks that it had not seen" in printed
    result = output(
        capsys, "simulate", WEEK, "--date", "2026-03-06", "--calibration", tmp_path / "learned.json", "--json"
    )
    assert not any("calibrated on" in note for note in result["notes"])


@pytest.mark.slow
def test_a_depots_day_is_generated_and_studied_by_cost(capsys, tmp_path):
    flags = [
        "--customers",
        "20",
        "--trucks",
        "3",
        "--vehicles",
        "2",
        "--windows",
        "1",
        "--capacity",
        "8",
        "--cost",
        "missed_parcel=40",
        "--cost",
        "trip=3",
    ]
    day = output(capsys, "generate", *flags)
    assert (len(day["vehicles"]), day["costs"]["trip"]) == (2, 3)
    assert 1 < len({parcel.get("shipment") for parcel in day["parcels"] if parcel["window"]}) <= 4
    grid = [
        "--layout",
        "mixed",
        "--beta",
        "1",
        "--delta",
        "1",
        "--c",
        "1",
        "--seed",
        "1",
        "2",
        "--workers",
        "1",
    ]
    main(
        [
            "study",
            *flags,
            *grid,
            "--policy",
            "myopic-heuristic",
            "--bound",
            "--bound-time-limit-ms",
            "200",
            "--out",
            str(tmp_path),
        ]
    )
    results = json.loads((tmp_path / "results.json").read_text())
    ((row,),), (one, other, *cheapest) = results["tables"].values(), [run["cost"] for run in results["runs"]]
    assert row["cost_over_hindsight"] == pytest.approx(100 * ((one + other) / sum(cheapest) - 1), abs=0.01)


def test_help_names_every_policy_and_version_the_release(capsys):
    for flag in ("--help", "--version"):
        with pytest.raises(SystemExit, match="0"):
            main([flag])
    printed = capsys.readouterr().out
    assert [policy for policy in get_args(ReplayPolicy) if policy not in printed] == []
    assert printed.endswith(f"waitorgo {version('waitorgo')}\n")


@pytest.mark.slow
def test_a_closed_pipe_ends_it_without_a_word():
    command = [sys.executable, "-m", "app", "generate", "--seed", *map(str, range(40))]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.slow
def test_a_generated_day_takes_the_flags_for_real_roads_and_its_tables_count_what_was_late(capsys, tmp_path):
    flags = "--customers 40 --trucks 2 --windows 1 --service 5 --variation trip=0.8 --max-overtime 20"
    flags += (
        " --departures 0,200,400 --unannounced 0.2 --past-days 3 --cost missed_parcel=9 --cost late_hour=6"
    )
    day = output(capsys, "generate", *flags.split())
    assert (day["variation"]["trip"], day["max_overtime"], day["departures"]) == (0.8, 20, [0, 200, 400])
    assert (len(day["past_days"]), day["costs"]["late_hour"]) == (3, 6)
    (tmp_path / "day.json").write_text(json.dumps(day))
    common = [str(tmp_path / "day.json"), "--policy", "myopic-heuristic", "--option"]
    runs = [output(capsys, "simulate", *common, f"seed={seed}", "--json")["runs"][0] for seed in range(4)]
    seed = max(range(4), key=lambda at: runs[at]["late"])
    main(["simulate", *common, f"seed={seed}"])
    assert re.search(
        rf"myopic-heuristic +{runs[seed]['served']} +{runs[seed]['late']} ", capsys.readouterr().out
    )
    main(["study", *common, f"seed={seed}", "--workers", "1", "--out", str(tmp_path)])
    (row,) = json.loads((tmp_path / "results.json").read_text())["tables"]["all days"]
    assert row["late"] == runs[seed]["late"] > 0


def test_day_files_learn_orders_from_those_before_them_and_from_past(capsys, tmp_path, monkeypatch):
    seen, decide = [], solver.decide

    def watching(request, roads=None):
        seen.append([each.arrival for one in request.past_days or () for each in one.parcels])
        return decide(request, roads)

    monkeypatch.setattr(solver, "decide", watching)
    monkeypatch.chdir(tmp_path)
    place = {"deadline": 960, "depot": {"lat": 52, "lon": 5}}
    for name, arrival in (("a", 500), ("b", 600)):
        order = {"id": 1, "location": {"lat": 52.01, "lon": 5}, "arrival": arrival}
        (tmp_path / f"{name}.json").write_text(json.dumps(place | {"start": 480, "parcels": [order]}))
    (tmp_path / "old.csv").write_text("id,lat,lon,arrival\nx,52.02,5,11:40\n")
    (tmp_path / "now.json").write_text(json.dumps(place | {"now": 490}))
    past = ["--past", "old.csv", "--shift", "08:00-16:00"]
    main(["simulate", "a.json", "b.json", "--policy", "myopic-heuristic", *past])
    assert sorted(seen) == [[700], [700, 500]]  # The days run side by side, so either may ask first.
    main(["decide", "now.json", *past, "--past", "b.json"])
    assert seen[2:] == [[700, 600]]


@pytest.mark.slow
def test_learn_prints_the_roads_of_days_with_no_etas(capsys, tmp_path):
    (tmp_path / "days.json").write_text(json.dumps({"days": records(1, 300)}))
    main(["learn", str(tmp_path / "days.json")])
    assert re.search(
        r"300 recorded stops.*driving +1\.[23].*--variation driving=0\.[23]", capsys.readouterr().out, re.S
    )
    with pytest.raises(SystemExit, match="1"):
        main(["learn", str(tmp_path / "days.json"), "--out", str(tmp_path / "none.json")])
    assert "no calibration" in capsys.readouterr().err
