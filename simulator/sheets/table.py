"""From bytes to a header and rows: the kind of file, its encoding, its separator and its first row."""

import csv
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, takewhile
from typing import NamedTuple

from simulator.sheets import workbook
from simulator.sheets.findings import (
    MAX_CELL_LENGTH,
    Findings,
    Row,
    SheetError,
    listed,
    quoted,
    reply,
    set_with,
)
from simulator.sheets.limits import MAX_COLUMNS, MAX_LINE_LENGTH, MAX_WORKSHEETS, Allowance
from simulator.sheets.vocabulary import fields_named_by

_HEADER_WITHIN, _LONGEST_HEADER = 50, 200
_PLACES = {"lat", "coordinates", "address", "postcode"}
_PDF_OR_PICTURE = re.compile(rb"%PDF-|\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|\0...ftyp", re.DOTALL)
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")


@dataclass(frozen=True)
class Table:
    headers: list[str]
    """Distinct, and none is empty."""
    rows: list[Row]
    """Those that are not empty. One has more cells than there are headers only if it is malformed."""
    is_typed: bool
    """It came from a workbook, whose numbers all have a decimal point."""
    findings: Findings

    def cells_in(self, column: int) -> set[str]:
        """The different ones. It takes no time for the rows that end sooner."""
        rows = takewhile(lambda row: len(row.cells) > column, self._longest_first)
        return {row.cells[column] for row in rows} - {""}

    @cached_property
    def _longest_first(self) -> list[Row]:
        return sorted(self.rows, key=lambda row: -len(row.cells))


class _Header(NamedTuple):
    likeness: tuple[int, int]
    row: Row

    @property
    def has_place(self) -> bool:
        return any(_PLACES.intersection(fields_named_by(cell)) for cell in self.row.cells[:100])

    def body_of(self, rows: Iterable[Row]) -> Iterator[Row]:
        return (row for row in rows if row.number > self.row.number and row.cells != self.row.cells)


def read_table(data: bytes, encoding: str | None, worksheet: str | None = None) -> Table:
    if not (table := _any_table(data, encoding, worksheet, Findings())).rows:
        raise SheetError.saying("the file has no rows under a header; it needs one row for each parcel")
    return table


def _any_table(data: bytes, encoding: str | None, worksheet: str | None, findings: Findings) -> Table:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SheetError.saying(
            "this is an old or a locked workbook; save it as .xlsx with no password, or as CSV"
        )
    if _PDF_OR_PICTURE.match(data):
        raise SheetError.saying("this is not a spreadsheet, but a PDF or a picture; choose .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        with workbook.opened(data, Allowance()) as book:
            return _from_workbook(book, worksheet, findings)
    text = _decode(data, encoding, findings)
    try:
        starts = {separator: _find_header(_rows(text[:100_000], separator)) for separator in ",;\t|"}
        separator = max(starts, key=lambda each: starts[each].likeness)
        header = starts[separator]
        if first := _header_of_a_list(_rows(text[:100_000], separator), header):
            # Its cells have commas of their own, which nobody quotes in a file of one column.
            lines = (Row(row.number, [", ".join(row.cells)[:MAX_CELL_LENGTH]]) for row in _rows(text, ","))
            return Table(first.row.cells, list(first.body_of(lines)), is_typed=False, findings=findings)
        rows = list(header.body_of(_rows(text, separator)))
        return Table(_distinct(header.row.cells), rows, is_typed=False, findings=findings)
    except csv.Error as error:
        raise SheetError.saying(
            f"this is not a readable CSV file ({error}); look for a quotation mark that is never closed, or "
            "save it as .xlsx"
        ) from None


def _from_workbook(book: workbook.Workbook, chosen: str | None, findings: Findings) -> Table:
    """The worksheet that was chosen or looks most like a list of parcels, and any with the same header."""
    if len(book.sheets) > MAX_WORKSHEETS:
        raise SheetError.saying(
            f"the workbook has more than the limit of {MAX_WORKSHEETS} worksheets; save fewer in it"
        )
    tops = {name: book.rows(name, until=_HEADER_WITHIN) for name in book.sheets}
    starts = {name: _find_header(rows) for name, rows in tops.items() if rows}
    likeliest = max(starts.values(), key=lambda start: start.likeness, default=_find_header([]))
    header = starts.get(chosen or "", likeliest).row.cells
    alike = [name for name, start in starts.items() if start.row.cells == header]
    if others := [name for name, start in starts.items() if start.row.cells and name not in alike]:
        findings.note(f"Ignored worksheets: {listed(list(map(quoted, others)), 20)}.")
    rivals = [name for name in others if len(tops[name]) >= len(tops[alike[0]]) or starts[name].has_place]
    if rivals and chosen not in starts:
        answers = [reply(f"The worksheet {quoted(name)}", worksheet=name) for name in (*rivals, alike[0])]
        text = f"The worksheet {quoted(alike[0])} was read, and not {listed(list(map(quoted, rivals)))}."
        findings.ask("worksheet", f"{text} Which one lists the parcels?", answers)
    # Here a cell beyond the header cannot have pushed the others aside, as in CSV it would have.
    rows = [
        Row(row.number, cells, name if len(alike) > 1 else "")
        for name in alike
        for row in starts[name].body_of(book.rows(name))
        if any(cells := row.cells[: len(header)])
    ]
    return Table(_distinct(header), rows, is_typed=True, findings=findings)


def _decode(data: bytes, encoding: str | None, findings: Findings) -> str:
    if encoding:
        try:
            return data.decode(encoding).removeprefix("\ufeff").encode(errors="backslashreplace").decode()
        except (LookupError, ValueError):
            raise SheetError.saying(
                f"the file cannot be read as {encoding[:40]!r}; try another code page "
                + set_with("encoding", "cp1250")
            ) from None
    try:
        # JSON's rule serves any text that starts with a mark or an ASCII letter.
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        findings.note(
            "The file was read as Windows-1252. If ids look wrong, save it as UTF-8 or name its encoding "
            f"{set_with('encoding', 'cp1250')}."
        )
        return data.decode("cp1252", errors="backslashreplace")


def _rows(text: str, separator: str) -> Iterator[Row]:
    allowance = Allowance()
    for number, record in enumerate(csv.reader(_lines(text), delimiter=separator, skipinitialspace=True), 1):
        cells = [cell[:MAX_CELL_LENGTH].strip() for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            allowance.take(rows=1, cells=len(cells))
            yield Row(number, cells)


def _lines(text: str) -> Iterator[str]:
    for line in _LINE.finditer(text):
        if line.end() - line.start() > MAX_LINE_LENGTH:
            raise csv.Error(f"a line is longer than the limit of {MAX_LINE_LENGTH} characters")
        yield line[0]


def _find_header(rows: Iterable[Row]) -> _Header:
    """A header has several words, few cells with digits first, and the more names of fields the better."""
    best = _Header((0, 0), Row(0, []))
    for row in islice(rows, _HEADER_WITHIN):
        cells = row.cells[:MAX_COLUMNS]
        words = [
            cell for cell in cells if 0 < len(cell) <= _LONGEST_HEADER and not cell.lstrip("+-")[:1].isdigit()
        ]
        named = {field for cell in words[:100] for field in fields_named_by(cell)[:1]}
        likeness = (len(words) + 2 * len(named) - 2 * (sum(map(bool, cells)) - len(words)), len(words))
        if words and (likeness > best.likeness or not best.row.cells):
            best = _Header(likeness, Row(row.number, cells))
    return best


def _header_of_a_list(rows: Iterator[Row], likeliest: _Header) -> _Header | None:
    """The first row, if it only names a place, and is no title above a better header."""
    first = next(rows, Row(0, []))
    is_place = len(first.cells) == 1 and {"address", "coordinates"} & set(fields_named_by(first.cells[0]))
    named = [cell for cell in likeliest.row.cells if fields_named_by(cell)]
    return (
        _Header(likeliest.likeness, Row(first.number, _distinct(first.cells)))
        if is_place and len(named) < 2
        else None
    )


def _distinct(header: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, cell in enumerate(header, 1):
        name = " ".join(cell.split())[:_LONGEST_HEADER] or f"column {number}"
        while name in names:
            name += f" (column {number})"
        names[name] = None
    return list(names)
