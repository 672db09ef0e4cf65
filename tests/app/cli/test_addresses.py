"""Addresses and saved mappings on the command line."""

import csv
import json

import pytest

from app.cli import main
from app.geocoding import provider
from tests.app.geocoding.fakes import answering, zeist, zeist_with_faults

DEPOT = ["--depot", "52,5", "--shift", "08:00-16:00"]
SHEET = """Ref;Straat;Plaats;Saldo;Opmerking
a;Dijk 1;Zeist;-2,5;=1+1
b;Dijk 2 flat 4;Zeist;-;
c;Dijk 700;Zeist;;
d;Verweg 1;Zeist;;
e;Nergens 5;Zeist;;
f;DIJK  1;Zeist;;
Totaal;;;;
"""


@pytest.fixture
def fake(monkeypatch):
    monkeypatch.setattr(provider, "RETRY_SECONDS", 0.01)
    with answering(zeist) as fake:
        monkeypatch.setenv("WAITORGO_GEOCODER", "nominatim")
        monkeypatch.setenv("WAITORGO_GEOCODER_URL", fake.url)
        yield fake


@pytest.fixture
def sheet(tmp_path):
    (path := tmp_path / "day.csv").write_text(SHEET)
    return path


def geocoded(sheet, *flags):
    main(["geocode", str(sheet), "--out", str(out := sheet.with_name(f"{sheet.stem}+.csv")), *flags])
    return list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))


def placed(sheet, capsys, *flags):
    capsys.readouterr()
    main(["decide", str(sheet), "--now", "08:00", "--request", *DEPOT, *flags])
    out, said = capsys.readouterr()
    return {each["id"]: each["location"]["lat"] for each in json.loads(out)["known"]}, said


def test_every_row_is_written_again_with_its_match_and_a_second_run_asks_nothing(fake, sheet):
    rows = geocoded(sheet)
    assert list(rows[0])[4:] == ["Opmerking", "lat", "lon", "match", "matched_address"]
    assert [(each["Ref"], each["match"], each["lat"][:6]) for each in rows] == [
        *(("a", "house", "52.001"), ("b", "house", "52.002"), ("c", "street", "52.010"), ("d", "none", "")),
        *(("e", "none", ""), ("f", "house", "52.001"), ("Totaal", "", "")),
    ]
    assert "km from the others" in rows[3]["matched_address"]
    assert (rows[0]["Saldo"], rows[1]["Saldo"], rows[0]["Opmerking"]) == ("-2,5", "-", "'=1+1")
    fake.asked.clear()
    assert (geocoded(sheet), fake.asked) == (rows, [])
    geocoded(sheet, "--again")
    assert {query["q"] for _, query in fake.asked} == {
        "Dijk 700, Zeist",
        "Verweg 1, Zeist",
        "Nergens 5, Zeist",
    }


def test_a_sheet_of_addresses_and_its_geocoded_copy_give_the_same_decision(fake, sheet, capsys, monkeypatch):
    places, said = placed(sheet, capsys)
    assert places == {"a": 52.001, "b": 52.002, "c": 52.01, "f": 52.001}
    assert "2 unplaced (by 'Straat')" in said
    assert "'Dijk 700, Zeist': only its street was found" in said
    geocoded(sheet)
    monkeypatch.delenv("WAITORGO_GEOCODER")
    again, said = placed(sheet.with_name("day+.csv"), capsys)
    assert (again, "not at their house: 'c'" in said) == (places, True)


def test_a_place_that_is_corrected_in_the_output_is_remembered(fake, sheet, capsys):
    geocoded(sheet)
    out = sheet.with_name("day+.csv")
    out.write_text(out.read_text().replace("Nergens 5,Zeist,,,,", "Nergens 5,Zeist,,,52.05,5.05"))
    assert [each["match"] for each in geocoded(out)[2:5]] == ["street", "none", "given"]
    assert placed(sheet, capsys)[0]["e"] == 52.05


@pytest.mark.parametrize("ending", [(503, b"", {}), KeyboardInterrupt])
def test_a_run_that_fails_or_is_stopped_goes_on_where_it_was(fake, sheet, capsys, monkeypatch, ending):
    search = provider.Provider.search

    async def interrupted(self, query, near):
        if "Verweg" in query and ending is KeyboardInterrupt:
            raise KeyboardInterrupt
        return await search(self, query, near)

    with monkeypatch.context() as patch:
        patch.setattr(provider.Provider, "search", interrupted)
        patch.setattr(
            fake, "answer", lambda path, query: zeist(path, query) if "Dijk" in query["q"] else ending
        )
        with pytest.raises(SystemExit):
            geocoded(sheet)
    assert "3 of 5 addresses are done and kept" in capsys.readouterr().err
    fake.asked.clear()
    assert len(geocoded(sheet)) == 7
    assert [query["q"] for _, query in fake.asked] == ["Verweg 1, Zeist", "Nergens 5, Zeist"]


@pytest.mark.parametrize(("street", "status"), [("Crashing", 500), ("Rejected", 400)])
def test_an_address_that_always_fails_is_named_skipped_and_asked_for_again(
    fake, sheet, capsys, street, status
):
    fake.answer = zeist_with_faults
    sheet.write_text(f"Ref;Straat;Plaats\na;{street} 1;Zeist\nb;Dijk 1;Zeist\nc;Dijk 2;Zeist\n")
    for _ in range(2):
        fake.asked.clear()
        assert [each["match"] for each in geocoded(sheet)] == ["none", "house", "house"]
        assert f"'{street} 1, Zeist': the geocoder answered HTTP {status}" in capsys.readouterr().err
    assert {query["q"] for _, query in fake.asked} == {f"{street} 1, Zeist", provider.PROBE}
    assert list(placed(sheet, capsys)[0]) == ["b", "c"]


def test_a_command_warns_before_it_asks_the_public_nominatim(fake, sheet, capsys, monkeypatch):
    monkeypatch.setattr(provider, "PUBLIC_NOMINATIM", "127.0.0.1")
    for is_asked in (True, False):
        geocoded(sheet)
        assert ("asks for no personal data" in capsys.readouterr().err) == is_asked


def test_a_geocoder_that_is_down_holds_up_no_decision(fake, sheet, capsys):
    geocoded(sheet)
    fake.answer = lambda *_: (500, b"", {})
    sheet.write_text(SHEET + "g;Dijk 9;Zeist;;\n")
    places, said = placed(sheet, capsys)
    assert (len(places), "warning: the geocoder gave no usable answer" in said) == (4, True)


@pytest.mark.parametrize("command", [["geocode"], ["simulate", *DEPOT]])
def test_with_no_geocoder_nothing_is_sent_and_the_refusal_says_how_to_set_one(
    fake, sheet, capsys, monkeypatch, command
):
    monkeypatch.delenv("WAITORGO_GEOCODER")
    with pytest.raises(SystemExit):
        main([*command, str(sheet)])
    assert ("WAITORGO_GEOCODER=nominatim" in capsys.readouterr().err, fake.asked) == (True, [])


def test_a_saved_mapping_holds_for_the_same_headers_until_a_flag_or_the_user_says_otherwise(sheet, capsys):
    sheet.write_text("Code,Other,lat,lon,Scanned in\nx,p,52.1,5,07:00\n")
    assert "'Scanned in', a guess" in placed(sheet, capsys)[1]
    placed(sheet, capsys, "--column", "id=Other", "--save-mapping")
    sheet.write_text("Other,Code,lat,lon,Scanned in\nq,y,52.2,5,07:00\n")
    places, said = placed(sheet, capsys)
    assert (places, "saved for these headers" in said, "a guess" in said) == ({"q": 52.2}, True, False)
    assert list(placed(sheet, capsys, "--column", "id=Code")[0]) == ["y"]
    assert [list(placed(sheet, capsys, *flags)[0]) for flags in (["--forget-mapping"], [])] == [["y"], ["y"]]
