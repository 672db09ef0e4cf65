"""The columns that could be a field by what they hold, where no header says so."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from itertools import groupby, pairwise, repeat
from operator import attrgetter

from simulator.sheets import times
from simulator.sheets.amounts import is_blank
from simulator.sheets.contents import TIME_FIELDS, Column
from simulator.sheets.dates import day_label
from simulator.sheets.marks import Outcome, outcome_of
from simulator.sheets.vocabulary import DAYS, STRONG, VOCABULARY, WEAK, WINDOW, subject_of, words_of
from solver.base.limits import MAX_PARCELS

Chosen = Mapping[str, Column | None]
_DATE = r".*\d\D+\d+\D+\d.*"
_AT = attrgetter("at")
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
    clocks = sorted((its for its in (known, *free) if its and (its is known or its.is_clock)), key=_AT)
    pairs = [pair for pair in pairwise(clocks) if (not known or known in pair) and _is_window(*pair)]
    return [second if first is known else first for first, second in pairs]


def _is_window(first: Column, second: Column) -> bool:
    if all(each.says(WINDOW) for each in (first, second)):
        return True
    stems, other_stems = ({word[:5] for word in words_of(each.header)} for each in (first, second))
    differ = all(
        one != other or is_blank(one) for one, other in zip(first.sampled, second.sampled, strict=True)
    )
    return bool(stems & other_stems) and first.is_round and second.is_round and differ


def _arrival(free: list[Column], _: Chosen) -> list[Column]:
    """One that is named so and cannot be read is taken too, since its faults are better than its absence."""
    timed = [each for each in free if not each.fits("date") or each.header == "arrival"]
    strong = (each for each in timed if each.likeness("arrival") >= STRONG)
    if named := [each for each in strong if each.header == "arrival" or each.matches(r"(?s).*\d\D+\d.*")]:
        return named[:1]
    clocks = (
        each for each in timed if each.is_clock and not each.says(f"{VOCABULARY['arrival'].against} {WINDOW}")
    )
    return [each for each in clocks if all(each.likeness(field) < WEAK for field in TIME_FIELDS)]


def _date(free: list[Column], chosen: Chosen) -> list[Column]:
    """The date of the order, or a day's number or name. Not if the times have dates of their own."""
    timed = (chosen.get(field) for field in TIME_FIELDS if field != "cancelled_at")
    if any(column and column.holds(times.is_date) for column in timed):
        return []
    if named := [its for its in free if its.likeness("date") > STRONG + WEAK and its.holds(times.is_date)]:
        return named[:1]
    dates = [each for each in free if each.fits("date") and not each.says(VOCABULARY["date"].against)]
    dates = [
        each for each in dates if each.says(DAYS) or (len(words_of(each.header)) == 1 and each.matches(_DATE))
    ]
    arrival = chosen.get("arrival")
    if own := date_beside(arrival, dates):
        return [own]
    counted = [each for each in free if re.fullmatch(_COUNTS_DAYS, " ".join(words_of(each.header)))]
    in_runs = [each for each in dates if each.variety <= 0.5 and not _is_mixed(each, arrival)]
    return in_runs or [each for each in counted if each.holds(day_label)][:1]


def _is_mixed(dates: Column, arrival: Column | None) -> bool:
    """Its dates are not in runs, and parcels that came together do not show them to be days."""
    if len(dates.table.rows) > MAX_PARCELS or len(list(groupby(dates.sample))) <= len(set(dates.sample)):
        return False
    by_time: dict[str, list[str]] = defaultdict(list)
    for time, date in zip(arrival.sampled if arrival else repeat(""), dates.sampled, strict=False):
        by_time[time] += [date] * bool(date)
    mixed = [len(set(each)) > 1 for each in by_time.values() if len(each) > 1]
    return 2 * sum(mixed) >= len(mixed)


def _status(free: list[Column], _: Chosen) -> list[Column]:
    def is_status(column: Column) -> bool:
        if column.likeness("status") >= STRONG:
            return any(column.outcomes)
        is_worded = column.holds(partial(outcome_of, "")) and Outcome.DELIVERED in column.outcomes
        return is_worded and not column.says(VOCABULARY["status"].against) and column.fits("status")

    return [each for each in free if not each.is_clock and is_status(each)][:1]


def _kind(free: list[Column], _: Chosen) -> list[Column]:
    return [its for its in free if ("depot",) in map(words_of, its.sample) and its.fits("kind")][:1]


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
