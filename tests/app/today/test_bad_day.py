"""Things go wrong and the dispatcher takes charge, in headless Chromium against a real server."""

import json
from collections import Counter
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.app.today.dispatcher import SHEET, Dispatcher, as_file, busy_sheet

LONG_DAY = SHEET.replace("14:00", "17:00").replace(
    "far,54,5,07:30,,,,,Sluisweg 7,", "h,52.04,5.05,07:30,,,,,Sluisweg 7,"
)


def ids_on(trip):
    return [stop["id"] for stop in trip["stops"]]


def places(desk):
    """By parcel, the one place where the board has it. The page must say the same."""
    board = desk.board()
    found = [
        (id, f"planned for {trip['vehicle']}")
        for trip in board["send"] + board["plan"]
        for id in ids_on(trip)
    ]
    found += [
        (id, f"sent with {trip['route']['vehicle']}") for trip in board["trips"] for id in trip["parcels"]
    ]
    found += [
        (each["id"], each["state"])
        for each in board["parcels"]
        if each["state"] in ("stranded", "failed", "cancelled")
    ]
    found += [(each["id"], "held") for each in board["parcels"] if each["risk"] and not each["van"]]
    assert Counter(id for id, _ in found) == Counter("abcdefgh")
    shown = {id: (row["state"], row["van"]) for id, row in desk.promises().items()}
    for id, place in found:
        state, *_, van = place.split() * 2
        assert shown[id][0] == state
        assert state not in ("planned", "sent") or shown[id][1] == van
    return dict(found)


def test_a_bad_day_loses_no_parcel_and_replays_as_it_was_driven(desk, context):
    page, dialog = desk.start(LONG_DAY).page, desk.page.get_by_role("dialog")
    expect(desk.tap("Promise times…", "Promise these times").page.locator("#promises")).to_contain_text(
        "8 of 8"
    )
    places(desk.send("Van 1", "a", "b", "h", "c", "d"))
    order = desk.board()["trips"][0]["parcels"]

    desk.tap("North: new eta…", "12:00 (+120 min)")
    expect(page.locator("#risks")).to_contain_text("3 parcels: The promised time is in danger")
    page.get_by_text("The promised time is in danger").first.click()
    places(desk.tap("Promise new times…", "Promise these times"))
    assert all(desk.promises()[id]["promise_until"] > "12:00" for id in "efg")
    expect(page.locator("#risks")).not_to_contain_text("3 parcels")

    desk.at("08:20").tap("More for Van 1", "It has broken down, or is out of service…")
    desk.tick(*order[1:]).tap("These are aboard")
    expect(page.locator("#risks")).to_contain_text("4 parcels: Aboard Van 1, which has broken down")
    assert [places(desk)[id] for id in order] == ["sent with 1", *["stranded"] * 4]

    desk.tap("Add or hire a van…")
    dialog.get_by_label("Name").fill("Hired")
    dialog.get_by_label("Price of its hire").fill("80")
    places(desk.tap("Add the van"))
    desk.tap("The parcels on Van 1").tick(*order[1:4])
    dialog.get_by_label("The van to fetch them").select_option("Hired")
    assert places(desk.tap("Hand them to this van"))[order[1]] == "sent with Hired"
    assert places(desk.tap("The parcels on Van 1", "They are back at the depot"))[order[4]].startswith(
        "planned"
    )

    desk.tap("Cancel orders…").tick(order[2]).tap("Cancel these orders")
    expect(page.locator("#last")).to_contain_text("Tell the driver of Hired")
    assert places(desk)[order[2]] == "cancelled"

    desk.at("12:00").tap("North: it is in", "Hired: it is back")
    page.get_by_text("Every parcel", exact=True).click()
    to, name = ("Hired", "Hired") if places(desk)["e"] == "planned for 2" else ("2", "Van 2")
    page.locator("#parcels").get_by_label("Move e").click()
    choice = dialog.get_by_label("To the trip")
    choice.select_option(
        label=next(text for text in choice.locator("option").all_inner_texts() if text.startswith(f"{name},"))
    )
    assert places(desk.tap("Move it"))["e"] == f"planned for {to}"
    expect(page.locator("#last")).to_contain_text("That costs about")

    for time in ("12:05", "12:30", "13:00", "14:00", "15:00", "16:00"):
        places(desk.at(time).welcome_back().follow_advice())
    assert {place.split()[0] for place in places(desk).values()} == {"sent", "cancelled"}
    driven = [(trip["route"]["vehicle"], trip["parcels"]) for trip in desk.board()["trips"]]
    assert driven[:2] == [("1", order[:1]), ("Hired", [order[1], order[3]])]

    day = desk.tap("End the day…").download("Save the day file and end")
    console = Dispatcher(context, desk.url, path="/")
    console.page.get_by_label("Day file").set_input_files(as_file(day, "day.json"))
    console.page.get_by_label("Also with one van fewer").uncheck()
    console.button("Replay").click()
    expect(console.page.locator("#running")).to_be_hidden()
    report = console.download("This report").partition('id="results">')[2].partition("</script>")[0]
    (result,) = json.loads(report)["results"]
    assert sorted((trip["vehicle"], ids_on(trip)) for trip in result["actual"]["trips"]) == sorted(driven)
    expect(console.page.locator("#result .axis")).to_contain_text("12:00")


def test_a_printed_load_is_locked_and_only_the_dispatcher_changes_it(desk):
    page = desk.start(busy_sheet(40, trucks=2), vehicles="3", capacity="14").page
    trip = next(each for each in desk.board()["plan"] if len(each["stops"]) > 2)
    van, load = trip["vehicle"], ids_on(trip)
    at = [*desk.board()["send"], *desk.board()["plan"]].index(trip)
    folder = page.locator("#planned details").filter(has=page.get_by_label(f"Move {load[0]}", exact=True))

    def locked():
        board = desk.settled().board()
        return [
            ids_on(each)
            for each in board["send"] + board["plan"]
            if each["locked"] and each["vehicle"] == van
        ][-1]

    page.locator("#planned summary").nth(at).click()
    folder.get_by_text("Print list").click()
    assert page.locator("#paper td:nth-child(4)").all_text_contents() == load == locked()
    desk.tap("Truck 2: new eta…", "12:15 (+120 min)").at("08:10").page.reload()
    assert locked() == load
    page.locator("#planned summary", has_text="Printed").click()
    desk.button(f"Move {load[0]} later").press("Enter")
    page.keyboard.press("Enter")
    assert locked() == [*load[1:3], load[0], *load[3:]]
    expect(folder).to_contain_text("The printed list is out of date")
    desk.drag(folder.locator("li").nth(2), folder.locator("li").first)
    assert locked() == load
    desk.button(f"Move {load[1]} earlier").tap()
    assert locked() == [load[1], load[0], *load[2:]]
    desk.tap(f"More for Van {van}", "Change its hours, size or price…")
    page.get_by_role("dialog").get_by_label("Holds").fill("2")
    expect(desk.tap("Change the van").page.locator("#counsel")).to_contain_text("capacity")
    expect(folder).to_contain_text(f"Overloaded: {len(load)} of 2")


def test_an_undo_brings_the_advice_back(desk):
    def advice():
        return desk.sentence.inner_text(), [
            (trip["vehicle"], sorted(ids_on(trip))) for trip in desk.board()["send"]
        ]

    desk.start(busy_sheet(60, trucks=2), vehicles="4", capacity="15")
    desk.tap("More for Van 4", "It is out of service").follow_advice().tap("Van 4: in service")
    before = advice()
    desk.tap("More for Van 4", "Send it with parcels that I pick…", "All")
    expect(desk.page.get_by_role("dialog")).to_contain_text("Overloaded")
    desk.page.get_by_label("It leaves").press("Enter")
    assert desk.settled().sentence.inner_text() == "Every parcel has been sent."
    desk.tap("Undo")
    assert advice() == before


def test_a_delay_and_a_vans_progress_move_its_stops(desk):
    before = desk.start().send("Van 1", "a", "b").promises()
    desk.tap("More for Van 1", "It will be back later…").page.get_by_role("button", name="+120 min").click()
    late = desk.settled().promises()
    assert [
        (late[id]["on_time"], late[id]["expected"] > "10:00" > before[id]["expected"]) for id in "ab"
    ] == [("0%", True)] * 2
    expect(desk.page.locator("#risks")).to_contain_text("2 parcels: May well be late")
    desk.at("08:25").tap("More for Van 1", "It has got as far as…").page.get_by_label(
        "Its last stop"
    ).select_option("1")
    expect(desk.tap("Move its other stops").van("Van 1")).to_contain_text("1 of 2 stops left")
    expect(desk.page.locator("#risks")).not_to_contain_text("late")


def test_a_new_depot_starts_with_typical_figures_which_it_can_change_and_keep(desk):
    expect(desk.page.locator("[name=service]")).to_have_attribute("placeholder", "typical: 4")
    terms = desk.start(service="", trip="9").board()["terms"]
    assert (terms["service"], terms["costs"]["duty_hour"], terms["costs"]["trip"]) == (4, 20, 9)
    dialog = desk.tap("Check them…").page.get_by_role("dialog")
    dialog.get_by_label("At each door").fill("7")
    dialog.get_by_label("wage").fill("31")
    board = desk.tap("Use these").board()
    assert ({each["service"] for each in board["day"]["parcels"]}, board["terms"]["costs"]["duty_hour"]) == (
        {7},
        31,
    )
    expect(desk.page.locator("#counsel")).not_to_contain_text("typical")
    assert json.loads(desk.stored("depot"))["settings"].items() >= {"service": "7", "duty_hour": "31"}.items()
    assert desk.tap("Undo").board()["terms"] == terms


def test_a_corrected_order_stays_corrected_through_a_merge(desk):
    desk.start().page.get_by_text("Every parcel", exact=True).click()
    dialog = desk.tap("Correct order c").page.get_by_role("dialog")
    for label, text in {"Recipient": "Bakker", "Window from": "11:00", "Window until": "12:00"}.items():
        dialog.get_by_label(label).fill(text)
    desk.tap("Correct the order").merge(SHEET.replace("Dijkpad 2", "Dijkpad 3"))
    expect(desk.page.locator("#last")).to_contain_text("merged")
    row = desk.settled().promises()["c"]
    assert (row["recipient"], row["address"], "11:00" <= row["expected"] <= "12:00") == (
        "Bakker",
        "Dijkpad 3",
        True,
    )


def test_the_drivers_page_needs_no_service_and_keeps_a_sheets_text_as_text(desk, context, tmp_path):
    markup = "</script><img src=x>]]>&amp;"
    lines = SHEET.replace("Ring twice", f"{markup}\x01").replace("\nb,", "\n'><u>b,").splitlines()
    phones = ["phone", "", "+31 (0)30 555 0101", "javascript:alert(1)", *["030-5550102"] * 6]
    desk.start("\n".join(f"{line},{phone}" for line, phone in zip(lines, phones, strict=True)))
    desk.send("Van 1", "a", "'><u>b").page.get_by_text("Trips that have left").click()
    gpx = ElementTree.fromstring(desk.download("GPX: Van 1, left at 08:05"))
    points = {
        each[0].text.partition(" ")[2]: each for each in gpx.iter("{http://www.topografix.com/GPX/1/1}wpt")
    }
    assert (points.keys(), len(gpx[-1])) == ({"a", "'><u>b"}, 5)
    assert (points["a"].attrib, markup in points["a"][1].text) == (
        {"lat": "52.020000", "lon": "5.020000"},
        True,
    )

    (file := tmp_path / "list.html").write_text(desk.download("For the phone: Van 1, left at 08:05"))
    context.set_offline(True)
    phone = context.new_page()
    phone.goto(file.as_uri())
    assert sorted(phone.locator("a").evaluate_all("links => links.map(link => link.href)")) == [
        "https://www.google.com/maps/dir/?api=1&destination=52.02%2C5.02",
        "https://www.google.com/maps/dir/?api=1&destination=52.03%2C5.02",
        "tel:+31305550101",
    ]
    assert (phone.locator("img, u").count(), markup in phone.locator("mark").inner_text()) == (0, True)
    phone.get_by_label("Molenweg 9").check()
    phone.reload()
    assert [phone.get_by_label(name).is_checked() for name in ("Molenweg 1", "Molenweg 9")] == [False, True]
