"""A driver's break: at the depot, after a stop, or where that is allowed, in the middle of a leg."""

from typing import NamedTuple

from solver.base.jit import shared
from solver.routing.trip.span import TIME_TOLERANCE

# In place of the leg that holds the break: the trip has none, or it is taken at the depot before the trip.
NO_BREAK, AT_DEPOT = -1, -2
# A trip that is to hold the break is put off no nearer than this to when waiting would amount to the break.
_STILL_DUE_MINUTES = 0.01


class DriverBreak(NamedTuple):
    """One that is still to be taken. The kernel holds a record with the same fields."""

    earliest: float
    latest: float
    """It starts between these two."""
    duration: float
    over_at: float
    """When it is over if the van stays at the depot."""
    on_road: bool = False
    """Whether it may be taken in the middle of a leg."""


@shared
def over_at(break_: DriverBreak, here_since: float) -> float:
    """Time at the depot counts as the break."""
    return max(here_since, break_.earliest) + break_.duration


@shared
def is_over(over: float, time: float) -> bool:
    return time >= over - TIME_TOLERANCE


@shared
def start_after(over: float, ready: float) -> float:
    """For a van that takes its break at the depot first."""
    return ready if is_over(over, ready) else over


@shared
def last_start_before(over: float) -> float:
    """For a van that is to leave with its break still due."""
    return over - _STILL_DUE_MINUTES


@shared
def last_begin(break_: DriverBreak) -> float:
    """A van whose break is still due must be at a place for it by then."""
    return break_.latest + TIME_TOLERANCE


@shared
def first_begin(break_: DriverBreak, driving: float) -> float:
    """The soonest that the break can begin, as if it came before all the driving of its leg.

    On the road, the van drives on until the break may begin.
    """
    return break_.earliest - driving * break_.on_road
