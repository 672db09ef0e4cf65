"""What is asked of a geocoder, and what is made of its answers."""

import asyncio
import time
from itertools import pairwise

import pytest

from app.errors import RefusalError
from app.geocoding import provider
from app.geocoding.geocoder import Geocoder
from app.geocoding.spelling import parsed
from app.settings import Settings
from tests.app.geocoding.asking import find, geocoder_at
from tests.app.geocoding.fakes import answering, house, zeist


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("Satamakatu 4 B 12, 160 Helsinki", "Satamakatu 4, Helsinki"),
        ("Satamakatu 4 as 3 00160 Helsinki", "Satamakatu 4, Helsinki"),
        ("c/o Front Desk, Storgatan 5 (ring twice), Lund", "Storgatan 5, Lund"),
        ("c/o Some Firm Storgatan 5, Lund", "Storgatan 5, Lund"),
        ("Storgatan 5, Lund, c/o Front Desk", "Storgatan 5, Lund"),
        ("Flat 3, 12 High Street, SW1A 1AA London", "12 High Street, London"),
        ("3/12 High St, back door, Sydney", "12 High St, Sydney"),
        ("350 5th Ave Suite 300, 2nd floor, New York", "350 5th Ave, New York"),
        ("25 Harbor Pt #607, Tampa, FL 33601", "25 Harbor Pt, Tampa, FL"),
        ("Straße des 17. Juni 135, 2. OG, 10623 Berlin", "Straße des 17. Juni 135, Berlin"),
        ("Calle Mayor, 12, 3º B, 28013 Madrid", "Calle Mayor 12, Madrid"),
        ("12, rue de la Paix, 2ème étage, 75002 Paris", "12 rue de la Paix, Paris"),
        ("2e Dwarsstraat 7a-2, 1234 AB Zeist", "2e Dwarsstraat 7a, Zeist"),
        ("Unit 5, Mill Lane, 120 Ely", "Mill Lane, Ely"),
    ],
)
def test_an_address_is_tried_as_written_and_at_last_as_street_number_and_town(written, plain):
    queries = parsed(written).queries
    assert (queries[0], queries[-1]) == (written, plain)


def test_it_tries_again_without_the_flat_and_stops_at_the_house():
    with answering(zeist) as fake:
        found = find(geocoder_at(fake), "Dijk 7 flat 2, 1234 Zeist")
    assert (found.match, found.lat, found.matched_address) == ("house", 52.007, "Dijk 7, Zeist")
    assert [query["q"] for _, query in fake.asked] == ["Dijk 7 flat 2, 1234 Zeist", "Dijk 7, 1234 Zeist"]


@pytest.mark.parametrize(
    ("answer", "match"),
    [
        ([house("Mühlenstraße", "17")], "house"),
        ([house("Mühlenstraße"), house("Mühlenstraße", "15-19")], "house"),
        ([house("Mühlenstraße", "14-18")], "street"),
        ([house("Mühlenstraße", "3 A 17")], "street"),
        ([house("Mühlenstraße")], "street"),
        ([house("Mühlenweg", "17")], "area"),
        ([house("Alte Mühlenstraße", "17")], "area"),
        ([house("Mühlenstraße", "17") | {"lat": None}, house("Mühlenstraße")], "street"),
        ([], "none"),
    ],
)
def test_only_the_house_that_was_asked_for_is_a_house(answer, match):
    with answering(lambda *_: answer) as fake:
        assert find(geocoder_at(fake), "MUHLENSTR. 17 A 3, Zeist").match == match


@pytest.mark.parametrize(
    ("written", "parts", "match"),
    [
        ("5 Mill Lane Ely", {}, "house"),
        ("5 Mill Lane Ely CB7 4AA", {}, "house"),
        ("5 Mill Lane 740 Ely England", {}, "house"),
        ("5 Mill Lane Ely, England", {}, "house"),
        ("5 Mill Lane North Shields", {"city": "North Shields"}, "house"),
        ("5 Mill Lane, England", {}, "house"),
        ("5 Mill Lane, Cymru", {"country": "Cymru / Wales"}, "house"),
        ("5 Mill Lane, Ely", {"road": "Lôn y Felin - Mill Lane"}, "house"),
        ("5 Mill Lane Soham", {}, "area"),
        ("5 Mill Lane North Ely", {}, "area"),
        ("5 Mill Lane North", {"city": "North Shields"}, "area"),
        ("5 Mill Lane, Soham, England", {}, "area"),
        ("5 Mill Lane, Scotland", {}, "area"),
        ("5 Mill Lane, Durham", {"state": "Durham"}, "area"),
        ("5 Mill Lane, Luxembourg", {"country": "Luxembourg", "country_code": "lu"}, "area"),
    ],
)
def test_a_town_needs_no_comma_and_a_country_is_not_taken_for_one(written, parts, match):
    answer = house("Mill Lane", "5", town="Ely")
    answer["address"] |= {"country": "England"} | parts
    with answering(lambda *_: [answer]) as fake:
        assert find(geocoder_at(fake), written).match == match


def test_other_names_of_a_street_and_a_town_count_and_are_asked_for_once():
    names = {"Turku": "Åbo", "Linnankatu, Turku": "Slottsgatan"}

    def answer(_, query):
        if "namedetails" not in query:
            return [house("Linnankatu", "5", town="Turku")]
        details = {"name": query["q"].partition(",")[0], "name:sv": names[query["q"]], "ref": "Kirkkokatu"}
        shop = house("Torget") | {"namedetails": {"name": "Kirkkokatu", "name:sv": "Pargas"}}
        return [shop, house("Linnankatu") | {"namedetails": details}]

    written = {
        "Slottsgatan 5, Åbo": "house",
        "Linnankatu 5, Åbo": "house",
        "5 Slottsgatan Åbo": "house",
        "Slottsgatan 5, Pargas": "area",
        "Kirkkokatu 5, Åbo": "area",
    }
    with answering(answer) as fake:
        geocoder = geocoder_at(fake)
        assert {each: find(geocoder, each).match for each in written} == written
    assert [query["q"] for _, query in fake.asked if "namedetails" in query] == list(names)


def test_of_two_namesakes_the_one_near_the_depot_is_taken():
    with answering(lambda *_: [house("Dijk", "7", lat=53.2), house("Dijk", "7", lat=52.1)]) as fake:
        assert find(geocoder_at(fake), "Dijk 7").lat == 52.1


def test_an_address_stays_text_in_the_query():
    text = "Dijk 7&limit=1#/../<b>?q=%41, Zeist"
    with answering(zeist) as fake:
        find(geocoder_at(fake), text)
    path, query = fake.asked[0]
    assert (path, query["q"], query["limit"]) == ("/search", text, "10")


def test_callers_at_once_keep_to_the_rate_together():
    async def ask(geocoder):
        started = time.monotonic()
        await asyncio.gather(*(geocoder.find(f"Dijk {number}", None) for number in range(1, 6)))
        return time.monotonic() - started

    with answering(zeist) as fake:
        assert asyncio.run(ask(geocoder_at(fake, geocoder_rate=10))) >= 0.4


@pytest.mark.parametrize(
    ("url", "rate"),
    [
        (None, 1),
        ("https://geocoder.example.com", 1),
        ("http://127.0.0.1:8088", 50),
        ("http://nominatim:8080", 50),
    ],
)
def test_only_a_geocoder_of_ones_own_is_asked_quickly(url, rate):
    assert provider.rate_of(Settings(geocoder="nominatim", geocoder_url=url)) == rate


def test_it_waits_as_long_as_it_is_told_to():
    replies = iter([(429, b"", {"Retry-After": "1"}), [house("Dijk", "7")]])
    with answering(lambda *_: next(replies)) as fake:
        assert find(geocoder_at(fake), "Dijk 7").match == "house"
    assert [after - before >= 1 for before, after in pairwise(fake.times)] == [True]


@pytest.mark.parametrize(
    ("answer", "message", "requests"),
    [
        (lambda *_: (429, b"Dijk 7", {"Retry-After": "3600"}), "asked too often", 1),
        (lambda *_: (403, b"Dijk 7", {}), "refuses to answer", 2),
        (lambda *_: (500, b"Dijk 7", {}), "no usable answer", 3),
        (lambda *_: (400, b"Dijk 7", {}), "no usable answer", 2),
        (lambda *_: b"<html>Dijk 7", "no usable answer", 3),
        (lambda *_: [house("Dijk", "7", lat="north")], "no usable answer", 3),
        (lambda *_: time.sleep(1) or [], "did not answer in time", 3),
    ],
)
def test_a_failure_on_every_query_has_a_clear_message_and_logs_no_address(answer, message, requests, caplog):
    caplog.set_level("DEBUG")
    with answering(answer) as fake, pytest.raises(RefusalError, match=message) as raised:
        find(geocoder_at(fake, geocoder_timeout_seconds=0.5), "Dijk 7")
    assert (len(fake.asked), "Dijk" in caplog.text + str(raised.value)) == (requests, False)


def test_a_geocoder_that_has_gone_is_said_to_be_out_of_reach():
    with answering(zeist) as fake:
        geocoder = geocoder_at(fake)
    with pytest.raises(RefusalError, match="could not be reached"):
        find(geocoder, "Dijk 7")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"geocoder": "atlas"}, "WAITORGO_GEOCODER: 'atlas' is not"),
        ({"geocoder": "pelias"}, "check WAITORGO_GEOCODER_URL"),
        (
            {"geocoder": "nominatim", "geocoder_key": "k"},
            "WAITORGO_GEOCODER_KEY: the geocoder nominatim takes none",
        ),
    ],
)
def test_a_wrong_setting_is_named(settings, message):
    with pytest.raises(ValueError, match=message):
        Geocoder.of(Settings(**settings))


@pytest.mark.parametrize(
    ("settings", "warned"),
    [
        ({"geocoder": "nominatim"}, ["up to 60 a minute"]),
        ({"geocoder": "Nominatim", "geocoder_rate": 0.05}, ["up to 3 a minute"]),
        ({"geocoder": "nominatim", "geocoder_url": "https://nominatim.openstreetmap.org"}, ["personal data"]),
        ({"geocoder": "nominatim", "geocoder_url": "http://nominatim:8080"}, []),
        ({}, []),
    ],
)
def test_the_public_nominatim_gets_a_warning(settings, warned):
    warnings = provider.geocoder_warnings(Settings(**settings))
    assert all(part in warning for part, warning in zip(warned, warnings, strict=True))
