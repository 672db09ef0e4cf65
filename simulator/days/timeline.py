"""A day's times as plain minutes, and as text."""

from contextlib import suppress
from datetime import date, datetime, timedelta

from simulator.days.day import Day
from solver.base.timeline import minutes_after, minutes_between
from solver.schema import Time


class Timeline:
    """Minutes are the day's own numbers, or are counted from its start if it has timestamps."""

    def __init__(self, day: Day) -> None:
        self.day = day
        self._origin = 0.0 if isinstance(day.start, float) else day.start

    def minutes(self, time: Time) -> float:
        return minutes_between(self._origin, time)

    def minutes_or(self, time: Time | None, absent: float) -> float:
        return absent if time is None else self.minutes(time)

    def time(self, minutes: float) -> Time:
        return float(minutes) if isinstance(self._origin, float) else minutes_after(self._origin, minutes)


def format_time(time: Time, clock: bool, on: str | None = None) -> str:
    """A clock time that is past midnight shows its date, if the day is `on` one, or else the days added."""
    if isinstance(time, datetime):
        return time.isoformat(timespec="seconds")
    if not clock:
        return f"{round(time, 2):.12g}"
    nights, minutes = divmod(round(time), 24 * 60)
    text = f"{minutes // 60:02}:{minutes % 60:02}"
    if nights:
        with suppress(ValueError, OverflowError):
            return f"{date.fromisoformat(on or '') + timedelta(nights)} {text}"
    return f"{text} ({nights:+} day{'s' * (abs(nights) > 1)})" if nights else text
