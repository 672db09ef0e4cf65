"""What every routing method works on. Times are minutes from the moment of the decision."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solver.base.arrays import Bools, Floats, Ints, Records
from solver.routing.trip.breaks import DriverBreak, is_over, last_begin, over_at, start_after
from solver.routing.trip.departures import Departures
from solver.routing.trip.rates import Rates
from solver.routing.trip.records import ANY_VAN as ANY_VAN
from solver.routing.trip.records import DEPOT as DEPOT
from solver.routing.trip.records import LEG, LOCKED
from solver.routing.trip.records import OFF_DUTY as OFF_DUTY
from solver.routing.trip.span import TIME_TOLERANCE
from solver.routing.trip.walk import Spread

# Finite, so that differences of times are never NaN. Also the `closes` of a stop with no window.
NO_ROAD = 1e12
LOAD_TOLERANCE = 1e-9

# Nodes in driving order, without the depot.
Route = tuple[int, ...]


class Lock(NamedTuple):
    """A trip that its van is committed to: by the dispatcher, by advice, or as a choice to weigh."""

    route: Route
    not_before: float = 0.0
    until: float = 0.0
    """It may be put off until then where that pays. Otherwise it starts as soon as it can."""
    kind: int = LOCKED
    is_under_way: bool = False
    """Its van is at its first stop already."""


class Van(NamedTuple):
    available_at: float
    """Never negative: 0 is a van at the depot."""
    deadline: float
    """The limit, which includes any overtime."""
    capacity: tuple[float, ...] = (math.inf,)
    """By measure. A single figure stands for all of them."""
    bit: int = 1
    """What stands for this van in `Stops.vans`."""
    break_: DriverBreak | None = None
    due: float = NO_ROAD
    """When overtime begins."""
    pace: float = 1.0
    """Multiplies its driving times."""
    max_trip: float = NO_ROAD
    """The most minutes from the end of loading to the return."""
    rates: Rates = Rates()
    """What a plan weighs, in minutes of driving."""
    tariff: Rates = Rates()
    """What the depot pays."""
    is_overdue: bool = False
    """If so, `available_at` is only a guess, and it may be back at any moment."""
    paid_from: float = math.inf
    """Where a wage is paid and the van has been out, since when its pay runs if it makes another trip."""
    one_way: bool = False
    """It makes one trip, which ends at the last stop."""
    locks: tuple[Lock, ...] = ()
    """Its next trips, in driving order."""

    @property
    def is_idle(self) -> bool:
        """Whether it is at the depot, still on duty, and free to be given a trip."""
        return self.available_at == 0 <= self.deadline and not self.locks

    def at_depot_until(self, time: float) -> "Van":
        """The van once it has waited. Time at the depot counts towards its break."""
        time, break_ = max(time, self.available_at), self.break_
        if break_ and (is_over(break_.over_at, time) or time > last_begin(break_)):
            return self._replace(available_at=start_after(break_.over_at, time), break_=None)
        return self._replace(available_at=time)

    def at_first_departure(self, departures: Departures) -> "Van":
        van = self.at_depot_until(departures.first_from(self.available_at))
        # The break may have been taken in that time, and outlast it.
        return van.at_depot_until(departures.first_from(van.available_at))

    def back_at(self, time: float, had_break: bool) -> "Van":
        """The van after a trip, which may have held its break. Its day is paid for."""
        van = self._replace(
            available_at=time,
            deadline=OFF_DUTY if self.one_way else self.deadline,
            break_=None,
            rates=self.rates._replace(day=0.0),
            tariff=self.tariff._replace(day=0.0),
            paid_from=time if self.rates.duty else math.inf,
        )
        if had_break or not self.break_:
            return van
        return van._replace(break_=self.break_._replace(over_at=over_at(self.break_, time))).at_depot_until(
            time
        )


def committed(vans: Sequence[Van], routes: Mapping[int, Route], wait: float) -> list[Van]:
    """The vans if these routes leave now, and the other idle vans stay at the depot for `wait` minutes."""
    vans = [
        van._replace(locks=(Lock(routes[number]),)) if number in routes else van
        for number, van in enumerate(vans)
    ]
    return [van.at_depot_until(wait) if van.is_idle else van for van in vans]


def locked_nodes(vans: Sequence[Van]) -> list[int]:
    return [node for van in vans for lock in van.locks for node in lock.route]


def locked_trips(vans: Sequence[Van]) -> list["Trip"]:
    return [Trip(number, lock.route) for number, van in enumerate(vans) for lock in van.locks]


class Trip(NamedTuple):
    van: int
    route: Route


@dataclass(frozen=True)
class Customers:
    """What there is to do at each node, wherever it lies. A window's times include the service."""

    opens: Floats
    closes: Floats
    """The limit. NO_ROAD where there is none, or where lateness has a price in its place."""
    due: Floats
    """When lateness begins."""
    at_stake: Floats
    """The value that is lost if the road makes the van late. Negative where the parcel is then just late."""
    service: Floats
    parking: Floats
    address: Ints
    """No parking is spent between two nodes with the same number."""
    size: Floats
    """`[node, measure]`"""
    pickup: Bools
    """Whether the parcel is aboard after its stop, and not before."""
    value: Floats
    vans: Ints
    """The bits of the vans that have the skills for each node."""
    previous_van: Ints
    """For a parcel at the depot, the bit of its van in the last plan, or 0 if that has gone. Else ANY_VAN."""
    is_promised: Bools
    """If so, `opens` and `due` are those of the promise."""

    def __len__(self) -> int:
        return len(self.value)

    @cached_property
    def has_windows(self) -> bool:
        return bool((self.opens > 0).any() or (self.closes < NO_ROAD).any())

    def taken(self, nodes: Ints) -> dict[str, Any]:
        """These nodes' part of each field."""
        return {each.name: getattr(self, each.name)[nodes] for each in fields(Customers)}

    def room(self, van: Van) -> Floats:
        """The van's capacity in each measure."""
        return np.zeros(self.size.shape[1]) + van.capacity + LOAD_TOLERANCE

    def suit(self, van: Van) -> Bools:
        """The nodes whose parcel the van has the skills and the room for."""
        return np.asarray((self.vans & van.bit != 0) & (self.size <= self.room(van)).all(axis=1))


@dataclass(frozen=True)
class Stops(Customers):
    """The depot (node 0) and the parcels, with loading, parking and service folded into the legs.

    A van that is ready at time t leaves stop j at `max(t + legs[i, j], opens[j])`, which must be
    no later than `closes[j]`. So to be on time, routing methods need know of nothing but legs and windows.
    """

    legs: Floats
    """From leaving one node to leaving the next at a pace of 1, at most NO_ROAD. The diagonal is 0."""
    drive: Floats
    """The part of each leg that is spent driving, at most NO_ROAD."""
    loading: float = 0.0
    departures: Departures = field(default_factory=Departures)
    spread: Spread = field(default_factory=Spread)
    arrival: Floats | None = None
    """When each parcel is expected at the depot, where its wait there has a price."""
    km: Floats | None = None
    """Like `drive`, where distance has a price."""
    by_spans: bool = True
    """Whether a leg takes as long at any time of day. If so, spans and `legs` can time a trip."""

    @classmethod
    def plain(cls, legs: Floats) -> "Stops":
        """Stops of equal value, with nothing to them but the driving."""
        nodes, zeros, any_van = np.arange(len(legs)), np.zeros(len(legs)), np.full(len(legs), ANY_VAN)
        windows, at_stop = (zeros, zeros + NO_ROAD, zeros + NO_ROAD, zeros - 1), (zeros, zeros, nodes)
        return cls(
            *windows, *at_stop, zeros[:, None], zeros > 0, zeros + 1, any_van, any_van, zeros > 0, legs, legs
        )

    @cached_property
    def has_equal_values(self) -> bool:
        return bool((self.value[1:] == self.value.max()).all() and self.value.any())

    @cached_property
    def typical_value(self) -> float:
        """The median, so that one parcel of huge value does not set the scale for all."""
        return float(np.median(self.value[self.value > 0])) if self.value.any() else 1.0

    @cached_property
    def km_per_minute(self) -> float:
        """The mean speed of the driving, where distance has a price."""
        if self.km is None:
            return 0.0
        minutes = self.drive.sum(where=self.drive < NO_ROAD)
        return float(self.km.sum(where=self.drive < NO_ROAD) / minutes) if minutes else 0.0

    def subset(self, nodes: Ints) -> "Stops":
        """These nodes, renumbered in the order given. The first must be the depot."""
        legs, drive = (matrix.take(nodes, axis=0).take(nodes, axis=1) for matrix in (self.legs, self.drive))
        arrival = None if self.arrival is None else self.arrival[nodes]
        km = None if self.km is None else self.km[np.ix_(nodes, nodes)]
        return replace(self, **self.taken(nodes), legs=legs, drive=drive, arrival=arrival, km=km)

    def kind_of(self, van: Van) -> Hashable:
        """The same for vans that can do the same, at the same cost."""
        return van._replace(bit=0, is_overdue=False), (self.vans & van.bit != 0).tobytes()

    def by_legs_alone(self, van: Van) -> bool:
        """Whether legs and windows say all of when the van can drive a trip, as the exact methods assume."""
        return self.by_spans and not (van.break_ and van.break_.latest < van.deadline)

    def worth(self, route: Iterable[int]) -> float:
        return float(self.value[list(route)].sum())

    def carries(self, route: Sequence[int], van: Van) -> bool:
        return bool(self.carry(np.array(route, np.int64), van))

    def carry(self, routes: Ints, van: Van) -> Bools:
        """Whether the van has the skills and the room for each row of nodes.

        Deliveries are aboard from the depot, and pickups from their stop.
        """
        size, pickup = self.size[routes], self.pickup[routes][..., None]
        load = size.sum(axis=-2, where=~pickup)
        if pickup.any():
            load += np.where(pickup, size, -size).cumsum(axis=-2).max(axis=-2, initial=0)
        return np.asarray((self.vans[routes] & van.bit).all(axis=-1) & (load <= self.room(van)).all(axis=-1))

    def legs_along(self, van: Van, origins: Any, ends: Any) -> Records:
        """The evaluator's `LEG` from each origin to its end."""
        legs, is_driven = self._legs_to[ends], (ends != DEPOT) | (not van.one_way)
        legs["driving"] = van.pace * self.drive[origins, ends] * is_driven
        legs["parking"] *= self.address[origins] != self.address[ends]
        if self.km is not None:
            legs["km"] = self.km[origins, ends] * is_driven
        return legs

    @cached_property
    def _legs_to(self) -> Records:
        legs = np.zeros(len(self), LEG)
        for name in ("parking", "service", "opens", "closes", "due", "at_stake", "value"):
            legs[name] = getattr(self, name)
        legs["closes"] += TIME_TOLERANCE
        return legs


def usable_arcs(stops: Stops, van: Van) -> list[tuple[int, int]]:
    """The legs between stops that suit the van, and that are not too long nor sure to miss a window."""
    leave = np.maximum(stops.opens, van.available_at)[:, None] + stops.legs
    suit = stops.suit(van)
    usable = (leave <= np.minimum(stops.closes, van.deadline) + TIME_TOLERANCE) & suit & suit[:, None]
    np.fill_diagonal(usable, False)
    return [(origin, to) for origin, to in np.argwhere(usable).tolist()]
