"""A time that was given comes back as it was."""

import random
from datetime import UTC, datetime, timedelta, timezone

import pytest

from tests.solver.states import ask, fixed, parcel, state


def timestamps(rng):
    zone = timezone(timedelta(minutes=15 * rng.randint(-40, 48)))
    start = datetime(2026, 1, 1, tzinfo=UTC) + timedelta(microseconds=rng.randrange(10**14))
    grain = rng.choice((1, 1000, 10**6))

    def after(minutes):
        time = start + timedelta(minutes=minutes + rng.random())
        return time.replace(microsecond=time.microsecond // grain * grain).astimezone(zone).isoformat()

    return after


def numbers(rng):
    start, decimals = rng.choice((0, 480, 29_000_000)), rng.randint(1, 6)
    return lambda minutes: round(start + minutes + rng.random(), decimals)


@pytest.mark.parametrize("form", [timestamps, numbers])
def test_departures_returns_arrivals_windows_and_promises(form):
    for seed in range(25):
        after = form(random.Random(seed))
        day = state([parcel("a", 10)], now=after(0), deadline=after(600))
        first, second = after(30), after(90)

        answer = ask(day | {"departures": [first]}, "lookahead")
        assert answer["next_decision_at"] == answer["plan"][0]["depart_at"] == first

        assert ask(day | {"vehicles": [{"id": "1", "available_at": first}]})["next_decision_at"] == first

        coming = {"known": [], "inbound": [parcel("a", 10, release=fixed(first))]}
        assert ask(day | coming, "oprd-pe")["plan"][0]["depart_at"] == first

        for field in ("window", "promise"):
            told = {"known": [parcel("a", 10, **{field: {"earliest": first, "latest": second}})]}
            answer = ask(day | told | {"slot_minutes": 120}, "lookahead")
            (trip,) = answer["routes"] + answer["plan"]
            assert trip["stops"][0]["slot"] == [first, second]
