"""What each row is: the depot, a parcel, or something to leave out."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple

from simulator.sheets import amounts
from simulator.sheets.addresses import ADDRESS_FIELDS
from simulator.sheets.contents import TIME_FIELDS, Column
from simulator.sheets.findings import Findings, Row, choose_column, counted, listed, quoted
from simulator.sheets.marks import Outcome, is_yes, marks_depot, marks_pickup, outcome_of
from simulator.sheets.places import PLACE_FIELDS
from simulator.sheets.table import Table
from simulator.sheets.vocabulary import DEPOTS, mentions, other_words, words_of
from solver.schema import FieldError

_TOTAL_WORDS = "total* subtotal* sum totaal summe gesamt* somme"
_FIRST_CELLS = 30
_TOO_MANY_CELLS = "it has more cells than the header; quote any cell that holds the separator"


@dataclass(slots=True, eq=False)
class Record:
    """One row's values by field, without those that are blank or unreadable."""

    row: Row
    id: str
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[str | None, str] = field(default_factory=dict)
    """The first cause, by header."""
    doubt: str | None = None
    """Why its place should be checked, or is not known."""
    is_unplaced: bool = False
    """Its only fault is that its place is not known."""

    @property
    def errors(self) -> list[FieldError]:
        return [self.error(header, cause) for header, cause in self.faults.items()]

    def error(self, header: str | None, cause: str) -> FieldError:
        where = self.row.place + (f", column {quoted(header)}" if header else "")
        return FieldError(path=where, message=f"{where}, of {quoted(self.id)}: {cause}")

    def fault(self, header: str | None, cause: str) -> None:
        self.faults.setdefault(header, cause)


class SortedRows(NamedTuple):
    depots: list[Record]
    parcels: list[Record]
    lines: dict[Record, Record]
    """Each further line of an order, and the order."""
    others: Counter[str]
    """How many rows are no parcels, by what they are instead."""
    cancelled: list[str]


def sort_rows(table: Table, columns: Mapping[str, Column], findings: Findings) -> SortedRows:
    records, skipped = list[Record](), list[str]()
    points, times = _indices(columns, PLACE_FIELDS), _indices(columns, TIME_FIELDS)
    addresses = _indices(columns, ("address", "postcode"))
    for row in table.rows:
        id = row.cell(columns["id"].at) if "id" in columns else ""
        if _is_remark(row, id, points, addresses, times):
            skipped.append(row.place)
            continue
        records.append(Record(row, id if id and not amounts.is_error(id) else row.place))
        if len(row.cells) > len(table.headers):
            records[-1].fault(None, _TOO_MANY_CELLS)
    if skipped:
        findings.note(f"Left out as totals or remarks: {listed(skipped, 20)}.")
    depots = _depots(records, columns, points or _indices(columns, ADDRESS_FIELDS), findings)
    are_depots = set(depots)
    rest = [each for each in records if each not in are_depots]
    lines = _further_lines(rest, [*points, *addresses], columns, findings)
    orders = [each for each in rest if each not in lines]
    if "pickup" in columns:
        _mark_pickups(orders, columns["pickup"], findings)
    parcels, cancelled = _by_status(orders, columns, findings) if "status" in columns else (orders, [])
    others = {
        "for the depot": len(depots),
        "with more of an order": len(lines),
        "with a total or a remark": len(skipped),
    }
    if cancelled:
        others[f"cancelled (by {quoted(columns['status'].header)})"] = len(cancelled)
    return SortedRows(depots, parcels, lines, +Counter(others), cancelled)


def _is_remark(row: Row, id: str, points: list[int], addresses: list[int], times: list[int]) -> bool:
    """Or a row of totals, which may add up the coordinates too."""
    is_placed, is_timed, is_one_cell = _has(row, points), _has(row, times), sum(map(bool, row.cells)) == 1
    if id.casefold() == "depot" or (is_placed and is_timed):
        return False
    if not is_placed and _has(row, addresses) and not (points and is_one_cell):
        # A street or a customer may be named so too.
        cells = (id or row.cell(0), *map(row.cell, addresses))
        return any(words_of(cell) and not other_words(cell, _TOTAL_WORDS) for cell in cells)
    if not (is_placed or is_timed) and (not id or is_one_cell):
        return True
    firsts = [id or row.cell(0)] if is_placed else row.cells[:_FIRST_CELLS]
    return any(mentions(cell, _TOTAL_WORDS) for cell in firsts if cell)


def _further_lines(
    records: list[Record], places: list[int], columns: Mapping[str, Column], findings: Findings
) -> dict[Record, Record]:
    """A web shop's export has a row for each article, and says only on the first where the order goes.

    Such a row repeats the order's id, or else has none and repeats another name that tells orders apart.
    """
    named = [each.row for each in records if each.id != each.row.place or _has(each.row, places)]
    taken = {column.at for field, column in columns.items() if field != "recipient"}

    @cache
    def tells_apart(at: int) -> bool:
        return at not in taken and len({row.cell(at) for row in named}) == len(named) > 1

    def is_part(line: Record, order: Record) -> bool:
        if line.id != line.row.place:
            return line.id == order.id
        cells = enumerate(line.row.cells[:_FIRST_CELLS])
        return any(cell and cell == order.row.cell(at) and tells_apart(at) for at, cell in cells)

    lines, order = dict[Record, Record](), None
    for each in records:
        if order and places and not _has(each.row, places) and is_part(each, order):
            lines[each] = order
        else:
            order = each
    if lines:
        findings.note(
            "Rows with no place that repeat the order above them were taken as part of it: "
            f"{listed([each.row.place for each in lines])}."
        )
    return lines


def _indices(columns: Mapping[str, Column], fields: Iterable[str]) -> list[int]:
    return [columns[name].at for name in fields if name in columns]


def _has(row: Row, columns: list[int]) -> bool:
    return any(not amounts.is_blank(row.cell(at)) for at in columns)


def _depots(
    records: list[Record], columns: Mapping[str, Column], places: list[int], findings: Findings
) -> list[Record]:
    if named := [each for each in records if each.id.casefold() == "depot"]:
        return named
    arrivals = [columns[name].at for name in ("arrival", "eta") if columns.keys() >= {name, "arrival"}]
    kind = columns.get("kind")
    marked = [each for each in records if kind and marks_depot(kind.header, each.row.cell(kind.at))]
    depots = marked or [
        each for each in records if not _has(each.row, arrivals) and mentions(each.id, DEPOTS)
    ]
    # Rows at several places may be parcels that lay in the warehouse, or whose ids start with DC.
    marks = [each.row.cell(kind.at) for each in marked] if kind else []
    is_plain = marks and all(is_yes(cell) or words_of(cell) == ("depot",) for cell in marks)
    could_be_parcels = any(_has(each.row, arrivals) for each in depots) if arrivals else not is_plain
    if not depots or (could_be_parcels and len({tuple(map(each.row.cell, places)) for each in depots}) > 1):
        return []
    cure = f" {choose_column('kind')}" if marked else ""
    names = [each.row.place + f" ({quoted(each.id)})" * (each.id != each.row.place) for each in depots]
    findings.note(f"Taken as the depot, and not as a parcel: {listed(names, 3)}{cure}.")
    return depots


def _mark_pickups(parcels: list[Record], column: Column, findings: Findings) -> None:
    """The user may have chosen a column of any name, so a yes counts whatever its header."""
    is_pickup = cache(partial(marks_pickup, "pickup"))
    pickups = [each for each in parcels if is_pickup(each.row.cell(column.at))]
    for each in pickups:
        each.values["pickup"] = True
    findings.note(
        f"The column {quoted(column.header)} marks {counted(len(pickups), 'parcel')} to collect at the "
        f"address and bring to the depot {choose_column('pickup')}."
    )


def _by_status(
    parcels: list[Record], columns: Mapping[str, Column], findings: Findings
) -> tuple[list[Record], list[str]]:
    """Those that are kept, and the ids of the cancelled."""
    status, kept, cancelled, unknown = columns["status"], [], [], dict[str, None]()
    outcome_in = cache(partial(outcome_of, status.header))
    departures, cancellations = (_indices(columns, [name]) for name in ("departed", "cancelled_at"))
    for each in parcels:
        outcome = outcome_in(cell := each.row.cell(status.at))
        if outcome is Outcome.CANCELLED and not _has(each.row, cancellations):
            cancelled.append(each.id)
            continue
        kept.append(each)
        if outcome is Outcome.FAILED or (outcome is Outcome.UNDELIVERED and _has(each.row, departures)):
            each.values["failed"] = True
        elif outcome is Outcome.DELIVERED:
            each.values["done"] = True
        elif not outcome and len(cell) > 1 and not amounts.is_blank(cell):
            unknown[quoted(cell)] = None
    if cancelled:
        findings.note(
            f"{counted(len(cancelled), 'cancelled order')} left out, as the column {quoted(status.header)} "
            f"says: {listed(list(map(quoted, cancelled)))} {choose_column('status')}."
        )
    if failed := [quoted(each.id) for each in kept if "failed" in each.values]:
        findings.note(
            f"{counted(len(failed), 'parcel')} failed at the door or came back, which no way of dispatching "
            f"is taken to change: {listed(failed)} {choose_column('status')}."
        )
    done = sum("done" in each.values for each in kept)
    if done and not columns.keys() & {"departed", "delivered"}:
        findings.note(
            f"The column {quoted(status.header)} has {counted(done, 'parcel')} as delivered, but nothing "
            f"says when. A running day counts each as gone, and a replay plans it like any other "
            f"{choose_column('delivered')}."
        )
    if unknown:
        findings.note(
            f"These statuses were taken as neither a failure nor a cancellation: {listed(list(unknown))}."
        )
    return kept, cancelled
