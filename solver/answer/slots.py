"""The slot to tell each customer."""

from datetime import datetime

from solver.answer.estimates import Estimates
from solver.base.arrays import Records
from solver.base.timeline import minutes_after, minutes_between
from solver.problem import Manifest
from solver.routing.model import Route
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import Time

# A van that is early can stand, and one that is late can do nothing. So a slot opens only this share of its
# length before the planned time, and less as far as the trip's own doubts need the room.
LEAD_SHARE = 0.25
# A stop that is only planned gets no slot until that is this likely to be kept.
LEAST_CHANCE = 0.85
# Customers are told times that are whole multiples of so many minutes, of which the slot holds at least
# twelve.
_STEPS = (15, 5, 1)


def slots_for(
    manifest: Manifest, route: Route, legs: Records, estimates: Estimates, leaves_now: bool
) -> list[list[Time] | None]:
    """By stop. A parcel that has a promise gets that back."""
    now, length = manifest.request.now, manifest.request.slot_minutes
    slots: list[list[Time] | None] = []
    for node, leg, (_, late), served in zip(
        route, legs, estimates.arrive_between, estimates.served, strict=False
    ):
        if told := manifest.parcels[node - 1].promise:
            slots.append([_like(now, told.earliest), _like(now, told.latest)])
        elif length is None or leg["leave"] > leg["due"] + TIME_TOLERANCE:
            slots.append(None)
        else:
            planned, opens, closes = (float(leg[name] - leg["service"]) for name in ("leave", "opens", "due"))
            lead = max(min(LEAD_SHARE * length, length - 2 * max(late - planned, 0)), 0)
            first = max(min(_rounded(now, planned - lead, planned, length), closes - length), opens, 0.0)
            last = min(first + length, closes)
            is_likely = leaves_now or (served <= last + TIME_TOLERANCE).mean() >= LEAST_CHANCE
            slots.append([minutes_after(now, first), minutes_after(now, last)] if is_likely else None)
    return slots


def _rounded(now: Time, minutes: float, at_most: float, length: float) -> float:
    """To the nearest time on the clock that is easy to say."""
    step = next((each for each in _STEPS if 12 * each <= length), 1)
    clock = now.minute + now.second / 60 + now.microsecond / 6e7 if isinstance(now, datetime) else now
    down = minutes - (clock + minutes) % step
    return down + step if minutes - down >= step / 2 and down + step <= at_most else down


def _like(now: Time, time: Time) -> Time:
    """With the offset of `now`, as every time of an answer is."""
    return minutes_after(now, minutes_between(now, time)) if isinstance(now, datetime) else time
