"""From a command's files and flags to models."""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from app.cli.lookups import with_addresses
from app.cli.mappings import forget_mapping, remember, save_mapping, saved_mapping, with_mapping
from app.cli.questions import answer_one, print_questions
from app.cli.terminal import complain
from app.intake.bodies import read, validated
from app.intake.places import places_of
from app.roads.osrm import OsrmClient
from app.settings import load_settings
from simulator import Day, Sheet, SheetDay, SheetError, SheetSettings
from simulator.sheets.reader import sheet_of
from simulator.sheets.table import Table, read_table
from simulator.sheets.tally import tally
from solver import DecisionRequest, RoadTable

# White space and byte-order marks.
_BEFORE_JSON = b" \t\r\n\0\xef\xbb\xbf\xfe\xff"
# A JSON day says these itself, so such a flag would be ignored in silence.
_NOT_FOR_JSON = (
    "vehicles",
    "speed_kmh",
    "depot",
    "shift",
    "capacity",
    "skill",
    "van",
    "break",
    "loading_time",
    "service",
    "parking",
    "travel",
    "cost",
    "variation",
    "max_overtime",
    "departures",
    "slot_minutes",
)


def contents(path: Path) -> bytes:
    return sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()


def is_json(path: Path, raw: bytes) -> bool:
    return path.suffix.lower() == ".json" or raw.lstrip(_BEFORE_JSON).startswith(b"{")


def table_from(path: Path, raw: bytes, arguments: Namespace) -> tuple[Table, SheetSettings]:
    """And the flags' settings, over those that were saved for its headers."""
    names = (field.alias or name for name, field in SheetSettings.model_fields.items())
    given = {name: value for name in names if (value := getattr(arguments, name, None)) is not None}
    settings = validated(SheetSettings, given | {"name": path.stem})
    table = read_table(raw, settings.encoding, settings.worksheet)
    if not (saved := saved_mapping(table.headers)):
        return table, settings
    complain("The mapping that was saved for these headers was used. --forget-mapping drops it.", "note")
    if saved.worksheet and not settings.worksheet:
        settings.worksheet = saved.worksheet
        table = read_table(raw, settings.encoding, settings.worksheet)
        saved = saved_mapping(table.headers) or SheetSettings()
    return table, with_mapping(settings, saved)


def sheet_from(path: Path, raw: bytes, arguments: Namespace) -> Sheet:
    if arguments.forget_mapping:
        _forget(raw, arguments)
    while True:
        table, settings = table_from(path, raw, arguments)
        try:
            sheet = with_addresses(partial(sheet_of, table, settings))
        except SheetError as error:
            if not error.layout or not answer_one(error.layout):
                print_questions(error.layout.questions if error.layout else [])
                raise
        else:
            if not answer_one(sheet):
                break
    print_questions(sheet.questions)
    if arguments.save_mapping:
        save_mapping(settings, sheet)
        sheet.guessed = []
    if arguments.save_mapping and arguments.worksheet:
        # With no flag, the likeliest worksheet is read first, and its headers must lead to this one.
        with suppress(SheetError):
            remember(read_table(raw, settings.encoding).headers, {"worksheet": arguments.worksheet})
    return sheet


def _forget(raw: bytes, arguments: Namespace) -> None:
    """For the worksheet that is read first, and for the one that its mapping leads to."""
    headers = read_table(raw, arguments.encoding, arguments.worksheet).headers
    if (saved := saved_mapping(headers)) and saved.worksheet:
        forget_mapping(read_table(raw, arguments.encoding, saved.worksheet).headers)
    forget_mapping(headers)


def json_day(raw: bytes, arguments: Namespace) -> SheetDay:
    refuse_depot_flags(arguments, "day")
    return SheetDay.of_day_file(read(Day, raw))


def refuse_depot_flags(arguments: Namespace, kind: str) -> None:
    given = [name for name in _NOT_FOR_JSON if getattr(arguments, name, None) is not None]
    if flags := [
        f"--{name.replace('_', '-')}" for name in given if (name, arguments.vehicles) != ("vehicles", 1)
    ]:
        raise ValueError(
            f"{' and '.join(flags)} cannot apply to a JSON {kind}, which says such things itself"
        )


def days_in(path: Path, arguments: Namespace) -> list[SheetDay]:
    raw = contents(path)
    if is_json(path, raw):
        return [json_day(raw, arguments)]
    complain(tally(sheet := sheet_from(path, raw, arguments)), path)
    return sheet.days


def roads_for(*subjects: DecisionRequest | Day) -> list[RoadTable]:
    """A table for each whose travel is `osrm`."""
    client = OsrmClient(load_settings())
    return [client.table(*places) for subject in subjects for places in places_of(subject)]


def option_values(flags: Sequence[str]) -> dict[str, list[Any]]:
    values = {}
    for flag in flags:
        name, equals, listed = flag.partition("=")
        if not equals:
            raise ValueError(f"--option {flag} needs a value, as in effort=2")
        values[name] = [_json_or_text(value) for value in listed.split(",")]
    return values


def _json_or_text(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
