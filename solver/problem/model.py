"""A request as arrays, and the way back. Policies see no JSON, ids or timestamps."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.base.arrays import Bools, Floats, Ints
from solver.forecast import Forecasts
from solver.problem.past import Past
from solver.problem.previous import Previous
from solver.problem.travel import RoadTable, route_km
from solver.routing.model import Route, Stops, Van
from solver.schema import Costs, DecisionRequest, Location, Parcel, Vehicle


@dataclass(frozen=True)
class Problem:
    """Node 0 is the depot, and times are minutes from now. Every array is indexed by node."""

    stops: Stops
    vans: tuple[Van, ...]
    deadline: float
    """The depot's, with any overtime."""
    known: Bools
    """At the depot. False for node 0."""
    forecasts: Forecasts
    plane: Floats | None
    """Coordinates in minutes of driving, where travel times follow from a map."""
    costs: Costs | None
    minute: float
    """What a typical minute of driving costs with the driver's wage, or 1 with no `costs`."""
    previous: Previous
    past: Past | None

    @property
    def known_nodes(self) -> Ints:
        return np.flatnonzero(self.known)

    @property
    def inbound_nodes(self) -> Ints:
        return np.flatnonzero(~self.known)[1:]

    @property
    def idle_vans(self) -> list[int]:
        return [number for number, van in enumerate(self.vans) if van.is_idle]

    def subset(self, nodes: Ints) -> "Problem":
        """These nodes, renumbered in the order given. They must have the depot first, and all locked."""
        number = dict(zip(nodes.tolist(), range(len(nodes)), strict=True))

        def renumbered(van: Van) -> Van:
            locks = (lock._replace(route=tuple(number[node] for node in lock.route)) for lock in van.locks)
            return van._replace(locks=tuple(locks))

        return replace(
            self,
            vans=tuple(map(renumbered, self.vans)),
            stops=self.stops.subset(nodes),
            known=self.known[nodes],
            forecasts=self.forecasts.subset(nodes),
            past=self.past and self.past.subset(nodes),
            previous=self.previous.subset(nodes),
            plane=None if self.plane is None else self.plane[nodes],
        )


@dataclass(frozen=True)
class Manifest:
    """The way back from numbers to the request. Neither list depends on the order of the input."""

    parcels: list[Parcel]
    """Node n is `parcels[n - 1]`."""
    vehicles: list[Vehicle]
    request: DecisionRequest
    roads: RoadTable | None

    @cached_property
    def locations(self) -> list[Location]:
        """By node."""
        return [self.request.depot, *(parcel.location for parcel in self.parcels)]

    def ids(self, nodes: Iterable[int]) -> list[str]:
        return [self.parcels[node - 1].id for node in nodes]

    def kilometres(self, van: int, route: Route) -> float | None:
        places = [self.request.depot, *(self.parcels[node - 1].location for node in route)]
        return route_km(self.request.travel_model, places, self.roads, not self.vehicles[van].one_way)
