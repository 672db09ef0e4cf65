"""What every routing method works on. Times are minutes from the moment of the decision."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints

DEPOT = 0
# Finite, so that differences of times are never NaN. Also the `closes` of a stop with no window.
NO_ROAD = 1e12
# An exact fit is a fit: every method may overrun a limit by this much, and no more.
TIME_SLACK = 5e-7
LOAD_SLACK = 1e-9

# Nodes in driving order, without the depot.
Route = tuple[int, ...]


class Van(NamedTuple):
    available_at: float
    """Never negative: 0 is a van at the depot."""
    deadline: float
    capacity: float = math.inf


class Trip(NamedTuple):
    van: int
    route: Route


@dataclass(frozen=True)
class Stops:
    """The depot (node 0) and the parcels, with loading and service folded into the legs.

    A van that is ready at time t leaves stop j at `max(t + legs[i, j], opens[j])`, which must be
    no later than `closes[j]`. So routing methods need know of nothing but legs and windows.
    """

    legs: Floats
    """From leaving one node to leaving the next, at most NO_ROAD. The diagonal is 0."""
    opens: Floats
    closes: Floats
    size: Floats
    value: Floats

    def __len__(self) -> int:
        """The number of nodes, the depot included."""
        return len(self.value)

    @cached_property
    def has_windows(self) -> bool:
        return bool((self.opens > 0).any() or (self.closes < NO_ROAD).any())

    @cached_property
    def has_equal_values(self) -> bool:
        return bool((self.value[1:] == self.value.max()).all() and self.value.any())

    def subset(self, nodes: Ints) -> "Stops":
        """These nodes, renumbered in the order given. The first must be the depot."""
        legs = self.legs[np.ix_(nodes, nodes)]
        return Stops(legs, self.opens[nodes], self.closes[nodes], self.size[nodes], self.value[nodes])

    def worth(self, route: Sequence[int]) -> float:
        return float(self.value[list(route)].sum())

    def return_time(self, route: Route, start: float = 0.0) -> float:
        """When a van that starts loading at `start` is back; infinite if it misses a window."""
        time, at = start, DEPOT
        for node in route:
            time, at = max(time + self.legs[at, node], self.opens[node]), node
            if time > self.closes[node] + TIME_SLACK:
                return math.inf
        return float(time + self.legs[at, DEPOT])

    def latest_start(self, route: Route, deadline: float) -> float:
        """The last moment to start loading for a route that fits."""
        time, after = deadline, DEPOT
        for node in reversed(route):
            time, after = min(time - self.legs[node, after], self.closes[node]), node
        return float(time - self.legs[DEPOT, after])

    def fits(self, route: Route, van: Van) -> bool:
        on_time = self.return_time(route, van.available_at) <= van.deadline + TIME_SLACK
        return on_time and self.size[list(route)].sum() <= van.capacity + LOAD_SLACK


def usable_arcs(stops: Stops, van: Van) -> list[tuple[int, int]]:
    """The legs that are not too long for the van, nor sure to miss a window."""
    leave = np.maximum(stops.opens, van.available_at)[:, None] + stops.legs
    usable = leave <= np.minimum(stops.closes, van.deadline) + TIME_SLACK
    np.fill_diagonal(usable, False)
    return [(origin, to) for origin, to in np.argwhere(usable).tolist()]
