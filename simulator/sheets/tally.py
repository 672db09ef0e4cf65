"""One line that accounts for every row of a sheet."""

from collections import Counter
from collections.abc import Iterable
from typing import cast

from simulator.days.day import DayParcel
from simulator.sheets.findings import counted, quoted
from simulator.sheets.sheet import Sheet, SheetDay

_UNEXPECTED = "with no arrival or ETA"
_STATES = ("here", "coming", "already gone", "cancelled", _UNEXPECTED, "unplaced", "unreadable")
_PLACING = ("lat", "coordinates", "x", "address", "postcode")


def tally(sheet: Sheet, day: SheetDay | None = None, now: float | None = None) -> str:
    """Of one day at the time `now`, or else of every day at the start of its shift."""
    days = [day] if day else sheet.days
    headers: dict[str, dict[str, None]] = {state: {} for state in _STATES}
    counts = Counter[str]()
    for each in days:
        for parcel in each.day.parcels:
            state, header = _state_of(parcel, each, sheet, now)
            counts[state] += 1
            headers[state] |= dict.fromkeys(filter(None, [header]))
    parts = [
        f"{counts[state]} {state}{_as_said(headers[state], sheet, state) if counts[state] else ''}"
        for state in _STATES
        if counts[state] or state not in ("cancelled", _UNEXPECTED)
    ]
    others = dict(sheet.other_rows)
    if elsewhere := sum(len(each.day.parcels) for each in sheet.days) - counts.total():
        others["on other days"] = elsewhere
    rest = ", ".join(f"{number} {kind}" for kind, number in others.items())
    when = "" if now is not None else " at the start of the shift"
    return (
        f"{counted(counts.total(), 'parcel')}{f' on {len(days)} days' * (len(days) > 1)}{when}: "
        f"{', '.join(parts)}.{f' Other rows: {rest}.' * bool(rest)}"
    )


def _state_of(parcel: DayParcel, day: SheetDay, sheet: Sheet, now: float | None) -> tuple[str, str | None]:
    """And the header that says so."""
    columns, time = sheet.columns, cast(float, day.day.start) if now is None else now
    if now is not None and parcel.departed is None and parcel.id in day.delivered:
        return "already gone", columns["status"]
    if parcel.id in day.unreadable:
        return "unreadable", day.unreadable[parcel.id]
    if parcel.id in day.unplaced:
        return "unplaced", next(filter(None, map(columns.get, _PLACING)), None)
    for field in ("departed", "delivered"):
        # A van that leaves as the shift starts had its parcels here until then.
        if (then := getattr(parcel, field)) is not None and (then < time or then == now):
            return "already gone", columns.get(field)
    if parcel.cancelled_at is not None and cast(float, parcel.cancelled_at) <= time:
        return "cancelled", columns["cancelled_at"]
    # A sheet with no arrivals is replayed as if each truck kept its ETA. On a running day it has yet to come.
    if "arrival" not in columns and (now is None or not parcel.forecasts):
        is_here = not parcel.forecasts or (parcel.arrival is not None and cast(float, parcel.arrival) <= time)
        return "here" if is_here else "coming", columns.get("eta") if parcel.forecasts else None
    if "arrival" in columns and parcel.arrival is not None and cast(float, parcel.arrival) <= time:
        return "here", columns["arrival"]
    if parcel.forecasts:
        return "coming", columns["eta"]
    return _UNEXPECTED if parcel.arrival is None else "coming", columns["arrival"]


def _as_said(headers: Iterable[str], sheet: Sheet, state: str) -> str:
    guessed = {sheet.columns[field] for field in sheet.guessed}
    said = " and ".join(quoted(header) + ", a guess" * (header in guessed) for header in list(headers)[:3])
    return f" (by {said})" if said else " (no column says otherwise)" * (state == "here")
