"""Running a day on the Today page, in headless Chromium against a real server."""

import json
import re

from playwright.sync_api import expect

from tests.app.servers import wait_until
from tests.app.today.dispatcher import SHEET, Dispatcher, busy_sheet


def pages_printed(desk):
    return len(re.findall(rb"/Type\s*/Page\b", desk.page.pdf(format="A4")))


def test_a_whole_day_ends_with_every_parcel_accounted_for_and_replays_as_it_went(desk, server):
    desk.start().at("08:28")
    expect(desk.sentence).to_contain_text("Send Van")
    desk.send("Van 2", "c").tap("Undo")
    expect(desk.van("Van 2")).to_contain_text("At the depot")
    desk.send("Van 2", "a", "b", "d")
    expect(desk.van("Van 2")).to_contain_text("Leaves at 08:33")
    desk.follow_advice()
    desk.at("10:20")
    expect(desk.van("Van 2")).to_contain_text("Overdue")
    expect(desk.page.locator("#inbound")).to_contain_text("Was due at 10:00")
    expect(desk.page.locator("#risks")).to_contain_text("North was due at 10:00, and has not come")
    assert "Van 2" not in desk.page.locator("#counsel .rows").inner_text()
    desk.tap("North: new eta…", "10:50 (+30 min)", "Van 2: it is back")
    desk.page.get_by_text("Every parcel", exact=True).click()
    desk.page.locator("#parcels").get_by_label("Cancel order g").click()
    desk.settled().at("10:55").tap("North: it is in")
    for minutes in range(11 * 60, 14 * 60 + 1, 20):
        desk.at(f"{minutes // 60}:{minutes % 60:02}").welcome_back().follow_advice()
    fates = desk.promises()
    assert {id: row["state"] for id, row in fates.items()} == dict.fromkeys("abcdef", "sent") | {
        "g": "cancelled",
        "far": "held",
    }
    assert fates["far"]["reason"] == "No van can get there and back before the shift ends"
    sent = [event for event in desk.events() if event["type"] == "left"]
    assert any("route" in event for event in sent[1:])
    day = json.loads(desk.tap("End the day…").download("Save the day file and end"))
    actual = server.post("/simulate", {"day": day, "policies": ["myopic-heuristic"]}).json()["actual"]
    assert sorted(
        (trip["vehicle"], trip["depart_at"], sorted(stop["id"] for stop in trip["stops"]))
        for trip in actual["trips"]
    ) == sorted((event["van"], event["at"] + 5, sorted(event["parcels"])) for event in sent)
    (north,) = server.post("/learn", {"days": [day]}).json()["sources"]
    assert (north["source"], north["trucks"]) == ("North", 1)
    expect(desk.page.locator("#form")).to_contain_text("From 1 past day")
    desk.tap("Reopen it")
    expect(desk.page.locator("#tally")).to_contain_text("6 sent")


def test_a_truck_that_will_not_come_is_cancelled_in_the_saved_day(desk):
    desk.start().at("08:10").tap("North: new eta…", "Not today: cancel its orders")
    expect(desk.page.locator("#inbound")).to_contain_text("No more trucks")
    day = json.loads(desk.tap("End the day…").download("Save the day file and end"))
    cancelled = {each["id"]: each["cancelled_at"] for each in day["parcels"] if "cancelled_at" in each}
    assert cancelled == dict.fromkeys("efg", 490)


def test_orders_are_added_and_an_export_is_merged_by_id(desk):
    desk.start().tap("New order…")
    order = desk.page.get_by_role("dialog")
    for label, text in {"Parcel id": "a", "Latitude": "52.01, 5.01", "Address": "Lindelaan 5"}.items():
        order.get_by_label(label).fill(text)
    desk.tap("Add the order")
    expect(order).to_contain_text("already has a parcel a")
    order.get_by_label("Parcel id").fill("new")
    desk.tap("Add the order").at("09:50")
    fresh = SHEET.replace(",10:00,North", "09:45,10:00,North").replace("\nd,", "\nh,")
    desk.offer(fresh)
    expect(order).to_contain_text("The export lacks 2 parcels")
    order.get_by_label("Dijkpad 4").check()
    fates = desk.tap("Merge").promises()
    assert [fates[id]["state"] for id in ("d", "h", "new")] == ["cancelled", "planned", "planned"]
    assert fates["new"]["address"] == "Lindelaan 5"
    expect(desk.page.locator("#inbound")).to_contain_text("No more trucks")
    desk.page.get_by_text("What you have reported").click()
    desk.tap("Undo: today.csv merged, with 1 new parcel and d cancelled")
    expect(desk.page.locator("#inbound")).to_contain_text("Due at 10:00")
    assert "h" in desk.tap("Redo: today.csv merged, with 1 new parcel and d cancelled").promises()


def test_the_sheets_text_stays_text_on_the_page_in_print_and_in_exports(desk):
    markup = "<img src=x><u>y</u>"
    sheet = SHEET.replace("\na,", "\n=1+1,").replace("\nb,", "\n__proto__,").replace("North", markup)
    desk.start(sheet.replace("Molenweg 1", "@SUM(A1)").replace("Ring twice", markup))
    desk.send("Van 1", "=1+1", "__proto__").tap("Print list for Van 1")
    rows = [row.locator("td").all_text_contents() for row in desk.page.locator("#paper tbody tr").all()]
    assert [row[5] for row in rows] == ["2", "1"]
    assert sorted(row[2:5] for row in rows) == [
        ["08:00–08:45", "=1+1", f"@SUM(A1){markup}"],
        ["08:00–08:50", "__proto__", "Molenweg 9"],
    ]
    assert "08:05" < rows[0][1] < rows[1][1] < "08:50"
    expect(desk.page.locator("#inbound")).to_contain_text(markup)
    assert desk.page.locator("img, u").count() == 0
    row = desk.promises()["'=1+1"]
    assert (row["address"], row["promise_from"] < row["expected"] < row["promise_until"]) == (
        "'@SUM(A1)",
        True,
    )


def test_300_parcels_and_15_vans_fit_a_tablet_and_need_no_pointer(desk):
    page = desk.start(busy_sheet(), vehicles="15").page
    assert page.locator("#fleet li").count() == 15
    assert page.evaluate("document.documentElement.scrollWidth") == 820
    heights = page.locator(".actions button:visible").evaluate_all(
        "all => all.map(each => each.offsetHeight)"
    )
    assert min(heights) >= 44

    def press(name):
        # Once round the page, on which each load to send adds buttons.
        for _ in range(page.locator("a, button, input, select, summary, [tabindex]").count()):
            if desk.button(name).evaluate("button => button === document.activeElement"):
                return page.keyboard.press("Enter")
            page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {name}")

    press("More for Van 15")
    press("Send it with parcels that I pick…")
    page.keyboard.type("P-10")
    press("All")
    page.get_by_label("It leaves").press("Enter")
    expect(desk.settled().van("Van 15")).to_contain_text("Loading")
    expect(desk.button("More for Van 15")).to_be_focused()
    desk.tap("Print list for Van 15")
    assert page.locator("#paper tbody tr").count() >= 100


def test_a_long_list_prints_on_one_page(desk):
    desk.start(busy_sheet(60, trucks=1)).tap("More for Van 1", "Send it with parcels that I pick…", "All")
    desk.page.get_by_label("It leaves").press("Enter")
    desk.settled().tap("Print list for Van 1")
    assert (desk.page.locator("#paper tbody tr").count(), pages_printed(desk)) == (60, 1)


def test_the_invented_morning_runs_by_itself_and_leaves_the_real_day_alone(desk, context):
    real = desk.start().stored("today")
    practice = Dispatcher(context, desk.url, path="/today?practice").settled()

    def has_a_truck_come():
        practice.follow_advice()
        return "already in" in practice.page.locator("#inbound").inner_text()

    wait_until(has_a_truck_come)
    assert practice.page.locator("#clock").inner_text() > "09:00"
    assert desk.stored("today") == real
