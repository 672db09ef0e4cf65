"""Promised times that a later window or a late van overtakes."""

import pytest

from tests.today.logbooks import board_at, event, listed, row, status

DAY = {"slot_minutes": 60, "costs": {"missed_parcel": 500, "late_parcel": 5}}


def promised(at, id, times):
    return event("promised", at, promises=[{"id": id, "earliest": times[0], "latest": times[1]}])


@pytest.mark.parametrize("window", [[780, 900], [500, 560]])
def test_a_new_window_that_leaves_out_the_promise_gets_a_time_that_holds(window):
    moved = row("a", 10, window={"earliest": window[0], "latest": window[1]})
    events = [listed(480, row("a", 10)), promised(480, "a", [600, 660]), listed(485, moved)]
    parcel = status(board_at(485, events, DAY), "a")
    assert (parcel.risk, parcel.on_time) == ("The promised time is outside the window", 0)
    assert window[0] <= parcel.offer[0] < parcel.offer[1] <= window[1]
    assert status(board_at(485, [*events, promised(485, "a", parcel.offer)], DAY), "a").risk is None


def test_a_new_time_is_offered_once_though_the_window_stays_missed():
    events = [listed(480, row("a", 10, window={"latest": 660})), promised(480, "a", [600, 660])]
    events.append(event("left", 710, "1", "a"))
    offer = status(board_at(710, events, DAY), "a").offer
    parcel = status(board_at(710, [*events, promised(710, "a", offer)], DAY), "a")
    assert (parcel.risk, parcel.offer) == ("May well be late for the window", None)
