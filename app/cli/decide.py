from argparse import Namespace
from functools import partial

import httpx

import solver
from app.cli.inputs import (
    contents,
    is_json,
    json_day,
    option_values,
    refuse_depot_flags,
    roads_for,
    sheet_from,
)
from app.cli.past import NOTHING_LEARNED, past_days, without_past_flags
from app.cli.remote import decide_at
from app.cli.terminal import complain
from app.intake.bodies import load, validated
from app.intake.moments import NOW_FORMS, moment_in
from app.settings import load_settings
from simulator.learning import OrderBook, calibration_before
from simulator.replay import Decide
from simulator.sheets.building import NEVER_CAME
from simulator.sheets.reader import UNANSWERED
from simulator.sheets.tally import tally
from solver import DecisionRequest
from solver.schema import Options, PolicyName
from solver.schema.base import Model
from today import DayState, Logbook


class _Choices(Model):
    policy: PolicyName | None
    options: Options


def run(arguments: Namespace) -> bool:
    raw = contents(arguments.file)
    with httpx.Client() as http:
        remote = partial(decide_at, http, arguments.url) if arguments.url else None
        is_request = is_json(arguments.file, raw) and arguments.now is None
        request = _as_given(raw, arguments) if is_request else _as_it_stands(raw, arguments, remote)
        if arguments.past and not request.past_days:
            complain(NOTHING_LEARNED, "note")
        request = _with_flags(request, arguments)
        if arguments.request:
            print(request.model_dump_json(indent=2, exclude_none=True))
        else:
            decision = remote(request) if remote else solver.decide(request, *roads_for(request))
            print(decision.model_dump_json(indent=2))
            complain(decision.summary)
        for each in request.set_aside:
            complain(each.message, "set aside")
    return True


def _as_given(raw: bytes, arguments: Namespace) -> DecisionRequest:
    refuse_depot_flags(without_past_flags(arguments), "request")
    body, given = load(raw), option_values(arguments.option)
    # This option says how the body is read, so it cannot wait until after.
    if (
        "bad_parcels" in given
        and isinstance(body, dict)
        and isinstance(own := body.get("options") or {}, dict)
    ):
        body["options"] = own | {"bad_parcels": given["bad_parcels"][-1]}
    request = validated(DecisionRequest, body)
    if arguments.past:
        request.past_days = OrderBook(given=past_days(arguments, request)).past_of(request)
    return request


def _as_it_stands(raw: bytes, arguments: Namespace, remote: Decide | None) -> DecisionRequest:
    if arguments.now is None:
        raise ValueError(f"a spreadsheet needs --now, which is {NOW_FORMS}")
    sheet = None if is_json(arguments.file, raw) else sheet_from(arguments.file, raw, arguments)
    days = sheet.days if sheet else [json_day(raw, without_past_flags(arguments))]
    if not isinstance(days[0].day.start, float):
        raise ValueError("--now takes a day whose times are minutes, and this one has timestamps")
    number, now = moment_in(days, arguments.now.strip(), arguments.date)
    today = OrderBook(days, past_days(arguments, days[number].day)).day(number)
    if today.origins.get("shift") == "measured":
        raise ValueError("the file does not say when the shift ends; add --shift 08:00-16:30")
    for note in (each for each in today.notes if not each.startswith((NEVER_CAME, UNANSWERED))):
        complain(note, "note")
    if sheet:
        complain(tally(sheet, days[number], now))
    listing = {
        "rows": today.day.parcels,
        "parcels": today.delivered,
        "has_arrivals": today.origins.get("arrival") != "default",
    }
    day, event = today.day.model_copy(update={"parcels": []}), {"type": "listed", "at": now} | listing
    logbook = validated(Logbook, {"now": now, "day": day, "events": [event]})
    roads = None if remote else next(iter(roads_for(today.day)), None)
    state = DayState(logbook, remote or partial(solver.decide, roads=roads))
    for note in state.notes():
        complain(note, "note")
    has_own = arguments.calibration or load_settings().calibration
    request = state.request(calibration=None if has_own else calibration_before(days, number))
    assert request, "a sheet takes no van out of service"
    return request


def _with_flags(request: DecisionRequest, arguments: Namespace) -> DecisionRequest:
    given = {
        name: each[0] if len(each) == 1 else each for name, each in option_values(arguments.option).items()
    }
    options = request.options.model_dump(exclude_unset=True) | given
    choices = validated(_Choices, {"policy": arguments.policy or request.policy, "options": options})
    request.policy, request.options = choices.policy, choices.options
    defaults = load_settings().defaults(arguments.calibration)
    if arguments.calibration:
        request.calibration = defaults.calibration
    # A running service has defaults of its own.
    return request if arguments.url else defaults.applied_to(request)
