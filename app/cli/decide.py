from argparse import Namespace

import solver
from app.cli.inputs import contents, roads_for
from app.intake.bodies import read
from app.settings import load_settings


def run(arguments: Namespace) -> bool:
    request = read(solver.DecisionRequest, contents(arguments.file))
    if arguments.calibration:
        request.calibration = None
    request = load_settings().defaults(arguments.calibration).applied_to(request)
    print(solver.decide(request, *roads_for(request)).model_dump_json(indent=2))
    return True
