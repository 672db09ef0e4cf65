"""Cancelled orders, on the board and in the day that is saved."""

import csv

import simulator
from simulator.report import trips_csv
from tests.simulator.playing import play
from tests.today.logbooks import board_at, event, listed, on_truck, row, status

ONE_VAN = {"vehicles": [{"id": "1"}], "costs": {"missed_parcel": 500, "driving_hour": 60}}


def test_a_replay_of_the_saved_day_waits_for_a_truck_until_it_is_cancelled():
    events = [listed(480, row("a", 100), on_truck("b", 101, eta=540)), event("cancelled", 510, parcels="b")]
    day = simulator.Day.model_validate_json(board_at(520, events, ONE_VAN).day.model_dump_json())
    result = play(day, "oprd-pe")
    (run,) = result.runs
    assert ([trip.depart_at for trip in run.trips], run.unserved_because) == ([510], {"b": "cancelled"})
    rows = csv.DictReader(trips_csv(result).splitlines())
    assert {each["parcel"]: each["why_not"] for each in rows} == {"a": "", "b": "cancelled"}


def test_an_order_that_is_recalled_from_a_van_is_saved_as_cancelled_and_on_no_trip():
    events = [listed(480, row("a", 10)), event("left", 480, "1", "a"), event("recalled", 485, parcels="a")]
    day = board_at(490, events).day
    assert ([(each.cancelled_at, each.departed) for each in day.parcels], day.trips) == ([(485, None)], None)


def test_a_sheets_cancellation_is_seen_only_by_a_listing_after_it():
    rows = [row("a", 10, cancelled_at=500), row("b", 20)]
    early = board_at(510, [listed(480, *rows)])
    assert (status(early, "a").state, [each.cancelled_at for each in early.day.parcels]) == (
        "here",
        [None] * 2,
    )
    late = board_at(510, [listed(480, *rows), listed(505, *rows)])
    assert (status(late, "a").state, late.day.parcels[-1].cancelled_at) == ("cancelled", 500)
