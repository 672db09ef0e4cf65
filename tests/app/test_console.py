"""The console and the report in headless Chromium, against a real server."""

import csv
import json
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from app.cli import main
from app.console import resource
from tests.app.servers import serving

HOSTILE = ["<b>x</b>", "=1+1", "</script><b>y</b>"]
SMALL = "id,lat,lon,arrival,earliest,latest\ndepot,52,5,,08:00,12:00\n" + "".join(
    f"{id},52.01,5.01,08:00\n" for id in HOSTILE
)

expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium") and not os.environ.get("CI"):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert errors == []


def upload(page, server, text):
    page.goto(server.url)
    page.get_by_label("Day file").set_input_files(
        {"name": "day.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )
    page.get_by_role("button", name="Replay the day").press("Enter")


def assert_ids_are_text(page):
    for id in HOSTILE:
        expect(page.locator(".decision")).to_contain_text(id)
    assert page.locator(".decision b").count() == 0


def test_an_upload_shows_the_right_counts_and_a_decision_that_can_be_asked_again(page, server):
    text = resource("example.csv")
    upload(page, server, text)
    expect(page.locator("h2")).to_contain_text("of 60 parcels")
    query = "/simulate?policy=lookahead&policy=myopic-exact&trace=true"
    runs = server.post(query, content=text, headers={"Content-Type": "text/csv"}).json()["runs"]
    for run in runs:
        expect(page.locator(f'[data-policy="{run["policy"]}"] b')).to_have_text(str(run["served"]))
    page.locator(".trips").first.get_by_role("button").nth(1).click()
    page.get_by_text("The /decide request").click()
    expect(page.locator("textarea")).not_to_have_value("")
    answer = server.post("/decide", content=page.locator("textarea").input_value()).json()
    (route,), trip = answer["routes"], runs[0]["trips"][1]
    assert [stop["id"] for stop in route["stops"]] == [stop["id"] for stop in trip["stops"]]
    assert route["return_at"] == pytest.approx(trip["return_at"])
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_bad_file_is_explained_beside_the_button(page, server):
    upload(page, server, SMALL + "late,52,5,soon\n")
    expect(page.get_by_role("alert")).to_contain_text("row 6, column 'arrival'")


def test_it_asks_for_a_key_and_keeps_ids_as_text_in_the_page_and_its_download(page):
    with serving(api_keys="secret") as server:
        upload(page, server, SMALL)
        page.get_by_label("API key").fill("secret")
        page.keyboard.press("Enter")
        assert_ids_are_text(page)
        with page.expect_download() as download:
            page.get_by_role("button", name="Trips as CSV").click()
        rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert {row["parcel"] for row in rows} == {"<b>x</b>", "'=1+1", "</script><b>y</b>"}
    assert {row["depart_at"] for row in rows} == {"08:00"}


def test_the_report_is_one_file_that_opens_offline(page, tmp_path, capsys):
    day, report, trips = (tmp_path / name for name in ("day.csv", "report.html", "trips.geojson"))
    day.write_text(SMALL)
    main(["simulate", str(day), "--report", str(report), "--trips", str(trips)])
    assert "08:00" in capsys.readouterr().out
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator('[data-policy="vfa-2s"] b')).to_have_text("3")
    assert_ids_are_text(page)
    assert json.loads(trips.read_text())["features"][0]["geometry"]["coordinates"][:2] == [
        [5, 52],
        [5.01, 52.01],
    ]
