"""A dispatcher's words for times, vans and reasons."""

from collections.abc import Sequence

from solver.answer.wording import counted, van_name
from solver.schema.decision import HoldReason

__all__ = ["BROKEN_LIMITS", "CUT_SHORT", "NO_VAN", "REASONS", "clock", "counted", "named", "van_name"]

REASONS: dict[HoldReason, str] = {
    "later_trip": "No planned trip has the room or the time",
    "no_time": "No van has time left today",
    "no_vehicle": "No van is free in time",
    "too_far": "No van can get there and back before the shift ends",
    "too_big": "Too big for every van",
    "window_missed": "The window can no longer be reached",
    "no_road": "No road leads there",
    "no_skill": "No van in service meets the need",
    "not_worth_it": "The drive would cost more than a missed delivery",
}
# By a warning's `limit`. The parcels' ids go between any braces.
BROKEN_LIMITS = {
    "capacity": "is over the van's capacity",
    "needs": "has {}, whose needs the van does not meet",
    "vehicle": "has {}, which only another van may take",
    "window": "misses the window of {}",
    "deadline": "is back after the van's hours have ended",
    "max_trip": "is longer than the van's longest trip",
    "break": "leaves the driver no break in time",
    "departures": "starts after the last of the fixed departures",
    "one_way": "has a pickup or is a second trip, though the van does not return",
}
NO_VAN = "No van is in service"
CUT_SHORT = "There was not time to finish the search, so this advice may not be the best."
_MOST_IDS = 12


def clock(time: float) -> str:
    hours, minutes = divmod(round(time), 60)
    return f"{hours % 24:02}:{minutes:02}"


def named(ids: Sequence[str]) -> str:
    """The first of many parcels stand for the rest."""
    rest = len(ids) - _MOST_IDS
    return ", ".join(ids[:_MOST_IDS]) + f" and {rest} more" * (rest > 0)
