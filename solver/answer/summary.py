"""What an answer says of itself: its summary, what was set aside, and whether the clock ended it."""

from datetime import datetime

from solver.answer import wording
from solver.base.timeline import minutes_between
from solver.policies import PLANNERS
from solver.schema import Decision, DecisionRequest, InboundParcel, Notice, Time, Vehicle
from solver.schema.release import release_times

_CUT_SHORT = (
    "The time limit ended the search early, so this answer may be worse than usual and may not repeat. "
    "Raise options.time_limit_ms, or lower options.effort."
)


def with_summary(request: DecisionRequest, decision: Decision) -> Decision:
    going = [wording.send(decision.routes)] if decision.routes else []
    if decision.next_decision_at is None:
        rest = (
            "Nothing more can be delivered today."
            if decision.held or request.inbound
            else "No parcel is left to plan."
        )
    else:
        waiting, at = _waiting(request, decision), _clock(request.now, decision.next_decision_at)
        rest = f"{waiting}; ask again at {at}." if waiting else f"Ask again at {at}."
    decision.summary, decision.set_aside = " ".join([*going, rest]), request.set_aside
    if decision.solver.status == "time_limit":
        decision.warnings.append(Notice(code="cut_short", message=_CUT_SHORT))
    return decision


def _waiting(request: DecisionRequest, decision: Decision) -> str:
    def back_in(van: Vehicle) -> float:
        return 0 if van.available_at is None else minutes_between(request.now, van.available_at)

    leaving = {route.vehicle for route in decision.routes}
    fleet = [van for van in request.fleet if not (van.one_way and (van.away or van.on_duty))]
    out = [van for van in fleet if van.away or back_in(van) > 0]
    staying = {van.id for van in fleet} - leaving - {van.id for van in out}
    if needs := _awaited(request, decision, staying):
        trucks = wording.awaited({each.id: each.shipment for its in needs.values() for each in its})
        return f"{wording.vans(sorted(needs))} should wait for {trucks}"
    if decision.plan:
        return wording.next_trip(decision.plan[0], _clock(request.now, decision.plan[0].depart_at))
    if out and not (staying or leaving):
        van = min(out, key=back_in)
        back_at = request.now if van.available_at is None else van.available_at
        return wording.wait_for_van(van.id, _clock(request.now, back_at), back_in(van) < 0)
    return "" if leaving else "Send nothing for now"


def _awaited(
    request: DecisionRequest, decision: Decision, staying: set[str]
) -> dict[str, list[InboundParcel]]:
    """By van, the inbound parcels of its next trip. If the policy makes no plan, the one due next."""
    inbound = {each.id: each for each in request.inbound}
    trips = {trip.vehicle: trip for trip in reversed(decision.plan or ()) if trip.vehicle in staying}
    needs = {
        van: [inbound[each.id] for each in trip.stops if each.id in inbound] for van, trip in trips.items()
    }
    if staying and decision.solver.policy not in PLANNERS and _may_load_now(request):
        needs = dict.fromkeys(staying, _due_next(request)) | needs
    return {van: parcels for van, parcels in needs.items() if parcels}


def _may_load_now(request: DecisionRequest) -> bool:
    since = (minutes_between(time, request.now) for time in request.departures or ())
    return request.departures is None or any(0 <= minutes <= request.options.margin for minutes in since)


def _due_next(request: DecisionRequest) -> list[InboundParcel]:
    """One parcel, or none if none is due before the deadline."""
    due = sorted(
        (min(time for _, time in release_times(each.release)), each.id, each) for each in request.inbound
    )
    return [parcel for time, _, parcel in due[:1] if minutes_between(time, request.deadline) > 0]


def _clock(now: Time, time: Time) -> str:
    """To the minute, or for numbers to a tenth of one."""
    if isinstance(now, datetime) and isinstance(time, datetime):
        time = time.astimezone(now.tzinfo)
        return f"{time:%H:%M}" + f" on {time.date()}" * (time.date() != now.date())
    return f"minute {time:z.1f}".removesuffix(".0")
