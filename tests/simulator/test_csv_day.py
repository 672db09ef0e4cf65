"""CSV days as people save them give the clean file's day, or a message that says where and why."""

import re
from datetime import datetime

import pytest

from app.console import resource
from simulator.csv_day import CsvError, read_csv_day

CLEAN = resource("example.csv").replace("Pharmacy", "Pharmacie d'été")
HEADER = "id,x,y,arrival,earliest,latest,size\n"


def times(form):
    return re.sub(
        r"\d\d:\d\d",
        lambda match: datetime.strptime(f"2026-03-04 {match[0]}", "%Y-%m-%d %H:%M").strftime(form),
        CLEAN,
    )


FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "a title and empty rows": "Parcels; Tuesday, id 4\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "a separator line and CRLF": "sep=;\r\n" + CLEAN.replace(",", ";").replace("\n", ";;\r\n"),
    "spaces": CLEAN.replace(",", "\N{NO-BREAK SPACE}, "),
    "synonyms": CLEAN.replace("id,lat,lon,arrival", "Parcel ID,Latitude,LNG,Arrived At").replace(
        "depot", "Depot"
    ),
    "AM and PM": times("%I:%M %p").replace(",0", ","),
    "seconds": times("%H:%M:%S"),
    **{
        form: times(form)
        for form in ("%Y-%m-%dT%H:%M+01:00", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d.%m.%Y %H:%M")
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_day(form):
    data = FORMS[form]
    read = read_csv_day(data if isinstance(data, bytes) else data.encode())
    assert read.day == read_csv_day(CLEAN.encode()).day
    assert (read.clock, read.day.start, read.day.deadline, read.day.parcels[6].id) == (True, 480, 990, "007")


def test_a_night_shift_runs_past_midnight_and_assumptions_are_noted():
    rows = "depot,0,0,,22:00,06:00,\na,1,1,21:30,,,\nb,1,1,00:15,,,\nc,1,1,,,,\n"
    read = read_csv_day((HEADER.replace("size", "colour") + rows).encode())
    assert (read.day.deadline, [parcel.arrival for parcel in read.day.parcels]) == (1800, [1290, 1455, None])
    assert ["colour" in read.notes[0], "never" in read.notes[1]] == [True, True]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,1,1,noon", "row 3, column 'arrival', of 'a': 'noon' is not a time"),
        ("a,1,1,500", "row 3, column 'arrival'.*mixed"),
        ("a,,1,09:00", "row 3, column 'x'.*empty"),
        ('a,1,1,09:00,,,"1,234"', "row 3, column 'size'.*could be 1234"),
        ("a,1,1,09:00,,,-1", "row 3, column 'size', of 'a': must be greater"),
        ("a,1,1,09:00,12:00,11:00", "row 3, column 'latest'.*before earliest"),
        ("a,1,1,09:00\n\na,2,2,09:00", "row 5, column 'id'.*duplicate: row 3"),
        ("a,1,5,1,5,09:00,,,2", "row 3 has more cells"),
        ("a,1,1,02/04/2026 09:00", "row 3, column 'arrival'.*day or the month"),
    ],
)
def test_a_fault_is_named_by_row_column_and_cause(rows, message):
    with pytest.raises(CsvError, match=message):
        read_csv_day(f"{HEADER}depot,0,0,,2026-04-02 08:00,17:00,\n{rows}\n".encode())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "header lacks"),
        (b"PK\x03\x04", "workbook"),
        (HEADER.encode(), "id depot"),
        (b"id,lng,long", "both mean lon"),
    ],
)
def test_a_file_that_is_no_day_says_what_it_lacks(data, message):
    with pytest.raises(CsvError, match=message):
        read_csv_day(data)


def test_another_code_page_can_be_named():
    text = CLEAN.replace("Pharmacie d'été", "Аптека")
    assert read_csv_day(text.encode("cp1251"), encoding="cp1251") == read_csv_day(text.encode())
