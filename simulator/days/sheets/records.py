"""From rows of text to values. A cell that cannot be read marks its row, and the reading goes on."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from simulator.days.sheets import amounts
from simulator.days.sheets.columns import DURATION_FIELDS, MEASURE, TIME_FIELDS
from simulator.days.sheets.findings import AmbiguousError, Findings, Row, UnreadableError, quoted
from simulator.days.sheets.settings import SheetSettings, read_departures
from simulator.days.sheets.table import Table
from simulator.days.sheets.times import Stamp, Times, split_range
from simulator.days.sheets.vocabulary import mentions
from solver.schema import FieldError

_LABELS = ("shipment", "source", "van", "needs")
_PLACE_FIELDS = ("lat", "lon", "x", "y", "coordinates")
_DEPOT_WORDS = "depot warehouse base dc magazijn lager entrepot almacen deposito"
_TOTAL_WORDS = "total* subtotal* sum totaal summe gesamt* somme"


@dataclass(slots=True, eq=False)
class Record:
    """One row's values by field, without those that are blank or unreadable."""

    row: Row
    id: str
    values: dict[str, Any] = field(default_factory=dict)
    faults: list[FieldError] = field(default_factory=list)

    def fault(self, header: str | None, cause: str) -> FieldError:
        where = self.row.place + (f", column {quoted(header)}" if header else "")
        self.faults.append(FieldError(path=where, message=f"{where}, of {quoted(self.id)}: {cause}"))
        return self.faults[-1]


@dataclass(frozen=True)
class Records:
    depots: list[Record]
    parcels: list[Record]
    headers: dict[str, str]
    """By field. Those that come out of one column share its header."""
    clock: bool
    shift: tuple[Stamp, ...]
    rest: tuple[Stamp, ...]
    departures: tuple[Stamp, ...]
    """These three are from the settings, and empty if those do not say."""


def read_records(
    table: Table, columns: dict[str, int], settings: SheetSettings, findings: Findings
) -> Records:
    headers = {name: table.headers[at] for name, at in columns.items()}
    depots, parcels = _sorted_rows(table, columns, findings)
    records = [*depots, *parcels]
    cells = {name: [record.row.cells[at] for record in records] for name, at in columns.items()}
    if "window" in cells:
        ends = _read_column(records, cells.pop("window"), headers["window"], split_range, findings)
        for side, name in enumerate(("earliest", "latest")):
            cells.setdefault(name, [pair[side] if pair else "" for pair in ends])
            headers.setdefault(name, headers["window"])
    distinct = {
        name: {cell for cell in set(column) if not amounts.is_blank(cell)} for name, column in cells.items()
    }

    def pooled(names: Iterable[str]) -> set[str]:
        return {cell for name in names for cell in distinct.get(name, ())}

    sized = [name for name in cells if name in ("size", "value") or name.startswith(MEASURE)]
    decimal = settings.decimal or (
        "point" if table.is_typed and any("." in cell for cell in pooled(("lat", "x"))) else None
    )
    numbers = amounts.Numbers(
        pooled(("x", "y", *sized, *DURATION_FIELDS, *TIME_FIELDS)), pooled(("lat", "lon")), decimal
    )
    shift, rest = (
        _range("shift", settings.shift, findings),
        _range("break", settings.rest and settings.rest[0], findings),
    )
    departures = read_departures(settings.departures)
    ends_of_shift = set(shift) or {
        cell for name in ("earliest", "latest") for cell in cells.get(name, [])[: len(depots[:1])] if cell
    }
    on_map = "x" not in cells
    times = Times(
        pooled(TIME_FIELDS) | {*shift, *rest, *departures},
        ends_of_shift,
        pooled(["date"]),
        on_map,
        numbers,
        settings,
        findings,
    )
    readers: dict[str, Callable[[str], Any]] = dict.fromkeys(TIME_FIELDS, times.stamp)
    readers |= {"x": numbers.plain, "y": numbers.plain, "lat": amounts.degrees, "lon": amounts.degrees}
    readers |= {"coordinates": amounts.point, "date": times.day}
    readers |= {
        name: numbers.amounts(headers[name], sorted(distinct[name]), name.removeprefix(MEASURE), findings)
        for name in sized
    }
    readers |= {
        name: numbers.durations(headers[name], sorted(distinct[name]), findings)
        for name in DURATION_FIELDS
        if name in cells
    }
    for name in (name for name in cells if name != "id"):
        values = _read_column(
            records, cells[name], headers[name], readers.get(name, str), findings, name in _LABELS
        )
        for record, value in zip(records, values, strict=True):
            if value is not None:
                record.values[name] = value
    if "coordinates" in cells:
        _split_coordinates(records, headers, findings)
    return Records(
        depots,
        parcels,
        headers,
        times.clock,
        _stamps("shift", shift, times, findings),
        _stamps("break", rest, times, findings),
        _stamps("departures", departures, times, findings),
    )


def _sorted_rows(
    table: Table, columns: dict[str, int], findings: Findings
) -> tuple[list[Record], list[Record]]:
    """The depot's rows and the parcels', without totals and remarks."""

    def has(row: Row, *names: str) -> bool:
        return any(not amounts.is_blank(row.cells[columns[name]]) for name in names if name in columns)

    records, skipped = [], []
    for row in table.rows:
        id = row.cells[columns["id"]] if "id" in columns else ""
        is_placed, is_timed = has(row, *_PLACE_FIELDS), has(row, *TIME_FIELDS)
        # A row of totals may add up the coordinates too.
        suspects = [] if is_placed and is_timed else [id] if is_placed else row.cells[:30]
        is_total = any(mentions(cell, _TOTAL_WORDS) for cell in suspects if cell)
        is_remark = not (is_placed or is_timed) and (not id or sum(map(bool, row.cells)) == 1)
        if (is_total or is_remark) and id.casefold() != "depot":
            skipped.append(row.place)
            continue
        records.append(Record(row, id or row.place))
        if len(row.cells) > len(table.headers):
            records[-1].fault(
                None, "it has more cells than the header; quote any cell that holds the separator"
            )
    if skipped:
        findings.note(
            f"Left out as totals or remarks: {', '.join(skipped[:20])}{' and more' * (len(skipped) > 20)}."
        )
    depots = [each for each in records if each.id.casefold() == "depot"]
    if not depots:
        depots = [
            each
            for each in records
            if not has(each.row, "arrival", "eta") and mentions(each.id, _DEPOT_WORDS)
        ]
        if depots:
            findings.note(f"The row of {quoted(depots[0].id)} was taken as the depot.")
    are_depots = set(depots)
    return depots, [each for each in records if each not in are_depots]


def _read_column(
    records: list[Record],
    cells: list[str],
    header: str,
    read: Callable[[str], Any],
    findings: Findings,
    is_label: bool = False,
) -> list[Any]:
    """None for a cell that is blank or unreadable.

    The first that is ambiguous stops the file, as a question.
    """

    @cache
    def attempt(cell: str) -> Any:
        try:
            return None if amounts.is_blank(cell, is_label) else read(cell)
        except UnreadableError as error:
            return error

    values, has_asked = list(map(attempt, cells)), False
    for number, value in enumerate(values):
        if isinstance(value, UnreadableError):
            values[number] = None
            if not isinstance(value, AmbiguousError):
                records[number].fault(header, str(value))
            elif not has_asked:
                has_asked = True
                findings.faults.append(
                    Record(records[number].row, records[number].id).fault(header, str(value))
                )
    return values


def _split_coordinates(records: list[Record], headers: dict[str, str], findings: Findings) -> None:
    header = headers["lat"] = headers["lon"] = headers["coordinates"]
    first = next(
        (
            word
            for word in header.replace("/", " ").replace(",", " ").split()
            if mentions(word, "lat* lon* lng")
        ),
        "lat",
    )
    names = ("lat", "lon") if mentions(first, "lat*") else ("lon", "lat")
    if not mentions(header, "lat*"):
        findings.note(f"The column {quoted(header)} was read with the latitude first.")
    for record in records:
        record.values.update(zip(names, record.values.pop("coordinates", ()), strict=False))


def _range(name: str, text: str | None, findings: Findings) -> tuple[str, ...]:
    try:
        ends = split_range(text) if text else ()
        if not all(ends):
            raise UnreadableError("it needs a start and an end")
    except UnreadableError as error:
        findings.fail(f"--{name}: {error}", name)
        return ()
    return ends


def _stamps(name: str, ends: tuple[str, ...], times: Times, findings: Findings) -> tuple[Stamp, ...]:
    try:
        return tuple(map(times.stamp, ends))
    except UnreadableError as error:
        findings.fail(f"--{name}: {error}", name)
        return ()
