"""What can hardly be true gets a question, and what a driver was told is kept up to date. In Chromium."""

import shutil

from playwright.sync_api import expect

from tests.app.today.dispatcher import SHEET, Dispatcher, as_file


def correct(desk, id, **texts):
    desk.page.locator("#parcels").get_by_label(f"Correct order {id}").click()
    for name, text in texts.items():
        desk.page.get_by_role("dialog").locator(f"[name={name}]").fill(text)
    return desk.tap("Correct the order")


def test_a_correction_outdates_a_printed_list_and_the_driver_is_to_be_told(desk):
    page = desk.start().wait_for_a_load().page
    route = desk.board()["send"][0]
    van, id, counsel = f"Van {route['vehicle']}", route["stops"][-1]["id"], page.locator("#counsel")
    desk.tap(f"Print list for {van}")
    expect(counsel).to_contain_text("Printed")
    page.get_by_text("Every parcel", exact=True).click()
    correct(desk, id, notes="Mind the dog")
    expect(counsel).to_contain_text(f"The printed list is out of date New details for {id}.")
    desk.tap(f"Send {van}")
    expect(counsel).to_contain_text(f"Tell the driver of {van}")
    desk.tap(f"Print list for {van}")
    expect(counsel).not_to_contain_text("Tell the driver")

    correct(desk, id, address="Laan 5", place="5.03, 52.04")
    desk.tap("I meant 52.04, 5.03")
    expect(counsel).to_contain_text(f"{id} Laan 5")
    desk.tap(f"The driver of {van} is told")
    expect(counsel).not_to_contain_text("Tell the driver")


def test_reports_that_cannot_be_true_are_asked_about(desk):
    page, dialog = desk.start().send("Van 1", "a", "c", "d").page, desk.page.get_by_role("dialog").last
    desk.at("08:06").tap("Van 1: it is back")
    expect(dialog).to_contain_text("Van 1 still had 3 stops to make")
    desk.tap("It brought parcels back…")
    expect(dialog).to_contain_text("3 of 3 ticked")
    page.keyboard.press("Escape")

    first = desk.board()["trips"][0]["ahead"][0]
    desk.at(f"08:{int(first['arrive_at']) % 60 + 1:02}").tap("More for Van 1", "It will be back later…")
    page.get_by_role("button", name="+120 min").click()
    expect(dialog.get_by_label("Its last stop")).to_have_value("1")
    expect(desk.tap("Move its other stops").van("Van 1")).to_contain_text("2 of 3 stops left")

    desk.tap("North: new eta…")
    dialog.get_by_label("Or at").fill("01:30")
    desk.tap("Set this time", "I meant 13:30")
    expect(page.locator("#inbound")).to_contain_text("Due at 13:30")

    desk.button("Undo").dblclick()
    expect(page.locator("#last")).to_contain_text("Undone: North is now due at 13:30")
    assert [event["type"] for event in desk.events()] == ["listed", "left", "reached", "expected"]


def test_a_broken_vans_parcels_go_to_a_later_van_whose_size_is_checked_and_whose_list_says_so(desk):
    page, dialog = desk.start().send("Van 1", "a", "c", "d").page, desk.page.get_by_role("dialog").last
    desk.at("08:06").tap("More for Van 1", "It has broken down, or is out of service…", "These are aboard")
    desk.tap("Add or hire a van…")
    for label, text in {"Name": "Bike", "Holds": "2", "Works from": "09:00"}.items():
        dialog.get_by_label(label).fill(text)
    desk.tap("Add the van").tap("The parcels on Van 1")
    dialog.get_by_label("The van to fetch them").select_option(label="Bike, from the depot at 09:00")
    desk.tap("Hand them to this van")
    expect(dialog).to_contain_text("overloaded: 3 of 2")
    desk.tap("Hand them over all the same")
    expect(desk.van("Bike")).to_contain_text("Leaves at 09:00")
    desk.tap("Print list for Bike")
    assert "First fetch 3 parcels from Van 1" in page.locator("#paper").text_content()


def test_the_form_asks_which_depot_is_meant_and_speaks_its_own_words(context, server):
    console = Dispatcher(context, server.url, path="/")
    page = console.page
    page.get_by_label("Day file").set_input_files(as_file(SHEET))
    page.locator("[name=duty_hour]").fill("20")
    page.keyboard.press("Tab")
    expect(page.locator("#error")).to_contain_text(
        "“Cost of a missed parcel” is required once any other price"
    )
    page.locator("[name=duty_hour]").fill("")
    page.locator("[name=depot]").fill("53,5")
    console.button("Replay").press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("111 km from the one in the form")
    with page.expect_request("**/review*") as replay:
        console.button("The sheet's").click()
    assert "depot=" not in replay.value.url


def test_by_plain_http_under_another_name_the_day_runs_and_a_held_download_is_explained(browser, server):
    rules = ["--host-resolver-rules=MAP depot.test 127.0.0.1", "--no-proxy-server"]
    with browser.browser_type.launch(executable_path=shutil.which("chromium"), args=rules) as other:
        context = other.new_context(timezone_id="Europe/Amsterdam")
        desk = Dispatcher(context, server.url.replace("127.0.0.1", "depot.test"))
        desk.start().send("Van 1", "a").tap("More for Van 1", "Its list for the driver's phone")
        expect(desk.page.get_by_role("dialog")).to_contain_text("This page came by plain http")
