from argparse import Namespace
from functools import partial
from typing import Any

import httpx

from app.cli.common import USER_ERRORS, complain, contents, option_values, print_table, roads_for
from app.cli.remote import decide_at
from app.intake import read, validated
from app.settings import load_settings
from simulator import Day, SimulationRequest, SimulationResult, simulate


def run(arguments: Namespace) -> bool:
    options = {
        name: values[0] if len(values) == 1 else values
        for name, values in option_values(arguments.option).items()
    }
    fields = {"policies": arguments.policy, "options": options, "bound": arguments.bound}
    fields["bound_time_limit_ms"] = arguments.bound_time_limit_ms
    succeeded = True
    with httpx.Client() as http:
        decide = partial(decide_at, http, arguments.url) if arguments.url else None
        for path in arguments.files:
            try:
                day = read(Day, contents(path))
                request = validated(SimulationRequest, fields | {"day": day})
                default_policy = load_settings().default_policy
                result = simulate(request, roads=roads_for(day), decide=decide, default_policy=default_policy)
            except USER_ERRORS as error:
                complain(error, path)
                succeeded = False
                continue
            if arguments.json:
                print(result.model_dump_json())
            else:
                _show(result)
    return succeeded


def _show(result: SimulationResult) -> None:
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
