"""Addresses and streets on the pages, in Chromium."""

import base64
import json
import re
import subprocess
import sys
import threading

import httpx
import pytest
from playwright.sync_api import expect

from app.geocoding.provider import PROBE
from tests.app.geocoding import helsinki
from tests.app.geocoding.fakes import answering, zeist, zeist_with_faults
from tests.app.scripts import run_script
from tests.app.servers import ROOT, serving, wait_until
from tests.app.today.dispatcher import Dispatcher, as_file

PIXEL = base64.b64decode("R0lGODlhAQABAIAAAP///wAAACwAAAAAAQABAAACAkQBADs=")
ZEIST = {"depot": "52,5", "shift": "08:00-14:00"}


def sheet_of(*addresses):
    return "id,address,eta\n" + "".join(f"p{at},{address}\n" for at, address in enumerate(addresses, 1))


@pytest.fixture(scope="module")
def tiles():
    with answering(lambda *_: (200, PIXEL, {"Content-Type": "image/gif"})) as fake:
        fake.template = fake.url + "/{z}/{x}/{y}.gif"
        yield fake


@pytest.fixture(scope="module")
def zeist_service():
    with answering(zeist) as fake, serving(geocoder="nominatim", geocoder_url=fake.url) as server:
        yield fake, server


@pytest.fixture
def geocoder(zeist_service):
    fake = zeist_service[0]
    fake.answer = zeist
    fake.asked.clear()
    return fake


@pytest.fixture
def desk(context, zeist_service):
    return Dispatcher(context, zeist_service[1].url)


def fill_in(desk, sheet, **settings):
    desk.page.locator("[name=file]").set_input_files(as_file(sheet))
    for name, value in settings.items():
        desk.page.locator(f"#form [name={name}]").fill(value)
        desk.page.keyboard.press("Tab")


def place(desk, text):
    desk.page.get_by_role("dialog").last.get_by_role("searchbox").fill(text)
    desk.page.keyboard.press("Enter")
    expect(desk.page.get_by_role("dialog").last).to_contain_text("The pin is at")
    desk.button("Use this place").click()


def places_on(desk):
    parcels = json.loads(desk.stored("today.answer"))["board"]["day"]["parcels"]
    return {each["id"]: (each["location"]["lat"], each["location"]["lon"]) for each in parcels}


def turns_of(page):
    """The corners of the longest trip that is drawn."""
    return max(
        each.count("L")
        for each in page.locator(".map .trip").evaluate_all("all => all.map(each => each.getAttribute('d'))")
        or [""]
    )


def test_helsinki_addresses_become_advice_on_real_roads_with_one_placed_by_hand(
    context, nominatim, osrm, tiles
):
    services = {"geocoder": "nominatim", "geocoder_url": nominatim, "osrm_url": osrm}
    with serving(**services, tiles_url=tiles.template, tiles_credit="<i>Test</i> tiles") as server:
        desk = Dispatcher(context, server.url)
        page = desk.page
        fill_in(desk, helsinki.SHEET, depot=helsinki.DEPOT, shift="08:00-12:00")
        page.get_by_text("Breaks, skills, road times").click()
        page.locator("[name=travel]").select_option("osrm")
        desk.button("Look up 10 addresses").click()
        expect(page.locator("#preview")).to_contain_text("10 addresses: 8 placed, 2 to check.")
        expect(page.locator("#preview")).to_contain_text("1 unplaced (by 'Address')")
        expect(page.locator("#preview .stop.doubted")).to_have_count(1)
        expect(page.locator(".doubts")).to_contain_text(helsinki.NO_SUCH_STREET)

        desk.button(re.compile("^Place Olematonkuja")).click()
        chart = page.get_by_role("dialog").locator(".map")
        expect(chart.locator(".leaflet-tile-loaded").first).to_be_visible()
        expect(chart).to_contain_text("<i>Test</i> tiles")
        # Its first dot is the first parcel's house.
        dot = chart.locator(".stop").first.bounding_box()
        page.mouse.click(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2)
        desk.button("Use this place").click()
        expect(page.locator("#preview")).to_contain_text("0 unplaced")

        desk.start(helsinki.SHEET, vehicles="1")
        expect(desk.sentence).to_contain_text("9 parcels")
        places = places_on(desk)
        assert places["p9"] == pytest.approx(helsinki.HOUSES["Unioninkatu 9"], abs=0.0005)
        board = json.loads(desk.stored("today.answer"))["board"]
        depot, (route,) = board["day"]["depot"], board["send"]
        lat, lon = places[route["stops"][0]["id"]]
        way = httpx.get(
            f"{osrm}/route/v1/driving/{depot['lon']},{depot['lat']};{lon},{lat}", trust_env=False
        ).json()
        assert 60 * (route["stops"][0]["arrive_at"] - route["depart_at"]) == pytest.approx(
            way["routes"][0]["duration"], rel=0.02
        )
        wait_until(lambda: turns_of(page) > 20)
        expect(page.locator("#pictures .leaflet-tile-loaded").first).to_be_visible()

        # The view stays where the dispatcher has put it.
        scale = page.locator("#pictures .leaflet-control-scale-line")
        before = scale.inner_text()
        page.locator("#pictures").get_by_role("button", name="Zoom in").click()
        expect(scale).not_to_have_text(before)
        zoomed = scale.inner_text()
        desk.tap(re.compile("^Near enough"))
        expect(page.locator("#addresses")).to_be_hidden()
        expect(scale).to_have_text(zoomed)


def test_a_saved_report_holds_its_roads_and_opens_offline(context, osrm, tiles, tmp_path, monkeypatch):
    monkeypatch.setenv("WAITORGO_OSRM_URL", osrm)
    monkeypatch.setenv("WAITORGO_TILES_URL", tiles.template)
    rows = "".join(f"p{at},{lat},{lon}\n" for at, (lat, lon) in enumerate(helsinki.HOUSES.values()))
    (sheet := tmp_path / "day.csv").write_text(
        f"id,lat,lon,from,to\ndepot,60.171,24.9467,08:00,12:00\n{rows}"
    )
    written = tmp_path / "written.html"
    subprocess.run(
        [sys.executable, "-m", "app", "simulate", sheet, "--report", written], check=True, cwd=ROOT
    )
    page = context.new_page()
    with serving(osrm_url=osrm) as server:
        page.goto(server.url)
        page.get_by_label("Day file").set_input_files(sheet)
        page.get_by_label("one van fewer").press("Space")
        page.get_by_role("button", name="Replay").press("Enter")
        expect(page.get_by_role("progressbar")).to_be_hidden()
        with page.expect_download() as download:
            page.get_by_role("button", name="This report").click()
        download.value.save_as(saved := tmp_path / "saved.html")
    context.set_offline(True)
    for report in (written, saved):
        page.goto(report.as_uri())
        wait_until(lambda: turns_of(page) > 20, 30)
    way = httpx.get(
        f"{osrm}/route/v1/driving/24.9467,60.171;24.95169,60.16455",
        trust_env=False,
        params={"overview": "full"},
    )
    exact = httpx.get(str(way.url) + "&geometries=geojson", trust_env=False).json()["routes"][0]["geometry"][
        "coordinates"
    ]
    decoded = run_script(
        "simulator/report/assets/logic/shapes.js",
        "({ decodedLine }, line) => decodedLine(line)",
        way.json()["routes"][0]["geometry"],
    )
    assert decoded == [pytest.approx([lat, lon], abs=1e-5) for lon, lat in exact]


def test_with_no_geocoder_or_tiles_the_page_calls_only_the_service_and_says_how_to_set_one(context, server):
    called = []
    context.on("request", lambda request: called.append(request.url))
    desk = Dispatcher(context, server.url)
    fill_in(desk, sheet_of("Dijk 1"), **ZEIST)
    expect(desk.page.locator("#preview .error")).to_contain_text("WAITORGO_GEOCODER=nominatim")
    desk.button("Place Dijk 1").click()
    place(desk, "52.01, 5.02")
    desk.start(sheet_of("Dijk 1"))
    assert places_on(desk) == {"p1": (52.01, 5.02)}
    assert [url for url in called if not url.startswith(server.url) or url.endswith("/geocode")] == []


def test_an_address_on_which_the_geocoder_fails_is_named_and_not_remembered(desk, geocoder):
    geocoder.answer = zeist_with_faults
    desk.start(sheet_of("Dijk 1", "Crashing 1", "Dijk 2"), **ZEIST)
    expect(desk.page.locator(".lookup")).to_contain_text("Crashing 1 was skipped")
    expect(desk.page.locator("#tally")).to_have_text("3 parcels: 2 at the depot, 1 unplaced.")
    assert [each["address"] for each in json.loads(desk.stored("geocodes"))["geocodes"]] == [
        "Dijk 1",
        "Dijk 2",
    ]


def test_a_typed_place_outranks_the_pin_and_swapped_numbers_are_asked_about(desk, geocoder):
    desk.start(sheet_of("Dijk 1"), **ZEIST).page.locator("#pictures .stop").click()
    desk.page.get_by_role("searchbox", name="Another spelling").fill("5.03, 52.04")
    desk.tap("Use this place", "I meant 52.04, 5.03")
    expect(desk.page.locator("#last")).to_contain_text("Dijk 1 placed")
    assert places_on(desk.settled()) == {"p1": (52.04, 5.03)}


def test_a_replay_whose_lookup_stops_says_so(context, zeist_service, geocoder):
    known = ["Dijk 1"]
    geocoder.answer = lambda path, query: zeist(path, query) if query["q"] in known else (403, b"", {})
    console = Dispatcher(context, zeist_service[1].url, path="/")
    fill_in(console, sheet_of("Dijk 1", "Dijk 2", "Dijk 3"), **ZEIST)
    console.button("Replay").press("Enter")
    expect(console.page.locator("#error")).to_contain_text("The lookup stopped with 2 addresses to go")
    known.append("Dijk 2")
    console.button("Replay").press("Enter")
    expect(console.page.get_by_role("dialog")).to_contain_text("with 1 address to go")


def test_a_lookup_that_is_stopped_or_fails_goes_on_and_tomorrow_asks_only_for_new_addresses(desk, geocoder):
    released, page = threading.Event(), desk.page

    def hanging(path, query):
        released.wait(60 * (query["q"] == "Dijk 3"))
        return (403, b"", {}) if query["q"] in ("Dijk 4", PROBE) else zeist(path, query)

    geocoder.answer = hanging
    fill_in(desk, sheet_of("Dijk 1", "Dijk 2", "Dijk 3", "Dijk 4"), **ZEIST)
    desk.button("Look up 4 addresses").click()
    expect(page.locator(".lookup")).to_contain_text("address 3 of 4")
    desk.button("Stop looking").click()
    released.set()
    desk.button("Look up 2 addresses").click()
    expect(page.locator(".lookup")).to_contain_text("the geocoder refuses to answer")

    # The day starts without it, and takes it in when the geocoder is back.
    desk.start(sheet_of("Dijk 1", "Dijk 2", "Dijk 3", "Dijk 4"))
    expect(page.locator("#tally")).to_have_text("4 parcels: 3 at the depot, 1 unplaced.")
    expect(page.locator("#risks")).to_contain_text("The address has no place yet")
    geocoder.answer = zeist
    desk.button("Look up 1 address").click()
    expect(page.locator("#tally")).to_have_text("4 parcels: 4 at the depot.")

    desk.settled().tap("End the day…")
    desk.download("Save the day file and end")
    geocoder.asked.clear()
    page.reload()
    desk.start(sheet_of("DIJK 2", "Dijk 4", "Dijk 5"))
    assert [query["q"] for _, query in geocoder.asked] == ["Dijk 5"]
    assert len(json.loads(desk.stored("geocodes"))["geocodes"]) == 5


def test_a_parcel_that_is_placed_during_the_day_keeps_its_eta_and_survives_a_merge(desk, geocoder):
    sheet, page = sheet_of("Dijk 1", "Dijk 2", "Verweg 1,10:00"), desk.page
    desk.start(sheet, **ZEIST)
    expect(page.locator("#addresses")).to_contain_text("It was found 168 km from the depot")
    desk.button("Place Verweg 1").click()
    place(desk, "Dijk 30")
    expect(page.locator("#inbound")).to_contain_text("Due at 10:00")
    desk.settled().tap("Undo")
    expect(page.locator("#tally")).to_contain_text("1 unplaced")
    desk.merge(sheet + "p4,Dijk 40\n")
    expect(page.locator("#tally")).to_have_text("4 parcels: 3 at the depot, 1 not in yet.")
    expect(page.locator("#listed")).to_contain_text("3 here (no column says otherwise), 1 coming (by 'eta')")
    assert [places_on(desk)[id][0] for id in ("p3", "p4")] == [52.03, 52.04]

    # A house that was found in the wrong place is moved on the map.
    page.locator("#pictures .stop").last.click()
    place(desk, "52.045, 5.0")
    expect(page.locator("#last")).to_contain_text("Dijk 40 placed")
    assert places_on(desk.settled())["p4"] == (52.045, 5.0)


def test_a_new_order_takes_an_address_and_asks_where_a_doubtful_one_is(desk, geocoder):
    desk.start(sheet_of("Dijk 1"), **ZEIST)

    def order(id, address):
        desk.button("New order…").click()
        desk.page.get_by_label("Parcel id", exact=True).fill(id)
        desk.page.get_by_role("dialog").get_by_label("Address").fill(address)
        desk.page.keyboard.press("Enter")

    order("n1", "Dijk 8 flat 2")
    expect(desk.page.locator("#last")).to_contain_text("New order n1")
    order("n2", "Dijk 800")
    expect(desk.page.get_by_role("dialog", name="Where is Dijk 800?")).to_contain_text(
        "Only its street was found"
    )
    place(desk, "52.02, 5.02")
    expect(desk.page.locator("#last")).to_contain_text("New order n2")
    geocoder.asked.clear()
    order("n3", "dijk 800")
    expect(desk.page.locator("#tally")).to_contain_text("4 parcels")
    places = places_on(desk.settled())
    assert ([places[id][0] for id in ("n1", "n2", "n3")], geocoder.asked) == ([52.008, 52.02, 52.02], [])


def test_the_console_replays_addresses_marks_its_guesses_and_saves_both_with_the_settings(
    context, zeist_service, geocoder
):
    desk = Dispatcher(context, zeist_service[1].url, path="/")
    page = desk.page
    fill_in(desk, "id,Delivery address,Scanned in\na,Dijk 1,07:00\nb,Dijk 2,09:00\n", **ZEIST)
    expect(page.locator(".is-guess")).to_have_count(2)
    page.get_by_role("button", name="Replay").press("Enter")
    # The last answer keeps the present reading.
    page.get_by_role("dialog").get_by_label("Your answer").press("End")
    page.get_by_role("dialog").get_by_role("button", name="Answer").press("Enter")
    expect(page.locator("#result h2")).to_contain_text("2 of 2 parcels")
    expect(page.locator(".tally")).to_contain_text("1 here (by 'Scanned in'), 1 coming")
    desk.button("The guesses are right").click()
    expect(page.locator(".is-guess")).to_have_count(0)
    saved = desk.download("Save settings")
    page.on("dialog", lambda dialog: dialog.accept())
    desk.button("Forget").click()
    expect(page.locator("#preview")).to_contain_text("2 new")
    desk.choose("Open settings", as_file(saved, "depot.json"))
    expect(page.locator("#preview")).to_contain_text("2 addresses: 2 placed")
    expect(page.locator(".is-guess")).to_have_count(0)
