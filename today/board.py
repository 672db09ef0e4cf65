"""All that a dispatcher's screen shows, so that the screen itself has nothing to work out."""

import math
from typing import Literal

from pydantic import Field

from simulator.days.day import Day
from simulator.replay import Decide
from solver import Decision
from solver.schema import Notice, Vehicle
from solver.schema.base import Answer
from today.advice import Advice, advice_on
from today.changes import changes_since
from today.events import Terms, minutes
from today.itinerary import Itinerary, PlannedItinerary, Visit
from today.logbook import TodayRequest
from today.parcels import ParcelStatus, parcel_statuses
from today.state import DayState
from today.trucks import InboundTruck, due_of, trucks_in
from today.wording import BROKEN_LIMITS, CUT_SHORT, named, van_name

_BROKEN_LIMIT = "lock_breaks_limit"
# The vans, the trucks and the broken limits show these themselves.
_SHOWN_ELSEWHERE = ("overdue", "vehicle_overdue", "past_deadline", _BROKEN_LIMIT)


class VanStatus(Answer):
    """Where a van is."""

    id: str
    state: Literal["here", "loading", "out", "overdue", "not_yet", "off_duty", "broken_down"]
    time: float
    """When it came, leaves, is due back, starts or stopped work."""
    in_service: bool
    vehicle: Vehicle | None = None
    """As it was last set."""


class SentTrip(Answer):
    """A trip that has left, or is being loaded."""

    route: Itinerary
    """With the load and the times as it left."""
    parcels: list[str]
    """In driving order, with any that no road leads to and then any that it has taken over. Those that were
    cancelled or stranded on the way are not among them."""
    ahead: list[Visit] = Field(default_factory=list)
    """The stops that are not known to be done, with the times that are expected now."""
    ends_at: float
    """When the van came back, or should."""
    is_over: bool


class Board(Answer):
    """The day as it stands, and what to do now."""

    now: float
    advice: Advice
    send: list[Itinerary]
    """The trips that should start loading now."""
    plan: list[PlannedItinerary]
    """Those that are expected later."""
    ask_at: float | None
    """Ask again then, if nothing is reported before. `null` once time alone can change nothing."""
    expected_cost: float | None = None
    expected_deliveries: float = 0
    """These two are of the parcels that have not left. Two boards of one `now` price an override."""
    broken_limits: list[str] = Field(default_factory=list)
    """By the locked trips."""
    changes: list[str] = Field(default_factory=list)
    """What the service has changed by itself since `previous_plan`, in up to eight lines."""
    terms: Terms = Field(default_factory=Terms)
    """As they stand now."""
    vans: list[VanStatus]
    trucks: list[InboundTruck]
    trips: list[SentTrip]
    """In the order of departure."""
    parcels: list[ParcelStatus]
    """Every one that was ever listed."""
    notes: list[str]
    day: Day
    """What has really happened so far, as `/simulate` and `/learn` take it. A cancelled order has its
    `cancelled_at`."""


def board_of(request: TodayRequest, decide: Decide) -> Board:
    state = DayState(request, decide, request.previous_routes)
    fields = {name: getattr(request, name) for name in ("policy", "options", "calibration", "previous_plan")}
    question = state.request(**fields)
    decision = decide(question) if question else None
    send = [Itinerary.model_validate(route) for route in (decision.routes if decision else ())]
    plan = [PlannedItinerary.model_validate(route) for route in (decision and decision.plan) or ()]
    warnings, day = decision.warnings if decision else [], state.so_far
    return Board(
        now=state.now,
        advice=advice_on(state, decision),
        send=send,
        plan=plan,
        ask_at=_ask_at(request, state, decision),
        expected_cost=decision.expected_cost if decision else None,
        expected_deliveries=decision.expected_deliveries if decision else 0,
        broken_limits=[
            _broken_limit(each, [*send, *plan]) for each in warnings if each.code == _BROKEN_LIMIT
        ],
        changes=changes_since(request.previous_plan or (), decision, state) if decision else [],
        terms=Terms(
            costs=day.costs,
            loading_time=day.loading_time,
            service=state.usual_service(),
            slot_minutes=day.slot_minutes,
        ),
        vans=[_van_status(state, van) for van in state.depot.fleet],
        trucks=trucks_in(state),
        trips=[
            SentTrip(route=route, parcels=trip.stops(route), ahead=ahead, ends_at=ends, is_over=is_over)
            for trip, route, ahead, ends, is_over in state.every_sent_route()
        ],
        parcels=list(parcel_statuses(state, decision, [*send, *plan])),
        notes=[*state.notes(), *(_note(each) for each in warnings if each.code not in _SHOWN_ELSEWHERE)],
        day=day.model_copy(
            update={
                "parcels": [*day.parcels, *state.cancelled_parcels()],
                "past_days": None,
                "trips": list(state.driven_trips()) or None,
            }
        ),
    )


def _note(warning: Notice) -> str:
    return CUT_SHORT if warning.code == "cut_short" else warning.message


def _broken_limit(warning: Notice, trips: list[Itinerary]) -> str:
    """A parcel that no road leads to is on no trip, and the solver's own words say so."""
    van = next((trip.vehicle for trip in trips for stop in trip.stops if stop.id in warning.ids), None)
    words = BROKEN_LIMITS.get(warning.limit or "")
    return (
        f"A locked trip of {van_name(van)} {words.format(named(warning.ids))}."
        if van and words
        else warning.message
    )


def _ask_at(request: TodayRequest, state: DayState, decision: Decision | None) -> float | None:
    """At the next decision, and whenever a van or a truck changes its state by the clock alone."""
    now, options = state.now, request.options
    moments = [minutes(decision.next_decision_at)] if decision else []
    if decision and decision.routes:
        # The next decision takes it that these routes have left. If they have not, they soon go stale.
        moments.append(now + max(options.margin, 1))
    moments += [each.trip.depart for each in state.every_sent_route()]
    moments += [van.available_at for van in state.vans.values()]
    moments += [due_of(each) for each in state.so_far.parcels if each.arrival is None]
    moments += [minutes(time) for each in request.day.parcels for time in (each.arrival, each.cancelled_at)]
    moments += [minutes(made.at) for each in request.day.parcels for made in each.forecasts]
    moments.append(minutes(state.depot.deadline) + state.depot.max_overtime)
    return min((each for each in moments if now < each < math.inf), default=None)


def _van_status(state: DayState, van: Vehicle) -> VanStatus:
    now, seen, sent_routes = state.now, state.vans[van.id], state.sent_routes[van.id]
    ends = min(minutes(van.deadline), minutes(state.depot.deadline) + state.depot.max_overtime)
    ends = min(ends, state.out_of_service.get(van.id, math.inf))
    status = VanStatus(
        id=van.id, state="here", time=seen.available_at, in_service=state.works(van.id), vehicle=van
    )
    if seen.away and sent_routes[-1].trip.is_broken_down:
        status.state, status.time = "broken_down", sent_routes[-1].trip.done_at
    elif seen.away and sent_routes[-1].trip.depart > now:
        status.state, status.time = "loading", sent_routes[-1].trip.depart
    elif seen.away:
        status.state = "out" if seen.available_at > now else "overdue"
    elif van.one_way and sent_routes:
        status.state = "off_duty"
    elif ends <= now:
        status.state, status.time = "off_duty", ends
    elif seen.available_at > now:
        status.state = "not_yet"
    return status
