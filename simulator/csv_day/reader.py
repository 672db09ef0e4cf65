"""From rows to a day."""

import re
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from simulator.csv_day.numbers import Numbers, is_number
from simulator.csv_day.sheet import Cell, CsvError, Row, read_rows
from simulator.csv_day.times import read_clock_times
from simulator.day import Day
from solver import explain
from solver.limits import MAX_TEXT_LENGTH

_DEGREES = ("lat", "lon")
_PLACES = (*_DEGREES, "x", "y")
_AMOUNTS = ("service", "size", "value")
_TIMES = ("arrival", "eta", "earliest", "latest")
_COLUMN_OF_FIELD = {"mean": "eta", "sd": "eta_sd", "start": "earliest", "deadline": "latest"}
_SHORTEST_SHIFT = 24


@dataclass(frozen=True)
class CsvDay:
    day: Day
    notes: list[str]
    """What was ignored or assumed."""
    clock: bool
    """The file had clock times, so the day's times are minutes from midnight."""


def read_csv_day(data: bytes, name: str = "day", encoding: str | None = None) -> CsvDay:
    notes: list[str] = []
    rows = read_rows(data, encoding, notes)
    depot = _depot(rows)
    parcels = [row for row in rows if row is not depot]
    values, clock = _values(rows, depot)
    start, deadline = values[depot["earliest"]], values[depot["latest"]]
    if deadline <= start:
        raise depot["latest"].error("the shift must end after it starts")
    if not clock and "lat" in depot and deadline - start < _SHORTEST_SHIFT:
        raise depot["latest"].error(
            "plain numbers are minutes, which makes the shift far too short; write 08:00"
        )
    if never := sum(not row["arrival"].text for row in parcels):
        notes.append(f"Parcels with no arrival, taken never to have come: {never}.")
    body = {
        "name": name[:MAX_TEXT_LENGTH],
        "start": start,
        "deadline": deadline,
        "depot": _pick(depot, _PLACES, values),
    }
    body["parcels"] = [_parcel(row, start, values) for row in parcels]
    try:
        return CsvDay(Day.model_validate(body), notes, clock)
    except ValidationError as error:
        fault = explain(error, body)[0]
        raise _in_terms_of_rows(fault.path, fault.message, depot, parcels) from None


def _depot(rows: list[Row]) -> Row:
    depots = [row for row in rows if row["id"].text.casefold() == "depot"]
    if len(depots) > 1:
        raise depots[1]["id"].error("a day has one depot")
    if not depots or not {"earliest", "latest"} <= depots[0].keys():
        raise CsvError(
            "the file needs a row with the id depot, with the shift in the columns earliest and latest"
        )
    for row in rows:
        for column in ("id", *_PLACES, *(("earliest", "latest") if row is depots[0] else ())):
            if column in row and not row[column].text:
                raise row[column].error("must not be empty")
    return depots[0]


def _values(rows: list[Row], depot: Row) -> tuple[dict[Cell, float], bool]:
    """Every number and time in the file, and whether the times are clock times."""

    def filled(*columns: str) -> list[Cell]:
        return [cell for row in rows for column, cell in row.items() if column in columns and cell.text]

    clock = not is_number(depot["earliest"])
    for cell in filled(*_TIMES):
        if is_number(cell) == clock and (clock or ":" in cell.text):
            raise cell.error(
                "clock times and plain numbers of minutes are mixed; use the form of the shift's start"
            )
    amounts = filled("x", "y", "eta_sd", *_AMOUNTS, *(() if clock else _TIMES))
    numbers = Numbers(amounts, filled(*_DEGREES))
    values = {cell: numbers.read(cell) for cell in amounts}
    values |= {cell: numbers.read(cell, is_degrees=True) for cell in filled(*_DEGREES)}
    return values | (
        read_clock_times(depot["earliest"], depot["latest"], filled(*_TIMES)) if clock else {}
    ), clock


def _pick(row: Row, columns: tuple[str, ...], values: dict[Cell, float]) -> dict[str, float]:
    return {column: values[row[column]] for column in columns if column in row and row[column].text}


def _parcel(row: Row, start: float, values: dict[Cell, float]) -> dict[str, Any]:
    parcel: dict[str, Any] = {"id": row["id"].text, "location": _pick(row, _PLACES, values)}
    parcel |= _pick(row, _AMOUNTS, values)
    parcel |= {
        "arrival": values.get(row["arrival"]),
        "window": _pick(row, ("earliest", "latest"), values) or None,
    }
    if "shipment" in row and row["shipment"].text:
        parcel["shipment"] = row["shipment"].text
    forecast = _pick(row, ("eta", "eta_sd"), values)
    if "eta" in forecast:
        release = {"type": "normal", "mean": forecast["eta"], "sd": forecast.get("eta_sd")}
        parcel["forecasts"] = [{"at": start, "release": release}]
    return parcel


def _in_terms_of_rows(path: str, message: str, depot: Row, parcels: list[Row]) -> CsvError:
    number = re.match(r"parcels\[(\d+)\]", path)
    row, field = parcels[int(number[1])] if number else depot, path.rpartition(".")[2]
    cell = row.get(_COLUMN_OF_FIELD.get(field, field), row["id"])
    cause = message.removeprefix(path).removeprefix(f" of parcel {cell.parcel!r}").strip()
    return cell.error(
        re.sub(
            r"parcels\[(\d+)\](?= has the id)",
            lambda at: f"row {parcels[int(at[1])]['id'].row}",
            cause,
            count=1,
        )
    )
