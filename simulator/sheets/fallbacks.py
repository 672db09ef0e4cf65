"""The columns that could be a field by what they hold, where no header says so."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from itertools import groupby, pairwise

from simulator.sheets import times
from simulator.sheets.amounts import is_blank
from simulator.sheets.contents import TIME_FIELDS, Column
from simulator.sheets.dates import day_label
from simulator.sheets.marks import Outcome, outcome_of
from simulator.sheets.vocabulary import (
    DAYS,
    STRONG,
    VOCABULARY,
    WEAK,
    WINDOW,
    likeness,
    mentions,
    subject_of,
    words_of,
)
from solver.base.limits import MAX_PARCELS

Chosen = Mapping[str, Column | None]
_COUNTS_DAYS = (
    r"(delivery |week ?)?(day|dag|jour|dia|giorno)( (no|nr|number))?|wochentag|.*day of (the )?(month|week)"
)


def date_beside(time: Column | None, free: list[Column]) -> Column | None:
    """Such as `Arrival date` for `Arrival time`."""
    if not time or not time.is_clock or time.holds(times.is_date) or not (subject := subject_of(time.header)):
        return None
    alike = (each for each in free if subject_of(each.header) == subject)
    return next((each for each in alike if each.fits("date") and each.holds(times.is_date)), None)


def _window_end(field: str, free: list[Column], chosen: Chosen) -> list[Column]:
    """A window is two times side by side that are named alike, and either called so or both round."""
    if chosen.get("window"):
        return []
    known = chosen.get("latest" if field == "earliest" else "earliest")
    clocks = sorted(
        [*filter(None, [known]), *(each for each in free if each.is_clock)], key=lambda each: each.at
    )
    pairs = [pair for pair in pairwise(clocks) if (not known or known in pair) and _is_window(*pair)]
    return [second if first is known else first for first, second in pairs]


def _is_window(first: Column, second: Column) -> bool:
    if all(mentions(each.header, WINDOW) for each in (first, second)):
        return True
    return (
        bool({word[:5] for word in words_of(first.header)} & {word[:5] for word in words_of(second.header)})
        and first.is_round
        and second.is_round
        and all(
            one != other or is_blank(one) for one, other in zip(first.sampled, second.sampled, strict=True)
        )
    )


def _arrival(free: list[Column], _: Chosen) -> list[Column]:
    """One that is named so and cannot be read is taken too, since its faults are better than its absence."""
    named = [
        each
        for each in free
        if each.header == "arrival"
        or (likeness(each.header, "arrival") >= STRONG and each.holds(re.compile(r"\d\D+\d").search))
    ]
    return [each for each in named if not each.fits("date") or each.header == "arrival"][:1] or [
        each
        for each in free
        if each.is_clock
        and not each.fits("date")
        and not mentions(each.header, f"{VOCABULARY['arrival'].against} {WINDOW}")
        and not any(likeness(each.header, field) >= WEAK for field in TIME_FIELDS)
    ]


def _date(free: list[Column], chosen: Chosen) -> list[Column]:
    """The date of the order, or a day's number or name. Not if the times have dates of their own."""
    timed = [column for field in TIME_FIELDS if field != "cancelled_at" and (column := chosen.get(field))]
    if any(column.holds(times.is_date) for column in timed):
        return []
    if named := [
        each for each in free if likeness(each.header, "date") > STRONG + WEAK and each.holds(times.is_date)
    ]:
        return named[:1]
    dates = [
        each
        for each in free
        if each.fits("date")
        and (
            mentions(each.header, DAYS)
            or (len(words_of(each.header)) == 1 and each.matches(r".*\d\D+\d+\D+\d.*"))
        )
        and not mentions(each.header, VOCABULARY["date"].against)
    ]
    arrival = chosen.get("arrival")
    if own := date_beside(arrival, dates):
        return [own]
    counted = [each for each in free if re.fullmatch(_COUNTS_DAYS, " ".join(words_of(each.header)))]
    return [each for each in dates if each.variety <= 0.5 and not _is_mixed(each, arrival)] or [
        each for each in counted if each.holds(day_label)
    ][:1]


def _is_mixed(dates: Column, arrival: Column | None) -> bool:
    """Its dates are not in runs, and parcels that came together do not show them to be days."""
    if len(dates.rows) > MAX_PARCELS or len(list(groupby(dates.sample))) <= len(set(dates.sample)):
        return False
    by_time: dict[str, list[str]] = defaultdict(list)
    for time, date in zip(
        arrival.sampled if arrival else [""] * len(dates.sampled), dates.sampled, strict=True
    ):
        by_time[time] += [date] * bool(date)
    mixed = [len(set(each)) > 1 for each in by_time.values() if len(each) > 1]
    return 2 * sum(mixed) >= len(mixed)


def _status(free: list[Column], _: Chosen) -> list[Column]:
    def is_status(column: Column) -> bool:
        if likeness(column.header, "status") >= STRONG:
            return any(column.outcomes)
        is_worded = column.holds(partial(outcome_of, "")) and Outcome.DELIVERED in column.outcomes
        return (
            is_worded and not mentions(column.header, VOCABULARY["status"].against) and column.fits("status")
        )

    return [each for each in free if not each.is_clock and is_status(each)][:1]


def _kind(free: list[Column], _: Chosen) -> list[Column]:
    return [
        each
        for each in free
        if any(words_of(cell) == ("depot",) for cell in each.sample) and each.fits("kind")
    ][:1]


def _id(free: list[Column], _: Chosen) -> list[Column]:
    return [each for each in free if each.variety > 0.9 and each.fits("id")][:1]


FINDERS: dict[str, Callable[[list[Column], Chosen], list[Column]]] = {
    "earliest": partial(_window_end, "earliest"),
    "latest": partial(_window_end, "latest"),
    "arrival": _arrival,
    "date": _date,
    "status": _status,
    "id": _id,
    "kind": _kind,
}
