"""From a file to its days."""

from datetime import date

import numpy as np

from simulator.days.day import Day
from simulator.days.sheets.building import build_day
from simulator.days.sheets.columns import match_columns
from simulator.days.sheets.dating import Group, into_days
from simulator.days.sheets.findings import MAX_LISTED, Findings, Layout, SheetError, quoted
from simulator.days.sheets.records import Records, read_records
from simulator.days.sheets.settings import SheetSettings
from simulator.days.sheets.table import read_table
from solver.schema.base import Answer

FIRST_ROWS = 5
MAX_DAYS = 400


class SheetDay(Answer):
    """One day of a spreadsheet."""

    day: Day
    clock: bool
    """The file had clock times, so the day's times are minutes from midnight."""
    notes: list[str]
    """What was ignored, guessed or unreadable."""
    date: str | None = None
    """Such as 2026-03-31, or the name of its worksheet; `null` if the file has neither."""


class Sheet(Layout):
    """A spreadsheet, as it was read."""

    days: list[SheetDay]
    """One for each date, in order."""


def read_sheet(data: bytes, settings: SheetSettings | None = None) -> Sheet:
    """Read a CSV or .xlsx file. Raises a `SheetError` with all its faults if it cannot be replayed.

    A row that cannot be read is no such fault: it becomes a parcel that never arrives, and a note.
    """
    settings, findings = settings or SheetSettings(), Findings()
    table = read_table(data, settings.encoding, findings)
    columns = match_columns(table, settings, findings)
    records = read_records(table, columns, settings, findings)
    if _are_degrees(records):
        columns = _as_degrees(columns, records, findings)
    layout = Layout(
        headers=table.headers,
        columns={field: table.headers[at] for field, at in columns.items()},
        first_rows=[
            [cell[:80] for cell in row.cells[: len(table.headers)]] for row in table.rows[:FIRST_ROWS]
        ],
    )
    _check_whole(records, settings, findings)
    is_placed = records.headers.keys() >= {"lat", "lon"} or records.headers.keys() >= {"x", "y"}
    groups = into_days(records, findings)
    if len(groups) > MAX_DAYS:
        findings.fail(
            f"the file has {len(groups)} dates, more than the limit of {MAX_DAYS}; if its dates are not "
            "days of delivery, say so with --column date="
        )
    dates = [_date_of(group) for group in groups[: MAX_DAYS * is_placed]]
    built = [
        build_day(
            f"{settings.name} {label}" if len(groups) > 1 else settings.name,
            group,
            records,
            settings,
            findings,
        )
        for label, group in zip(dates, groups, strict=False)
    ]
    faulty = [each for each in records.parcels if each.faults]
    if findings.faults or 2 * len(faulty) > len(records.parcels):
        faults = [*findings.faults, *(fault for each in faulty for fault in each.faults)]
        raise SheetError(faults[:MAX_LISTED], layout)
    days = [
        SheetDay(day=each[0], clock=records.clock, notes=findings.notes + each[1], date=label)
        for label, each in zip(dates, built, strict=True)
        if each
    ]
    return Sheet(**dict(layout), days=days)


def _date_of(group: Group) -> str | None:
    return date.fromordinal(max(group.key, 1)).isoformat() if isinstance(group.key, int) else group.key


def _are_degrees(records: Records) -> bool:
    """x and y that span a few minutes of driving at most, far from their origin, and are finely given."""
    points = np.array(
        [(each.values["x"], each.values["y"]) for each in records.parcels if {"x", "y"} <= each.values.keys()]
    )
    points = points[points.any(axis=1) & (np.abs(points) <= 180).all(axis=1)] if len(points) else points
    if 2 * len(points) <= len(records.parcels):
        return False
    middle = np.median(points, axis=0)
    return bool(
        np.median(np.abs(points - middle)) < 0.3 < np.abs(middle).max() / 10
        and (points.round(2) != points).mean() > 0.5
    )


def _as_degrees(columns: dict[str, int], records: Records, findings: Findings) -> dict[str, int]:
    everything = (*records.depots, *records.parcels)
    is_y_east = any(90 < abs(each.values.get("y", 0)) <= 180 for each in records.parcels[:1])
    names = {"x": "lat", "y": "lon"} if is_y_east else {"y": "lat", "x": "lon"}
    for old, new in names.items():
        records.headers[new] = records.headers.pop(old)
        for each in everything:
            if old in each.values:
                each.values[new] = each.values.pop(old)
    lat, lon = quoted(records.headers["lat"]), quoted(records.headers["lon"])
    findings.note(
        f"The columns {lat} and {lon} look like degrees, and were read as lat and lon; --column "
        "lat=HEADER and --column lon=HEADER say otherwise."
    )
    return {names.get(field, field): at for field, at in columns.items()}


def _check_whole(records: Records, settings: SheetSettings, findings: Findings) -> None:
    headers = records.headers
    if not records.depots and not settings.depot:
        findings.fail("the depot is not known: give it with --depot LAT,LON, or add a row with the id depot")
    if settings.travel == "osrm" and "x" in headers:
        findings.fail("--travel osrm needs lat and lon", "travel")
    if "x" in headers and records.clock:
        findings.note("x and y were read as minutes of driving.")
    if not any("eta" in each.values for each in records.parcels):
        findings.note(
            "The file has no ETAs (a column eta), so policies did not know of a parcel until it came, "
            "and had nothing to wait for."
        )
    if len({each.values.get("value", 1) for each in records.parcels}) > 1:
        findings.note(
            f"The column {quoted(headers['value'])} weighs the parcels: policies deliver the most value, "
            "which may be fewer parcels. To count all alike, leave it out with --column value="
        )
    if "size" in headers and settings.capacity is None and headers["size"].casefold() != "size":
        findings.note("Sizes limit nothing until --capacity says what a van holds.")
    if ("van" in headers) != ("departed" in headers):
        findings.note(
            "To compare with what really happened, the file needs both a column van and a column departed."
        )
