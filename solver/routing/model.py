"""What every routing method works on. Times are minutes from the moment of the decision."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.base.arrays import Bools, Floats, Ints

DEPOT = 0
# Finite, so that differences of times are never NaN. Also the `closes` of a stop with no window.
NO_ROAD = 1e12
# An exact fit is a fit: every method may overrun a limit by this much, and no more.
TIME_SLACK = 5e-7
LOAD_SLACK = 1e-9
ANY_VAN = -1

# Nodes in driving order, without the depot.
Route = tuple[int, ...]


class Rest(NamedTuple):
    """A driver's break that is still to be taken."""

    earliest: float
    latest: float
    """It starts between these two."""
    duration: float
    over_at: float
    """When it is over if the van stays at the depot."""


class Van(NamedTuple):
    available_at: float
    """Never negative: 0 is a van at the depot."""
    deadline: float
    capacity: tuple[float, ...] = (math.inf,)
    """By measure. A single figure stands for all of them."""
    bit: int = 1
    """What stands for this van in `Stops.vans`."""
    rest: Rest | None = None

    @property
    def rest_may_bind(self) -> bool:
        """Whether a trip could end too late for the break to follow it."""
        return self.rest is not None and self.rest.latest < self.deadline

    def at_depot_until(self, time: float) -> "Van":
        """The van once it has waited. Time at the depot counts towards its break."""
        time, rest = max(time, self.available_at), self.rest
        if rest and time >= rest.over_at - TIME_SLACK:
            return self._replace(available_at=time, rest=None)
        if rest and time > rest.latest + TIME_SLACK:
            return self._replace(available_at=rest.over_at, rest=None)
        return self._replace(available_at=time)

    def back_at(self, time: float, rested: bool) -> "Van":
        """The van after a trip, which may have held its break."""
        if rested or not self.rest:
            return self._replace(available_at=time, rest=None)
        rest = self.rest._replace(over_at=max(time, self.rest.earliest) + self.rest.duration)
        return self._replace(rest=rest).at_depot_until(time)

    def without_delay(self) -> "Van":
        """The van if it may not put off its next trip to take the break first."""
        return self._replace(rest=self.rest._replace(over_at=NO_ROAD)) if self.rest else self


class Trip(NamedTuple):
    van: int
    route: Route


@dataclass(frozen=True)
class Stops:
    """The depot (node 0) and the parcels, with loading, parking and service folded into the legs.

    A van that is ready at time t leaves stop j at `max(t + legs[i, j], opens[j])`, which must be
    no later than `closes[j]`. So to be on time, routing methods need know of nothing but legs and windows.
    """

    legs: Floats
    """From leaving one node to leaving the next, at most NO_ROAD. The diagonal is 0."""
    drive: Floats
    """The part of each leg that is spent driving, at most NO_ROAD."""
    opens: Floats
    closes: Floats
    size: Floats
    """`[node, measure]`"""
    value: Floats
    vans: Ints
    """The bits of the vans that have the skills for each node."""

    @classmethod
    def plain(cls, legs: Floats) -> "Stops":
        """Stops of equal value, with nothing to them but the driving."""
        count, zeros = len(legs), np.zeros(len(legs))
        return cls(legs, legs, zeros, zeros + NO_ROAD, zeros[:, None], zeros + 1, np.full(count, ANY_VAN))

    def __len__(self) -> int:
        """The number of nodes, the depot included."""
        return len(self.value)

    @cached_property
    def has_windows(self) -> bool:
        return bool((self.opens > 0).any() or (self.closes < NO_ROAD).any())

    @cached_property
    def has_equal_values(self) -> bool:
        return bool((self.value[1:] == self.value.max()).all() and self.value.any())

    @cached_property
    def typical_value(self) -> float:
        """The median, so that one parcel of huge value does not set the scale for all."""
        return float(np.median(self.value[self.value > 0])) if self.value.any() else 1.0

    def subset(self, nodes: Ints) -> "Stops":
        """These nodes, renumbered in the order given. The first must be the depot."""
        legs, drive = (matrix.take(nodes, axis=0).take(nodes, axis=1) for matrix in (self.legs, self.drive))
        opens, closes, size, value = (
            each[nodes] for each in (self.opens, self.closes, self.size, self.value)
        )
        return Stops(legs, drive, opens, closes, size, value, self.vans[nodes])

    def worth(self, route: Iterable[int]) -> float:
        return float(self.value[list(route)].sum())

    def room(self, van: Van) -> Floats:
        """The van's capacity in each measure."""
        return np.zeros(self.size.shape[1]) + van.capacity + LOAD_SLACK

    def suit(self, van: Van) -> Bools:
        """The nodes whose parcel the van has the skills and the room for."""
        return np.asarray((self.vans & van.bit != 0) & (self.size <= self.room(van)).all(axis=1))

    def carries(self, route: Sequence[int], van: Van) -> bool:
        nodes = list(route)
        return bool(
            (self.vans[nodes] & van.bit).all() and (self.size[nodes].sum(axis=0) <= self.room(van)).all()
        )

    def return_time(self, route: Route, start: float = 0.0) -> float:
        """When a van that loads from `start` is back, with no break; infinite if it misses a window."""
        time, at = start, DEPOT
        for node in route:
            time, at = max(time + self.legs[at, node], self.opens[node]), node
            if time > self.closes[node] + TIME_SLACK:
                return math.inf
        return float(time + self.legs[at, DEPOT])

    def latest_start(self, route: Route, deadline: float) -> float:
        """The last moment to start loading for a route that fits, and holds no break."""
        time, after = deadline, DEPOT
        for node in reversed(route):
            time, after = min(time - self.legs[node, after], self.closes[node]), node
        return float(time - self.legs[DEPOT, after])

    def fits(self, route: Route, van: Van) -> bool:
        """Whether the van could drive this route at once, if it had no break to take."""
        return self.return_time(route, van.available_at) <= van.deadline + TIME_SLACK and self.carries(
            route, van
        )


def usable_arcs(stops: Stops, van: Van) -> list[tuple[int, int]]:
    """The legs between stops that suit the van, and that are not too long nor sure to miss a window."""
    leave = np.maximum(stops.opens, van.available_at)[:, None] + stops.legs
    suit = stops.suit(van)
    usable = (leave <= np.minimum(stops.closes, van.deadline) + TIME_SLACK) & suit & suit[:, None]
    np.fill_diagonal(usable, False)
    return [(origin, to) for origin, to in np.argwhere(usable).tolist()]
