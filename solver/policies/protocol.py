"""What a policy is given, and what it returns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from solver.base.arrays import Ints
from solver.base.clock import Clock
from solver.base.limits import MAX_VEHICLES
from solver.problem import Problem
from solver.routing.model import Route, Stops, Van
from solver.routing.trip.rates import Tally
from solver.schema import Options

MAX_ALTERNATIVES = 4

# By the number of its van. No route is empty.
Routes = Mapping[int, Route]


class Outlook(NamedTuple):
    """What some trips are expected to deliver, and to cost."""

    deliveries: float = 0.0
    value: float = 0.0
    cost: float = 0.0
    """At the vans' tariffs, with nothing for the parcels that are missed."""

    @classmethod
    def counted(cls, stops: Stops, nodes: Sequence[int]) -> "Outlook":
        """With no price."""
        return cls(len(nodes), stops.worth(nodes))

    @classmethod
    def of(cls, stops: Stops, van: Van, nodes: Sequence[int], tally: Tally) -> "Outlook":
        lost = tally.lost and min(tally.lost / stops.typical_value, len(nodes))
        return cls(len(nodes) - lost, stops.worth(nodes) - tally.lost, van.tariff.of(tally))

    @classmethod
    def total(cls, parts: Iterable[Sequence[float]]) -> "Outlook":
        return cls(*(float(sum(figures)) for figures in zip(*parts, strict=True)))


class Planned(NamedTuple):
    """A trip that a policy expects to make later."""

    van: int
    route: Route
    release: float
    """When its last parcel is expected."""


@dataclass(frozen=True)
class ScoredAction:
    """An action that a policy scored and did not take. With no routes, it is waiting."""

    routes: Routes
    score: float
    outlook: Outlook
    """For the rest of the day, the action included."""
    standard_error: float | None = None


@dataclass(frozen=True)
class Choice:
    routes: Routes
    """What it sends now. A locked trip is not the policy's to send, and leaves when it can."""
    objective: float
    later: Outlook | None = field(default_factory=Outlook)
    """What follows the routes. None if that is just the `plan`."""
    proven: bool = False
    """Optimal for the policy's own model."""
    alternatives: Sequence[ScoredAction] = ()
    """Best first."""
    ask_again_in: float | None = None
    """Minutes, if a van that stays would miss its chance by waiting the full `max_wait`."""
    given_up: frozenset[int] = frozenset()
    """Known parcels for which the policy's picture of the rest of the day has no room."""
    not_worth_it: frozenset[int] = frozenset()
    """Known parcels that would cost more than they bring."""
    plan: Sequence[Planned] | None = None
    """Each van's other trips in driving order, the locked ones too."""

    @property
    def sent(self) -> list[int]:
        return [node for route in self.routes.values() for node in route]

    def trips_of(self, van: int) -> list[Planned]:
        """The van's route, if it has one, and then its planned trips."""
        leaving = [Planned(van, self.routes[van], 0.0)] if van in self.routes else []
        return leaving + [trip for trip in self.plan or () if trip.van == van]

    def renumbered(self, nodes: Ints, vans: Sequence[int] = range(MAX_VEHICLES)) -> "Choice":
        """From the numbers of `problem.subset(nodes)` back to those of `problem`. A plan keeps its vans."""

        def back(route: Iterable[int]) -> Route:
            return tuple(nodes[list(route)].tolist())

        def all_back(routes: Routes) -> Routes:
            return {vans[van]: back(route) for van, route in routes.items()}

        return replace(
            self,
            routes=all_back(self.routes),
            alternatives=[replace(other, routes=all_back(other.routes)) for other in self.alternatives],
            given_up=frozenset(back(self.given_up)),
            not_worth_it=frozenset(back(self.not_worth_it)),
            plan=self.plan and [trip._replace(route=back(trip.route)) for trip in self.plan],
        )


class Policy(Protocol):
    def __call__(self, problem: Problem, options: Options, clock: Clock) -> Choice:
        """Decide. No parcel in `problem` is provably undeliverable, and there may be none at all."""
