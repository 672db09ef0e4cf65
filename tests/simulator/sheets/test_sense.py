"""A guess has to survive the day that it makes."""

import pytest

from simulator import SheetError
from tests.simulator.sheets.reading import DEPOT, arrivals, noted, one, read

PLACES = ["52.0312,5.0421", "51.9733,5.0618", "52.0154,4.9377", "51.9611,4.9702", "52.0478,4.9915"]


def sheet(header, *columns):
    """Five parcels, with these columns after their place."""
    rows = (",".join(map(str, cells)) for cells in zip(PLACES, *columns, strict=False))
    return "\n".join([f"lat,lon,{header}", *rows])


@pytest.mark.parametrize(
    ("header", "cells", "field", "cause"),
    [
        ("Drop no", [601, 602, 603, 604, 605], "delivered", "count the rows"),
        (
            "Delivery time",
            ["09:00", "10:10", "11:00", "12:20", "13:00"],
            "delivered",
            "nothing else says",
        ),
        ("Stop", [1, 2, 3, 4, 1], "service", "count the rows"),
        ("Route key", [41207, 48113, 43950, 46002, 40871], "date", "a day of its own"),
        ("Estimated drive", [12, 45, 30, 75, 25], "eta", "seem to be durations"),
        ("Estimated minutes", [12, 20, 9, 15, 10], "eta", "seem to be durations"),
        ("Duration", [400, 380, 520, 610, 300], "service", "takes hours"),
        ("Max boxes up to one pallet", [40, 25, 60, 35, 90], "latest", "close before the shift"),
        ("Expected (hours)", [0.2, 0.5, 0.35, 0.6, 0.4], "eta", "seem to be durations"),
        ("Manifest drive time", [900, 1750, 2400, 3310, 4100], "shipment", "no names"),
        ("Load factor", [0.5, 0.25, 0.75, 0.4, 0.9], "shipment", "no names"),
    ],
)
def test_a_weak_guess_that_makes_nonsense_is_dropped_with_its_cause(header, cells, field, cause):
    ids = list("abcde")
    found, clean = read(sheet(f"id,{header}", ids, cells), **DEPOT), one(sheet("id", ids), **DEPOT)
    assert field not in found.columns
    assert any(header in note and cause in note for note in found.days[0].notes)
    assert [
        (each.arrival, each.delivered, each.window, each.forecasts) for each in found.days[0].day.parcels
    ] == [(each.arrival, None, None, []) for each in clean.day.parcels]


def test_a_weak_guess_whose_few_cells_are_unreadable_spoils_no_row():
    each = one(sheet("arrival,Km left to the next overhaul", ["09:00"] * 5, ["", "", 310, "", ""]), **DEPOT)
    assert (arrivals(each), each.unreadable) == ([540] * 5, {})


def test_an_id_that_parcels_for_other_places_share_gives_way_to_one_that_tells_them_apart():
    found = read(
        sheet("Parcel format,Job no", ["box", "bag", "box", "bag", "tube"], [71, 15, 92, 40, 8]), **DEPOT
    )
    assert [each.id for each in found.days[0].day.parcels] == ["71", "15", "92", "40", "8"]


@pytest.mark.parametrize(
    ("header", "is_taken"), [("VAT value", False), ("Parcel value", True), ("Priority level", True)]
)
def test_only_the_parcels_own_value_weighs_it(header, is_taken):
    assert ("value" in read(sheet(f"id,{header}", "abcde", [2, 1, 3, 1, 2]), **DEPOT).columns) == is_taken


DEADLINES = sheet("Deadline (minutes)", [90, 150, 200, 240, 300])


def test_a_strong_guess_that_makes_nonsense_is_a_question_with_three_answers():
    with pytest.raises(
        SheetError, match=r"'Deadline \(minutes\)' really the window's end.*before the shift of 08:00"
    ):
        read(DEADLINES, **DEPOT)
    elapsed, kept, left_out = (
        one(DEADLINES, **DEPOT, **answer)
        for answer in (
            {"times": "elapsed"},
            {"column": ["latest=Deadline (minutes)"]},
            {"column": ["latest="]},
        )
    )
    assert [each.day.parcels[0].window.latest for each in (elapsed, kept)] == [570, 90]
    assert (noted(kept, "although the windows close"), left_out.day.parcels[0].window) == (True, None)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Deadline", ["07:00", "07:30", "", "", ""]),
        ("Expected", ["19:00", "19:00", "", "", ""]),
        ("Expected", ["0415"] * 5),
    ],
)
def test_a_few_times_outside_the_shift_and_trucks_in_the_night_are_no_question(header, cells):
    assert header in read(sheet(header, cells), **DEPOT).columns.values()


def test_arrivals_that_all_follow_the_shift_are_a_question():
    with pytest.raises(SheetError, match=r"'Received' really the time of arrival.*after the shift"):
        read(sheet("Received", ["18:10", "19:00", "19:05", "21:00", "22:15"]), **DEPOT)


def test_seconds_are_told_by_their_spread_and_a_brief_shift_is_a_question():
    text = "id,lat,lon,from,to\ndepot,52,5,27000,27900\na,52.1,5,34200,41400\n"
    with pytest.raises(SheetError, match=r"really 15 minutes long.*07:30-07:45.*shift="):
        read(text)
    window = one(text, shift="07:30-16:00").day.parcels[0].window
    assert (window.earliest, window.latest) == (570, 690)


def test_fine_numbers_over_a_wide_area_are_degrees_if_the_depot_is_among_them_and_else_a_question():
    text = "id,x,y\na,-3.1883,55.9533\nb,-4.2518,55.8642\nc,-2.0943,57.1497\n"
    assert one(text, depot="56.39,-3.43", shift="08:00-18:00").day.parcels[0].location.lat == 55.9533
    with pytest.raises(SheetError, match="are 'x' and 'y' degrees"):
        read(text + "depot,-3.4308,56.3950\n", shift="08:00-18:00")
    assert (
        one(text + "depot,-3.4308,56.3950\n", shift="08:00-18:00", xy="km").day.parcels[0].location.x
        == -3.1883
    )


def test_a_header_can_say_that_x_and_y_are_kilometres():
    day = one("id,x_km,y_km\ndepot,0,0\na,3,4\n", shift="08:00-16:00", speed_kmh=39).day
    assert day.travel.speed == pytest.approx(0.5)


STAMPS = [1_775_030_400 + 240 * stop for stop in range(5)]


def test_a_planners_projected_times_in_another_unit_are_no_real_trips():
    text = sheet(
        "Route,Window start,Window end,Arrival (proj),Departure (proj)",
        ["R"] * 5, [32400] * 5, [43200] * 5, STAMPS, [each + 120 for each in STAMPS],
    )  # fmt: skip
    parcels = one(text, **DEPOT).day.parcels
    assert {(each.arrival, each.departed, each.window.latest) for each in parcels} == {(480, None, 720)}


def test_a_van_that_leaves_from_door_after_door_made_no_trips_from_the_depot():
    came, left = ([f"09:{12 * stop + wait:02}" for stop in range(5)] for wait in (0, 3))
    far = {"depot": "52.3,5", "shift": "08:00-16:00"}
    parcels = one(sheet("Route,Arrival time,Departure time", ["R"] * 5, came, left), **far).day.parcels
    assert {(each.arrival, each.departed) for each in parcels} == {(480, None)}
    with pytest.raises(SheetError, match="no van can have made such trips"):
        read(sheet("Route,Departure time", ["R"] * 5, left), **far)
    assert one(sheet("Route,Departure time", ["R"] * 5, left), **DEPOT).day.parcels[1].departed == 555


def test_rows_that_start_from_many_places_are_refused_until_the_destination_is_confirmed():
    text = "id,Kitchen lat,Kitchen lon,Drop lat,Drop lon\n" + "".join(
        f"p{n},5{n}.101,{n}.101,5{n}.112,{n}.118\n" for n in range(4)
    )
    with pytest.raises(SheetError, match=r"start from many places \('Kitchen lat' and 'Kitchen lon'\)"):
        read(text, **DEPOT)
    assert len(one(text, **DEPOT, column=["lat=Drop lat"]).day.parcels) == 4


def test_vans_that_fetch_from_far_and_wide_are_refused_unless_trucks_bring_the_parcels():
    columns = (PLACES[1:] + PLACES[:1], "AABBB")
    with pytest.raises(SheetError, match="start from many places"):
        read(sheet("Pickup lat,Pickup lon,Rider", *columns), **DEPOT)
    assert read(sheet("Pickup lat,Pickup lon,Rider,Truck", *columns, "NNSSS"), **DEPOT).days


def test_one_window_in_seconds_may_lie_days_ahead():
    each = one(sheet("Window end", [36000, 40000, 43200, 50000, 200000]), **DEPOT)
    assert (each.unreadable, each.day.parcels[4].window.latest) == ({}, pytest.approx(200000 / 60))


def test_several_depots_are_no_parcels_and_one_must_be_given():
    text = "name,lat,lon,Depot?\nEast,52,5.2,yes\na,52.1,5,\nWest,52,4.8,yes\nb,52.1,5.1,\n"
    each = one(text, **DEPOT)
    assert ([parcel.id for parcel in each.day.parcels], noted(each, "several depots")) == (["a", "b"], True)
    with pytest.raises(SheetError, match=r"row 4.*row 2 is another.*depot=LAT,LON"):
        read(text, shift="08:00-16:00")


@pytest.mark.parametrize(
    ("header", "first", "further"), [("Order,Note", "A{},x", "A{},"), ("Id,Name", "90{},A{}", ",A{}")]
)
def test_an_orders_further_lines_are_part_of_it_however_many(header, first, further):
    rows = [f"{header},lat,lon,Weight,Created"]
    for n, place in enumerate(PLACES[:2]):
        rows += [f"{first.format(n, n)},{place},1,07:00", *[f"{further.format(n)},,,2.5,07:00"] * 3]
    found = read("\n".join(rows), **DEPOT)
    assert [each.size for each in found.days[0].day.parcels] == [8.5, 8.5]
    assert found.other_rows == {"with more of an order": 6}


def test_a_row_with_no_place_whose_id_another_day_has_too_is_a_parcel():
    text = "id,date,lat,lon\n1,2026-03-02,52.1,5\n2,2026-03-02,52.1,5\n1,2026-03-03,,\n2,2026-03-03,52.1,5\n"
    assert list(read(text, **DEPOT).days[1].unplaced) == ["1"]
