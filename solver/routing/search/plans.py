"""Plans in the form that the kernel reads and writes."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.routing.model import Trip

# Each trip's stops, closed by `-1 - van`, and a 0 after the last trip. A van's trips stand in driving order.
Stored = NDArray[np.int32]


@dataclass(frozen=True)
class Found:
    stored: Stored
    cost: float
    """In minutes of driving, with nothing for the parcels that it misses."""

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
            trips += [Trip(-1 - node, tuple(route))] * bool(route)
            route = []
    return trips


def stored(trips: Iterable[Trip] = ()) -> Stored:
    return np.array([*(node for van, route in trips for node in (*route, -1 - van)), 0], np.int32)


def until_end(buffer: Stored) -> Stored:
    """The plan at the start of a longer array."""
    return buffer[: int((buffer == 0).argmax()) + 1].copy()
