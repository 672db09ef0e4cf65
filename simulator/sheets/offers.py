"""The fields that a column could be, by the shape of its cells and by what the day lacks."""

from collections.abc import Iterable
from statistics import median_high

from simulator.sheets import amounts, times
from simulator.sheets.contents import TEXT_FIELDS, TIME_FIELDS, Column
from simulator.sheets.dates import day_label
from simulator.sheets.marks import Outcome, is_yes, outcome_of
from simulator.sheets.numerals import FORMS
from simulator.sheets.settings import SheetSettings
from simulator.sheets.vocabulary import FIGURES, fields_named_by

MOMENTS = (*TIME_FIELDS, "window", "date")
_NAMES = {"id", "van", "shipment", "source", *TEXT_FIELDS}
# As phones and order numbers are written. Times as numbers have 5, 10 or 13 digits.
_CODE = r"[+0]\d[\d ]{3,}|[\d ]{6,9}|\d{11,12}"
# Up to two hours in minutes, or round seconds.
_BRIEF = r"\d\d?([.,]\d+)?( ?\w+)?|1[01]\d|\d{2,3}0"


class Offers:
    def __init__(self, used: dict[str, Column], settings: SheetSettings, shift: tuple[float, float]) -> None:
        self._used, self.settings, self._shift = used, settings, shift
        self._left_out = {field for field, header in settings.chosen_columns.items() if not header}
        self._settled = {field.partition(".")[0] for field in (*used, *self._left_out)}
        self._settled |= {"earliest", "latest"} if "window" in used else set()
        # A measure that has no column is a refusal, and beside measures a plain size is not read.
        self._barred = {"size"} if settings.measures else set()
        self.lacks_sizes = settings.has_capacity and "size" not in self._settled | self._barred

    def of(self, column: Column) -> list[str]:
        """Empty if it is harmless, or if the user has left it out."""
        if column.is_among(self.settings.ignore) or self._left_out & set(fields_named_by(column.header)[:1]):
            return []
        if column.fits("window") and not column.matches(r"\d{3,}[-/ ]+\d{5,}|-.*"):
            return ["window"]
        if (is_dated := column.holds(times.is_date)) and column.fits("date"):
            return ["date"] * (len(set(column.sample)) > 1)
        if column.is_clock:
            return self._open(column, (*TIME_FIELDS, *["date"] * is_dated)) or list(TIME_FIELDS)
        return self.of_numbers(column) or self._of_words(column)

    def of_numbers(self, column: Column) -> list[str]:
        if not column.holds(amounts.is_amount):
            return []
        is_name = (
            column.matches(_CODE) or column.counts_rows or _NAMES & set(fields_named_by(column.header)[:1])
        )
        if is_name or column.says(FIGURES):
            return ["size"] * (self.lacks_sizes and not column.matches(r"[\d +]{6,}"))
        fields = self._open(
            column, ("size", "service", "parking", "value") if column.matches(_BRIEF) else ["size"]
        )
        are_times = median_high(map(self._is_in_shift, column.sample[:20]))
        return fields[:2] + self._open(column, TIME_FIELDS[:4] if are_times else [])

    def _of_words(self, column: Column) -> list[str]:
        """Words are harmless, unless they mark rows, or go with the times as a truck's name does."""
        tests = {
            "pickup": bool(column.sample) and all(map(is_yes, column.sample)) and "" in column.sampled,
            "status": any(its.isalpha() and outcome_of("", its) is Outcome.CANCELLED for its in column.marks),
            "date": len(column.marks) > 1 and all(its.isalpha() and day_label(its) for its in column.marks),
            "shipment": "eta" in self._used and column.goes_with(self._used["eta"]),
            "van": "departed" in self._used and 0 < column.variety < 1,
            "needs": bool(column.marks & self.settings.vans_by_need.keys()),
        }
        return [field for field, fits in tests.items() if fits and field not in self._settled]

    def _open(self, column: Column, fields: Iterable[str]) -> list[str]:
        """Those that the day lacks, or for which its header makes it a rival."""
        allowed = (each for each in fields if each not in self._barred)
        return [each for each in allowed if each not in self._settled or column.likeness(each)]

    def _is_in_shift(self, cell: str) -> bool:
        stamps = filter(None, (FORMS[form].read(cell) for form in FORMS.keys() - {"clock or hours"}))
        return any(self._shift[0] - 60 <= each.minutes <= self._shift[1] for each in stamps)
