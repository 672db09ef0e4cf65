"""When loading may start."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solver.base.arrays import Records, figures
from solver.base.jit import shared
from solver.routing.trip.span import TIME_TOLERANCE

# Later than any time that a request can hold.
NO_DEPARTURE = 1e11
# The first and the last moment at which loading may start for one departure.
WINDOW = figures("first", "last")


@dataclass(frozen=True)
class Departures:
    times: tuple[float, ...] | None = None
    """In order, without those that have passed by more than the margin. None is at any time."""
    margin: float = 0.0
    """How late the caller may be: for one of these times, or for any other that it is told to ask at."""

    @cached_property
    def windows(self) -> Records:
        if self.times is None:
            return np.array([(-math.inf, math.inf)], WINDOW)
        return np.array([(time, time + self.margin + TIME_TOLERANCE) for time in self.times], WINDOW)

    @cached_property
    def sure_windows(self) -> Records:
        """Those that a plan may count on, if the caller is as late as it may be for each that is to come."""
        windows = self.windows.copy()
        windows["first"] += self.margin * (windows["first"] > 0)
        return windows

    def first_from(self, time: Any) -> Any:
        """For one time, or an array of them."""
        if self.times is None:
            return time
        number = np.searchsorted(self.windows["last"], time, side="right")
        first = np.maximum(np.append(self.windows["first"], NO_DEPARTURE)[number], time)
        return first if np.ndim(time) else float(first)

    def last_until(self, time: float) -> float:
        return last_departure(self.windows.view(np.recarray), time)

    def after_now(self) -> float:
        """The next of the times that is still to come."""
        return min((time for time in self.times or () if time > 0), default=NO_DEPARTURE)


@shared
def at_any_time(windows: Records) -> bool:
    return len(windows) == 1 and bool(windows[0].last == math.inf)


@shared
def first_departure(windows: Records, ready: float) -> float:
    """The first start for a van and parcels that are ready at this time."""
    number = count_until(windows, ready)
    if number and ready < windows[number - 1].last:
        return ready
    return float(windows[number].first) if number < len(windows) else NO_DEPARTURE


@shared
def last_departure(windows: Records, time: float) -> float:
    """The last start that is no later than this time; minus infinity if there is none."""
    number = count_until(windows, time)
    return float(min(windows[number - 1].last, time)) if number else -math.inf


@shared
def told_departure(windows: Records, time: float) -> float:
    """The time to tell a van that is to start by then."""
    if at_any_time(windows):
        return time
    number = count_until(windows, time + TIME_TOLERANCE)
    return float(windows[number - 1].first) if number else -math.inf


@shared
def count_until(windows: Records, time: float) -> int:
    """The departures that have begun by then."""
    low, high = 0, len(windows)
    while low < high:
        middle = (low + high) // 2
        if windows[middle].first <= time:
            low = middle + 1
        else:
            high = middle
    return low
