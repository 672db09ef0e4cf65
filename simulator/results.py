"""What a replay reports."""

from pydantic import Field

from simulator.day import Day
from solver.schema import Decision, Notice, Options, Route, Time
from solver.schema.base import Answer


class Step(Answer):
    """One decision of a traced run. With the day, this is enough to rebuild its request."""

    now: Time
    """When it was made."""
    available_at: list[Time]
    """When each vehicle was next at the depot, in the day's order."""
    answer: Decision


class Run(Answer):
    """One policy's day."""

    policy: str
    """The policy that decided."""
    served: int
    """Parcels delivered."""
    unserved: list[str]
    """The ids of all the others."""
    trips: list[Route]
    """In order of departure."""
    epochs: int
    """Decisions made."""
    travel_time: float
    """Minutes from each departure to its return, summed."""
    waiting_time: float
    """Minutes on duty that vehicles spent at the depot, loading aside."""
    warnings: list[Notice] = Field(default_factory=list)
    """Each kind that any decision gave, once."""
    decisions: list[Step] = Field(default_factory=list)
    """Filled if `trace` was asked for."""


class Hindsight(Answer):
    """What a dispatcher who knew every arrival could have done."""

    served: int
    """Parcels in the best plan found."""
    upper_bound: int
    """No plan delivers more parcels."""
    proven: bool
    """Whether the two are equal."""
    trips: list[Route]
    """The best plan found."""


class SimulationResult(Answer):
    """The replays of one day."""

    format_version: int = 1
    """Of this result."""
    name: str
    """The day's name."""
    parcels: int
    """How many the day has."""
    runs: list[Run]
    """One for each policy."""
    hindsight: Hindsight | None = None
    """Present if `bound` was asked for."""
    notes: list[str] = Field(default_factory=list)
    """What was ignored or assumed in reading a CSV day."""
    clock: bool = False
    """The CSV had clock times, so times here are minutes from midnight."""
    day: Day | None = None
    """Present if `trace` was asked for."""
    options: Options | None = None
    """Present if `trace` was asked for."""
