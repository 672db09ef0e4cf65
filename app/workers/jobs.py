"""The work behind each route, as plain functions that a worker runs. Each body is read once."""

import json
from collections.abc import Callable
from contextlib import closing
from functools import partial

import simulator
import solver
from app.console.preview import PreviewQuery, preview_of
from app.errors import RefusalError, refusing
from app.intake.bodies import read, validated
from app.intake.places import places_of
from app.intake.replays import Replays, read_replays
from app.intake.sheets import SheetQuery, dates_in, picked, refusing_sheets
from app.workers.call import Call, NeedsRoads
from app.workers.log_line import of_decision
from app.workers.wire import Allow
from simulator.batch import Answered, Ended, FirstAnswer, replay_days
from simulator.report import report_data, report_html, trips_csv, trips_geojson
from simulator.review import day_in_brief
from solver import Decision, DecisionRequest, RoadTable
from solver.base.limits import MAX_HISTORY_CONTAINERS

# Beyond the time limit a worker gets this long to check and write its answer, before it is replaced.
GRACE_SECONDS, GRACE_SECONDS_PER_PARCEL, GRACE_SECONDS_PER_PAST_PARCEL = 0.3, 5e-4, 1e-5

EXPORTS: dict[str, Callable[[simulator.SimulationResult], str]] = {
    "report.html": lambda result: report_html([result]),
    "trips.csv": trips_csv,
    "trips.geojson": trips_geojson,
}


def decide(call: Call) -> str | NeedsRoads:
    request = call.decision_request()
    return call.on_roads(places_of(request), partial(_decide, request, call.is_fallback))


def _decide(request: DecisionRequest, is_fallback: bool, call: Call, roads: RoadTable | None = None) -> str:
    return decision_on(request, is_fallback, call, roads).model_dump_json()


def decision_on(
    request: DecisionRequest,
    is_fallback: bool,
    call: Call,
    roads: RoadTable | None,
    grace: float = GRACE_SECONDS,
) -> Decision:
    request = call.defaults.applied_to(request)
    if not is_fallback:
        grace += GRACE_SECONDS_PER_PARCEL * (len(request.known) + len(request.inbound))
        grace += GRACE_SECONDS_PER_PAST_PARCEL * sum(len(day.parcels) for day in request.past_days or ())
        call.tell(Allow(request.options.time_limit_ms / 1000 + grace))
    decision = (solver.fallback_decision if is_fallback else solver.decide)(request, roads)
    call.decided = of_decision(request, decision)
    return decision


def simulate(call: Call) -> str | NeedsRoads:
    replays = read_replays(call.sheet, call.sheet_query, call.defaults)
    if len(replays.numbers) > 1:
        message = (
            f"the file has {len(replays.numbers)} days ({dates_in(replays.days)}); pick one with date, or "
            "read them all with /days"
        )
        raise RefusalError.saying(422, message, "date")
    return call.on_roads(replays.places(), partial(_simulate, replays))


def _simulate(replays: Replays, _: Call, *roads: RoadTable) -> str:
    with refusing(simulator.ReplayError, "day"):
        return replays.simulations(roads)[0].whole().model_dump_json()


def days(call: Call) -> str:
    settings = validated(SheetQuery, call.upload.query)
    body = call.sheet
    with refusing_sheets():
        sheet = simulator.read_sheet(body.data, settings, body.geocodes)
    sheet.days = [sheet.days[number] for number in picked(sheet.days, settings.date)]
    return sheet.model_dump_json()


def preview(call: Call) -> str:
    return preview_of(call.sheet, validated(PreviewQuery, call.upload.query)).model_dump_json()


def review(seconds: float, call: Call) -> str | NeedsRoads:
    """Replay every day for the console. The time allowed starts anew whenever a day gets further.

    It tells its `Progress`, and lines of JSON for the page: each day as it ends, and the first answer.
    """
    replays = read_replays(call.sheet, call.sheet_query, call.defaults)
    return call.on_roads(replays.places(), partial(_review, replays, seconds))


def _review(replays: Replays, seconds: float, call: Call, *roads: RoadTable) -> str:
    results = []
    with refusing(simulator.ReplayError, "day"), closing(replay_days(replays.simulations(roads))) as all_news:
        for news in all_news:
            match news:
                case Answered(result):
                    call.tell(json.dumps({"day": day_in_brief(result)}))
                case FirstAnswer(answers):
                    call.tell(f'{{"first": {report_data(answers, replays.checks)}}}')
                case Ended(_, Exception() as error):
                    raise error
                case Ended(_, simulator.SimulationResult() as result):
                    results.append(result)
            call.tell(news if isinstance(news, simulator.Progress) else Allow(seconds))
    return report_data(results)


def learn(call: Call) -> str:
    request = read(simulator.LearnRequest, call.body, MAX_HISTORY_CONTAINERS)
    with refusing(simulator.NothingToLearnError, "trucks"):
        return simulator.learn(request).model_dump_json()


def export(name: str, call: Call) -> str:
    result = read(simulator.SimulationResult, call.body)
    with refusing(ValueError):
        return EXPORTS[name](result)
