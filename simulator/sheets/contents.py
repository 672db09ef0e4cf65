"""What a column holds, and which fields that could be."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

from simulator.sheets import amounts, times, vocabulary
from simulator.sheets.addresses import ADDRESS_FIELDS
from simulator.sheets.findings import UnreadableError
from simulator.sheets.marks import Outcome, marks_depot, marks_pickup, outcome_of
from simulator.sheets.table import Table
from simulator.sheets.vocabulary import EXACT, STRONG, VOCABULARY, WEAK, likeness, mentions, other_words

TIME_FIELDS = ("arrival", "eta", "earliest", "latest", "departed", "delivered", "cancelled_at")
DURATION_FIELDS = ("service", "parking", "eta_sd")
TEXT_FIELDS = ("recipient", *ADDRESS_FIELDS, "phone", "notes")
_SAMPLED_ROWS, _MOST_MARKS = 300, 50
_LEAST_PHONE_DIGITS = 5
# 0830, 8.30, a part of a day, or a count of days or seconds.
TIME_AS_NUMBER = r"\d\d?[.,]?[0-5]\d|0[.,]\d+|\d{5,}([.,]\d+)?"
_DATE_OR_POINT = r"\d{4}-\d\d-\d\d|\d+/\d+/\d{4}|-?\d+\.\d{3,}[,; ].*"
_SAID_OF_VANS = (
    "van car truck motorcycle motorbike scooter electric bike bicycle cargo moped small large good fair poor "
    "bad excellent average"
)
_NAMING = (
    "id no nr num number *nummer numero code name ref n de del di by on out delivery assigned actual used "
    "real person agent"
)


@dataclass(frozen=True, eq=False)
class Column:
    at: int
    header: str
    table: Table

    def says(self, words: str) -> bool:
        return mentions(self.header, words)

    def likeness(self, field: str) -> float:
        return likeness(self.header, field)

    @cached_property
    def sampled(self) -> list[str]:
        """The cells of some rows, the same ones for every column."""
        step = len(self.table.rows) // _SAMPLED_ROWS + 1
        return [row.cell(self.at)[:100] for row in self.table.rows[::step]]

    @cached_property
    def sample(self) -> list[str]:
        """Those that hold a value. In a column that is nearly empty, they are sought in every row."""
        cells = self.sampled if any(self.sampled) else sorted(self.table.cells_in(self.at))[:_SAMPLED_ROWS]
        return [cell[:100] for cell in cells if not amounts.is_blank(cell) and not amounts.is_error(cell)]

    @cached_property
    def marks(self) -> set[str]:
        """All its values, if they are few. A sample would miss the one row that differs."""
        is_varied = len(set(self.sample)) > _MOST_MARKS
        return set(self.sample) if is_varied else self.table.cells_in(self.at)

    @cached_property
    def outcomes(self) -> set[Outcome | None]:
        return {outcome_of(self.header, cell) for cell in self.marks}

    @cached_property
    def variety(self) -> float:
        return len(set(self.sample)) / max(len(self.sample), 1)

    @cached_property
    def is_clock(self) -> bool:
        return self.holds(times.is_time)

    @cached_property
    def is_round(self) -> bool:
        """As the ends of windows are, and times that were measured are not."""
        return self.matches(r"(.*[ T])?\d\d?[:.hu](00?|15|30|45)(?!\d).*")

    @cached_property
    def is_degrees(self) -> bool:
        """With enough digits to tell streets apart."""
        return self.holds(lambda cell: abs(amounts.degrees(cell)) <= 180 and re.search(r"[.,]\d{3}|°", cell))

    @cached_property
    def counts_rows(self) -> bool:
        """Its first numbers go up by one, as under `Stop`. The depot's row may stand before them."""
        cells = (row.cell(self.at)[:20] for row in self.table.rows[:5])
        steps = [after - before for before, after in pairwise(map(int, filter(str.isdecimal, cells)))]
        return [1, 1, 1] in (steps[:3], steps[1:])

    def is_among(self, headers: list[str]) -> bool:
        return self.header.casefold() in map(str.casefold, headers)

    def goes_with(self, other: "Column") -> bool:
        """The other's cells decide its own, as an ETA does a truck's name, and not only as all differ."""
        pairs = set(zip(other.sampled, self.sampled, strict=True))
        is_decided = len(pairs) == len(dict(pairs)) < len(self.sampled)
        return is_decided and len(set(self.sampled)) > 1 and all(bool(own) == bool(its) for its, own in pairs)

    def holds(self, test: Callable[[str], object]) -> bool:
        """Whether at least half of the sample passes. To raise is to fail."""

        def passes(cell: str) -> bool:
            try:
                return (result := test(cell)) is not False and result is not None
            except UnreadableError:
                return False

        return 2 * sum(map(passes, self.sample)) >= len(self.sample) > 0

    def matches(self, pattern: str) -> bool:
        return self.holds(re.compile(pattern).fullmatch)

    def fits(self, field: str, among_clocks: bool = False) -> bool:
        """`among_clocks` says that other columns have times such as 08:00."""
        if not self.sample and field not in ("status", "kind", "pickup"):
            # One that has only errors is taken in order to name them.
            has_errors = any(map(amounts.is_error, self.sampled))
            return self.likeness(field) >= ((WEAK if field == "arrival" else STRONG) if has_errors else EXACT)
        if field in TIME_FIELDS:
            is_named = self.header == field and any(map(times.is_time, self.sample))
            return is_named or self.is_clock or self._is_time_as_number(field, among_clocks)
        if field in DURATION_FIELDS:
            return self.holds(amounts.is_duration)
        match field:
            case "lat" | "lon":
                return self.is_degrees or (self.holds(amounts.degrees) and self.says("lat* lon* lng"))
            case "x" | "y" | "size":
                return self.holds(amounts.is_amount)
            case "value":
                # The value of a tax, of the goods or of anything else but the parcel is no priority.
                is_its_own = not other_words(self.header, f"{VOCABULARY[field].weak} {vocabulary.PARCELS}")
                return self.holds(amounts.is_amount) and (is_its_own or self.says("priority"))
            case "coordinates":
                return self.holds(amounts.point)
            case "window":
                return self.holds(times.split_range) and not (self.is_clock and self.holds(times.is_date))
            case "date":
                return self.matches(r"4\d{4}") or self.holds(times.is_bare_date)
            case "status":
                return not self.outcomes <= {None, Outcome.DELIVERED}
            case "kind":
                marks = partial(marks_depot, self.header)
                return 2 * sum(map(marks, self.sampled)) <= len(self.sampled) and any(map(marks, self.marks))
            case "pickup":
                return self._marks_pickups
            case "phone":
                return self.holds(lambda cell: sum(map(str.isdecimal, cell)) >= _LEAST_PHONE_DIGITS)
            case "id":
                is_amount = self.matches(r"\d+[.,]\d*[1-9]") and self.likeness(field) < STRONG + WEAK
                return self.variety > 0.02 and self._is_label and not is_amount
            case "recipient":
                return self.header == field or not self.matches(r"#[\d\W]+")
            case "van":
                return self._is_label and (self.header == field or self._names_vans)
        return field in TEXT_FIELDS or self._is_label

    @cached_property
    def _is_label(self) -> bool:
        return not (self.is_clock or self.is_degrees or self.matches(_DATE_OR_POINT))

    @cached_property
    def _marks_pickups(self) -> bool:
        """Each cell says pickup or delivery. Unless both are spelled out, the header must suggest it too."""
        if "picked" in self.header.casefold() or self.says(VOCABULARY["pickup"].against):
            return False
        said = {
            its: marks_pickup(self.header, its) for its in self.marks if not marks_depot(self.header, its)
        }
        is_plain = any(len(cell) > 3 for cell in said if said[cell] is False) or self.likeness("pickup") > 0
        return any(said.values()) and None not in said.values() and is_plain

    @cached_property
    def _names_vans(self) -> bool:
        """Not kinds of vehicle, and not figures about them."""
        if self.matches(r"[\d.,]+"):
            return not other_words(self.header, f"{VOCABULARY['van'].strong} {_NAMING}")
        return not self.holds(lambda cell: not other_words(cell, _SAID_OF_VANS))

    def _is_time_as_number(self, field: str, among_clocks: bool) -> bool:
        if not self.holds(amounts.is_number) or self.holds(times.is_date):
            return False
        score, is_flag = self.likeness(field), set(self.sample) <= {"0", "1"}
        is_named = self.header == field or (field == "arrival" and score >= EXACT)
        if not among_clocks:
            return is_named or (score >= WEAK and not is_flag)
        is_hour = field in ("earliest", "latest") and self.matches(r"0?[5-9]|1\d|2[0-4]")
        return not is_flag and (is_named or (score >= STRONG and (is_hour or self.matches(TIME_AS_NUMBER))))
