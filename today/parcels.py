"""What has become of each parcel, when it should come, and why it may not."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

from simulator.days.day import DayParcel
from solver import Decision
from solver.schema import Window
from solver.schema.base import Answer
from solver.schema.decision import HoldReason
from today.depot import end_of_hours
from today.events import minutes
from today.itinerary import Itinerary, Visit
from today.routing import Waypoint
from today.state import DayState
from today.trucks import due_of
from today.wording import NO_VAN, REASONS, clock, van_name

# A stop with less chance than this of being in time is at risk.
SAFE_CHANCE = 0.8
# The times to promise are rounded outwards to this many minutes.
PROMISE_STEP = 5

State = Literal["coming", "here", "sent", "failed", "cancelled", "stranded"]


class ParcelStatus(Answer):
    """What has become of a parcel, and what is planned for it."""

    id: str
    state: State
    """`stranded` is aboard a van that has broken down."""
    van: str | None = None
    """That took it, or is planned to."""
    depart_at: float | None = None
    expected_at: float | None = None
    """At the door, and not before its window or its promise opens."""
    promise: list[float] | None = None
    """The two times that the customer was told, or else those to tell: with `slot_minutes`, its slot."""
    is_promised: bool = False
    offer: list[float] | None = None
    """Two new times to tell, for a promise that is in danger."""
    on_time: float | None = None
    risk: str | None = None
    """Why it may be late, or not be delivered. Each parcel that is neither sent nor planned has one."""


def parcel_statuses(
    state: DayState, decision: Decision | None, planned: Sequence[Itinerary]
) -> Iterator[ParcelStatus]:
    sent = state.every_sent_route()
    as_left = {
        stop.id: stop for each in sent for stop in each.route.stops if state.trip_of.get(stop.id) is each.trip
    }
    ahead = {stop.id: stop for each in sent for stop in each.ahead}
    to_come = {stop.id: (route, stop) for route in planned for stop in route.stops}
    held = {each.id: each.reason for each in decision.held} if decision else {}
    for id, parcel in state.parcels.items():
        status = ParcelStatus(id=id, state=_state_of(state, parcel), van=state.stranded.get(id, parcel.van))
        visit = None
        if status.state == "sent" and id in state.trip_of:
            status.depart_at, visit = state.trip_of[id].depart, ahead.get(id, as_left.get(id))
        elif id in to_come:
            route, visit = to_come[id]
            status.van, status.depart_at = route.vehicle, route.depart_at
        if visit:
            _take_times(status, visit, state)
        if (told := state.promises.get(id)) and status.state != "cancelled":
            status.promise, status.is_promised = [minutes(told.earliest), minutes(told.latest)], True
        if status.state == "stranded":
            status.risk = f"Aboard {van_name(state.stranded[id])}, which has broken down"
        elif visit and (id in ahead or id in to_come):
            _weigh(status, visit, state)
        elif state.is_left(id):
            status.risk = _why_not(state, parcel, held.get(id), decision)
        yield status


def _state_of(state: DayState, parcel: DayParcel) -> State:
    if parcel.id in state.cancelled:
        return "cancelled"
    if parcel.failed or parcel.id in state.given_up:
        return "failed"
    if parcel.id in state.stranded:
        return "stranded"
    return "sent" if not state.is_left(parcel.id) else "coming" if parcel.arrival is None else "here"


def _take_times(status: ParcelStatus, visit: Visit, state: DayState) -> None:
    parcel = state.parcels[status.id]
    opens = Waypoint.of(parcel, state.promises.get(status.id)).opens
    status.expected_at, status.on_time = max(visit.arrive_at, opens), visit.on_time
    # A stop that is late has no slot, and a trip that left later than advised may have outlived its slots.
    if visit.slot and status.expected_at <= visit.slot[1]:
        status.promise = visit.slot
    else:
        closes = minutes((parcel.window or Window()).latest)
        status.promise = _times_around(visit, opens, closes, state.depot.slot_minutes or PROMISE_STEP)


def _times_around(visit: Visit, opens: float, closes: float, least: float) -> list[float]:
    """They hold its likely arrivals, and are at least so far apart. A van that is early can stand."""
    first, last = (max(time, opens) for time in visit.arrive_between or [visit.arrive_at] * 2)
    first = max(first // PROMISE_STEP * PROMISE_STEP, opens)
    rounded = max(math.ceil(last / PROMISE_STEP) * PROMISE_STEP, first + least)
    return [first, min(rounded, closes) if last <= closes else rounded]


def _weigh(status: ParcelStatus, visit: Visit, state: DayState) -> None:
    """The risk of a stop that is still to be made."""
    parcel, van, expected = state.parcels[status.id], status.van or "", minutes(status.expected_at)
    hours_end = next(end_of_hours(each, state.depot) for each in state.depot.fleet if each.id == van)
    window, told = parcel.window or Window(), status.promise if status.is_promised else None
    opens, closes = minutes(window.earliest, -math.inf), minutes(window.latest)
    slot = state.depot.slot_minutes or (told[1] - told[0] if told else 0)
    if expected > state.out_of_service.get(van, math.inf):
        status.risk = f"May still be aboard {van_name(van)}, which is out of service"
    elif (latest := max([expected, *(visit.arrive_between or ())])) < state.now:
        # The van has been there by now, so nothing can be done about it.
        return
    elif told and (opens > told[1] or (closes < told[0] and status.id in state.overtaken)):
        status.risk, status.on_time = "The promised time is outside the window", 0
        # A van that stands until a later promise says nothing of how soon it could come.
        sooner = [max(opens, state.now), closes] if state.now < closes else None
        status.offer = _times_around(visit, opens, closes, slot) if opens > told[1] else sooner
    elif status.on_time is not None and status.on_time < SAFE_CHANCE:
        status.risk = "May well be late for the window"
        # A promise that it will keep needs no new time, however late that is for the window.
        if told and not closes < latest <= told[1]:
            status.risk = "The promised time is in danger"
            offer = _times_around(visit, max(told[0], opens, state.now), math.inf, slot)
            status.offer = offer if offer != told else None
    elif status.state == "coming" and due_of(parcel) < state.now:
        status.risk = f"{parcel.shipment or 'The truck'} was due at {clock(due_of(parcel))}, and has not come"
    elif expected > hours_end + state.depot.max_overtime:
        status.risk = f"{van_name(van)} gets there after its hours have ended"


def _why_not(state: DayState, parcel: DayParcel, reason: HoldReason | None, decision: Decision | None) -> str:
    if state.is_unreadable(parcel):
        if parcel.id in state.unplaced:
            return "The address has no place yet"
        cause = state.faults.get(parcel.id)
        return "The row in the sheet could not be read" + f": {cause}" * bool(cause)
    if decision is None:
        return NO_VAN
    if decision.plan is None and (reason == "later_trip" or (parcel.forecasts and not reason)):
        return "This advice has no plan for later trips"
    if reason:
        return REASONS[reason]
    if not parcel.forecasts:
        return "Not at the depot, and with no ETA"
    return "Not at the depot, and not expected in time for any planned trip"
