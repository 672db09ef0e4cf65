"""Clock times and dates, as minutes from the midnight before the shift starts."""

import re
from collections.abc import Sequence
from datetime import date

from simulator.csv_day.sheet import Cell, CsvError

DAY = 24 * 60
_TIME = re.compile(
    r"(?:(?P<a>\d{1,4})(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<c>\d{1,4})(?:T|,? ))?"
    r"(?P<hour>\d\d?)(?::(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?|(?= ?[AP]))"
    r" ?(?:(?P<half>[AP])\.? ?M\.?)? ?(?P<offset>Z|UTC|[+-]\d\d:?\d\d)?"
)


def read_clock_times(start: Cell, end: Cell, cells: Sequence[Cell]) -> dict[Cell, float]:
    """`cells` include the shift's `start` and `end`."""
    matches = {cell: _match(cell) for cell in cells}
    for cell, match in matches.items():
        if bool(match["offset"]) != bool(matches[start]["offset"]):
            raise cell.error("some times have a UTC offset and some do not; give all of them one, or none")
        if match["a"] and not matches[start]["a"]:
            if len({each.group("a", "b", "c") for each in matches.values() if each["a"]}) > 1:
                raise start.error("needs a date, since other times in the file fall on several dates")
            break
    readings, faults = [], []
    for day_first in (True, False):
        try:
            readings.append(_minutes(matches, start, end, day_first))
        except CsvError as fault:
            faults.append(fault)
    if not readings:
        raise faults[0]
    for cell in cells:
        if readings[0][cell] != readings[-1][cell]:
            raise cell.error(
                f"in {cell.text!r} either the day or the month could be first; write it as 2026-03-31"
            )
    return readings[0]


def _match(cell: Cell) -> re.Match[str]:
    match = _TIME.fullmatch(" ".join(cell.text.upper().split()))
    if not match or int(match["hour"]) > (12 if match["half"] else 47):
        raise cell.error(f"{cell.text[:80]!r} is not a time such as 08:00, 8:00 AM or 2026-03-31 08:00")
    return match


def _minutes(
    matches: dict[Cell, re.Match[str]], start: Cell, end: Cell, day_first: bool
) -> dict[Cell, float]:
    offset = _offset(matches[start])
    clock = {cell: _time_of_day(match) - _offset(match) + offset for cell, match in matches.items()}
    dates = {
        cell: _date(cell, match, day_first)
        for cell, match in matches.items()
        if match["a"] and matches[start]["a"]
    }
    minutes = {cell: clock[cell] + DAY * (day - dates[start]).days for cell, day in dates.items()}
    closes = minutes.get(end, clock[end] + (DAY if clock[end] <= clock[start] else 0))
    # In a shift that passes midnight, a bare time takes the day that puts it nearer to the shift.
    next_day_before = (closes - DAY + clock[start]) / 2 if closes >= DAY else 0
    return (
        {cell: time + (DAY if time < next_day_before else 0) for cell, time in clock.items()}
        | minutes
        | {end: closes}
    )


def _time_of_day(match: re.Match[str]) -> float:
    hour = int(match["hour"]) % 12 + 12 * (match["half"] == "P") if match["half"] else int(match["hour"])
    return 60 * hour + int(match["minute"] or 0) + float(match["second"] or 0) / 60


def _offset(match: re.Match[str]) -> int:
    text = match["offset"] or "Z"
    return (
        0 if text in ("Z", "UTC") else (60 * int(text[1:3]) + int(text[-2:])) * (-1 if text[0] == "-" else 1)
    )


def _date(cell: Cell, match: re.Match[str], day_first: bool) -> date:
    first, second, third = (int(part) for part in match.group("a", "b", "c"))
    try:
        if len(match["a"]) == 4:
            return date(first, second, third)
        day, month = (first, second) if day_first or match["mark"] == "." else (second, first)
        return date(third if third > 99 else 2000 + third, month, day)
    except ValueError:
        raise cell.error(f"{cell.text!r} is not a real date, or not in the order of the others") from None
