"""What several commands share: reading their input, and writing for a terminal."""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from app.days import CsvSettings, read_csv
from app.errors import RefusalError
from app.intake import read, validated
from app.jobs import points_of
from app.osrm import OsrmClient
from app.settings import load_settings
from simulator import Day, ReplayError
from simulator.csv_day import CsvDay
from solver import DecisionRequest, RoadTable

USER_ERRORS = (RefusalError, ReplayError, OSError, ValueError)
# White space and byte-order marks.
_BEFORE_JSON = b" \t\r\n\0\xef\xbb\xbf\xfe\xff"


def contents(path: Path) -> bytes:
    return sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()


def read_day_file(path: Path, arguments: Namespace) -> CsvDay:
    """JSON or CSV, told apart by the content. The flags on vans and encoding are for a CSV alone."""
    raw = contents(path)
    if path.suffix.lower() != ".json" and not raw.lstrip(_BEFORE_JSON).startswith(b"{"):
        return read_csv(raw, validated(CsvSettings, vars(arguments) | {"name": path.stem}))
    if arguments.vehicles > 1 or arguments.speed_kmh:
        raise ValueError("--vehicles and --speed-kmh do not apply to a JSON day, which names its own")
    return CsvDay(read(Day, raw), notes=[], clock=False)


def roads_for(subject: DecisionRequest | Day) -> RoadTable | None:
    points = points_of(subject)
    return None if points is None else OsrmClient(load_settings()).table(points)


def option_values(flags: Sequence[str]) -> dict[str, list[Any]]:
    values = {}
    for flag in flags:
        name, equals, listed = flag.partition("=")
        if not equals:
            raise ValueError(f"--option {flag} needs a value, as in effort=2")
        values[name] = [_json_or_text(value) for value in listed.split(",")]
    return values


def complain(error: Exception | str, source: object = None) -> None:
    for line in str(error).splitlines():
        print(printable(f"waitorgo: {source}: {line}" if source else f"waitorgo: {line}"), file=sys.stderr)


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def print_table(title: str, rows: Sequence[dict[str, Any]]) -> None:
    names = [name for name in (rows[0] if rows else ()) if any(row.get(name) is not None for row in rows)]
    table = Table(*(name.replace("_", " ") for name in names), box=box.SIMPLE_HEAD, pad_edge=False)
    for row in rows:
        table.add_row(*(Text("" if row.get(name) is None else printable(str(row[name]))) for name in names))
    print(printable(title))
    Console(width=None if sys.stdout.isatty() else 200).print(table)


def _json_or_text(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
