"""Times that are written as plain numbers, and which of their forms a file uses."""

import re
from collections.abc import Callable, Collection, Iterable
from datetime import date, datetime
from functools import partial
from statistics import median
from typing import NamedTuple

from simulator.sheets.amounts import is_number, tidy
from simulator.sheets.findings import AmbiguousError, Findings, quoted, set_with

DAY = 24 * 60
_SERIAL_ZERO, _UNIX_ZERO = date(1899, 12, 30).toordinal(), date(1970, 1, 1).toordinal()
_SERIALS = (30_000, 80_000)
# From four in the morning in seconds, to midnight as 240000.
_WITH_SECONDS = (14_400, 240_000)


class Stamp(NamedTuple):
    minutes: float
    """After midnight, unless the file has plain minutes throughout."""
    day: int | None = None
    """The date's ordinal."""
    offset: int | None = None
    """Minutes east of UTC."""
    may_be_pm: bool = False
    """Its hour is 1 to 12, with no AM or PM."""
    is_elapsed: bool = False
    """Its minutes count from the start of the shift."""


class Form(NamedTuple):
    read: Callable[[str], Stamp | None]
    """None for a number that cannot have this form."""
    meaning: str


def on_the_clock(minutes: float) -> str:
    return f"{int(minutes) // 60 % 24:02}:{int(minutes) % 60:02}"


def _figure(cell: str) -> float:
    """For a number in which no mark separates thousands; NaN for any other."""
    try:
        return float(tidy(cell).replace(",", "."))
    except ValueError:
        return float("nan")


def _decimals(cell: str) -> str:
    return re.split("[.,]", cell + ".")[1]


def _short_clock(cell: str) -> Stamp | None:
    """830, 0830 or 8.30."""
    match = re.fullmatch(r"(\d\d?)([0-5]\d)|(\d\d?)(?:[.,]([0-5]\d?))?", cell, re.ASCII)
    if not match or (hour := int(match[1] or match[3])) > 24:
        return None
    return Stamp(60 * hour + int(match[2] or (match[4] or "").ljust(2, "0")), may_be_pm=1 <= hour <= 12)


def _after_midnight(seconds_each: int, cell: str) -> Stamp | None:
    seconds = seconds_each * _figure(cell)
    return Stamp(round(seconds) / 60) if 0 <= seconds < 7 * 60 * DAY else None


def _elapsed(cell: str) -> Stamp | None:
    return (stamp := _after_midnight(60, cell)) and stamp._replace(is_elapsed=True)


def _serial(cell: str) -> Stamp | None:
    figure = _figure(cell)
    if not (0 <= figure < 2 or _SERIALS[0] < figure < _SERIALS[1]):
        return None
    minutes, day = (figure * DAY, None) if figure < 2 else (figure % 1 * DAY, _SERIAL_ZERO + int(figure))
    # A time that is within the rounding of its last digit of a whole minute is that minute.
    is_whole = abs(minutes - round(minutes)) <= DAY * 0.51 * 10.0 ** -len(_decimals(cell))
    return Stamp(round(minutes) if is_whole else round(60 * minutes) / 60, day)


def _unix(per_second: int, cell: str) -> Stamp | None:
    seconds = _figure(cell) / per_second
    days, minutes = divmod(seconds / 60, DAY)
    return Stamp(minutes, _UNIX_ZERO + int(days), 0) if 1e9 < seconds < 4e9 else None


def _long_clock(cell: str) -> Stamp | None:
    match = re.fullmatch(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d)", cell.zfill(6), re.ASCII)
    return Stamp(60 * int(match[1]) + int(match[2]) + int(match[3]) / 60) if match else None


def _digits(cell: str) -> Stamp | None:
    if not re.fullmatch(r"20\d{10}(\d\d)?", cell) or not (stamp := _long_clock(cell[8:].ljust(6, "0"))):
        return None
    try:
        return stamp._replace(day=datetime.strptime(cell[:8], "%Y%m%d").toordinal())
    except ValueError:
        return None


def _ask(cell: str) -> Stamp:
    raise AmbiguousError(
        f"{quoted(cell)} could be a time on the clock or decimal hours; say which "
        + set_with("times", "clock or hours")
    )


_NOT_MINUTES = f"and not as minutes {set_with('times', 'minutes')}"
FORMS = {
    "clock": Form(_short_clock, f"a time on the clock, {_NOT_MINUTES}"),
    "hours": Form(partial(_after_midnight, 3600), f"hours after midnight {set_with('times', 'clock')}"),
    "serial": Form(_serial, "a spreadsheet keeps times, where the fraction is a part of a day"),
    "unix": Form(partial(_unix, 1), "seconds since 1970, in UTC"),
    "unix ms": Form(partial(_unix, 1000), "milliseconds since 1970, in UTC"),
    "digits": Form(_digits, "a date and time without their marks"),
    "long clock": Form(_long_clock, f"hours, minutes and seconds, {_NOT_MINUTES}"),
    "seconds": Form(partial(_after_midnight, 1), f"seconds after midnight, {_NOT_MINUTES}"),
    "minutes": Form(partial(_after_midnight, 60), "minutes after midnight"),
    "elapsed": Form(_elapsed, "minutes since the shift began"),
    "clock or hours": Form(_ask, "a time of day"),
}


def form_of(
    plain: list[str], shift: Collection[str], on_map: bool, is_mostly_clock: bool, findings: Findings
) -> str | None:
    """What the plain numbers among the times stand for; None if they are strays among clock times."""
    figures, ends = list(map(_figure, plain)), [_figure(cell) for cell in shift if is_number(cell)]
    length = max(ends) - min(ends) if len(ends) > 1 else None
    # No van does a day's work in the minutes that such a shift would have.
    is_brief = length is None or length < (24 if on_map else 2 * (min(ends) > _SERIALS[0]))

    def most(holds: Iterable[object]) -> bool:
        return sum(map(bool, holds)) >= 0.9 * len(plain) > 0

    def fits(form: str) -> bool:
        return most(map(FORMS[form].read, plain))

    may_be_serial = is_brief and any(each % 1 for each in figures)
    if unmistakable := next(filter(fits, ["serial"] * may_be_serial + ["unix", "unix ms", "digits"]), None):
        return unmistakable
    if is_mostly_clock or not plain:
        return None
    # As minutes, these would lie days apart.
    is_spread = length is None or max(figures) - min(figures) > 2 * DAY
    if on_map and is_spread and _WITH_SECONDS[0] <= median(figures) <= _WITH_SECONDS[1]:
        # Round seconds often fit the clock too, but then all lie before six in the morning.
        return "long clock" if fits("long clock") and max(figures) >= 60_000 else "seconds"
    if is_brief and most(0 <= each <= 24 for each in figures):
        if not all(map(_short_clock, plain)):
            return "hours"
        fractions = set(map(_decimals, plain)) - {"", "0"}
        is_clock = all(len(each) == 2 for each in fractions) or len(fractions) > 12
        return "clock" if is_clock else "clock or hours"
    if fits("clock") and most(map(str.isdigit, plain)):
        is_padded = any(len(cell) == 4 and cell[0] == "0" for cell in plain)
        is_shift = on_map and all(end >= 100 and end % 100 in (0, 15, 30, 45) for end in ends)
        # Minutes would pass 60 in their last two digits four times in ten.
        is_telling = len({each % 100 for each in figures}) >= 12 or not ends or any(end % 15 for end in ends)
        if is_padded or (is_shift and is_telling):
            return "clock"
        if is_shift:
            findings.note(
                f"A number such as {quoted(plain[0])} was read as minutes, and not as a time on the clock "
                f"{set_with('times', 'clock')}."
            )
    return "minutes"
