"""Plans and vans in the forms that the kernel reads and writes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.base.arrays import Records
from solver.base.limits import MAX_MEASURES
from solver.routing.model import LOAD_SLACK, TIME_SLACK, Rest, Trip, Van
from solver.routing.search.kernel.state import VAN

# Each trip's stops, closed by `-1 - van`, and a 0 after the last trip. A van's trips stand in driving order.
Stored = NDArray[np.int32]


@dataclass(frozen=True)
class Found:
    stored: Stored
    cost: float
    """In minutes of driving, with nothing for the parcels that it misses."""
    standing: float

    @property
    def nodes(self) -> Stored:
        return self.stored[self.stored > 0]

    @property
    def trips(self) -> list[Trip]:
        return trips_of(self.stored)


def trips_of(plan: Stored) -> list[Trip]:
    trips, route = [], []
    for node in plan[:-1].tolist():
        if node > 0:
            route.append(node)
        else:
            trips.append(Trip(-1 - node, tuple(route)))
            route = []
    return trips


def stored(trips: Iterable[Trip] = ()) -> Stored:
    return np.array([*(node for van, route in trips for node in (*route, -1 - van)), 0], np.int32)


def van_records(vans: Sequence[Van]) -> Records:
    def record(van: Van) -> tuple[object, ...]:
        room = [each + LOAD_SLACK for each in (van.capacity * MAX_MEASURES)[:MAX_MEASURES]]
        earliest, latest, duration, over_at = van.rest or Rest(0, 0, 0, 0)
        rest = (van.rest is not None, earliest, latest + TIME_SLACK, duration, over_at)
        return (van.available_at, van.deadline + TIME_SLACK, room, van.bit, *rest)

    return np.array([record(van) for van in vans], VAN)
