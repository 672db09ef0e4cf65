"""An answer that comes halfway through a click or a drag does not take it away."""

import pytest
from playwright.sync_api import expect

from tests.app.today.dispatcher import SHEET, as_file, hold_answer


@pytest.fixture
def answer(desk):
    """Lets in the answer to a step, for which the page is waiting."""
    return hold_answer(desk.start().page, "**/today", desk.button("North: it is in").click)


def open_a_trip(page):
    trip = page.locator("#planned details").filter(has_not_text="1 parcel").first
    trip.locator("summary").click()
    expect(trip.locator("li").nth(1)).to_be_visible()
    trip.locator("li").first.evaluate("node => node.scrollIntoView({ block: 'center' })")
    return trip.locator("li")


def test_a_drag_outlasts_an_answer(desk, answer):
    page, stops = desk.page, open_a_trip(desk.page)
    id = stops.nth(1).locator("b").inner_text().removeprefix("2. ")
    stops.nth(1).hover()
    page.mouse.down()
    stops.first.hover()
    answer()
    page.mouse.up()
    last = desk.settled().events()[-1]
    assert (last["type"], id in [lock["parcels"][0] for lock in last.get("locks", [])]) == ("locked", True)


def test_a_drag_that_is_given_up_lets_the_answer_show(desk, answer):
    page, stops = desk.page, open_a_trip(desk.page)
    stops.nth(1).hover()
    page.mouse.down()
    stops.first.hover()
    answer()
    page.locator("#clock").hover()
    page.mouse.up()
    expect(page.locator("#inbound")).to_contain_text("No more trucks")
    assert desk.events()[-1]["type"] == "arrived"


def test_a_click_outlasts_an_answer_which_shows_after_it(desk, answer):
    desk.button("More for Van 1").hover()
    desk.page.mouse.down()
    answer()
    desk.page.mouse.up()
    assert desk.page.get_by_role("dialog", name="Van 1").is_visible()
    expect(desk.page.locator("#inbound")).to_contain_text("No more trucks")


def test_a_trip_that_is_opened_just_before_a_redraw_stays_open(desk):
    trip = desk.start().page.locator("#planned details").first
    trip.locator("summary").evaluate("node => { node.click(); dispatchEvent(new StorageEvent('storage')); }")
    assert trip.locator("li").first.is_visible()


def test_a_reloaded_page_says_at_once_that_it_is_updating(desk):
    page = desk.start().page
    page.add_init_script("setInterval = () => {}; fetch = () => new Promise(() => {})")
    page.evaluate("() => { fetch = () => new Promise(() => {}); }")
    desk.set_clock("09:00")
    page.reload()
    assert page.locator("#freshness").inner_text() == "Updating…"


def test_a_click_outlasts_a_new_preview(desk):
    page = desk.page
    page.locator("[name=file]").set_input_files(as_file(SHEET.replace("arrival", "Scanned in")))
    expect(page.locator(".is-guess")).to_have_count(1)
    page.locator("[name=vehicles]").fill("2")
    answer = hold_answer(page, "**/preview*", lambda: page.keyboard.press("Tab"))
    desk.button("The guesses are right").hover()
    page.mouse.down()
    answer()
    page.mouse.up()
    expect(page.locator(".is-guess")).to_have_count(0)
