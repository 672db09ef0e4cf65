"""Nothing is lost, and what the browser keeps opens in every later release."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.app.servers import ROOT, serving, wait_until
from tests.app.today.dispatcher import SHEET, Dispatcher, as_file, busy_sheet, hold_answer

# As the first release with the Today page stored them. They must never be regenerated.
VERSION_1 = Path(__file__).parent / "version_1"
FULL = "() => { Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }; }"


def test_a_reload_and_a_second_tab_show_the_same_day(desk, context):
    desk.start().send("Van 1", "a", "b")
    other = Dispatcher(context, desk.url).settled()
    expect(other.van("Van 1")).to_contain_text("2 parcels")
    other.tap("North: it is in")
    expect(desk.page.locator("#inbound")).to_contain_text("No more trucks")
    desk.send("Van 2", "e").page.reload()
    for tab in (desk, other):
        expect(tab.page.locator("#tally")).to_contain_text("3 sent, 5 at the depot")


def test_a_reload_a_second_tab_and_a_copy_elsewhere_give_the_same_advice(desk, context, browser):
    def advice(tab):
        return [tab.page.locator(part).inner_text() for part in ("#sentence", "#counsel", "#planned")]

    desk.start(busy_sheet(40, trucks=2), vehicles="3", capacity="14").tap("Truck 1: new eta…")
    before = advice(desk.tap("09:45 (+30 min)"))
    with browser.new_context(timezone_id="Europe/Amsterdam") as clean:
        elsewhere = Dispatcher(clean, desk.url)
        elsewhere.choose("Open a saved day", as_file(desk.download("Save a copy"), "copy.json"))
        desk.page.reload()
        tabs = [desk, Dispatcher(context, desk.url), elsewhere]
        assert [advice(tab.settled()) for tab in tabs] == [before] * 3
        for tab in (desk, elsewhere):
            with tab.page.expect_request("**/today") as asked:
                tab.tap("Truck 1: it is in")
            tab.question = asked.value.post_data_json
        assert desk.question == elsewhere.question
    expect(tabs[1].page.locator("#inbound")).to_contain_text("1 already in")
    wait_until(lambda: advice(tabs[1]) == advice(desk))


def test_without_the_service_the_advice_is_stale_and_steps_are_kept_for_a_new_one(desk):
    desk.start().page.route(
        "**/today", lambda route: route.abort() if route.request.method == "POST" else route.fallback()
    )
    desk.tap("North: it is in").page.reload()
    expect(desk.alerts).to_contain_text("The service cannot be reached")
    expect(desk.sentence).to_contain_text("Stale, from 08:00")
    expect(desk.page.locator("#inbound")).to_contain_text("Noted")
    desk.send("Van 1", "a", "e")
    with serving(api_keys="secret") as restarted:
        desk.page.route(
            "**/today", lambda route: route.fulfill(response=route.fetch(url=f"{restarted.url}/today"))
        )
        desk.set_clock("08:01")
        desk.alerts.get_by_label("API key").fill("secret")
        desk.page.keyboard.press("Enter")
        expect(desk.page.locator("#tally")).to_contain_text("2 sent, 6 at the depot")
        assert restarted.post("/today/past", {}).status_code == 401
    expect(desk.alerts).to_be_empty()
    expect(desk.sentence).not_to_contain_text("Stale")
    assert "secret" not in desk.page.evaluate("JSON.stringify(localStorage)")


def test_a_slow_answer_never_overwrites_a_newer_one(desk):
    # Not even one that arrives although it was called off.
    desk.start().page.evaluate("AbortController.prototype.abort = () => {}")
    release = hold_answer(desk.page, "**/today", desk.button("North: it is in").click)
    desk.tap("Undo", "More for Van 2", "It is out of service")
    release()
    assert "Due at 10:00" in desk.page.locator("#inbound").inner_text()
    assert "Out of service" in desk.van("Van 2").inner_text()
    assert json.loads(desk.stored("today.answer"))["board"]["trucks"][0]["state"] == "due"


def test_a_browser_that_cannot_store_the_day_says_so_and_offers_a_copy(desk):
    desk.start().page.evaluate(FULL)
    desk.tap("North: it is in").send("Van 1", "e")
    expect(desk.alerts).to_contain_text("cannot store the day")
    expect(desk.sentence).to_contain_text("Stale")
    with desk.page.expect_download() as copy:
        desk.alerts.get_by_role("button", name="Save a copy").click()
    text = copy.value.path().read_text()
    desk.page.evaluate("localStorage.clear()")
    desk.page.on("dialog", lambda leaving: leaving.accept())
    desk.page.reload()
    desk.choose("Open a saved day", as_file(text, "copy.json"))
    expect(desk.page.locator("#tally")).to_contain_text("1 sent, 7 at the depot")


def test_a_merge_stores_only_what_changed_and_still_lists_it_all_when_an_earlier_one_is_undone(desk):
    sheet = busy_sheet(100)
    whole = len(desk.start(sheet, vehicles="5").stored("today"))
    sheet += "\nnew,52.01,5.01,07:30,,,,,Kade 1,"
    for name, text in {
        "one.csv": sheet,
        "two.csv": sheet.replace("Kade 1", "Kade 2").replace("52.01,5.01", "52.02,5.01"),
    }.items():
        desk.merge(text, name)
        expect(desk.page.locator("#last")).to_contain_text(name)
    record = desk.settled().stored("today")
    assert json.loads(record)["steps"][-1]["sheet"]["patches"] == [
        {"id": "new", "location": {"lat": 52.02, "lon": 5.01}}
    ]
    assert len(record) < 1.15 * whole
    desk.page.get_by_text("What you have reported").click()
    fates = desk.tap("Undo: one.csv merged, with 1 new parcel").promises()
    assert (len(fates), fates["new"]["address"]) == (101, "Kade 2")


def test_a_day_and_a_depot_of_version_1_open_whole(desk):
    for name in ("today", "depot"):
        desk.store(name, (VERSION_1 / f"{name}.json").read_text())
    desk.set_clock("11:00")
    desk.page.reload()
    fates = desk.settled().promises()
    is_left = ("planned", "held")
    states = {id: "left" if row["state"] in is_left else row["state"] for id, row in fates.items()}
    assert states == json.loads((VERSION_1 / "states.json").read_text())
    assert (fates["a"]["address"], fates["new"]["address"]) == ("Molenweg 1", "Lindelaan 5")
    expect(desk.van("Van 1")).to_contain_text("Due back at 11:30")
    expect(desk.van("Van 2")).to_contain_text("Out of service")
    expect(desk.page.locator("#form [name=vehicles]")).to_have_value("2")
    expect(desk.page.locator("#form")).to_contain_text("From 5 past days")


@pytest.mark.parametrize("is_of_version_1", [False, True])
def test_the_last_advice_goes_back_with_what_tells_a_route_from_a_planned_trip(desk, is_of_version_1):
    answer = json.loads(desk.start().wait_for_a_load().stored("today.answer"))
    send, plan = answer["board"]["send"], answer["board"]["plan"]
    expected = [(trip["depart_at"], trip.get("waits_for"), trip.get("waits_until")) for trip in send + plan]
    if is_of_version_1:
        expected[len(send) :] = [(trip["depart_at"], [], None) for trip in plan]
        for trip in plan:
            del trip["waits_for"], trip["waits_until"]
        desk.store("today.answer", json.dumps(answer))
    desk.page.reload()
    with desk.page.expect_request("**/today") as asked:
        desk.button("North: it is in").click()
    sent = asked.value.post_data_json["previous_plan"]
    assert [(trip["depart_at"], trip.get("waits_for"), trip.get("waits_until")) for trip in sent] == expected
    assert (sent[0].get("waits_for"), "waits_for" in sent[-1]) == (None, True)


@pytest.mark.parametrize(
    ("text", "words"), [('{"format_version": 2}', "later release"), ('{"format_v', "damaged")]
)
def test_what_cannot_be_read_is_never_written_over(desk, context, text, words):
    desk.store("depot", text)
    desk.page.reload()
    expect(desk.page.get_by_text(words)).to_be_visible()
    desk.start().store("today", text)
    desk.button("North: it is in").click()
    for tab in (desk, Dispatcher(context, desk.url)):
        expect(tab.alerts).to_contain_text(words)
        expect(tab.button("Start the day")).to_be_hidden()
    assert desk.download("Save it as a file") == desk.stored("today") == desk.stored("depot") == text
    assert desk.button("Discard it").count() == (words == "damaged")


def test_the_depot_is_shared_with_the_console_and_travels_as_one_file(context, server):
    console = Dispatcher(context, server.url, path="/")
    week = (ROOT / "app" / "console" / "example.csv").read_text().replace("shipment", "Q7", 1)
    console.page.get_by_label("Day file").set_input_files(as_file(week))
    console.page.get_by_label("Read “Q7” as").select_option("shipment")
    console.page.locator("[name=capacity]").fill("12")
    console.button("Learn from this sheet").press("Enter")
    expect(console.page.locator("#form")).to_contain_text("From 5 past days")
    saved = console.download("Save settings")
    console.page.get_by_label("The example").check()
    expect(console.page.locator("[name=capacity]")).to_have_value("")
    desk = Dispatcher(context, server.url)
    expect(desk.page.locator("[name=capacity]")).to_have_value("12")
    desk.page.evaluate("localStorage.clear()")
    desk.set_clock("08:00", "2026-03-09")
    desk.page.reload()
    desk.choose("Open settings", as_file(saved, "depot.json"))
    expect(desk.page.locator("[name=capacity]")).to_have_value("12")
    assert "shipment=Q7" in desk.stored("readings")
    desk.page.locator("[name=file]").set_input_files(as_file(SHEET.replace("shipment", "Q7")))
    desk.button("'Q7' is the inbound truck").press("Enter")
    with desk.page.expect_request(lambda request: request.url.endswith("/today")) as asked:
        desk.start(SHEET.replace("shipment", "Q7"))
    body = asked.value.post_data_json
    assert (body["day"]["vehicles"][0]["capacity"], "North hub" in body["calibration"]["sources"]) == (
        12,
        True,
    )
    expect(desk.page.locator("#inbound")).to_contain_text("North")
    later = SHEET.replace("shipment", "Q7").replace("id,", "date,id,", 1).replace("\n", "\n2026-03-09,")
    later = later.replace("52,5,", "{lat},{lon},".format(**json.loads(saved)["days"][0]["day"]["depot"]))
    console.page.get_by_label("Day file").set_input_files(as_file(later.rpartition("\n")[0]))
    console.button("Replay").press("Enter")
    console.page.get_by_role("dialog").get_by_text("is the inbound truck").click()
    expect(console.page.locator("#result")).to_contain_text("learned from 5 earlier days that you kept")
