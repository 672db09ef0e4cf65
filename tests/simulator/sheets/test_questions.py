"""A sheet is read rightly, or a question is asked."""

import io
import random
import string

import openpyxl
import pytest

from simulator import SheetError
from tests.app.servers import ROOT
from tests.simulator.sheets.forms import as_csv, some_days, written
from tests.simulator.sheets.reading import DEPOT, arrivals, noted, read
from tests.simulator.sheets.test_sense import DEADLINES, PLACES, sheet

CLOCKS = ["08:12", "08:31", "08:47", "09:06", "09:29"]
MEASURED = {"capacity": "40"}


def with_answer(settings, answer):
    added = answer.settings.items()
    return settings | {
        name: settings.get(name, []) + value if isinstance(value, list) else value for name, value in added
    }


def answering(text, label, **settings):
    """The sheet, once its only question has the answer whose label has these words."""
    (question,) = read(text, **DEPOT, **settings).questions
    (answer,) = (each for each in question.answers if label in each.label)
    return read(text, **with_answer(DEPOT | settings, answer))


def days_of(found):
    return [each.day for each in found.days]


@pytest.mark.parametrize(
    "name", ["app/console/example", "app/console/template", "app/today/morning", "examples/yesterday"]
)
@pytest.mark.parametrize("settings", [{}, MEASURED])
def test_the_projects_own_sheets_raise_no_question(name, settings):
    assert read((ROOT / f"{name}.csv").read_bytes(), **settings).questions == []


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Colour", ["red", "green", "red", "blue", "green"]),
        ("Väri", ["punainen", "sininen", "", "sininen", "musta"]),
        ("Huomautus", ["Ring twice", "", "After 10:00 please", "Cancelled once before", "Floor 3"]),
        ("Line", [1, 2, 3, 4, 5]),
        ("Puhelin", ["040 1234567", "+358401234567", "0501234567", "040 7654321", "09-1234567"]),
        ("Price", [19.95, 5, 12.5, 80, 7]),
        ("Printed", ["2026-03-02"] * 5),
    ],
)
def test_a_harmless_column_raises_no_question(header, cells):
    assert read(sheet(f"id,arrival,{header}", "abcde", CLOCKS, cells), **DEPOT).questions == []


DOUBTS = {
    "sizes": (sheet("id,Paino,Hinta", "abcde", [31, 12, 25, 7, 18], [5, 5, 9, 5, 9]), MEASURED, "Paino"),
    "values": (sheet("id,Kesto", "abcde", [3, 2, 5, 2, 4]), {}, "Kesto"),
    "times": (sheet("id,Saapui,Lähti", "abcde", CLOCKS, ["09:40"] * 5), {}, "Saapui"),
    "place": (sheet("id,Toinen", "abcde", [f'"{each}9"' for each in PLACES[::-1]]), {}, "Toinen"),
    "door": (sheet("id,Driver,Arrival time", "abcde", "AAABB", CLOCKS), {}, "Arrival time"),
    "guess": (sheet("id,Saapui", "abcde", ["09:10"] * 5), {}, "Saapui"),
    "depot_row": (sheet("id", "abcde") + "\n52,5,f", {}, None),
}


@pytest.mark.parametrize("kind", DOUBTS)
def test_a_doubt_is_a_question_that_each_answer_settles_and_the_last_changes_nothing(kind):
    text, settings, column = DOUBTS[kind]
    found = read(text, **DEPOT, **settings)
    (question,) = found.questions
    assert (question.kind, question.column, noted(found.days[0], question.text)) == (kind, column, True)
    answered = [read(text, **with_answer(DEPOT | settings, each)) for each in question.answers]
    assert not any(question in each.questions for each in answered)
    assert (days_of(answered[-1]), answered[-1].questions) == (days_of(found), [])
    assert days_of(answered[0]) != days_of(found)


def test_the_answer_says_which_numbers_are_the_sizes():
    found = answering(DOUBTS["sizes"][0], "'Paino' is the size", **MEASURED)
    assert [each.size for each in found.days[0].day.parcels] == [31, 12, 25, 7, 18]


def test_parcels_whose_times_are_those_at_the_door_are_here():
    assert arrivals(answering(DOUBTS["door"][0], "at the door").days[0]) == [480] * 5


def test_times_that_come_with_trucks_are_the_depots():
    text = sheet("id,Driver,Arrival time,Truck", "abcde", "AAABB", CLOCKS, "NNNSS")
    assert read(text, **DEPOT).questions == []


@pytest.mark.parametrize(
    ("header", "columns", "field"),
    [
        ("eta,Auto", [["09:00", "09:00", "11:00", "11:00", ""], ["N", "N", "S", "S", ""]], "shipment"),
        ("Tila", [["open", "open", "cancelled", "open", "open"]], "status"),
        ("Nouto", [["", "x", "", "", "x"]], "pickup"),
        ("Päivä", [["Mon", "Mon", "Tue", "Tue", "Tue"]], "date"),
        ("Aika", [["09:00-11:00", "10:00-12:00", "", "", ""]], "window"),
        ("Viimeistään", [[36000, 43200, 50400, 39600, 45000]], "latest"),
    ],
)
def test_a_column_with_an_unknown_header_is_offered_as_what_its_cells_could_be(header, columns, field):
    (question,) = read(sheet(f"id,{header}", "abcde", *columns), **DEPOT).questions
    assert {"column": [f"{field}={header.split(',')[-1]}"]} in [each.settings for each in question.answers]


def test_two_columns_that_could_both_be_the_longitude_are_a_question():
    text = sheet("long", [5.11, 5.02, 5.13, 4.94, 5.05])
    assert answering(text, "go to 'lat' and 'lon'").columns["lon"] == "lon"


def test_a_row_at_the_depots_place_that_is_called_a_depot_is_no_parcel_meanwhile():
    text = sheet("id,Place", "abcde", "vwxyz") + "\n52.0000,5.0000,0,Main warehouse"
    found = read(text, **DEPOT)
    assert (len(arrivals(found.days[0])), found.other_rows, found.questions[0].row) == (
        5,
        {"for the depot": 1},
        7,
    )
    assert len(arrivals(answering(text, "A parcel").days[0])) == 6


def two_worksheets():
    book = openpyxl.Workbook()
    book.active.title = "Stock"
    book.active.append(["id", "lat", "lon", "size"])
    book.active.append(["shelf", 52.3, 5.3, 1])
    jobs = book.create_sheet("Jobs")
    for row in (["Tunnus", "lat", "lon"], ["a", 52.1, 5.1], ["b", 52.2, 5.1]):
        jobs.append(row)
    book.create_sheet("Help").append(["Fill in one row for each parcel"])
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("settings", [{}, {"worksheet": "Jobs of yesterday"}])
def test_another_worksheet_that_could_list_the_parcels_is_a_question(settings):
    found = answering(two_worksheets(), "Jobs", **settings)
    assert ([each.id for each in found.days[0].day.parcels], found.questions) == (["a", "b"], [])


def test_a_wide_sheet_is_asked_about_in_parts_until_no_column_is_left():
    headers = [f"q{letter}" for letter in string.ascii_lowercase]
    text, settings, asked = sheet(f"id,{','.join(headers)}", "abcde", *[[9, 2, 5, 2, 4]] * 26), DEPOT, []
    while questions := read(text, **settings).questions:
        asked += questions[0].columns
        settings = with_answer(settings, questions[0].answers[-1])
    assert asked == headers


def test_a_sheet_tells_a_merge_which_ids_are_cancelled_blank_or_repeated():
    found = read(sheet("id,status", ["a", "b", "", "a", "c"], ["", "cancelled", "", "", ""]), **DEPOT)
    assert (found.cancelled, found.days[0].renamed) == (["b"], {"row 4": "", "a (2)": "a"})


@pytest.mark.parametrize("seed", range(40))
def test_sheets_with_the_usual_headers_raise_no_question(seed):
    data, settings = written(some_days(seed, days=1 + seed % 2, parcels=15), seed, workbook=False)
    assert read(data, **settings, **MEASURED).questions == []


def table_of_a_week(rng):
    """Some of the example's columns, in any order."""
    header, _, *rows = (
        line.split(",") for line in (ROOT / "app/console/example.csv").read_text().splitlines()
    )
    rows = rng.sample(rows[: rng.choice((70, 150))], rng.randint(8, 25))
    columns = dict(zip(header, zip(*sorted(rows), strict=True), strict=True))
    columns["size"] = [rng.randint(1, 300) / rng.choice((1, 10)) for _ in rows]
    groups = ("date", "arrival", "eta", "eta shipment", "service", "size", "earliest latest", "latest")
    groups += ("van departed", "van departed delivered")
    names = sorted({"id", "lat", "lon", *" ".join(rng.sample(groups, rng.randint(0, 6))).split()})
    rng.shuffle(names)
    return [names, *zip(*map(columns.get, names), strict=True)]


def silent_misreading(seed, rng):
    header, *rows = table_of_a_week(rng)
    settings = DEPOT | {"depot": "52.0985,5.0785"} | (MEASURED if seed % 2 else {})
    right = read(as_csv([header, *rows], rng), **settings)
    for at in rng.sample(range(len(header)), rng.choice((1, 2, len(header)))):
        header[at] = "".join(rng.choices("bcdfghjklmnpqrstvwxz", k=7))
    try:
        found = read(as_csv([header, *rows], rng), **settings)
    except SheetError:
        return None
    return not found.questions and days_of(found) != days_of(right) and (header, found.columns)


@pytest.mark.parametrize("seed", range(120))
def test_nonsense_headers_give_the_same_day_a_question_or_a_refusal(seed):
    assert not silent_misreading(seed, random.Random(seed))


def test_a_latitude_and_a_longitude_under_each_others_headers_are_a_question():
    text = sheet("id", "abcde").replace("lat,lon", "Longitude,Latitude")
    assert days_of(answering(text, "other way round")) == days_of(read(sheet("id", "abcde"), **DEPOT))


def test_a_refusal_for_a_guess_that_makes_nonsense_has_answers_that_each_end_it():
    with pytest.raises(SheetError) as raised:
        read(DEADLINES, **DEPOT)
    (question,) = raised.value.layout.questions
    days = {each.label: read(DEADLINES, **with_answer(DEPOT, each)).days[0].day for each in question.answers}
    assert days["Yes, and such times are minutes since the shift began"].parcels[0].window.latest == 570


def test_a_place_that_seems_an_origin_can_be_chosen_though_only_one_of_its_headers_says_so():
    text = sheet("id", "abcde").replace("lat,lon", "Truck lat,lon")
    with pytest.raises(SheetError) as raised:
        read(text, **DEPOT)
    found = read(text, **with_answer(DEPOT, raised.value.layout.questions[0].answers[0]))
    assert (days_of(found), found.questions) == (days_of(read(sheet("id", "abcde"), **DEPOT)), [])


def test_beside_named_measures_no_column_is_offered_as_a_plain_size():
    text = sheet("id,Weight,Volume", "abcde", [31, 12, 25, 7, 18], [415, 612, 225, 777, 318])
    answers = [its for each in read(text, **DEPOT, capacity="kg=40").questions for its in each.answers]
    assert {"column": ["size=Volume"]} not in [each.settings for each in answers]
