"""A decision in one sentence, and what the other choice would cost."""

from simulator.days.money import with_currency
from solver import Decision
from solver.answer.wording import awaited, counted, next_trip, send, vans, wait_for_van
from solver.schema import PlannedRoute
from solver.schema.base import Answer
from today.events import minutes
from today.state import DayState
from today.trucks import due_of
from today.wording import NO_VAN, clock

# Differences below these are not worth a dispatcher's thought.
_LEVEL_PARCELS, _LEVEL_COST = 0.5, 1.0


class Advice(Answer):
    """What to do now, in words."""

    sentence: str
    detail: str = ""
    """What comes next. Like `otherwise`, it may be empty."""
    otherwise: str = ""
    """What the other choice would lose, if that is worth a thought."""


def advice_on(state: DayState, decision: Decision | None) -> Advice:
    if decision is None:
        return Advice(sentence=f"{NO_VAN}, so nothing can be sent.")
    if decision.routes:
        sentence, detail = send(decision.routes), _and_then(decision.plan or [])
    else:
        sentence, detail = _wait(state, decision)
    currency = state.so_far.costs.currency if state.so_far.costs else None
    return Advice(sentence=sentence, detail=detail, otherwise=_otherwise(decision, currency))


def _and_then(plan: list[PlannedRoute]) -> str:
    return f"{next_trip(plan[0], clock(minutes(plan[0].depart_at)))}." if plan else ""


def _wait(state: DayState, decision: Decision) -> tuple[str, str]:
    now, until = state.now, minutes(decision.next_decision_at)
    out = {id: van.available_at for id, van in state.vans.items() if van.away and state.works(id)}
    if not decision.plan:
        left = [each for each in state.parcels.values() if state.is_left(each.id)]
        detail = f"Still out: {vans(out)}." if out else ""
        if not left and state.stranded:
            return f"Decide what becomes of {counted(len(state.stranded), 'stranded parcel')}.", detail
        if not left:
            return "Every parcel has been sent." if state.parcels else "There are no parcels yet.", detail
        unheard = [
            each
            for each in left
            if each.arrival is None and not each.forecasts and not state.is_unreadable(each)
        ]
        if unheard and now < minutes(state.so_far.deadline):
            return f"Wait for {counted(len(unheard), 'parcel')} with no ETA.", detail
        if decision.next_decision_at is None:
            return "Nothing more can be delivered today.", detail
        return f"Send nothing for now, and look again at {clock(until)}.", detail
    trip, then = decision.plan[0], _and_then(decision.plan)
    coming = [each for stop in trip.stops if (each := state.parcels[stop.id]).arrival is None]
    due = max(map(due_of, coming), default=now)
    if trip.vehicle in out and (not coming or out[trip.vehicle] >= due):
        back = out[trip.vehicle]
        # With another van at hand, it is not for want of this one that nothing leaves.
        if any(not its.away and its.available_at <= now for id, its in state.vans.items() if state.works(id)):
            return "Send nothing for now.", then
        return f"{wait_for_van(trip.vehicle, clock(back), back < now)}.", then
    if not coming:
        return f"Wait until {clock(minutes(trip.depart_at) - state.so_far.loading_time)}.", then
    trucks = awaited({each.id: each.shipment for each in coming})
    are_several = len({each.shipment or each.id for each in coming}) > 1
    if due > until:
        return f"Wait for {trucks}, due {'by' if are_several else 'at'} {clock(due)}.", then
    eta = f"The ETA {'is' if due >= now else 'was'} {clock(due)}."
    return f"Wait for {trucks}, until {clock(until)} at the latest.", f"{eta} {then}"


def _otherwise(decision: Decision, currency: str | None) -> str:
    other = next((each for each in decision.alternatives if each.action != decision.action), None)
    if other is None or other.expected_deliveries is None:
        return ""
    choice = f"Sending {counted(len(other.parcels), 'parcel')} now" if other.parcels else "Waiting instead"
    dearer = (other.expected_cost or 0) - (decision.expected_cost or 0)
    fewer = decision.expected_deliveries - other.expected_deliveries
    losses = [f"cost about {with_currency(f'{dearer:,.0f}', currency)} more"] * (dearer >= _LEVEL_COST)
    losses += [f"deliver about {counted(max(round(fewer), 1), 'parcel')} fewer"] * (fewer >= _LEVEL_PARCELS)
    # Advice stands until another is clearly better, so the other choice may have a small gain.
    is_one_sided = dearer > -_LEVEL_COST and fewer > -_LEVEL_PARCELS
    return f"{choice} would {' and '.join(losses)}." if losses and is_one_sided else ""
