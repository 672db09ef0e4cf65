"""Times and dates as people write them. What one cell leaves open, the file's other cells decide."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime
from statistics import median
from typing import NamedTuple

from simulator.days.sheets.amounts import Numbers, is_number, tidy
from simulator.days.sheets.findings import AmbiguousError, Findings, UnreadableError, quoted
from simulator.days.sheets.settings import SheetSettings
from simulator.days.sheets.vocabulary import words_of

DAY = 24 * 60
_MONTHS = (
    "jan ene gen", "feb fev", "mar maa mrt mrz mae", "apr avr abr", "may mei mai mag", "jun juin giu",
    "jul juil lug", "aug aou ago", "sep set", "oct okt ott", "nov", "dec dez dic",
)  # fmt: skip
# Hours east of UTC.
_ZONES = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "WEST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2,
    "EET": 2, "EEST": 3, "EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7,
    "PST": -8,
}  # fmt: skip
_WORD = r"[^\W\d_]{2,10}\.?"
_DATE = (
    rf"(?:{_WORD},? )??(?:(?P<a>\d{{1,4}})(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<c>\d{{1,4}})"
    rf"|(?P<day>\d\d?)(?:ST|ND|RD|TH|\.)?[-/ ]?(?P<month>{_WORD})[-/, ]*(?P<year>\d{{4}}|\d\d)"
    rf"|(?P<month2>{_WORD}) (?P<day2>\d\d?)(?:ST|ND|RD|TH)?,? (?P<year2>\d{{4}})|(?P<compact>20\d{{6}}))"
)
_CLOCK = (
    r"(?P<hour>\d\d?)(?:(?:[:.]| ?[HU] ?)(?P<minute>[0-5]\d)"
    r"(?:[:.](?P<second>[0-5]\d(?:[.,]\d+)?))?|(?= ?[APHU]))"
    r" ?(?:(?P<half>[AP])\.? ?(?:M\.?)?|UHR|UUR|HRS?|H|U)? ?"
    rf"(?P<offset>{'|'.join(_ZONES)}|(?:\+\d\d|-0\d|-10)(?::?[0-5]\d)?)?"
)
_STAMP, _DATE_ALONE = re.compile(rf"(?:{_DATE}(?:T|,? (?:AT )?))?{_CLOCK}"), re.compile(_DATE)
# Other spellings of a stamp, and how `_STAMP` has them: 20260304T0830, 0830 hrs, and the time first.
_RESPELLINGS = (
    (re.compile(r"^([-\d]{8,10}[T ])(\d\d)(\d\d)(\d\d)(?!\d)"), r"\1\2:\3:\4"),
    (re.compile(r"^([-\d]{8,10}[T ])(\d\d)(\d\d)(?!\d)"), r"\1\2:\3"),
    (re.compile(r"^(\d\d?)(\d\d) ?(?=[HU]|[AP]M)"), r"\1:\2"),
    (re.compile(rf"^(\d\d?:[:\d]+(?: ?[AP]M)?),? ({_DATE})$"), r"\2 \1"),
)
_BETWEEN = re.compile(r" ?(?:[-\N{EN DASH}\N{EM DASH}/]|\.\.| (?:to|tot|bis|until|à|a) ) ?", re.IGNORECASE)
_SERIAL_ZERO, _UNIX_ZERO = date(1899, 12, 30).toordinal(), date(1970, 1, 1).toordinal()
_SERIALS, _UNIX_SECONDS = (30_000, 80_000), (1e9, 4e9)
_UNIX_UNITS = {"unix": 1, "unix ms": 1000}
# From four in the morning in seconds, to midnight as 240000.
_WITH_SECONDS = (14_400, 240_000)
_HOW_READ = {
    "clock": "as a time on the clock; if such numbers are minutes, say so with --times minutes",
    "hours": "as hours after midnight; if such numbers are times on the clock, say so with --times clock",
    "days": "as a part of a day, as spreadsheets keep times",
    "serial": "as a spreadsheet's date and time",
    "unix": "as seconds since 1970, in UTC",
    "unix ms": "as milliseconds since 1970, in UTC",
    "digits": "as a date and time without their marks",
    "long clock": "as hours, minutes and seconds; if such numbers are minutes, say so with --times minutes",
    "seconds": "as seconds after midnight; if such numbers are minutes, say so with --times minutes",
}


class Stamp(NamedTuple):
    minutes: float
    """After midnight, unless the file has plain minutes throughout."""
    day: int | None = None
    """The date's ordinal."""
    offset: int | None = None
    """Minutes east of UTC."""
    may_be_pm: bool = False
    """Its hour is 1 to 12, with no AM or PM."""


def is_time(text: str) -> bool:
    return bool(_as_stamp(text))


def is_date(text: str) -> bool:
    return bool(_as_date(text))


def split_range(text: str) -> tuple[str, str]:
    """The two ends of a window or a shift. One may be empty, as in `before 12:00`."""
    text = tidy(text[:200])
    if match := re.fullmatch(r"(?:(before|by|until|<=?)|after|from|>=?) ?(\d[^-]*)", text, re.IGNORECASE):
        return ("", match[2]) if match[1] else (match[2], "")
    for match in _BETWEEN.finditer(text):
        first, last = text[: match.start()], text[match.end() :]
        if first + last and all(
            not end or is_time(end) or (end[0].isdigit() and is_number(end)) for end in (first, last)
        ):
            # In 9-12, and in 9-11am, a bare number is an hour.
            if all(re.fullmatch(r"[01]?\d|2[0-4]", end) or is_time(end) for end in (first, last)):
                first, last = (f"{end}:00" if end.isdigit() else end for end in (first, last))
            return first, last
    raise UnreadableError(f"{quoted(text)} is not two times such as 08:00-12:00")


class Times:
    """Reads one file's times. `clock` is false if they are plain minutes."""

    def __init__(
        self,
        cells: Collection[str],
        shift: Collection[str],
        dates: Collection[str],
        on_map: bool,
        numbers: Numbers,
        settings: SheetSettings,
        findings: Findings,
    ) -> None:
        """`cells` are the distinct times, with those of the `shift`.

        `dates` are the distinct dates that stand alone.
        """
        self._numbers, self._findings = numbers, findings
        self._matches = {cell: match for cell in cells if (match := _as_stamp(cell))}
        plain = sorted(cell for cell in cells if cell not in self._matches and is_number(cell))
        is_mostly_clock = len(self._matches) - len(shift) >= len(plain) and not any(map(is_number, shift))
        self._form = settings.times or self._form_of(plain, shift, on_map, is_mostly_clock)
        self.clock = self._form != "minutes" or (bool(shift) and not any(map(is_number, shift)))
        if plain and not settings.times and self._form in _HOW_READ:
            findings.note(f"A number such as {quoted(plain[0])} was read {_HOW_READ[self._form]}.")
        elif plain and self._form == "minutes" and self.clock:
            findings.note(f"A number such as {quoted(plain[0])} was read as minutes after midnight.")
        dated = [
            each for each in (*self._matches.values(), *map(_as_date, dates)) if each and _has_date(each)
        ]
        self._day_first = settings.dates == "dmy" if settings.dates else self._is_day_first(dated)

    def stamp(self, cell: str) -> Stamp:
        if match := self._matches.get(cell):
            if not self.clock:
                raise UnreadableError(
                    "clock times and plain numbers of minutes are mixed; use the form of the shift's start"
                )
            return self._from_clock(cell, match)
        if is_number(cell):
            return self._from_number(cell)
        raise UnreadableError(f"{quoted(cell)} is not a time such as 08:00, 8:00 AM or 2026-03-31 08:00")

    def day(self, cell: str) -> int:
        if match := _as_date(cell):
            return _ordinal(match, self._day_first)
        if is_number(cell) and _SERIALS[0] < (serial := _figure(cell)) < _SERIALS[1]:
            return _SERIAL_ZERO + int(serial)
        raise UnreadableError(f"{quoted(cell)} is not a date such as 2026-03-31")

    def _from_clock(self, cell: str, match: re.Match[str]) -> Stamp:
        hour, half, zone = int(match["hour"]), match["half"], match["offset"]
        if hour > (12 if half else 47):
            raise UnreadableError(f"{quoted(cell)} is not a time such as 08:00, 8:00 AM or 2026-03-31 08:00")
        minutes = 60 * (hour % 12 + 12 * (half == "P") if half else hour) + int(match["minute"] or 0)
        offset = 60 * _ZONES[zone] if zone in _ZONES else None
        if zone and zone not in _ZONES:
            digits = zone[1:].replace(":", "").ljust(4, "0")
            offset = (60 * int(digits[:2]) + int(digits[2:])) * (-1 if zone[0] == "-" else 1)
        day = _ordinal(match, self._day_first) if _has_date(match) else None
        return Stamp(
            minutes + float((match["second"] or "0").replace(",", ".")) / 60,
            day,
            offset,
            not half and 1 <= hour <= 12,
        )

    def _from_number(self, cell: str) -> Stamp:
        if self._form == "minutes":
            return Stamp(self._numbers.plain(cell))
        figure = _figure(cell)
        if self._form == "ask":
            raise AmbiguousError(
                f"{quoted(cell)} could be a time on the clock or decimal hours; say which with --times "
                "clock or hours"
            )
        if self._form == "clock" and (shown := _on_the_clock(cell)) is not None:
            return Stamp(shown, may_be_pm=60 <= shown < 13 * 60)
        if self._form == "hours" and 0 <= figure < 48:
            return Stamp(round(3600 * figure) / 60)
        if self._form == "seconds" and 0 <= figure < 2 * 60 * DAY:
            return Stamp(figure / 60)
        if self._form == "long clock" and (stamp := _from_digits(cell.zfill(6), "%H%M%S")):
            return stamp._replace(day=None)
        if self._form == "digits" and (stamp := _from_digits(cell.ljust(14, "0"), "%Y%m%d%H%M%S")):
            return stamp
        if self._form in _UNIX_UNITS and _is_unix(seconds := figure / _UNIX_UNITS[self._form]):
            return Stamp(seconds / 60 % DAY, _UNIX_ZERO + int(seconds / 60 // DAY), 0)
        if self._form in ("days", "serial") and (0 <= figure < 2 or _SERIALS[0] < figure < _SERIALS[1]):
            # A time that is within the rounding of its last digit of a whole minute is that minute.
            minutes, digits = figure % (2 if figure < 2 else 1) * DAY, len(re.split("[.,]", cell + ".")[1])
            is_whole = abs(minutes - round(minutes)) <= DAY * 0.51 * 10.0**-digits
            return Stamp(
                round(minutes) if is_whole else round(60 * minutes) / 60,
                None if figure < 2 else _SERIAL_ZERO + int(figure),
            )
        raise UnreadableError(
            f"{quoted(cell)} is not a time like the others; clock times and plain numbers cannot be mixed"
        )

    def _form_of(self, plain: list[str], shift: Collection[str], on_map: bool, is_mostly_clock: bool) -> str:
        """What the plain numbers among the times stand for."""
        figures, ends = (
            [_figure(cell) for cell in plain],
            [_figure(cell) for cell in shift if is_number(cell)],
        )
        # No van does a day's work in the minutes that such a shift would have.
        is_brief = len(ends) < 2 or max(ends) - min(ends) < (24 if on_map else 2 * (min(ends) > _SERIALS[0]))

        def most(holds: list[bool]) -> bool:
            return sum(holds) >= 0.9 * len(holds) > 0

        if (
            most([_SERIALS[0] < each < _SERIALS[1] or 0 <= each < 2 for each in figures])
            and is_brief
            and any(each % 1 for each in figures)
        ):
            return "serial" if max(figures) > 2 else "days"
        for form, unit in _UNIX_UNITS.items():
            if most([_is_unix(each / unit) for each in figures]):
                return form
        if most([bool(re.fullmatch(r"20\d{10}(\d\d)?", cell)) for cell in plain]):
            return "digits"
        if is_mostly_clock or not plain:
            return "none"
        # As minutes, these would make a shift of many days.
        is_long = len(ends) < 2 or max(ends) - min(ends) > 2 * DAY
        if on_map and is_long and _WITH_SECONDS[0] <= median(figures) <= _WITH_SECONDS[1]:
            fits = most([bool(_from_digits(cell.zfill(6), "%H%M%S")) for cell in plain])
            return "long clock" if fits else "seconds"
        fits_clock = most([_on_the_clock(cell) is not None for cell in plain])
        if most([0 <= each <= 24 for each in figures]) and is_brief:
            fractions = {re.split("[.,]", cell + ".")[1] for cell in plain} - {"", "0"}
            if not all(_on_the_clock(cell) is not None for cell in plain):
                return "hours"
            return "clock" if all(len(each) == 2 for each in fractions) or len(fractions) > 12 else "ask"
        if fits_clock and most([cell.isdigit() for cell in plain]):
            is_padded = any(len(cell) == 4 and cell[0] == "0" for cell in plain)
            is_shift = on_map and all(end >= 100 and end % 100 in (0, 15, 30, 45) for end in ends)
            # Minutes would pass 60 in their last two digits four times in ten.
            if is_padded or (
                is_shift
                and (len({each % 100 for each in figures}) >= 12 or not ends or any(end % 15 for end in ends))
            ):
                return "clock"
            if is_shift:
                self._findings.note(
                    f"A number such as {quoted(plain[0])} was read as minutes; if it is a time on the "
                    "clock, say so with --times clock."
                )
        return "minutes"

    def _is_day_first(self, dated: list[re.Match[str]]) -> bool | None:
        """The order that makes more of the dates real, and then the one that keeps them closer together."""
        distinct = {
            match.group("a", "b", "c", "day", "month", "day2", "month2", "compact"): match for match in dated
        }
        readings: dict[bool, list[int]] = {True: [], False: []}
        for day_first, days in readings.items():
            for match in distinct.values():
                with suppress(UnreadableError):
                    days.append(_ordinal(match, day_first))
        if len(readings[True]) != len(readings[False]) or readings[True] == readings[False]:
            return len(readings[True]) >= len(readings[False])
        span = {day_first: max(days) - min(days) for day_first, days in readings.items()}
        if span[True] and span[False] < 4 * span[True] < 16 * span[False]:
            return None
        day_first = span[True] <= span[False]
        self._findings.note(
            f"Dates were read with the {'day' if day_first else 'month'} first; if that is wrong, say "
            f"so with --dates {'mdy' if day_first else 'dmy'}."
        )
        return day_first


def _as_stamp(cell: str) -> re.Match[str] | None:
    if len(cell) >= 60 or is_number(cell):
        return None
    text = tidy(cell).upper().lstrip("'").replace("\N{FULLWIDTH COLON}", ":")
    if match := _STAMP.fullmatch(text):
        return match
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    return _STAMP.fullmatch(text)


def _as_date(cell: str) -> re.Match[str] | None:
    match = _DATE_ALONE.fullmatch(tidy(cell[:60]).upper()) or _as_stamp(cell)
    return match if match and _has_date(match) else None


def _is_unix(seconds: float) -> bool:
    return _UNIX_SECONDS[0] < seconds < _UNIX_SECONDS[1]


def _from_digits(digits: str, form: str) -> Stamp | None:
    try:
        moment = datetime.strptime(digits, form)
    except ValueError:
        return None
    if moment.strftime(form) != digits:
        return None
    return Stamp(60 * moment.hour + moment.minute + moment.second / 60, moment.toordinal())


def _figure(cell: str) -> float:
    """For a number in which no mark separates thousands; NaN for any other."""
    try:
        return float(tidy(cell).replace(",", "."))
    except ValueError:
        return float("nan")


def _on_the_clock(cell: str) -> int | None:
    """The minutes that 830, 0830 or 8.30 stand for."""
    match = re.fullmatch(r"(\d\d?)([0-5]\d)|(\d\d?)(?:[.,]([0-5]\d?))?", cell, re.ASCII)
    if not match:
        return None
    hour, minute = int(match[1] or match[3]), int(match[2] or (match[4] or "").ljust(2, "0"))
    return 60 * hour + minute if hour <= 24 else None


def _has_date(match: re.Match[str]) -> bool:
    return bool(match["a"] or match["day"] or match["day2"] or match["compact"])


def _ordinal(match: re.Match[str], day_first: bool | None) -> int:
    if compact := match["compact"]:
        year, month, day = int(compact[:4]), int(compact[4:6]), int(compact[6:])
    elif not match["a"]:
        name = "".join(words_of(match["month"] or match["month2"]))
        month = next(
            (number for number, starts in enumerate(_MONTHS, 1) if name.startswith(tuple(starts.split()))), 0
        )
        year, day = int(match["year"] or match["year2"]), int(match["day"] or match["day2"])
    elif len(match["a"]) == 4:
        year, month, day = map(int, match.group("a", "b", "c"))
    else:
        day, month, year = map(int, match.group("a", "b", "c"))
        if day_first is None and day != month and match["mark"] != ".":
            raise AmbiguousError(
                f"in {quoted(match[0])} either the day or the month could be first; say which with "
                "--dates dmy or mdy"
            )
        if not day_first and match["mark"] != ".":
            day, month = month, day
    try:
        return date(year if year > 99 else 2000 + year, month, day).toordinal()
    except ValueError:
        raise UnreadableError(
            f"{quoted(match[0])} is not a real date, or not in the order of the others"
        ) from None
