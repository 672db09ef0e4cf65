"""`waitorgo geocode` against the real Nominatim that `make geocoder` starts."""

import csv

import pytest

from app.cli import main
from app.geocoding.geocoder import Geocoder
from app.settings import Settings
from tests.app.geocoding.asking import find
from tests.app.geocoding.helsinki import DEPOT, HOUSES, SHEET


def test_houses_are_found_despite_their_flats_and_nothing_else_is_called_one(
    nominatim, monkeypatch, tmp_path, capsys
):
    monkeypatch.setenv("WAITORGO_GEOCODER", "nominatim")
    monkeypatch.setenv("WAITORGO_GEOCODER_URL", nominatim)
    (sheet := tmp_path / "day.csv").write_text(SHEET + "p10,Kluuvi,,Helsinki\n")
    main(["geocode", str(sheet), "--depot", DEPOT])
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert [each["match"] for each in rows] == [*["house"] * len(HOUSES), "street", "none", "area"]
    for row, (lat, lon) in zip(rows, HOUSES.values(), strict=False):
        # About 100 m either way.
        assert (float(row["lat"]), float(row["lon"]) / 2) == pytest.approx((lat, lon / 2), abs=0.0009)


@pytest.mark.parametrize(
    "written",
    [
        "Unionsgatan 9, Helsingfors",
        "Unioninkatu 9, Helsingfors",
        "Unioninkatu 9, Finland",
        "Unioninkatu 9, Suomi",
        "9 Unioninkatu Helsinki",
        "9 Unionsgatan Helsingfors Finland",
    ],
)
def test_a_house_is_known_in_another_language_by_its_country_and_with_no_commas(nominatim, written):
    geocoder, place = (
        Geocoder.of(Settings(geocoder="nominatim", geocoder_url=nominatim)),
        HOUSES["Unioninkatu 9"],
    )
    found = find(geocoder, written, place)
    assert (found.match, found.point) == ("house", pytest.approx(place, abs=0.0009))
