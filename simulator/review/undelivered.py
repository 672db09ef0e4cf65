"""Why parcels were not delivered: some of them, or every one."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

import solver
from simulator.days.day import Day, DayParcel
from simulator.replay import RequestBuilder
from simulator.results import Run
from simulator.sheets import SheetDay
from simulator.sheets.findings import counted
from solver import RoadTable

NONE_DELIVERED = "Why none is delivered"
_REASONS = {
    "too_far": "too far to drive there and back within the shift",
    "too_big": "too big for every van",
    "window_missed": "with a window that no van can reach within the shift",
    "no_road": "with no road",
    "no_skill": "with a need that no van meets",
}
_HELD = _REASONS | {
    "no_vehicle": "with no van free in time",
    "later_trip": "kept for a trip that was never made",
    "no_time": "with no time left",
    "not_worth_it": "costing more to deliver than to miss",
}
# No policy could have delivered these. Each is said of one parcel, and of several.
_NOT_HELD = {
    "cancelled": ("was cancelled", "were cancelled"),
    "never_came": ("never came to the depot",) * 2,
    "failed": ("failed at the door",) * 2,
}


def never_there(runs: Sequence[Run]) -> str:
    """What was cancelled or never came, so that a count of deliveries is not held against the policy."""
    causes = _causes(runs)
    told = " and ".join(_not_held(causes, ("cancelled", "never_came")))
    return told and f"Of those not delivered, {told}."


def why_not_delivered(runs: Sequence[Run], name: str) -> str:
    """What the policy left, apart from what it could not help. Empty if the runs give no cause."""
    if not (causes := _causes(runs)):
        return ""
    held = {_HELD[cause]: number for cause, number in causes.most_common() if cause in _HELD}
    reasons = "; ".join(f"{number:,} {reason}" for reason, number in held.items())
    left = f"{counted(sum(held.values()), 'parcel')} at the depot: {reasons}" if held else "none at the depot"
    others = ", ".join(_not_held(causes, _NOT_HELD))
    return f"“{name}” left {left}." + (others and f" Apart from that, {others}.")


def _causes(runs: Sequence[Run]) -> Counter[str]:
    return Counter(cause for run in runs for cause in run.unserved_because.values())


def _not_held(causes: Counter[str], names: Iterable[str]) -> list[str]:
    return [f"{causes[name]:,} {_NOT_HELD[name][causes[name] > 1]}" for name in names if causes[name]]


def why_none_delivered(
    day: Day, sheet: SheetDay | None, roads: RoadTable | None, policies: Collection[str]
) -> str:
    """`policies` names those that delivered nothing, unless all did."""
    at_hand = [each.model_copy(update={"arrival": day.start, "cancelled_at": None}) for each in day.parcels]
    builder = RequestBuilder(day.model_copy(update={"parcels": at_hand}))
    request = builder.request(builder.minutes(day.start), {each.id for each in day.parcels}, {})
    # With every parcel at hand from the start, the solver's reasons are those that no policy can escape.
    held = {each.id: _REASONS.get(each.reason) for each in solver.fallback_decision(request, roads).held}

    def cause(parcel: DayParcel) -> str:
        if sheet and parcel.id in sheet.unplaced:
            return "unplaced"
        if sheet and parcel.id in sheet.unreadable:
            return "unreadable"
        if parcel.cancelled_at is not None:
            return "cancelled"
        if parcel.arrival is None:
            return "with no arrival at the depot"
        if reason := held.get(parcel.id):
            return reason
        if parcel.failed:
            return "recorded as failed at the door"
        arrival = builder.minutes(parcel.arrival)
        if arrival >= builder.minutes(day.deadline):
            return "reaching the depot after the shift"
        if arrival >= builder.minutes_or(parcel.window.latest if parcel.window else None, math.inf):
            return "reaching the depot after the window has closed"
        late = ["reaching the depot too late to be sent"] * (arrival > builder.minutes(day.start))
        return " or ".join([*late, *[_HELD["not_worth_it"]] * bool(day.costs)]) or _HELD["later_trip"]

    causes = "; ".join(
        f"{counted(number, 'parcel')} {cause}"
        for cause, number in Counter(map(cause, day.parcels)).most_common()
    )
    return f"{NONE_DELIVERED}{' by ' * bool(policies)}{' or '.join(policies)}: {causes}."
