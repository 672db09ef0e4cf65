"""From rows of text to values. A cell that cannot be read marks its row, and the reading goes on."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import chain, filterfalse
from typing import Any

from simulator.sheets import amounts
from simulator.sheets.addresses import ADDRESS_FIELDS
from simulator.sheets.columns import MEASURE, Matched
from simulator.sheets.contents import DURATION_FIELDS, TEXT_FIELDS, TIME_FIELDS, Column
from simulator.sheets.findings import AmbiguousError, Findings, UnreadableError, listed, quoted, set_with
from simulator.sheets.names import one_spelling
from simulator.sheets.numerals import Stamp
from simulator.sheets.places import PLACE_FIELDS, is_lon_first
from simulator.sheets.rows import Record, sort_rows
from simulator.sheets.settings import SheetSettings, read_departures
from simulator.sheets.table import Table
from simulator.sheets.times import Times, split_range
from simulator.sheets.workbook import UNSAVED, letters_of
from solver.schema import FieldError

_NAMES = ("shipment", "source", "van")
_LABELS = (*_NAMES, "needs", "match", *TEXT_FIELDS)
_WINDOW = ("earliest", "latest", "window")
# Without one of these, a row would tell another story.
_VITAL = (*PLACE_FIELDS, "date", "arrival", "van", "departed", "delivered")
_EXAMPLES = {
    "shift": "08:00-16:30",
    "break": "11:30-13:00,30",
    "departures": "08:00,12:30",
    "van": "NAME:hours=08:00-12:00",
}


@dataclass(frozen=True)
class Records:
    depots: list[Record]
    parcels: list[Record]
    other_rows: Counter[str]
    cancelled: list[str]
    headers: dict[str, str]
    """By field. Those that come out of one column share its header, as a place does with its address."""
    questions: dict[str, FieldError]
    """By header, the first cell that has two plausible readings."""
    clock: bool
    are_minutes_guessed: bool
    """Plain numbers among the times had no form that showed, and were taken for minutes."""
    shift: tuple[Stamp, ...]
    break_window: tuple[Stamp, ...]
    departures: tuple[Stamp, ...]
    hours: dict[str, tuple[Stamp, ...]]
    """By van. These four are from the settings, and empty if those do not say."""

    @cached_property
    def vans_out(self) -> set[str]:
        """On any day."""
        return {each.values["van"] for each in self.parcels if each.values.keys() >= {"van", "departed"}}


def read_records(table: Table, matched: Matched, settings: SheetSettings, findings: Findings) -> Records:
    columns = matched.columns
    headers = {name: column.header for name, column in columns.items()}
    depots, parcels, lines, other_rows, cancelled = sort_rows(table, columns, findings)
    records, questions = [*depots, *parcels, *lines], dict[str, FieldError]()
    of_depot = (*PLACE_FIELDS, *ADDRESS_FIELDS, "date", *(() if settings.shift else _WINDOW))
    cells = {name: [""] * len(depots) for name in columns if name not in ("id", "status", "kind", "pickup")}
    cells |= {
        name: _cells(name, columns[name], depots, table, findings) for name in cells if name in of_depot
    }
    for name in cells:
        cells[name] += _cells(name, columns[name], records[len(depots) :], table, findings)
    for name, column in matched.dates.items():
        days = (each.row.cell(column.at).removesuffix(" 00:00:00") for each in records)
        cells[name] = [
            time if amounts.is_blank(time) or amounts.is_blank(day) else f"{day} {time}"
            for day, time in zip(days, cells[name], strict=True)
        ]
    if "window" in cells:
        ends = _read_column(records, cells.pop("window"), headers["window"], split_range, questions)
        for side, name in enumerate(("earliest", "latest")):
            cells.setdefault(name, [pair[side] if pair else "" for pair in ends])
            headers.setdefault(name, headers["window"])
    distinct = {name: set(filterfalse(amounts.is_blank, set(its))) for name, its in cells.items()}

    def pooled(names: Iterable[str]) -> set[str]:
        return {cell for name in names for cell in distinct.get(name, ())}

    sized = [name for name in cells if name in ("size", "value") or name.startswith(MEASURE)]
    has_points = table.is_typed and any("." in cell for cell in pooled(("lat", "x")))
    figures, degrees = pooled(("x", "y", *sized, *DURATION_FIELDS, *TIME_FIELDS)), pooled(("lat", "lon"))
    numbers = amounts.Numbers(figures, degrees, settings.decimal or ("point" if has_points else None))
    shift = _range("shift", settings.shift, findings)
    break_window = _range("break", settings.break_terms and settings.break_terms[0], findings)
    departures = read_departures(settings.departures)
    hours = {each.name: _range("van", each.hours, findings) for each in settings.vans}
    ends_of_shift = set(shift) or {
        cell for name in ("earliest", "latest") for cell in cells.get(name, [])[: len(depots[:1])] if cell
    }
    timed = pooled(TIME_FIELDS) | {*shift, *break_window, *departures, *chain(*hours.values())}
    times = Times(timed, ends_of_shift, pooled(["date"]), "x" not in cells, numbers, settings, findings)
    readers: dict[str, Callable[[str], Any]] = dict.fromkeys(TIME_FIELDS, times.stamp)
    readers |= {"x": numbers.plain, "y": numbers.plain, "lat": amounts.degrees, "lon": amounts.degrees}
    readers |= {"date": times.day}
    for name in cells:
        if name in sized:
            unit = name.removeprefix(MEASURE)
            read = numbers.amounts(headers[name], sorted(distinct[name]), unit, findings)
        elif name in DURATION_FIELDS:
            read = numbers.durations(headers[name], sorted(distinct[name]), findings)
        elif name in _NAMES:
            read = one_spelling(headers[name], cells[name], findings)
        elif name == "coordinates":
            read = _point_reader(columns[name], findings)
        else:
            read = readers.get(name, str)
        values = _read_column(records, cells[name], headers[name], read, questions, name in _LABELS)
        for record, value in zip(records, values, strict=True):
            if value is not None:
                record.values[name] = value
    if "coordinates" in cells:
        headers["lat"] = headers["lon"] = headers["coordinates"]
        for record in records:
            record.values.update(zip(("lat", "lon"), record.values.pop("coordinates", ()), strict=False))
    if "x" not in headers and (written := headers.get("address") or headers.get("postcode")):
        headers = {"lat": written, "lon": written} | headers
    for line, order in lines.items():
        for name in (name for name in sized if name != "value" and name in line.values):
            order.values[name] = order.values.get(name, 0) + line.values[name]
    return Records(
        depots,
        parcels,
        other_rows,
        cancelled,
        headers,
        questions,
        times.clock,
        times.are_minutes_guessed,
        _stamps("shift", shift, times, findings),
        _stamps("break", break_window, times, findings),
        _stamps("departures", departures, times, findings),
        {name: _stamps("van", ends, times, findings) for name, ends in hours.items()},
    )


def _cells(name: str, column: Column, records: list[Record], table: Table, findings: Findings) -> list[str]:
    """A spreadsheet's own errors are named, and made blank."""
    cells, unsaved, passed = [each.row.cell(column.at) for each in records], [], []
    errors = set(filter(amounts.is_error, set(cells)))
    for number in (number for number, cell in enumerate(cells) if cell in errors):
        error, row, cells[number] = cells[number], records[number].row, ""
        address = f"{letters_of(column.at)}{row.number}" + f" of {quoted(row.tab)}" * bool(row.tab)
        if error == UNSAVED and table.is_typed and name not in TEXT_FIELDS:
            unsaved.append(address)
        elif name in _VITAL:
            records[number].fault(
                column.header, f"the cell {address} shows the error {error}; mend it in the sheet"
            )
        else:
            passed.append(f"{address} ({error})")
    if unsaved:
        findings.fail(
            f"the column {quoted(column.header)} has formulas that were saved without their values, in "
            f"{listed(unsaved)}; open the workbook in a spreadsheet program, recalculate it, and save it "
            "again"
        )
    if passed:
        findings.note(
            f"In the column {quoted(column.header)}, errors were read as empty cells: {listed(passed)}."
        )
    return cells


def _read_column(
    records: list[Record],
    cells: list[str],
    header: str,
    read: Callable[[str], Any],
    questions: dict[str, FieldError],
    is_label: bool = False,
) -> list[Any]:
    """None for a cell that is blank or unreadable."""

    @cache
    def attempt(cell: str) -> Any:
        try:
            return None if amounts.is_blank(cell, is_label) else read(cell)
        except UnreadableError as error:
            return error.with_traceback(None)

    values = list(map(attempt, cells))
    for number, value in enumerate(values):
        if isinstance(value, UnreadableError):
            values[number] = None
            if not isinstance(value, AmbiguousError):
                records[number].fault(header, str(value))
            elif header not in questions:
                questions[header] = records[number].error(header, str(value))
    return values


def _point_reader(column: Column, findings: Findings) -> Callable[[str], Any]:
    lon_first = is_lon_first(column)
    if not column.says("*lat*"):
        first = "longitude" if lon_first else "latitude"
        findings.note(f"The column {quoted(column.header)} was read with the {first} first.")
    return partial(amounts.point, lon_first=lon_first)


def _range(name: str, text: str | None, findings: Findings) -> tuple[str, ...]:
    try:
        ends = split_range(text) if text else ()
        if not all(ends):
            raise UnreadableError("it needs a start and an end")
    except UnreadableError as error:
        return _refuse(name, error, findings)
    return ends


def _stamps(name: str, ends: tuple[str, ...], times: Times, findings: Findings) -> tuple[Stamp, ...]:
    try:
        return tuple(map(times.stamp, ends))
    except UnreadableError as error:
        return _refuse(name, error, findings)


def _refuse(name: str, error: UnreadableError, findings: Findings) -> tuple[()]:
    cure = "" if isinstance(error, AmbiguousError) else f" {set_with(name, _EXAMPLES[name])}"
    what = "hours of a van" if name == "van" else name
    findings.fail(f"the {what} cannot be read: {error}{cure}", name)
    return ()
