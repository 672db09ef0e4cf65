"""Times as people write them. What one cell leaves open, the file's other cells decide."""

import re
from collections.abc import Collection
from functools import lru_cache

from simulator.sheets import dates
from simulator.sheets.amounts import Numbers, is_number, tidy
from simulator.sheets.dates import Dates, Written
from simulator.sheets.findings import Findings, UnreadableError, quoted
from simulator.sheets.numerals import FORMS, Stamp, form_of
from simulator.sheets.settings import SheetSettings
from simulator.sheets.vocabulary import without_accents

# Hours east of UTC.
_ZONES = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "WEST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2,
    "EET": 2, "EEST": 3, "EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7,
    "PST": -8,
}  # fmt: skip
_CLOCK = (
    r"(?P<hour>\d\d?)(?:(?:[:.]| ?[HU] ?)(?P<minute>[0-5]\d)"
    r"(?:[:.](?P<second>[0-5]\d(?:[.,]\d+)?))?|(?= ?[APHU]))"
    r" ?(?:(?P<half>[AP])\.? ?(?:M\.?)?|UHR|UUR|HRS?|H|U)? ?"
    rf"(?:(?P<zone>{'|'.join(_ZONES)})|(?P<east>\+\d\d|-0\d|-10)(?::?(?P<east_minutes>[0-5]\d))?)?"
)
_STAMP, _DATE = re.compile(rf"(?:{dates.PATTERN}(?:T|,? (?:AT )?))?{_CLOCK}"), re.compile(dates.PATTERN)
# Other spellings of a stamp, and how `_STAMP` has them: 20260304T0830, 8:5:0, 0830 hrs, and the time first.
_RESPELLINGS = (
    (re.compile(r"^([-\d]{8,10}[T ])(\d\d)(\d\d)(\d\d)(?!\d)"), r"\1\2:\3:\4"),
    (re.compile(r"^([-/.\d]{8,10}[T ])(\d\d)(\d\d)(?!\d)"), r"\1\2:\3"),
    (re.compile(r"(?<=:)(?=\d:\d|0$)|(?:(?<=:\d:)|(?<=:\d\d:))(?=\d\b)"), "0"),
    (re.compile(r"^(\d\d?)(\d\d) ?(?=[HU]|[AP]M)"), r"\1:\2"),
    (re.compile(rf"^(\d\d?:[:\d]+(?: ?[AP]M)?),? ({dates.PATTERN})$"), r"\2 \1"),
)
_MIXED = "clock times and plain numbers of minutes are mixed; use the form of the shift's start"
_BETWEEN = re.compile(r" ?(?:[-\N{EN DASH}\N{EM DASH}/]|\.\.| (?:to|tot|bis|until|à|a) ) ?", re.IGNORECASE)


def is_time(text: str) -> bool:
    return bool(_as_stamp(text))


def is_date(text: str) -> bool:
    return bool(_as_date(text))


def is_bare_date(text: str) -> bool:
    """With no time, or with midnight."""
    return is_date(text) and (not is_time(text) or " 00:00" in text.replace("T", " "))


def split_range(text: str) -> tuple[str, str]:
    """The two ends of a window or a shift. One may be empty, as in `before 12:00`."""
    text = tidy(text[:200])
    if match := re.fullmatch(r"(?:(before|by|until|<=?)|after|from|>=?) ?(\d[^-]*)", text, re.IGNORECASE):
        return ("", match[2]) if match[1] else (match[2], "")
    for match in _BETWEEN.finditer(text):
        first, last = text[: match.start()], text[match.end() :]
        are_ends = all(
            not end or is_time(end) or (end[0].isdigit() and is_number(end)) for end in (first, last)
        )
        if first + last and are_ends:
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
        days: Collection[str],
        on_map: bool,
        numbers: Numbers,
        settings: SheetSettings,
        findings: Findings,
    ) -> None:
        """`cells` are the distinct times, with those of the `shift`, and `days` the dates on their own."""
        self._numbers = numbers
        self._matches = {cell: match for cell in cells if (match := _as_stamp(cell))}
        plain = sorted(cell for cell in cells if cell not in self._matches and is_number(cell))
        is_shift_clock = not any(map(is_number, shift))
        is_mostly_clock = is_shift_clock and len(self._matches) - len(shift) >= len(plain)
        self._form = settings.times or form_of(plain, shift, on_map, is_mostly_clock, findings)
        self.are_minutes_guessed = self._form == "minutes" and not settings.times
        self.clock = self._form != "minutes" or (bool(shift) and is_shift_clock)
        if plain and self.clock and not settings.times and self._form in FORMS:
            findings.note(f"A number such as {quoted(plain[0])} was read as {FORMS[self._form].meaning}.")
        stamped = {each for each in map(Written.of, self._matches.values()) if each}
        alone = {each for each in map(_as_date, days) if each}
        self._dates = Dates(stamped | alone, settings.dates, findings)
        # A scrap of a date, among whole ones, is damage and no form of its own.
        self._has_years, self._has_labels = any(each.year for each in alone), not alone
        # Among dates with times, exports leave midnight out.
        bare = (cell for cell in cells if stamped and cell not in self._matches and not is_number(cell))
        self._midnights = {cell: each for cell in bare if (each := _as_date(cell)) and each.year}
        if self._midnights:
            findings.note(f"A date with no time, such as {quoted(min(self._midnights))}, was read as 00:00.")

    def stamp(self, cell: str) -> Stamp:
        if match := self._matches.get(cell):
            if not self.clock:
                raise UnreadableError(_MIXED)
            return self._from_clock(cell, match)
        if is_number(cell):
            if self._form == "minutes":
                return Stamp(self._numbers.plain(cell))
            if self._form in FORMS and (stamp := FORMS[self._form].read(cell)):
                return stamp
            raise UnreadableError(
                f"{quoted(cell)} is not a time like the others; clock times and plain numbers cannot be mixed"
            )
        if written := self._midnights.get(cell):
            return Stamp(0, self._dates.ordinal(written, cell))
        raise _no_time(cell)

    def day(self, cell: str) -> int | str:
        """A date's ordinal, or a label."""
        if (written := _as_date(cell)) and (written.year or not self._has_years):
            return self._dates.ordinal(written, cell)
        if (stamp := FORMS["serial"].read(cell)) and stamp.day:
            return stamp.day
        if self._has_labels and (label := dates.day_label(cell)):
            return label
        raise UnreadableError(f"{quoted(cell)} is not a date such as 2026-03-31")

    def _from_clock(self, cell: str, match: re.Match[str]) -> Stamp:
        hour, half, written = int(match["hour"]), match["half"], Written.of(match)
        if hour > (12 if half else 47):
            raise _no_time(cell)
        minutes = 60 * (hour % 12 + 12 * (half == "P") if half else hour) + int(match["minute"] or 0)
        offset = 60 * _ZONES[match["zone"]] if match["zone"] else None
        if east := match["east"]:
            offset = 60 * int(east) + int(east[0] + (match["east_minutes"] or "0"))
        return Stamp(
            minutes + float((match["second"] or "0").replace(",", ".")) / 60,
            self._dates.ordinal(written, cell) if written else None,
            offset,
            not half and 1 <= hour <= 12,
        )


def _no_time(cell: str) -> UnreadableError:
    return UnreadableError(f"{quoted(cell)} is not a time such as 08:00, 8:00 AM or 2026-03-31 08:00")


def _capitals(cell: str) -> str:
    return without_accents(tidy(cell[:60])).upper().lstrip("'")


@lru_cache(maxsize=1024)
def _as_stamp(cell: str) -> re.Match[str] | None:
    if len(cell) >= 60 or is_number(cell):
        return None
    if match := _STAMP.fullmatch(text := _capitals(cell)):
        return match
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    return _STAMP.fullmatch(text)


def _as_date(cell: str) -> Written | None:
    match = _DATE.fullmatch(_capitals(cell)) or _as_stamp(cell)
    return Written.of(match) if match else None
