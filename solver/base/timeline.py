"""Between a caller's times and plain minutes."""

import math
from datetime import UTC, datetime, timedelta, timezone

Time = float | datetime
# Rounding away the noise of a large origin, such as 1970, gives the same routes as from 0.
TIME_DECIMALS = 7
_STEPS_PER_MINUTE, _NOISE = 10**TIME_DECIMALS, 1e-11


def minutes_between(start: Time, end: Time) -> float:
    if isinstance(start, datetime) and isinstance(end, datetime):
        # Python subtracts wall-clock readings within one time zone, which is wrong when clocks change.
        return (end.astimezone(UTC) - start.astimezone(UTC)) / timedelta(minutes=1)
    if isinstance(start, datetime) or isinstance(end, datetime):
        raise TypeError("a number of minutes cannot be compared with a timestamp")
    return end - start


def minutes_from(origin: Time, time: Time) -> float:
    """For planning. `minutes_after` gives back a timestamp exactly, and a number to `TIME_DECIMALS`."""
    minutes = minutes_between(origin, time)
    return minutes if isinstance(origin, datetime) else round(minutes, TIME_DECIMALS)


def minutes_after(start: Time, minutes: float) -> Time:
    """A later time in the form of `start`, and with its offset."""
    if isinstance(start, datetime):
        offset = timezone(start.utcoffset() or timedelta())
        return start.astimezone(offset) + timedelta(minutes=minutes)
    time = start + minutes
    if not math.isfinite(time):
        return time
    # The sum may miss the number that a caller wrote by its last bits.
    written = round(time * _STEPS_PER_MINUTE) / _STEPS_PER_MINUTE
    return written if abs(written - time) <= _NOISE + 2 * math.ulp(start) else time
