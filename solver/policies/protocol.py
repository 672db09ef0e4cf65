"""What a policy is given, and what it returns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from solver.arrays import Ints
from solver.clock import Clock
from solver.problem import Problem
from solver.routing.model import Route
from solver.schema import Options


@dataclass(frozen=True)
class Weighed:
    """An action that a policy scored and did not take. With no nodes, it is waiting."""

    nodes: Route
    score: float
    expected_deliveries: float | None = None
    standard_error: float | None = None


@dataclass(frozen=True)
class Choice:
    routes: Mapping[int, Route]
    """What leaves now, by the number of its van. No route is empty."""
    objective: float
    expected_deliveries: float
    proven: bool = False
    """Optimal for the policy's own model."""
    alternatives: Sequence[Weighed] = ()
    """Best first."""
    ask_again_in: float | None = None
    """Minutes, if a van that stays would miss its chance by waiting the full `max_wait`."""
    given_up: frozenset[int] = frozenset()
    """Known parcels for which the policy's picture of the rest of the day has no room."""

    @property
    def sent(self) -> list[int]:
        return [node for route in self.routes.values() for node in route]

    def renumbered(self, nodes: Ints) -> "Choice":
        """From the numbers of `problem.subset(nodes)` back to those of `problem`."""

        def back(route: Iterable[int]) -> Route:
            return tuple(nodes[list(route)].tolist())

        return replace(
            self,
            routes={van: back(route) for van, route in self.routes.items()},
            alternatives=[replace(other, nodes=back(other.nodes)) for other in self.alternatives],
            given_up=frozenset(back(self.given_up)),
        )


class Policy(Protocol):
    def __call__(self, problem: Problem, options: Options, clock: Clock) -> Choice:
        """Decide. No parcel in `problem` is provably undeliverable, and there may be none at all."""
