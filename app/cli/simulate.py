from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

import httpx

from app.cli.common import USER_ERRORS, complain, option_values, print_table, read_day_file, roads_for
from app.cli.remote import decide_at
from app.intake import validated
from app.settings import load_settings
from simulator import SimulationRequest, SimulationResult, simulate
from simulator.report import format_time, report_html, trips_csv, trips_geojson

_EXPORTS = {".csv": trips_csv, ".geojson": trips_geojson}


def run(arguments: Namespace) -> bool:
    if arguments.trips and (
        len(arguments.files) > 1 or {path.suffix for path in arguments.trips} - _EXPORTS.keys()
    ):
        raise ValueError("--trips takes one day, and a file name that ends in .csv or .geojson")
    outputs = {path.resolve() for path in (arguments.report, *arguments.trips) if path}
    if outputs & {path.resolve() for path in arguments.files}:
        raise ValueError("an output file has the name of a day file; choose another")
    results = []
    for path in arguments.files:
        try:
            results.append(_replay(path, arguments))
        except USER_ERRORS as error:
            complain(error, path)
            continue
        if arguments.json:
            print(results[-1].model_dump_json())
        else:
            _show(results[-1])
    if results and arguments.report:
        arguments.report.write_bytes(report_html(results).encode())
    for path in arguments.trips if results else ():
        path.write_bytes(_EXPORTS[path.suffix](results[0]).encode())
    return len(results) == len(arguments.files)


def _replay(path: Path, arguments: Namespace) -> SimulationResult:
    file = read_day_file(path, arguments)
    options = option_values(arguments.option)
    fields = {
        "day": file.day,
        "policies": arguments.policy,
        "options": {name: values[0] if len(values) == 1 else values for name, values in options.items()},
        "bound": arguments.bound,
        "bound_time_limit_ms": arguments.bound_time_limit_ms,
        "trace": bool(arguments.report or arguments.trips),
    }
    with httpx.Client() as http:
        result = simulate(
            validated(SimulationRequest, fields),
            roads=roads_for(file.day),
            decide=partial(decide_at, http, arguments.url) if arguments.url else None,
            default_policy=load_settings().default_policy,
        )
    return result.model_copy(update={"notes": file.notes, "clock": file.clock})


def _show(result: SimulationResult) -> None:
    trips = [
        {
            "policy": run.policy,
            "vehicle": trip.vehicle,
            "leaves": format_time(trip.depart_at, result.clock),
            "back": format_time(trip.return_at, result.clock),
            "parcels": len(trip.stops),
        }
        for run in result.runs
        for trip in run.trips
    ]
    print_table(f"{result.name}: trips", trips)
    rows: list[dict[str, Any]] = [
        {
            "policy": run.policy,
            "delivered": run.served,
            "trips": len(run.trips),
            "minutes_out": round(run.travel_time),
            "minutes_waiting": round(run.waiting_time),
            "decisions": run.epochs,
        }
        for run in result.runs
    ]
    if best := result.hindsight:
        proof = "proven best" if best.proven else f"at most {best.upper_bound}"
        rows.append({"policy": f"hindsight ({proof})", "delivered": best.served, "trips": len(best.trips)})
    print_table(f"{result.name}: {result.parcels} parcels", rows)
    for message in {
        warning.code: warning.message for run in result.runs for warning in run.warnings
    }.values():
        complain(message, "warning")
    for note in result.notes:
        complain(note, "note")
