"""Both pages ask the reader's questions first, and remember each answer for its set of headers."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.app.today.dispatcher import Dispatcher, as_file

SHEET = """id,lat,lon,earliest,latest,Paino
depot,52,5,08:00,14:00,
a,52.02,5.02,,,31
b,52.03,5.02,,,12
c,51.97,4.97,,,25
"""
IS_SIZE = "'Paino' is the size"


def show(desk, sheet, name):
    desk.page.locator("[name=file]").set_input_files(as_file(sheet, name))
    preview = desk.page.locator("#preview")
    expect(preview).to_contain_text(sheet.partition("\n")[0].rpartition(",")[2])
    return preview


def test_today_gives_no_advice_before_the_answer_and_a_merge_keeps_to_it(desk):
    page = desk.page
    page.locator("[name=capacity]").fill("40")
    show(desk, SHEET, "today.csv")
    desk.button("Start the day").press("Enter")
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("Paino")
    page.keyboard.press("Escape")
    expect(page.locator("#form")).to_have_attribute("aria-busy", "false")
    assert desk.stored("today") is None
    desk.button("Start the day").press("Enter")
    dialog.get_by_role("button", name=IS_SIZE).press("Enter")
    assert [each["size"] for each in desk.settled().board()["day"]["parcels"]] == [31, 12, 25]
    expect(desk.offer(SHEET.replace(",12", ",14"))).to_contain_text("b: size 12 → 14")
    desk.tap("Never mind")
    expect(desk.offer(SHEET.replace("Paino", "Massa"))).to_contain_text("A question about the sheet")


def test_the_console_asks_before_it_replays_and_each_set_of_headers_keeps_its_own(context, server):
    console = Dispatcher(context, server.url, path="/")
    page, other = console.page, SHEET.replace("Paino", "Paino,Väri")
    show(console, SHEET, "one.csv")
    page.locator("[name=capacity]").fill("40")
    console.button("Replay").press("Enter")
    with page.expect_request("**/review*") as replay:
        page.get_by_role("dialog").get_by_role("button", name=IS_SIZE).click()
    assert "column=size%3DPaino" in replay.value.url
    expect(page.locator("#result h2")).to_be_visible()

    preview = show(console, other, "other.csv")
    expect(preview).to_contain_text("A question about the sheet")
    preview.locator(".answers button").last.press("Enter")
    expect(preview).to_contain_text("It is read with your answers")
    page.reload()
    for sheet, field in ((SHEET, "size"), (other, "")):
        show(console, sheet, f"{field}.csv")
        expect(page.get_by_label("Read “Paino” as")).to_have_value(field)
        expect(preview).to_contain_text("It is read with your answers")
    console.button("Forget them").press("Enter")
    expect(preview).to_contain_text("A question about the sheet")


def test_the_corrected_columns_of_version_1_become_those_of_the_sheet_that_has_them(desk):
    depot = json.loads((Path(__file__).parent / "version_1" / "depot.json").read_text())
    desk.store("depot", json.dumps(depot | {"columns": {"size": "Paino"}}))
    desk.page.reload()
    show(desk, SHEET.replace("Paino", "Massa"), "other.csv")
    show(desk, SHEET, "today.csv")
    expect(desk.page.get_by_label("Read “Paino” as")).to_have_value("size")
    (reading,) = json.loads(desk.stored("readings"))["readings"]
    assert reading == {"headers": SHEET.split()[0].split(","), "query": [["column", "size=Paino"]]}
