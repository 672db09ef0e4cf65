"""`waitorgo decide SHEET --now`."""

import json

import pytest

import solver
from app.cli import main

HEADER = "id,x,y,arrival,eta,shipment,earliest,latest,van,departed,delivered\n"
SHEET = f"""{HEADER}depot,0,0,,,,08:00,16:00,,,
gone,30,0,07:30,,,,,Van 1,10:10,11:05
here,5,0,07:30,,,,,Van 2,12:00,12:05
came,6,0,10:35,10:00,North,,,Van 2,12:00,12:10
late,7,0,11:50,11:00,South,,,Van 2,12:00,12:15
order,8,0,11:30,,,,,Van 2,12:00,12:20
"""


@pytest.fixture
def decide(tmp_path, capsys):
    def run(text, *flags, name="day.csv"):
        (tmp_path / name).write_text(text)
        main(["decide", str(tmp_path / name), *flags])
        return json.loads(capsys.readouterr().out)

    return run


def ids(parcels):
    return [each["id"] for each in parcels]


def test_it_prints_what_decide_answers_for_the_sheet_as_it_stands(decide):
    flags = ["--now", "10:40", "--policy", "myopic-exact", "--option", "max_wait=7"]
    request = decide(SHEET, *flags, "--request")
    assert (request["now"], ids(request["known"]), ids(request["inbound"])) == (
        640,
        ["here", "came"],
        ["late"],
    )
    vans = [(van["id"], van.get("away", False), van["available_at"]) for van in request["vehicles"]]
    assert vans == [("Van 1", True, 670), ("Van 2", False, 480)]
    assert (request["options"]["max_wait"], request["options"].get("margin", 1)) == (7, 1)
    expected = solver.decide(solver.DecisionRequest.model_validate(request)).model_dump(mode="json")
    assert decide(SHEET, *flags)["routes"] == expected["routes"] != []


def test_what_the_sheet_dates_after_now_changes_nothing(decide):
    other = SHEET.replace("11:05", "13:00").replace("11:50", "").replace("11:30", "10:41")
    assert decide(other, "--now", "10:40", "--request") == decide(SHEET, "--now", "10:40 am", "--request")


def test_with_no_column_of_arrivals_an_eta_is_no_arrival(decide):
    sheet = "id,x,y,eta,earliest,latest\ndepot,0,0,,08:00,16:00\na,5,0,,,\nb,6,0,09:00,,\n"
    request = decide(sheet, "--now", "10:40", "--request")
    assert (ids(request["known"]), ids(request["inbound"])) == (["a"], ["b"])


def test_a_sheets_van_is_one_of_those_that_a_flag_counts(decide):
    request = decide(SHEET.replace("Van 1", "Van 3"), "--now", "10:40", "--vehicles", "4", "--request")
    assert [van.get("away", False) for van in request["vehicles"]] == [False, False, True, False]


WEEK = "date,id,lat,lon,arrival,earliest,latest\n,depot,52,5,,22:00,06:00\n" + "".join(
    f"2026-03-0{day},p{day},52.0{day},5,00:30,,\n" for day in (2, 3, 4)
)


@pytest.mark.parametrize("flags", [["--now", "01:00", "--date", "2026-03-03"], ["--now", "2026-03-04T01:00"]])
def test_a_night_shift_is_found_among_several_days_and_learns_from_the_earlier_ones(decide, flags):
    request = decide(WEEK, *flags, "--request")
    assert (request["now"], ids(request["known"])) == (25 * 60, ["p3"])
    assert [day["parcels"][0]["location"]["lat"] for day in request["past_days"]] == [52.02]


def test_a_day_file_stands_still_at_a_time_too(decide):
    parcels = [{"id": id, "location": {"x": 1, "y": 1}, "arrival": at} for id, at in (("a", 10), ("b", 90))]
    day = json.dumps({"start": 0, "deadline": 200, "depot": {"x": 0, "y": 0}, "parcels": parcels})
    assert ids(decide(day, "--now", "45", "--request", name="day.json")["known"]) == ["a"]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (SHEET, [], "needs --now"),
        (SHEET, ["--now", "1040"], "--now must be a time"),
        (SHEET, ["--now", "10:40", "--option", "efort=2"], "efort"),
        (WEEK, ["--now", "01:00"], "pick one with --date"),
        (WEEK, ["--now", "2026-03-09 01:00"], "the file has 2026-03-02"),
    ],
)
def test_a_refusal_says_what_to_do(decide, capsys, text, flags, message):
    with pytest.raises(SystemExit):
        decide(text, *flags)
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(("now", "inbound"), [("08:20", ["b"]), ("08:40", [])])
def test_a_truck_is_expected_until_it_is_cancelled(decide, now, inbound):
    text = "id,x,y,eta,Cancelled at\na,5,0,,\nb,6,0,09:00,08:35\n"
    request = decide(text, "--depot", "0,0", "--shift", "08:00-16:00", "--now", now, "--request")
    assert (ids(request["known"]), ids(request["inbound"])) == (["a"], inbound)


def test_a_flag_sets_bad_parcels_aside_and_they_are_named_beside_the_summary(tmp_path, capsys):
    parcels = [{"id": "a", "location": {"x": 5, "y": 0}}, {"id": "b", "location": {"x": "east", "y": 0}}]
    body = {"now": 0, "deadline": 99, "depot": {"x": 0, "y": 0}, "known": parcels}
    (path := tmp_path / "request.json").write_text(json.dumps(body))
    main(["decide", str(path), "--policy", "myopic-heuristic", "--option", "bad_parcels=set_aside"])
    out, said = capsys.readouterr()
    decision = json.loads(out)
    assert ids(decision["set_aside"]) == ["b"]
    assert decision["summary"] in said
    assert decision["set_aside"][0]["message"] in said
