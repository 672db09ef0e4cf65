from argparse import Namespace

import solver
from app.cli.common import contents, roads_for
from app.intake import read
from app.settings import load_settings


def run(arguments: Namespace) -> bool:
    request = read(solver.DecisionRequest, contents(arguments.file))
    request.policy = request.policy or load_settings().default_policy
    print(solver.decide(request, roads_for(request)).model_dump_json(indent=2))
    return True
