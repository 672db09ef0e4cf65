import asyncio
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import count, islice
from pathlib import Path

import httpx

from app.cli import tables
from app.cli.inputs import contents, is_json, json_day, option_values, roads_for, sheet_from
from app.cli.past import NOTHING_LEARNED, past_days, without_past_flags
from app.cli.remote import decide_at
from app.cli.terminal import complain, complaining, showing_progress
from app.errors import RefusalError
from app.intake.replays import Replays
from app.roads.osrm import OsrmClient
from app.settings import load_settings
from simulator import Day, Progress, SheetDay, SheetError, SimulationResult, level, review
from simulator.batch import Answered, Ended, FirstAnswer, replay_days
from simulator.learning import OrderBook
from simulator.replay import Decide
from simulator.replay.actual import was_sent
from simulator.report import report_html, trips_csv, trips_geojson
from simulator.report.maps import Shape, trips_to_shape
from simulator.review import Check, day_in_brief
from simulator.sheets.reader import UNANSWERED
from simulator.sheets.tally import tally
from simulator.simulation import Simulation
from solver import RoadTable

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
    planned = []
    for path, its in files:
        with complaining(path):
            planned.append((path, *_planned(its, arguments)))
    if arguments.preview:
        return len(planned) == len(arguments.files)
    with httpx.Client() as http:
        decide = partial(decide_at, http, arguments.url) if arguments.url else None
        simulations = list(_simulations(planned, arguments, decide))
        checks = planned[0][1].checks if planned else []
        ended = list(_replayed(simulations, checks, arguments))
    results, days = [result for result, _ in ended], [day for _, day in ended]
    if arguments.past and days and not any(day.past_days for day in days):
        complain(NOTHING_LEARNED, "note")
    if results and arguments.report:
        arguments.report.write_bytes(_report(results).encode())
    for path in arguments.trips if results else ():
        path.write_bytes(_EXPORTS[path.suffix](results[0]).encode())
    if results and not arguments.json:
        tables.print_results(results, review(results, days))
    return len(planned) == len(arguments.files) and len(ended) == sum(
        len(each.numbers) for _, each, _ in planned
    )


def _report(results: list[SimulationResult]) -> str:
    settings, shapes = load_settings(), []
    osrm = OsrmClient(settings)
    try:
        for points in trips_to_shape(results) if settings.osrm_url else ():
            shapes.append(Shape(points=points, lines=asyncio.run(osrm.shape(points))))
    except RefusalError as error:
        complain(f"{error}; the report draws its trips as straight lines", "warning")
    return report_html(results, settings.tiles, shapes)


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
    else:
        complain(tally(sheet), path)
    notes = (note for each in sheet.days for note in each.notes if not note.startswith(UNANSWERED))
    for note in dict.fromkeys(notes) if arguments.preview else ():
        complain(note, "note")
    return sheet.days


def _planned(days: list[SheetDay], arguments: Namespace) -> tuple[Replays, list[RoadTable]]:
    options = option_values(arguments.option)
    makes_a_case = not arguments.json and any(
        was_sent(parcel) for each in days for parcel in each.day.parcels
    )
    fields = {
        "policies": arguments.policy,
        "options": {name: values[0] if len(values) == 1 else values for name, values in options.items()},
        "bound": arguments.bound,
        "bound_time_limit_ms": arguments.bound_time_limit_ms,
        "trace": bool(arguments.report or arguments.trips),
        "compare_fleets": arguments.compare_fleets,
    }
    for check in ("compare_waits", "slower_roads"):
        wish = getattr(arguments, check)
        fields[check] = bool(arguments.report or makes_a_case) if wish is None else wish
    replays = Replays.of(days, arguments.date, fields, load_settings().defaults(arguments.calibration))
    if arguments.trips and len(replays.numbers) > 1:
        raise ValueError(_ONE_DAY)
    return replays, [] if arguments.preview else roads_for(*(days[number].day for number in replays.numbers))


def _simulations(
    planned: list[tuple[Path, Replays, list[RoadTable]]], arguments: Namespace, decide: Decide | None
) -> Iterator[tuple[Path, Simulation]]:
    """The files' days are measured together, and each learns its orders from those before it."""
    days = level(
        [each for _, replays, _ in planned for each in replays.days],
        [table for _, replays, roads in planned for table in replays.tables(roads)],
    )
    orders, numbers = OrderBook(days, past_days(arguments, days[0].day) if days else ()), count()
    for path, replays, roads in planned:
        its = list(islice(numbers, len(replays.days)))
        with complaining(path):
            ready = replace(replays, days=list(map(orders.day, its))).simulations(roads, decide)
            yield from ((path, each) for each in ready)


def _replayed(
    simulations: list[tuple[Path, Simulation]], checks: list[Check], arguments: Namespace
) -> Iterator[tuple[SimulationResult, Day]]:
    """A day that cannot be replayed stops no other."""
    is_long = len(simulations) > 1 and not arguments.json
    with (
        showing_progress() as show,
        closing(replay_days([each for _, each in simulations], arguments.workers)) as all_news,
    ):
        for news in all_news:
            match news:
                case Progress():
                    show(news)
                case Answered(result) if is_long:
                    complain(day_in_brief(result))
                case FirstAnswer(results) if is_long:
                    complain(review(results, pending=checks).headline, "first answer, with checks to come")
                case Ended(number, Exception() as error):
                    complain(error, simulations[number][0])
                case Ended(number, SimulationResult() as result):
                    if arguments.json:
                        print(result.model_dump_json(), flush=True)
                    yield result, simulations[number][1].day
