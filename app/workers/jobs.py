"""The work behind each route, as plain functions that a worker runs. Each body is read once."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import simulator
import solver
from app.console.preview import preview_of
from app.errors import RefusalError, refusing
from app.intake.bodies import read, validated
from app.intake.replays import Replays, read_replays
from app.intake.sheets import SheetQuery, dates_in, picked, refusing_sheets
from app.roads.osrm import Places, places_of
from app.settings import Defaults
from app.workers.wire import Allow
from simulator.report import report_data, report_html, trips_csv, trips_geojson
from solver import DecisionRequest, RoadTable
from solver.base.limits import MAX_HISTORY_CONTAINERS

Tell = Callable[[object], None]
Query = dict[str, Any]

# Beyond the time limit a worker gets this long to check and write its answer, before it is replaced.
GRACE_SECONDS, GRACE_SECONDS_PER_PARCEL = 0.3, 5e-4

EXPORTS: dict[str, Callable[[simulator.SimulationResult], str]] = {
    "report.html": lambda result: report_html([result]),
    "trips.csv": trips_csv,
    "trips.geojson": trips_geojson,
}


@dataclass(frozen=True)
class NeedsRoads:
    """A job that goes on, in any worker, once the server has fetched road times. No worker waits for OSRM."""

    places: list[Places]
    rest: bytes


def resume(tell: Tell, rest: bytes, roads: list[RoadTable]) -> Any:
    return pickle.loads(rest)(tell, *roads)


def decide(tell: Tell, body: bytes, defaults: Defaults, fallback: bool) -> str | NeedsRoads:
    request = defaults.applied_to(read(DecisionRequest, body))
    return _on_roads(tell, partial(_decide, request, fallback), places_of(request))


def _decide(request: DecisionRequest, fallback: bool, tell: Tell, roads: RoadTable | None = None) -> str:
    if fallback:
        return solver.fallback_decision(request, roads).model_dump_json()
    grace = GRACE_SECONDS + GRACE_SECONDS_PER_PARCEL * (len(request.known) + len(request.inbound))
    tell(Allow(request.options.time_limit_ms / 1000 + grace))
    return solver.decide(request, roads).model_dump_json()


def simulate(tell: Tell, body: bytes, query: Query | None, defaults: Defaults) -> str | NeedsRoads:
    """With a `query`, the body is a spreadsheet."""
    replays = read_replays(body, query, defaults)
    if len(replays.numbers) > 1:
        message = (
            f"the file has {len(replays.numbers)} days ({dates_in(replays.days)}); pick one with date, or "
            "read them all with /days"
        )
        raise RefusalError.saying(422, message, "date")
    return _on_roads(tell, partial(_simulate, replays), replays.places())


def _simulate(replays: Replays, _: Tell, *roads: RoadTable) -> str:
    return next(replays.results(roads)).model_dump_json()


def days(_: Tell, body: bytes, query: Query) -> str:
    settings = validated(SheetQuery, query)
    with refusing_sheets():
        sheet = simulator.read_sheet(body, settings)
    sheet.days = [sheet.days[number] for number in picked(sheet.days, settings.date)]
    return sheet.model_dump_json()


def preview(_: Tell, body: bytes, query: Query) -> str:
    return preview_of(body, validated(SheetQuery, query)).model_dump_json()


def review(
    tell: Tell, body: bytes, query: Query | None, defaults: Defaults, seconds: float
) -> str | NeedsRoads:
    """Replay every day for the console, telling how far it is. The time allowed starts anew with each day."""
    replays = read_replays(body, query, defaults)
    return _on_roads(tell, partial(_review, replays, seconds), replays.places())


def _review(replays: Replays, seconds: float, tell: Tell, *roads: RoadTable) -> str:
    results = []
    for result in replays.results(roads, on_progress=tell):
        results.append(result)
        tell(Allow(seconds))
    return report_data(results)


def learn(_: Tell, body: bytes) -> str:
    request = read(simulator.LearnRequest, body, MAX_HISTORY_CONTAINERS)
    with refusing(simulator.NothingToLearnError, "trucks"):
        return simulator.learn(request).model_dump_json()


def export(_: Tell, body: bytes, name: str) -> str:
    result = read(simulator.SimulationResult, body)
    with refusing(ValueError):
        return EXPORTS[name](result)


def _on_roads(tell: Tell, rest: Callable[..., str], places: list[Places]) -> str | NeedsRoads:
    return NeedsRoads(places, pickle.dumps(rest)) if places else rest(tell)
