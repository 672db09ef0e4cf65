"""A fresh export, merged into a running day in Chromium."""

import pytest
from playwright.sync_api import expect

MORNING = """Order no,Customer,Address,Phone,Latitude,Longitude,Truck,ETA,Arrived,From,Until,Weight kg
007,Bakker,Kade 1,030 5550101,52.02,5.02,,,07:30,09:00,12:00,13.5
N-1,Visser,Kade 9,030 5550102,52.03,5.02,,,07:30,,,20.5
N-2,Smit,Dijk 2,030 5550103,51.97,4.97,North,10:00,,,,7.5
N-3,Mulder,Dijk 4,030 5550104,51.98,4.97,North,10:00,,,,11.5
"""
DEPOT = {"depot": "52,5", "shift": "08:00-14:00"}


def without(sheet, *headers):
    rows = [line.split(",") for line in sheet.splitlines()]
    return "\n".join(
        ",".join(cell for at, cell in enumerate(row) if rows[0][at] not in headers) for row in rows
    )


def orders(desk):
    """What the plan is made from, and what a driver reads."""
    texts = desk.promises()
    return {
        each["id"]: each | {name: texts[each["id"]][name] for name in ("recipient", "address", "phone")}
        for each in desk.board()["day"]["parcels"]
    }


@pytest.mark.parametrize("capacity", ["400", "kg=400"])
def test_absent_columns_change_nothing_and_absent_ids_are_refused(desk, capacity):
    before = orders(desk.start(MORNING, capacity=capacity, **DEPOT))
    bare = without(MORNING, "Customer", "Phone", "Truck", "ETA", "Arrived", "From", "Until", "Weight kg")
    dialog = desk.offer(bare)
    expect(dialog).to_contain_text("It adds 0 parcels, changes 0 and cancels 0")
    expect(dialog).to_contain_text("It has no sizes, windows, trucks, ETAs, names, phones")
    assert orders(desk.tap("Merge")) == before
    expect(desk.offer(without(MORNING, "Order no"))).to_contain_text("no column with the day's ids")


def test_a_merge_shows_what_it_will_do_and_one_undo_takes_it_back(desk):
    before = orders(desk.start(MORNING, capacity="400", **DEPOT))
    fresh = [
        MORNING.splitlines()[0] + ",Status",
        "7,Bakker,Kade 1,030 5550101,52.02,5.02,,,07:30,09:00,13:00,13.5,open",
        "N-1,Visser,Laan 5,030 5550102,52.06,5.06,,,07:30,,,abc,open",
        "N-2,Smit,Dijk 2,030 5550103,51.97,4.97,North,10:00,,,,7.5,cancelled",
        *["N-4,Bos,Laan 8,030 5550105,51.99,4.95,,,07:45,,,2.5,open"] * 2,
        ",Mulder,Dijk 4,030 5550104,51.98,4.97,North,10:00,,,,11.5,open",
    ]
    dialog = desk.offer("\n".join(fresh))
    desk.tap("Go on")
    expect(dialog).to_contain_text("Choose an answer for each row")
    answers = {
        "has 7": "It is 007, Kade 1",
        "more than once": "Keep the first row",
        "no id": "It is N-3, Dijk 4",
    }
    for question, answer in answers.items():
        dialog.get_by_label(question).select_option(label=answer)
    desk.tap("Go on")
    expect(dialog).to_contain_text("It adds 1 parcel, changes 1 and cancels 1")
    expect(dialog).to_contain_text("007: window 09:00–12:00 → 09:00–13:00")
    expect(dialog).to_contain_text("N-1: its row cannot be read (row 3, column 'Weight kg'")
    assert len(desk.events()) == 1
    after = orders(desk.tap("Merge"))
    assert (after["007"]["window"]["latest"], after["N-1"]) == (13 * 60, before["N-1"])
    fates = {id: row["state"] == "cancelled" for id, row in desk.promises().items()}
    assert fates == {"007": False, "N-1": False, "N-2": True, "N-3": False, "N-4": False}
    assert orders(desk.tap("Undo")) == before

    desk.tap("New order…")
    for label, text in {"Parcel id": "n-1", "Latitude, longitude": "52.01, 5.01"}.items():
        dialog.get_by_label(label).fill(text)
    desk.tap("Add the order")
    expect(dialog).to_contain_text("already has a parcel N-1")
