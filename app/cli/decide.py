from argparse import Namespace

import solver
from app.cli.inputs import contents, refuse_depot_flags, roads_for
from app.cli.past import NOTHING_LEARNED, past_days, without_past_flags
from app.cli.terminal import complain
from app.intake.bodies import read
from app.settings import load_settings
from simulator.learning import OrderBook


def run(arguments: Namespace) -> bool:
    refuse_depot_flags(without_past_flags(arguments), "request")
    request = read(solver.DecisionRequest, contents(arguments.file))
    if arguments.past:
        request.past_days = OrderBook(given=past_days(arguments, request)).past_of(request)
        if not request.past_days:
            complain(NOTHING_LEARNED, "note")
    if arguments.calibration:
        request.calibration = None
    request = load_settings().defaults(arguments.calibration).applied_to(request)
    print(solver.decide(request, *roads_for(request)).model_dump_json(indent=2))
    return True
