"""What a policy is given, and what it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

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


class Policy(Protocol):
    def __call__(self, problem: Problem, options: Options, clock: Clock) -> Choice:
        """Decide. No parcel in `problem` is provably undeliverable, and there may be none at all."""
