"""Small days for tests."""

import simulator
from tests.solver.states import random_state


def day_of(body):
    """The day on which every fixed release of a request comes true."""
    parcels = [parcel | {"arrival": body["now"]} for parcel in body["known"]]
    for parcel in map(dict, body["inbound"]):
        release = parcel.pop("release")
        parcels.append(
            parcel | {"arrival": release["at"], "forecasts": [{"at": body["now"], "release": release}]}
        )
    shared = {key: body[key] for key in body.keys() - {"now", "known", "inbound", "options"}}
    return shared | {"start": body["now"], "parcels": parcels}


def random_day(seed, **shape):
    return day_of(random_state(seed, certain=True, **shape))


def play(day, *policies, decide=None, **fields):
    options = {"effort": 0.1, "time_limit_ms": 120_000}
    request = {"day": day, "policies": list(policies), "options": options} | fields
    return simulator.simulate(simulator.SimulationRequest.model_validate(request), decide=decide)
