"""From bytes to cells: the encoding, the separator, and the header among the first rows."""

import csv
import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from solver.limits import MAX_PARCELS

SYNONYMS = {
    "id": "parcel parcelid order orderid reference tracking trackingnumber",
    "lat": "latitude",
    "lon": "lng long longitude",
    "x": "",
    "y": "",
    "arrival": "arrived arrivedat arrivaltime actualarrival",
    "eta": "expected expectedarrival estimatedarrival",
    "eta_sd": "etasd etaspread",
    "shipment": "truck shipmentid",
    "service": "servicetime serviceminutes",
    "size": "",
    "value": "",
    "earliest": "windowstart",
    "latest": "windowend",
}
_COLUMN_OF = {word: column for column, words in SYNONYMS.items() for word in (column, *words.split())}
_HEADER_WITHIN = 50
_MAX_ROWS = 100_000


class CsvError(ValueError):
    """The message names the row, the column and the cause, where they apply."""

    def __init__(self, message: str, path: str = "") -> None:
        super().__init__(message)
        self.path = path


@dataclass(frozen=True)
class Cell:
    row: int
    heading: str
    parcel: str
    text: str

    def error(self, cause: str) -> CsvError:
        where = f"row {self.row}, column {self.heading[:80]!r}"
        return CsvError(f"{where}, of {self.parcel[:80]!r}: {cause}", where)


Row = dict[str, Cell]


def read_rows(data: bytes, encoding: str | None, notes: list[str]) -> list[Row]:
    """The rows that are not empty, each by the standard names of its columns."""
    text = _decode(data, encoding, notes)
    try:
        separator, header_row, headings = _find_header(text)
        columns = _name_columns(headings, notes)
        rows: list[Row] = []
        for number, cells in islice(enumerate(_records(text, separator), 1), header_row, None):
            if number > _MAX_ROWS or len(rows) > MAX_PARCELS + 1:
                raise CsvError(
                    f"the file has more than the limit of {MAX_PARCELS} parcels or {_MAX_ROWS} rows"
                )
            cells = [cell.strip() for cell in cells]
            if any(cells[len(headings) :]):
                raise CsvError(
                    f"row {number} has more cells than the header; quote any that holds {separator!r}"
                )
            if any(cells) and cells != headings:
                cells += [""] * len(headings)
                parcel = cells[columns["id"]]
                rows.append(
                    {name: Cell(number, headings[at], parcel, cells[at]) for name, at in columns.items()}
                )
    except csv.Error as error:
        raise CsvError(f"this is not a readable CSV file: {error}") from None
    return rows


def _decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise CsvError("this is a workbook; save the sheet as CSV and use that")
    if encoding:
        try:
            return data.decode(encoding)
        except (LookupError, ValueError):
            raise CsvError(f"the file cannot be read as {encoding[:40]!r}; try one like cp1250") from None
    try:
        # JSON's rule serves any text that starts with a mark or an ASCII letter.
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        notes.append(
            "The file was read as Windows-1252. If ids look wrong, name its encoding or save it as UTF-8."
        )
        return data.decode("cp1252", errors="backslashreplace")


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _standard_name(heading: str) -> str | None:
    return _COLUMN_OF.get(re.sub(r"\((min|minutes)\)|[\W_]", "", heading.casefold()))


def _find_header(text: str) -> tuple[str, int, list[str]]:
    """The row, under any separator, that names the most known columns."""
    candidates = [
        (separator, number, [cell.strip() for cell in cells])
        for separator in ",;\t|"
        for number, cells in enumerate(islice(_records(text[:100_000], separator), _HEADER_WITHIN), 1)
    ]
    return max(
        candidates, key=lambda each: len(set(map(_standard_name, each[2])) - {None}), default=(",", 0, [])
    )


def _name_columns(headings: list[str], notes: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    # A column's own name outranks its synonyms: beside `id`, an `order` column is just extra.
    exact = {heading.casefold() for heading in headings}
    for at, heading in enumerate(headings):
        name = _standard_name(heading)
        if name is None or (name in exact and heading.casefold() != name):
            continue
        if columns.setdefault(name, at) != at:
            raise CsvError(
                f"the columns {headings[columns[name]]!r} and {heading!r} both mean {name}; remove one"
            )
    place, unused = (
        (("x", "y"), ("lat", "lon"))
        if "x" in columns and "lat" not in columns
        else (("lat", "lon"), ("x", "y"))
    )
    if missing := [name for name in ("id", *place, "arrival") if name not in columns]:
        raise CsvError(
            f"the header lacks {', '.join(missing)}; it needs id, lat and lon (or x and y), and arrival"
        )
    columns = {name: at for name, at in columns.items() if name not in unused}
    if ignored := [
        heading[:80] for at, heading in enumerate(headings) if heading and at not in columns.values()
    ]:
        notes.append(f"Ignored columns: {', '.join(ignored[:20])}.")
    return columns
