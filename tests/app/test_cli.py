"""The command line and the examples, as a user runs them."""

import json
import re
import subprocess
import sys

import pytest

from app.cli import main
from tests.app.servers import ROOT

CITY_DAY = ROOT / "examples" / "city-day.json"
SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  1         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      5         6          0          0       100          0
    1      7         8          1          0       100          0
    2      9         1          1          0       100          0
"""
VRPLIB = "NAME: tiny\nDIMENSION: 3\nNODE_COORD_SECTION\n1 7 8\n2 5 6\n3 9 1\nDEPOT_SECTION\n2\n-1\nEOF\n"


def output(capsys, *arguments):
    main([str(each) for each in arguments])
    return json.loads(capsys.readouterr().out)


def test_the_example_request_gets_a_decision_for_every_parcel(capsys):
    answer = output(capsys, "decide", ROOT / "examples" / "city-request.json")
    assert len(answer["held"]) + sum(len(route["stops"]) for route in answer["routes"]) == 5


def test_the_readmes_request_gets_the_answer_that_it_shows(server):
    body = re.search(r"-d '(\{.*?\})'", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    answer = server.post("/decide", content=body).json()
    assert (answer["action"], answer["next_decision_at"], answer["expected_deliveries"]) == ("wait", 310, 3)
    assert answer["alternatives"][0]["expected_deliveries"] == 2


def test_a_replay_against_a_url_equals_the_one_in_process(capsys, server):
    command = ["simulate", CITY_DAY, "--policy", "vfa-cf", "--option", "time_limit_ms=60000", "--json"]
    assert output(capsys, *command, "--url", server.url) == output(capsys, *command)


def test_the_example_dispatcher_delivers_most_of_the_day(server):
    script = ROOT / "examples" / "dispatcher.py"
    printed = subprocess.run(
        [sys.executable, script, server.url], capture_output=True, text=True, check=True
    ).stdout
    delivered = re.findall(r"UT-\d+", printed)
    assert len(set(delivered)) == len(delivered) >= 30
    assert printed.endswith(f"delivered {len(delivered)} of 36\n")


@pytest.mark.parametrize("text", [SOLOMON, VRPLIB])
def test_a_day_is_generated_on_a_users_layout(capsys, tmp_path, text):
    (tmp_path / "mine.txt").write_text(text)
    day = output(capsys, "generate", "--layout", tmp_path / "mine.txt", "--customers", 2)
    assert (day["format_version"], day["depot"]) == (1, {"x": 5, "y": 6})
    assert [parcel["location"] for parcel in day["parcels"]] == [{"x": 7, "y": 8}, {"x": 9, "y": 1}]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["decide", "missing.json"], "missing.json"),
        (["decide", CITY_DAY], "now is required"),
        (["simulate", CITY_DAY, "--policy", "best"], "'lookahead'"),
        (["simulate", CITY_DAY, "--option", "effort"], "needs a value"),
        (["generate", "--layout", CITY_DAY], "not a Solomon or VRPLIB file"),
        (["generate", "--delta", 2], "delta must be"),
    ],
)
def test_a_mistake_gets_a_message_and_no_traceback(capsys, arguments, words):
    with pytest.raises(SystemExit, match="1"):
        main([str(each) for each in arguments])
    assert words in capsys.readouterr().err
