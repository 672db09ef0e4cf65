"""A van that makes one trip, and does not come back."""

from tests.today.logbooks import board_at, event, listed, row, status


def test_a_lock_for_a_courier_who_has_gone_is_refused():
    fleet = {"vehicles": [{"id": "1"}, {"id": "Bike", "one_way": True}]}
    events = [listed(480, row("a", 10), row("b", 20)), event("left", 480, "Bike", "a")]
    board = board_at(520, [*events, event("locked", 485, "Bike", locks=[{"parcels": ["b"]}])], fleet)
    assert status(board, "b").van == "1"
    assert board.notes == ["Bike has left and does not come back, so its lock is refused."]
