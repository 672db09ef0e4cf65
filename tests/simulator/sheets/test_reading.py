"""Sheets as people save them give the clean file's day, a note on each guess, or a clear message."""

import re
from datetime import datetime

import pytest

from simulator import SheetError
from tests.app.servers import ROOT
from tests.simulator.sheets.reading import arrivals, noted, one, read

CLEAN = (ROOT / "examples" / "yesterday.csv").read_text().replace("Pharmacy", "Pharmacie d'été")
HEADER = "id,x,y,arrival,earliest,latest,size\n"
ON_MAP = "id,lat,lon,arrival,eta,shipment,earliest,latest\n"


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
    "negations and a vague header": CLEAN.replace(
        "service,earliest,latest", "Drop time,Not before,No later than"
    ),
    "headers that say nothing": CLEAN.replace("id,lat,lon,arrival", "Tunnus,Leveys,Pituus,Saapui"),
    "degrees called x and y": CLEAN.replace("lat,lon", "Y,X"),
    "a row of totals": CLEAN + "Total,3120.6,306.1,,,,,170\nExported by the planning system\n",
    "a named depot": CLEAN.replace("depot", "Depot West"),
    "dashes for blanks": re.sub(r"(?<=,)(?=,|\n)", "-", CLEAN),
    "AM and PM": times("%I:%M %p").replace(",0", ","),
    "a 12-hour clock with neither": times("%I:%M").replace(",0", ","),
    **{
        form: times(form)
        for form in (
            "%H:%M:%S",
            "%Y-%m-%dT%H:%M+01:00",
            "%d/%m/%Y %H:%M",
            "%m/%d/%y %I:%M %p",
            "%d.%m.%Y %H:%M",
            "%H%M hrs",
            "%H%M%S",
            "%Y%m%d%H%M",
            "%Y%m%dT%H%M%S",
            "%Y-%m-%d %H:%M CET",
            "%H:%M %d/%m/%Y",
            "%d/%m %H:%M",
            "%m-%d %H:%M:%S",
            "%d.%m. %H:%M",
            "%d %b %H:%M",
            "%b %d %I:%M %p",
        )
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_day(form):
    each = one(FORMS[form])
    assert each.day == one(CLEAN).day
    assert (each.clock, each.day.start, each.day.deadline, each.day.parcels[6].id) == (True, 480, 990, "007")


def test_another_code_page_can_be_named():
    text = CLEAN.replace("Pharmacie d'été", "Аптека")
    assert read(text.encode("cp1251"), encoding="cp1251") == read(text)


def test_a_night_shift_runs_past_midnight_and_assumptions_are_noted():
    each = one(
        HEADER.replace("size", "colour")
        + "depot,0,0,,22:00,06:00,\na,1,1,21:30,,,red\nb,1,1,00:15,,,\nc,1,1,N/A,,,\n"
    )
    assert (each.day.deadline, arrivals(each)) == (1800, [1290, 1455, None])
    assert [noted(each, words) for words in ("colour", "never", "nothing to wait for")] == [True] * 3


@pytest.mark.parametrize(
    ("shift", "arrival", "minutes", "note"),
    [
        ("0800,1630", "0945", 585, "on the clock"),
        ("800,1630", "945", 585, "on the clock"),
        ("8.00,16.30", "9.45", 585, "on the clock"),
        ("8,16.5", "9.75", 585, "hours after midnight"),
        ("0.333333,0.6875", "0.40625", 585, "part of a day"),
        ("28800,59400", "35100", 585, "seconds after midnight"),
        ("80000,163000", "94500", 585, "hours, minutes and seconds"),
        ("1772611200000,1772641800000", "1772617500000", 585, "milliseconds since 1970"),
        ("480,990", "585", 585, None),
        ("600,1200", "645", 645, "read as minutes"),
    ],
)
def test_plain_numbers_are_read_as_the_times_that_they_can_only_be(shift, arrival, minutes, note):
    each = one(f"{ON_MAP}depot,52,5,,,,{shift}\na,52.1,5,{arrival},{arrival}\n")
    assert arrivals(each) == [minutes]
    assert noted(each, note) if note else each.notes == []


@pytest.mark.parametrize(
    ("text", "answer", "question"),
    [
        (f"{ON_MAP}depot,52,5,,,,8,16.3\na,52.1,5,9.3\n", {"times": "clock"}, "times=clock or hours"),
        (
            f"{ON_MAP}depot,52,5,,,,08:00,16:00\na,52,5,01/02/2026 09:00\nb,52,5,02/01/2026 09:00\n",
            {"dates": "dmy"},
            "dates=dmy or mdy",
        ),
        (
            f'{HEADER}depot,0,0,,0,99,\na,1,1,5,,,"1,234"\n',
            {"decimal": "comma"},
            "could be 1234.*decimal=point",
        ),
    ],
)
def test_two_plausible_readings_are_a_question_that_a_setting_answers(text, answer, question):
    with pytest.raises(SheetError, match=question):
        read(text)
    assert read(text, **answer).days


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,52.1,5,noon", "row 5, column 'arrival', of 'a': 'noon' is not a time"),
        ("a,52.1,5,500", "row 5, column 'arrival'.*mixed"),
        ("a,,5,09:00", "row 5, column 'lat'.*empty"),
        ("a,0,0,09:00", "row 5, column 'lat'.*failed geocoding"),
        ("a,152,5,09:00", "row 5, column 'lat'.*swapped"),
        ("a,52.1,5,09:00,,,-1", "row 5, column 'size', of 'a': it must not be negative"),
        ("a,52.1,5,09:00,12:00,11:00", "row 5, column 'latest'.*before it starts"),
        ("a,52,1,5,1,09:00,,,2", "row 5, of 'a': it has more cells"),
    ],
)
def test_one_bad_row_is_named_and_undelivered_and_stops_no_other(row, message):
    each = one(
        HEADER.replace("x,y", "lat,lon")
        + f"depot,52,5,,08:00,17:00,\nb,52.1,5,09:00\nc,52.1,5,09:10\n{row}\n"
    )
    assert arrivals(each) == [540, 550, None]
    assert any(re.search(message, note) for note in each.notes)


def test_all_of_a_files_faults_come_at_once():
    with pytest.raises(SheetError) as raised:
        read('id,lat,lon,arrival,size\na,52,5,soon,"1,234"\nb,north,5,09:00,1\n')
    for words in (
        "could be 1234",
        "mend those cells",
        "depot=LAT,LON",
        "shift=08:00",
        "'soon' is not a time",
        "'north' is not a coordinate",
    ):
        assert words in str(raised.value)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no rows"),
        (b"id,arrival\na,09:00", "header lacks"),
        (b"PK\x03\x04", "workbook cannot be read"),
        (b"%PDF-1.7\n", "not a spreadsheet"),
        (b"\x89PNG\r\n", "not a spreadsheet"),
        (b"\xd0\xcf\x11\xe0", "old or a locked workbook"),
        (f"{HEADER}a,1,1,5", "id depot"),
        (f"{HEADER}depot,,1,,0,99\na,1,1,5", "row 2 lacks its place"),
    ],
)
def test_a_file_that_is_no_day_says_what_it_lacks(data, message):
    with pytest.raises(SheetError, match=message):
        read(data)


def test_rows_that_share_an_id_are_all_kept():
    each = one(f"{HEADER}depot,0,0,,0,99\na,1,1,0\na (2),1,1,0\na,2,2,0\n")
    assert [parcel.id for parcel in each.day.parcels] == ["a", "a (2)", "a (3)"]


def test_the_user_can_correct_a_column_or_leave_one_out():
    text = "id,x,y,arrival,scanned,value\ndepot,0,0,,,\na,1,1,5,9,70\nb,1,1,5,9,3\n"
    assert noted(one(text, shift="0-99"), "most value")
    sheet = read(text, shift="0-99", column=["arrival=Scanned", "value="])
    assert (sheet.columns["arrival"], arrivals(sheet.days[0]), sheet.days[0].day.parcels[0].value) == (
        "scanned",
        [9, 9],
        1,
    )


def test_settings_and_columns_give_the_depots_rules():
    text = (
        "id,lat,lon,arrival,Weight,Volume (m3),Parking,Needs\na,52.1,5,08:00,500 g,0.25,90 "
        "s,fridge\nb,52.1,5,08:00,2 kg,0.01,,\n"
    )
    settings = {
        "depot": "52,5",
        "shift": "08:00-16:00",
        "capacity": "kg=800,litres=4000",
        "vehicles": 2,
        "parking": 4,
    }
    day = one(
        text,
        **settings,
        skill=["fridge=2"],
        break_="11:30-13:00,30",
        cost=["missed_parcel=9"],
        loading_time=5,
    ).day
    assert [(each.size, each.parking, each.needs) for each in day.parcels] == [
        ({"kg": 0.5, "litres": 250}, 1.5, ["fridge"]),
        ({"kg": 2, "litres": 10}, 4, []),
    ]
    assert [(van.skills, van.break_.earliest) for van in day.vehicles] == [([], 690), (["fridge"], 690)]
    assert (day.costs.missed_parcel, day.loading_time) == (9, 5)


def test_an_eta_with_no_spread_is_an_eta_from_its_source_or_else_its_truck():
    rows = "a,52.1,5,09:00,09:10,T1,Acme,\nb,52.1,5,09:00,09:10,T2,,\nc,52.1,5,09:00,09:10,T3,,7\n"
    day = one("id,lat,lon,arrival,eta,shipment,source,eta_sd\n" + rows, depot="52,5", shift="08:00-16:00").day
    releases = [parcel.forecasts[0].release for parcel in day.parcels]
    assert [getattr(each, "source", each.type) for each in releases] == ["Acme", "T2", "normal"]


WEEK = "a,52.1,5,2026-03-06 09:00\nb,52.1,5,2026-03-06 21:00\nc,52.1,5,2026-03-09 10:00\n"


def test_dates_in_the_times_make_days_and_an_evening_belongs_to_the_next():
    sheet = read(f"{ON_MAP}depot,52,5,,,,08:00,16:00\n{WEEK}")
    assert [(each.date, arrivals(each)) for each in sheet.days] == [
        ("2026-03-06", [540]),
        ("2026-03-09", [1260 - 3 * 1440, 600]),
    ]


def test_a_dated_shift_is_one_day_with_a_note_on_how_to_replay_the_others():
    text = f"{ON_MAP}depot,52,5,,,,2026-03-09 08:00,2026-03-09 16:00\n{WEEK}"
    assert noted(one(text), "2 parcels arrived on other dates")
    assert len(read(text, shift="08:00-16:00").days) == 2


def test_each_date_may_have_its_own_depot_row():
    rows = "2026-03-02,depot,52,5,,,,08:00,12:00\n2026-03-02,a,52.1,5,22:30\n"
    rows += "2026-03-03,depot,52,6,,,,09:00,17:00\n2026-03-03,a,52.1,6,09:00\n"
    first, second = read(f"Date,{ON_MAP}{rows}").days
    assert [(each.day.start, each.day.depot.lon) for each in (first, second)] == [(480, 5), (540, 6)]
    assert (noted(first, "after the shift ends"), noted(second, "after the shift ends")) == (True, False)
