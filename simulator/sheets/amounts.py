"""Numbers, sizes, durations and coordinates as people write them."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable

from simulator.sheets.findings import AmbiguousError, Findings, UnreadableError, quoted, set_with
from simulator.sheets.vocabulary import mentions, words_of

Reader = Callable[[str], float]

_BLANKS = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "?", "n/a", "n.a.", "null", "none", "nan", "nil"}
_NO_VALUE = _BLANKS | {"na", "nat", "nvt", "n.v.t.", "k.a.", "unknown", "tbd", "any"}
_NO_VALUE |= {"never", "missing", "not arrived", "no show", "cancelled", "canceled"}
# What a spreadsheet shows for a formula that fails, in any language, and for a column that is too narrow.
_ERROR = re.compile(r"#(N/[ADB]|NV|[¡¿]?[^\W\d_][\w/ ]{1,14}[!?]|#{2,})|Err:\d{3}", re.IGNORECASE)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_AS_ASCII = _FULL_WIDTH | {ord("\N{MINUS SIGN}"): ord("-"), ord("\N{RIGHT SINGLE QUOTATION MARK}"): ord("'")}
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<group>[.,' ])\d{3}((?P=group)\d{3})*((?!(?P=group))[.,]\d+)?", re.ASCII
)
_WITH_UNIT = re.compile(
    r"(?P<before>[€$£¥]|eur|usd|gbp|chf)? ?(?P<number>[+-]?[\d.,' ]*\d(?:e[+-]?\d+)?[.,]?)-? ?"
    r"(?P<unit>[^\W\d_]+[3³]?|[€$£¥])?\.?"
)
_DEGREES = re.compile(
    r"(?P<before>[NSEW])? ?(?P<sign>[+-])?(?P<degrees>\d{1,3}(?:[.,]\d+)?) ?[°º]? ?"
    r"(?:(?<=[°º ])(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['\N{PRIME}] ?"
    r"(?:(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|''|\N{DOUBLE PRIME}))?)? ?(?P<after>[NSEW])?"
)
_DURATION = re.compile(
    r"(?:pt)?(?:(?P<h>[\d.,]+) ?(?:h|hrs?|hours?|u|uur|std)\.? ?)?"
    r"(?:(?P<m>[\d.,]+) ?(?:m|mn|mins?|minut\w+|'|(?<=\d)$)\.? ?)?"
    r"(?:(?P<s>[\d.,]+) ?(?:s|secs?|sek|se[ck]\w+|\")\.?)?"
)
_ON_A_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_IN_KG = {"kg kgs kilo": 1, "g gr grams": 1e-3, "t tonnes": 1e3, "lb lbs": 0.45359237}
_IN_LITRES = {"l ltr litre litres liter liters": 1, "ml": 1e-3, "m3 m³ cbm": 1e3}
_UNITS = [{unit: kind[units] for units in kind for unit in units.split()} for kind in (_IN_KG, _IN_LITRES)]


def is_blank(text: str, is_label: bool = False) -> bool:
    """A label may be a word that elsewhere means no value: a truck can be called NA."""
    return text.casefold() in (_BLANKS if is_label else _NO_VALUE)


def is_error(text: str) -> bool:
    return bool(_ERROR.fullmatch(text))


def tidy(text: str) -> str:
    return " ".join((text if text.isascii() else text.translate(_AS_ASCII)).split())


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text := tidy(text)) or _GROUPED.fullmatch(text))


def is_amount(text: str) -> bool:
    return is_number(_split(text)[0])


def is_duration(text: str) -> bool:
    return is_number(text) or bool(_ON_A_CLOCK.fullmatch(text) or _DURATION.fullmatch(tidy(text).casefold()))


class Numbers:
    """With a decimal point or a decimal comma. For `1,234`, the file's other numbers decide."""

    def __init__(self, amounts: Iterable[str], degrees: Iterable[str], decimal: str | None) -> None:
        self._marks = {"point": {"."}, "comma": {","}}.get(decimal or "", set())
        self._is_told = bool(decimal)
        if not decimal:
            texts = [text for text, _ in map(_split, set(amounts)) if not _GROUPED.fullmatch(text)]
            texts += map(tidy, set(degrees))
            self._marks = {
                mark for mark in ".," if any(mark in text and _PLAIN.fullmatch(text) for text in texts)
            }

    def plain(self, cell: str) -> float:
        text = tidy(cell)
        plain, grouped = _PLAIN.fullmatch(text), _GROUPED.fullmatch(text)
        if not plain and not grouped:
            raise UnreadableError(f"{quoted(cell)} is not a number")
        if plain and grouped and (self._marks or {"."}) != {grouped["group"]}:
            if not self._is_told:
                either = f"{text.replace(grouped['group'], '')} or a fraction"
                raise AmbiguousError(
                    f"{quoted(cell)} could be {either}; say which mark is decimal "
                    + set_with("decimal", "point or comma")
                )
            plain = None
        return float(
            (text.replace(grouped["group"], "") if grouped and not plain else text).replace(",", ".")
        )

    def amounts(self, header: str, cells: Collection[str], wanted: str, findings: Findings) -> Reader:
        """Reads a column whose cells may name a unit, in the unit `wanted`, or else in its own usual one."""
        units = Counter(unit for _, unit in map(_split, cells) if unit)
        stated = (word for word in words_of(header) if any(word in kind for kind in _UNITS))
        usual = next(stated, None) or next((unit for unit, _ in units.most_common(1)), "")
        scale: dict[str, float] = next((dict(kind) for kind in _UNITS if usual in kind), {usual: 1.0})
        target = wanted.casefold() if wanted.casefold() in scale else usual
        if any(scale.get(unit, scale[target]) != scale[target] for unit in (usual, *units)):
            findings.note(f"The column {quoted(header)} was converted to {target}.")

        def read(cell: str) -> float:
            number, unit = _split(cell)
            if not is_number(number):
                raise UnreadableError(f"{quoted(cell)} is not a number")
            if unit and unit not in scale:
                raise UnreadableError(f"{quoted(cell)} is not in {usual}, as the rest of the column is")
            return self.plain(number) * scale[unit or usual] / scale[target]

        return read

    def durations(self, header: str, cells: Collection[str], findings: Findings) -> Reader:
        """Reads a column in minutes."""
        unit = 60.0 if mentions(header, "h hr hrs hour*") else 1.0
        unit = 1 / 60 if mentions(header, "s sec secs second* sek*") else unit
        pairs = [match for cell in cells if (match := _ON_A_CLOCK.fullmatch(cell)) and not match[3]]
        # Nobody stays an hour at a door.
        hours_first = not any(int(match[1]) for match in pairs) and not mentions(header, "ss")
        if pairs:
            reading = "hours and minutes" if hours_first else "minutes and seconds"
            findings.note(f"In the column {quoted(header)}, {quoted(pairs[0][0])} was read as {reading}.")
        figures = [float(cell.replace(",", ".")) for cell in cells if _PLAIN.fullmatch(cell)]
        if unit == 1 and 0 < max(figures, default=0) < 0.03:
            unit = 24 * 60
            findings.note(
                f"The column {quoted(header)} was read as fractions of a day, as spreadsheets keep durations."
            )
        elif unit == 1 and figures and min(figures) >= 45:
            findings.note(
                f"The column {quoted(header)} was read as minutes. If it is in seconds, add (s) to its "
                "header."
            )

        def read(cell: str) -> float:
            if is_number(cell):
                return self.plain(cell) * unit
            if clock := _ON_A_CLOCK.fullmatch(cell):
                minutes = 60 * int(clock[1]) + int(clock[2]) + float(clock[3] or 0) / 60
                return minutes if clock[3] or hours_first else minutes / 60
            if not (parts := _DURATION.fullmatch(tidy(cell).casefold())) or not any(parts.groups()):
                raise UnreadableError(f"{quoted(cell)} is not a duration such as 3, 3 min or 00:03:00")
            hours, minutes, seconds = (self.plain(part or "0") for part in parts.groups())
            return 60 * hours + minutes + seconds / 60

        return read


def degrees(cell: str) -> float:
    if _PLAIN.fullmatch(text := tidy(cell)):
        return float(text.replace(",", "."))
    if not (match := _DEGREES.fullmatch(text.upper())):
        raise UnreadableError(f"{quoted(cell)} is not a coordinate in degrees")
    whole, minutes, seconds = (
        float((match[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    is_negative = match["sign"] == "-" or (match["before"] or match["after"]) in ("S", "W")
    return (whole + minutes / 60 + seconds / 3600) * (-1 if is_negative else 1)


def point(cell: str, lon_first: bool = False) -> tuple[float, float]:
    """A latitude and a longitude, from one cell. Well-known text, `POINT(lon lat)`, has its own order."""
    text = tidy(cell)
    is_known_text = text.upper().startswith("POINT")
    text = text[5 if is_known_text else 0 :].strip("()[] ")
    for separator in (r" ?[;/|] ?", ", ", r"(?<=[NS]),? ?(?=\d)", " ", ","):
        if len(parts := re.split(separator, text)) == 2 and (separator != "," or "." in text):
            first, second = map(degrees, parts)
            return (second, first) if is_known_text or lon_first else (first, second)
    raise UnreadableError(f"{quoted(cell)} is not a latitude and a longitude, such as 52.0985, 5.0785")


def _split(cell: str) -> tuple[str, str]:
    """The number, and the unit or currency if there is one."""
    match = _WITH_UNIT.fullmatch(tidy(cell[:100]).casefold())
    return (match["number"], match["unit"] or match["before"] or "") if match else (cell, "")
