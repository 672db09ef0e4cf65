"""A day's times as plain minutes."""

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
        return minutes_after(self._origin, minutes)
