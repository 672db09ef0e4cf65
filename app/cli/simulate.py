from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import httpx

from app.cli import tables
from app.cli.inputs import contents, is_json, json_day, option_values, roads_for, sheet_from
from app.cli.past import NOTHING_LEARNED, past_days, without_past_flags
from app.cli.remote import decide_at
from app.cli.terminal import complain, complaining, showing_progress
from app.intake.replays import Replays
from app.settings import load_settings
from simulator import Day, SheetDay, SheetError, SimulationResult, review
from simulator.learning import OrderBook
from simulator.report import report_html, trips_csv, trips_geojson

_EXPORTS = {".csv": trips_csv, ".geojson": trips_geojson}
_ONE_DAY = "--trips takes one day (see --date), and a file name that ends in .csv or .geojson"


def run(arguments: Namespace) -> bool:
    if arguments.trips and (
        len(arguments.files) > 1 or {path.suffix for path in arguments.trips} - _EXPORTS.keys()
    ):
        raise ValueError(_ONE_DAY)
    outputs = {path.resolve() for path in (arguments.report, *arguments.trips) if path}
    if outputs & {path.resolve() for path in (*arguments.files, *arguments.past)}:
        raise ValueError("an output file has the name of a day file; choose another")
    files = []
    for path in arguments.files:
        with complaining(path):
            files.append((path, _read(path, arguments)))
    every_day = [each for _, its in files for each in its]
    orders = OrderBook(every_day, past_days(arguments, every_day[0].day) if every_day else ())
    results, days, done, first = list[SimulationResult](), list[Day](), 0, 0
    for path, its in files:
        numbers, first = range(first, first + len(its)), first + len(its)
        with complaining(path):
            for result, day in _replay([orders.day(number) for number in numbers], arguments):
                results.append(result)
                days.append(day)
                if arguments.json:
                    print(result.model_dump_json(), flush=True)
            done += 1
    if arguments.past and days and not any(day.past_days for day in days):
        complain(NOTHING_LEARNED, "note")
    if results and arguments.report:
        arguments.report.write_bytes(report_html(results).encode())
    for path in arguments.trips if results else ():
        path.write_bytes(_EXPORTS[path.suffix](results[0]).encode())
    if results and not arguments.json:
        tables.print_results(results, review(results, days))
    return done == len(arguments.files)


def _read(path: Path, arguments: Namespace) -> list[SheetDay]:
    raw = contents(path)
    if is_json(path, raw):
        return [json_day(raw, without_past_flags(arguments))]
    try:
        sheet = sheet_from(path, raw, arguments)
    except SheetError as error:
        if error.layout and error.layout.headers and not arguments.json:
            tables.print_layout(path.name, error.layout)
        raise
    if not arguments.json:
        tables.print_layout(path.name, sheet)
        tables.print_outline(sheet)
    for note in (
        dict.fromkeys(note for each in sheet.days for note in each.notes) if arguments.preview else ()
    ):
        complain(note, "note")
    return sheet.days


def _replay(days: list[SheetDay], arguments: Namespace) -> Iterator[tuple[SimulationResult, Day]]:
    options = option_values(arguments.option)
    fields = {
        "policies": arguments.policy,
        "options": {name: values[0] if len(values) == 1 else values for name, values in options.items()},
        "bound": arguments.bound,
        "bound_time_limit_ms": arguments.bound_time_limit_ms,
        "trace": bool(arguments.report or arguments.trips),
        "compare_fleets": arguments.compare_fleets,
    }
    replays = Replays.of(days, arguments.date, fields, load_settings().defaults(arguments.calibration))
    chosen = [days[number].day for number in replays.numbers]
    if arguments.trips and len(chosen) > 1:
        raise ValueError(_ONE_DAY)
    if not arguments.preview:
        with httpx.Client() as http, showing_progress() as show:
            decide = partial(decide_at, http, arguments.url) if arguments.url else None
            yield from zip(replays.results(roads_for(*chosen), decide, show), chosen, strict=True)
