"""What the depot's real trips show of its vans: their loads, their hours, and their time between trips."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from statistics import median
from typing import NamedTuple

import numpy as np

from simulator.days.day import DayParcel
from simulator.days.timeline import Timeline
from simulator.replay.actual import RealTrip
from solver.schema.parcel import measures

Loads = dict[str, float]

# A van is taken to be smaller than the others if over this many trips it never had this share of their load.
_TRIPS_TO_TELL, _SMALLER = 4, 0.5
# A longer stay at the depot is a wait, and so is one that is this much longer than the quick ones.
_LONGEST_TURNAROUND, _QUICK_WITHIN = 90, 15
_RETURNS_TO_TELL = 3


class Worked(NamedTuple):
    """One day's real trips, each van's in order."""

    timeline: Timeline
    trips: list[RealTrip]


def largest_loads(days: Sequence[Worked]) -> tuple[Loads, dict[str, Loads]]:
    """The most that any van had aboard, by measure, and the same for each van that is plainly smaller."""
    by_van: dict[str, list[Loads]] = defaultdict(list)
    for day in days:
        for trip in day.trips:
            by_van[trip.van].append(_most_aboard(trip.parcels))
    most = _largest([load for loads in by_van.values() for load in loads])
    own = {van: _largest(loads) for van, loads in by_van.items() if len(loads) >= _TRIPS_TO_TELL}
    smaller = {
        van: most | loads
        for van, loads in own.items()
        if any(loads[name] < _SMALLER * most[name] for name in loads)
    }
    return most, smaller


def hours_out(days: Sequence[Worked]) -> dict[str, tuple[float, float]]:
    """Each van's first departure and last return on any day, in minutes after the day's start."""
    hours: dict[str, tuple[float, float]] = {}
    for timeline, trips in days:
        start = timeline.minutes(timeline.day.start)
        for trip in trips:
            first, last = hours.get(trip.van, (math.inf, -math.inf))
            hours[trip.van] = min(first, trip.depart - start), max(last, trip.back - start)
    return hours


def turnaround(days: Sequence[Worked]) -> float | None:
    """The minutes until a van left, once it and its parcels were there, when it did not wait.

    It rests on vans that came back to parcels that lay ready, if there are enough of those.
    """
    after_return, after_any = list[float](), list[float]()
    for timeline, trips in days:
        back: dict[str, float] = {}
        for trip in trips:
            times = (timeline.day.start, *(each.arrival for each in trip.parcels))
            ready, returned = (
                max(timeline.minutes_or(time, -math.inf) for time in times),
                back.get(trip.van, -math.inf),
            )
            if (stay := trip.depart - max(ready, returned)) <= _LONGEST_TURNAROUND:
                after_any.append(stay)
                after_return += [stay] * (returned >= ready)
            back[trip.van] = trip.back
    if not (stays := after_return if len(after_return) >= _RETURNS_TO_TELL else after_any):
        return None
    quick = np.quantile(stays, 0.25) + _QUICK_WITHIN
    return float(max(round(median(stay for stay in stays if stay <= quick)), 0))


def _most_aboard(parcels: list[DayParcel]) -> Loads:
    most = {}
    for name in {name for each in parcels for name in measures(each.size)}:
        changes = [measures(each.size).get(name, 0) * (1 if each.pickup else -1) for each in parcels]
        most[name] = max(accumulate(changes, initial=-math.fsum(min(each, 0) for each in changes)))
    return most


def _largest(loads: list[Loads]) -> Loads:
    names = sorted({name for load in loads for name in load})
    return {name: most for name in names if (most := max(load.get(name, 0) for load in loads)) > 0}
