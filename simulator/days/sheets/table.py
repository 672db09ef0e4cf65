"""From bytes to a header and rows: the kind of file, its encoding, its separator and its first row."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from simulator.days.sheets import workbook
from simulator.days.sheets.findings import Findings, Row, SheetError, quoted
from simulator.days.sheets.vocabulary import fields_named_by

MAX_ROWS = 200_000
MAX_COLUMNS = 500
_HEADER_WITHIN = 50


@dataclass(frozen=True)
class Table:
    headers: list[str]
    """Distinct, and none is empty."""
    rows: list[Row]
    """Those that are not empty. Each has a cell for every header, and more only if it is malformed."""
    is_typed: bool
    """It came from a workbook, whose numbers all have a decimal point."""


def read_table(data: bytes, encoding: str | None, findings: Findings) -> Table:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SheetError.saying(
            "this is an old or a locked workbook; save it as .xlsx with no password, or as CSV"
        )
    if data.startswith(b"PK\x03\x04"):
        return _from_workbook(workbook.worksheets(data), findings)
    text = _decode(data, encoding, findings)
    try:
        starts = {separator: _find_header(_records(text[:100_000], separator)) for separator in ",;\t|"}
        separator = max(starts, key=lambda each: starts[each][0])
        _, number, header = starts[separator]
        return Table(_distinct(header), _rows(_records(text, separator), number, header), is_typed=False)
    except csv.Error as error:
        raise SheetError.saying(f"this is not a readable CSV file: {error}") from None


def _from_workbook(sheets: dict[str, list[list[str]]], findings: Findings) -> Table:
    """The worksheet that looks most like a list of parcels, and any others with the same header."""
    starts = {name: _find_header(rows) for name, rows in sheets.items()}
    _, _, header = max(starts.values(), key=lambda start: start[0], default=_find_header([]))
    alike = [name for name, (_, _, its) in starts.items() if its == header]
    if others := [quoted(name) for name, rows in sheets.items() if rows and name not in alike]:
        findings.note(f"Ignored worksheets: {', '.join(others[:20])}.")
    rows = [
        row
        for name in alike
        for row in _rows(sheets[name], starts[name][1], header, name if len(alike) > 1 else "")
    ]
    return Table(_distinct(header), rows, is_typed=True)


def _decode(data: bytes, encoding: str | None, findings: Findings) -> str:
    if encoding:
        try:
            return data.decode(encoding).removeprefix("\ufeff").encode(errors="backslashreplace").decode()
        except (LookupError, ValueError):
            raise SheetError.saying(
                f"the file cannot be read as {encoding[:40]!r}; try one like cp1250"
            ) from None
    try:
        # JSON's rule serves any text that starts with a mark or an ASCII letter.
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        findings.note(
            "The file was read as Windows-1252. If ids look wrong, name its encoding or save it as UTF-8."
        )
        return data.decode("cp1252", errors="backslashreplace")


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _find_header(records: Iterable[list[str]]) -> tuple[tuple[int, int], int, list[str]]:
    """How much like a header the likeliest row is, its number, and its cells.

    A header has several words, few of its cells have digits first, and the more fields it names the better.
    """
    best: tuple[tuple[int, int], int, list[str]] = ((0, 0), 0, [])
    for number, record in enumerate(islice(records, _HEADER_WITHIN), 1):
        cells = _trimmed(record[:MAX_COLUMNS])
        words = [cell for cell in cells if cell and not cell.lstrip("+-")[:1].isdigit()]
        named = {field for cell in words for field in fields_named_by(cell)[:1]}
        likeness = (len(words) + 2 * len(named) - 2 * (sum(map(bool, cells)) - len(words)), len(words))
        if words and (likeness > best[0] or not best[2]):
            best = (likeness, number, cells)
    return best


def _trimmed(record: list[str]) -> list[str]:
    cells = [cell.strip() for cell in record]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _rows(records: Iterable[list[str]], header_number: int, header: list[str], tab: str = "") -> list[Row]:
    rows, padding = list[Row](), [""] * len(header)
    for number, record in islice(enumerate(records, 1), header_number, None):
        if number > MAX_ROWS:
            raise SheetError.saying(f"the file has more than the limit of {MAX_ROWS} rows")
        cells = _trimmed(record)
        if cells and cells != header:
            rows.append(Row(number, cells + padding[len(cells) :], tab))
    return rows


def _distinct(header: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, cell in enumerate(header, 1):
        name = " ".join(cell.split())[:200] or f"column {number}"
        while name in names:
            name += f" (column {number})"
        names[name] = None
    return list(names)
