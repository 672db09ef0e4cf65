"""Between a caller's times and plain minutes."""

from datetime import UTC, datetime, timedelta, timezone

Time = float | datetime


def minutes_between(start: Time, end: Time) -> float:
    if isinstance(start, datetime) and isinstance(end, datetime):
        # Python subtracts wall-clock readings within one time zone, which is wrong when clocks change.
        return (end.astimezone(UTC) - start.astimezone(UTC)) / timedelta(minutes=1)
    if isinstance(start, datetime) or isinstance(end, datetime):
        raise TypeError("a number of minutes cannot be compared with a timestamp")
    return end - start


def minutes_after(start: Time, minutes: float) -> Time:
    """A later time in the form of `start`, and with its offset."""
    if isinstance(start, datetime):
        offset = timezone(start.utcoffset() or timedelta())
        return start.astimezone(offset) + timedelta(minutes=minutes)
    return start + minutes
