"""Which column is which field, by the words of its header and by what it holds."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from simulator.days.sheets import amounts, times
from simulator.days.sheets.findings import Findings, UnreadableError, quoted
from simulator.days.sheets.settings import SheetSettings
from simulator.days.sheets.table import Table
from simulator.days.sheets.vocabulary import EXACT, MEASURES, VOCABULARY, likeness, mentions

TIME_FIELDS = ("arrival", "eta", "earliest", "latest", "departed", "delivered")
DURATION_FIELDS = ("service", "parking", "eta_sd")
# A size in one of the vans' named measures is the field `size.NAME`.
MEASURE = "size."
_PLACES = (("lat", "lon"), ("coordinates",), ("x", "y"))
_SAMPLED_ROWS = 300


@dataclass(frozen=True)
class Column:
    at: int
    header: str
    sample: list[str]
    """Some of its cells that are not blank."""

    def holds(self, test: Callable[[str], object]) -> bool:
        def passes(cell: str) -> bool:
            try:
                return test(cell) is not False
            except UnreadableError:
                return False

        return 2 * sum(map(passes, self.sample)) > len(self.sample)

    @cached_property
    def variety(self) -> float:
        return len(set(self.sample)) / max(len(self.sample), 1)

    @cached_property
    def is_clock(self) -> bool:
        return self.holds(times.is_time)

    @cached_property
    def is_degrees(self) -> bool:
        """With enough digits to tell streets apart."""
        return self.holds(
            lambda cell: abs(amounts.degrees(cell)) <= 180 and bool(re.search(r"[.,]\d{3}|°", cell))
        )

    def suits(self, field: str) -> bool:
        if field in TIME_FIELDS:
            return self.is_clock or (self.holds(amounts.is_number) and not self.holds(times.is_date))
        if field in DURATION_FIELDS:
            return self.holds(amounts.is_duration)
        match field.partition(".")[0]:
            case "lat" | "lon":
                return self.is_degrees or (
                    self.holds(amounts.degrees) and mentions(self.header, "lat* lon* lng")
                )
            case "x" | "y" | "size" | "value":
                return self.holds(amounts.is_amount)
            case "coordinates":
                return self.holds(amounts.point)
            case "window":
                return self.holds(times.split_range) and not (self.is_clock and self.holds(times.is_date))
            case "date":
                is_serial = self.holds(lambda cell: bool(re.fullmatch(r"4\d{4}", cell)))
                return is_serial or self.holds(
                    lambda cell: times.is_date(cell) and (not times.is_time(cell) or "00:00" in cell)
                )
            case "id":
                return self.variety > 0.02 and not self.is_clock and not self.is_degrees
        return not self.is_clock


def match_columns(table: Table, settings: SheetSettings, findings: Findings) -> dict[str, int]:
    """Each field's column. What is required and cannot be found is a fault."""
    rows = table.rows[:: len(table.rows) // _SAMPLED_ROWS + 1]
    columns = [
        Column(at, header, [row.cells[at][:100] for row in rows if not amounts.is_blank(row.cells[at])])
        for at, header in enumerate(table.headers)
    ]
    chosen = _chosen(columns, settings, findings)
    _by_measure(columns, chosen, settings, findings)
    _by_words(columns, chosen, findings)
    _by_contents(columns, chosen, findings)
    found = {field: column for field, column in chosen.items() if column}
    # What the user chose outranks what was guessed.
    complete = [fields for fields in _PLACES if found.keys() >= set(fields)]
    place = next(
        (fields for fields in complete if fields[0] in settings.chosen_columns), next(iter(complete), ())
    )
    unused = {field for fields in _PLACES for field in fields if place and field not in place}
    unused |= {"window"} if found.keys() >= {"earliest", "latest"} else set()
    found = {field: column for field, column in found.items() if field not in unused}
    if missing := [*([] if place else ["lat and lon (or x and y)"]), *({"arrival"} - found.keys())]:
        findings.fail(
            f"the header lacks {' and '.join(missing)}; if the file has them, name each with --column "
            "FIELD=HEADER"
        )
    if "id" not in found:
        findings.note("No column holds the parcels' ids, so they are named after their rows.")
    if ignored := [each.header[:80] for each in columns if each.sample and each not in found.values()]:
        findings.note(f"Ignored columns: {', '.join(ignored[:20])}.")
    return {field: column.at for field, column in sorted(found.items(), key=lambda pair: pair[1].at)}


def _chosen(columns: list[Column], settings: SheetSettings, findings: Findings) -> dict[str, Column | None]:
    by_header = {each.header.casefold(): each for each in reversed(columns)} | {
        each.header: each for each in columns
    }
    chosen: dict[str, Column | None] = {}
    for field, header in settings.chosen_columns.items():
        column = by_header.get(header) or by_header.get(header.casefold())
        if field not in VOCABULARY and not field.startswith(MEASURE):
            findings.fail(
                f"--column names the field {quoted(field)}, which is none of {', '.join(VOCABULARY)}",
                "column",
            )
        elif header and not column:
            headers = ", ".join(quoted(each.header) for each in columns[:30])
            findings.fail(
                f"--column {field[:80]} names the header {quoted(header)}, which is none of {headers}",
                "column",
            )
        else:
            chosen[field] = column
    return chosen


def _free(columns: list[Column], chosen: dict[str, Column | None]) -> list[Column]:
    taken = {column.at for column in chosen.values() if column}
    return [column for column in columns if column.at not in taken]


def _by_measure(
    columns: list[Column], chosen: dict[str, Column | None], settings: SheetSettings, findings: Findings
) -> None:
    load = settings.load
    names = list(load) if isinstance(load, dict) else []
    for field in chosen:
        if field.startswith(MEASURE) and chosen[field] and field.removeprefix(MEASURE) not in names:
            findings.fail(f"--column {field[:80]} names a measure that --capacity does not", "column")
    for name in (name for name in names if MEASURE + name not in chosen):
        free = [each for each in _free(columns, chosen) if each.suits("size")]
        words = [
            name.casefold(),
            *(words for words in MEASURES if mentions(name, words)),
            *(["size"] if len(names) == 1 else []),
        ]
        chosen[MEASURE + name] = next(
            (each for word in words for each in free if mentions(each.header, word)), None
        )
        if not chosen[MEASURE + name]:
            findings.fail(
                (
                    f"no column gives the parcels' {name[:80]}; name one with --column "
                    f"{MEASURE}{name[:80]}=HEADER"
                ),
                "capacity",
            )
    if names:
        chosen["size"] = None


def _by_words(columns: list[Column], chosen: dict[str, Column | None], findings: Findings) -> None:
    offers = [
        (score, field, column)
        for field in VOCABULARY
        for column in _free(columns, chosen)
        if (score := likeness(column.header, field)) >= EXACT or (score and column.suits(field))
    ]
    if any(column.is_clock for column in columns):
        # Beside clock times, plain numbers under a vague header such as "Drop time" are no time of day.
        offers = [
            (score, field, column)
            for score, field, column in offers
            if score >= 2 or field not in TIME_FIELDS or column.is_clock
        ]
    for score, field, column in sorted(offers, key=lambda offer: -offer[0]):
        free = _free(columns, chosen)
        if field in chosen or column not in free:
            continue
        rivals = [
            other for its, name, other in offers if name == field and int(its) == int(score) and other in free
        ]
        if field == "id" and len(rivals) > 1:
            column = max(
                rivals, key=lambda each: ("depot" in map(str.casefold, each.sample), len(set(each.sample)))
            )
        elif (
            len(rivals) > 1
            and field in ("arrival", "lat", "lon", "x", "y")
            and rivals[0].sample != rivals[1].sample
        ):
            findings.fail(
                f"the columns {quoted(rivals[0].header)} and {quoted(rivals[1].header)} both mean "
                f"{field}; choose with --column {field}=HEADER"
            )
        if len(rivals) > 1 or score < 2:
            findings.note(
                f"The column {quoted(column.header)} was taken as {field}; --column {field}=HEADER "
                "chooses another."
            )
        chosen[field] = column


def _by_contents(columns: list[Column], chosen: dict[str, Column | None], findings: Findings) -> None:
    """For what the headers' words leave open, a column that alone could be it."""

    def take(fields: tuple[str, ...], test: Callable[[Column], bool]) -> None:
        fitting = [column for column in _free(columns, chosen) if test(column)]
        fitting = fitting[:1] if fields == ("id",) else fitting
        if len(fitting) == len(fields) and not chosen.keys() & set(fields):
            for field, column in zip(fields, fitting, strict=True):
                chosen[field] = column
                findings.note(f"The column {quoted(column.header)} was taken as {field}, by what it holds.")

    if not any(all(chosen.get(field) for field in fields) for fields in _PLACES):
        take(
            tuple(field for field in ("lat", "lon") if field not in chosen), lambda column: column.is_degrees
        )
        take(
            ("coordinates",),
            lambda column: column.suits("coordinates") and column.holds(lambda cell: "." in cell),
        )
    take(("arrival",), lambda column: column.is_clock and not likeness(column.header, "eta"))
    take(("id",), lambda column: column.variety > 0.9 and column.suits("id"))
