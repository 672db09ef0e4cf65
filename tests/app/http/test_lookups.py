"""The routes on which the pages look addresses up, and the form in which they send what was found."""

import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from pydantic import ValidationError

from app.settings import Settings
from solver.base.limits import MAX_GEOCODES, MAX_WAITING_LOOKUPS
from tests.app.geocoding.fakes import BAD_ANSWERS, answering, zeist, zeist_with_faults
from tests.app.servers import serving, wait_until
from tests.solver.states import parcel, state

DAYS = "/days?depot=52,5&shift=08:00-16:00"
SHEET = b"id,address\na,Dijk 7\n"
FOUND = {"address": "dijk 7", "match": "house", "lat": 52.1, "lon": 5.1}


def form(*geocodes, **parts):
    return {"sheet": SHEET, "geocodes": json.dumps({"geocodes": geocodes})} | parts


def test_a_sheet_takes_its_geocodes_along_and_without_them_is_told_how_to_get_some(server):
    (each,) = server.post(DAYS, files=form(FOUND)).json()["days"]
    assert each["day"]["parcels"][0]["location"]["lat"] == 52.1
    for refused in (
        server.post(DAYS, files={"sheet": SHEET}),
        server.post("/geocode", {"address": "Dijk 7"}),
    ):
        assert (refused.status_code, "WAITORGO_GEOCODER=" in refused.json()["detail"]) == (422, True)


@pytest.mark.parametrize(
    ("path", "request_", "status", "message"),
    [
        (DAYS, {"files": form(FOUND | {"lat": 99})}, 422, "geocodes[0].lat"),
        (DAYS, {"files": form(FOUND | {"match": "none"})}, 422, "geocodes[0].match"),
        (DAYS, {"files": form(*[{}] * (MAX_GEOCODES + 1))}, 422, "20000"),
        (DAYS, {"files": form(FOUND, other="x")}, 422, "each once and no other"),
        (DAYS, {"files": {"geocodes": "{}"}}, 422, "the part sheet"),
        (
            DAYS,
            {"content": b"--", "headers": {"Content-Type": "multipart/form-data"}},
            400,
            "its header says",
        ),
        (
            DAYS,
            {"content": b"--b\0\0", "headers": {"Content-Type": "multipart/form-data; boundary=b"}},
            400,
            "its header says",
        ),
        ("/geocode", {"body": {"address": "x" * 301}}, 422, "address"),
        ("/geocode", {"body": {"address": "x", "depot": [200, 0]}}, 422, "depot"),
        ("/geocode", {"body": {"address": "x" * 200_000}}, 413, "128 KB"),
        ("/shape", {"content": iter([b" " * 100_000] * 2)}, 413, "128 KB"),
        ("/shape", {"body": {"points": [[52, 5]] * 2003}}, 422, "points"),
    ],
)
def test_a_wrong_body_is_refused_by_name(server, path, request_, status, message):
    refused = server.post(path, **request_)
    assert (refused.status_code, message in refused.text) == (status, True), refused.text


def test_a_geocoder_that_hangs_holds_up_no_decision_and_no_address_is_logged():
    released = threading.Event()

    def answer(path, query):
        released.wait(60)
        return (500, query["q"].encode(), {}) if "Geheim" in query["q"] else zeist(path, query)

    with (
        answering(answer) as fake,
        serving(
            geocoder="nominatim", geocoder_url=fake.url, geocoder_timeout_seconds=60, api_keys="k"
        ) as server,
        ThreadPoolExecutor(MAX_WAITING_LOOKUPS) as callers,
    ):
        key = {"headers": {"Authorization": "Bearer k"}}

        def find(address):
            return server.post("/geocode", {"address": address, "depot": [52, 5]}, **key)

        waiting = [callers.submit(find, "Verweg 1") for _ in range(MAX_WAITING_LOOKUPS)]
        wait_until(lambda: len(fake.asked) == MAX_WAITING_LOOKUPS)
        assert server.post("/decide", state(known=[parcel("a", 1, 1)]), **key).json()["routes"]
        assert (find("Dijk 1").status_code, server.post("/geocode", {"address": "Dijk 1"}).status_code) == (
            503,
            401,
        )
        released.set()
        assert {each.result().json()["doubt"] for each in waiting} == {"it was found 168 km from the depot"}
        assert find("Geheimweg 1").json()["skipped"] == "the geocoder answered HTTP 500"
        fake.answer = lambda _, query: (500, query["q"].encode(), {})
        assert find("Geheimweg 1").status_code == 502
        log = server.log.read_text()
    assert ("/geocode" in log, "weg" in log) == (True, False)


def test_huge_slow_malformed_and_refusing_answers_cost_only_their_own_addresses():
    matches = dict.fromkeys((f"{street} 1" for street in BAD_ANSWERS), "none") | {"Wordy 1": "area"}
    matches |= {f"Dijk {number}": "house" for number in range(1, 11)}
    addresses = sorted(matches, key=lambda address: address[::-1])
    with (
        answering(zeist_with_faults) as fake,
        serving(geocoder="nominatim", geocoder_url=fake.url, geocoder_timeout_seconds=5) as server,
        ThreadPoolExecutor(MAX_WAITING_LOOKUPS // 2) as callers,
    ):

        def peak_megabytes():
            status = Path(f"/proc/{server.process.pid}/status").read_text()
            return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024

        before = peak_megabytes()
        lookups = [callers.submit(server.post, "/geocode", {"address": each}) for each in addresses]
        for lookup in lookups:
            assert server.get("/healthz").status_code == 200
            assert server.post("/decide", state(known=[parcel("a", 1, 1)])).json()["routes"]
            assert lookup.result().status_code == 200
        # One answer alone inflates to 200 MB.
        assert peak_megabytes() - before < 100
    answers = [lookup.result().json() for lookup in lookups]
    assert {each["address"]: each["geocode"]["match"] for each in answers} == matches


@pytest.mark.parametrize(
    ("url", "origin"),
    [
        ("https://{s}.tiles.example/{z}/{x}/{y}{r}.png?key=k", "https://*.tiles.example"),
        ("http://127.0.0.1:8080/{z}/{x}/{-y}", "http://127.0.0.1:8080"),
        ("https://tiles.example/", None),
        ("https://tiles.example/{z}/{x}/{y}/{style}", None),
        ('https://tiles.example"; script-src */{z}/{x}/{y}', None),
    ],
)
def test_the_tiles_template_is_checked_and_only_its_host_is_let_into_the_page(url, origin):
    if origin:
        assert Settings(tiles_url=url).tiles.origin == origin
    else:
        with pytest.raises(ValidationError, match="must be a template"):
            Settings(tiles_url=url)
