"""Requests that are valid or nearly so, and could be taken for what the caller did not mean."""

import pytest

from tests.solver.states import ask, matrix_state, normal, parcel, sent, state, warned

HERE, ZERO = {"lat": 48.1, "lon": 11.6}, {"lat": 0, "lon": 0}


def three_at_one_index(diagonal):
    body = matrix_state([[diagonal, 8, 9], [8, diagonal, 5], [9, 5, diagonal]])
    body["known"] += [{"id": name, "location": {"index": 1}} for name in "ab"]
    return ask(body)


def test_a_diagonal_too_long_to_be_meant_counts_as_nothing_and_a_short_one_is_charged():
    senseless, meant = three_at_one_index(99999), three_at_one_index(2)
    assert (senseless["routes"][0]["return_at"], warned(senseless)) == (
        22,
        {"check_diagonal": ["1", "a", "b"]},
    )
    assert (meant["routes"][0]["return_at"], warned(meant)) == (26, {})


def test_seconds_since_1970_get_a_warning_and_minutes_since_then_do_not():
    seconds, minutes = (ask(state([parcel("a", 5)], now=now, deadline=now + 99)) for now in (1.8e9, 3e7))
    assert ("seconds" in seconds["warnings"][0]["message"], minutes["warnings"]) == (True, [])


def test_a_failed_geocoding_is_named_wherever_it_is():
    near, lost = {"id": "ok", "location": {"lat": 48.11, "lon": 11.6}}, {"id": "lost", "location": ZERO}
    assert warned(ask(state([near, lost], depot=HERE))) == {"null_island": ["lost"]}
    assert warned(ask(state([near], [lost | {"release": normal(9, 1)}], depot=HERE))) == {
        "null_island": ["lost"]
    }
    assert "The depot" in ask(state([near], depot=ZERO))["warnings"][0]["message"]


def test_null_is_the_same_as_absent():
    blank = dict.fromkeys(["service", "size", "value", "window", "parking", "needs"])
    nulls = state(
        [parcel("a", 5, **blank)],
        vehicles=[{"id": "1", "skills": None, "break": None}],
        loading_time=None,
        costs=None,
    )
    nulls |= {"inbound": None, "previous_plan": None, "travel": {"type": "euclidean", "speed": None}}
    assert ask(nulls, seed=None, effort=None)["routes"] == ask(state([parcel("a", 5)]))["routes"]


@pytest.mark.parametrize(
    "never", ["0001-01-01T00:00:00", "0001-01-01T00:00:00+01:00", "9999-12-31T23:59:59.9999999Z"]
)
def test_the_ends_of_the_calendar_are_no_limit(never):
    known, van = [parcel("a", 5, window={"earliest": never, "latest": never})], {"id": "v", "deadline": never}
    assert sent(
        ask(state(known, now="2026-05-01T08:00:00Z", deadline="2026-05-01T09:00:00Z", vehicles=[van]))
    ) == ["a"]
