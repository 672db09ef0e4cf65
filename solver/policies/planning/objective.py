"""From a request's `costs`, or their absence, to what the search minimises."""

from solver.routing.model import Stops
from solver.routing.search import Objective, Weights
from solver.schema import Costs

# All in minutes of driving. With no `costs`, these hold.
DEFAULT_STANDING, DEFAULT_TRIP = 0.5, 5.0
# With nothing on its way, waiting brings no news, and trucks do come unannounced.
HURRIED_DELAY = 0.03
# With trucks that may be late, an early finish is time in hand.
UNSURE_FINISH = 0.8
# Too small to outweigh any price, these settle ties: for less standing, and an earlier start and finish.
TIES = Weights(standing=2e-3, delay=1e-4, finish=1e-3)
# Where driving is free it is still kept short: a typical parcel is then worth this many minutes of it.
FREE_DRIVING_MINUTES = 1e5
RISK = 1.0


def objective_for(
    stops: Stops, costs: Costs | None, nothing_coming: bool = False, is_unsure: bool = False
) -> Objective:
    weights = TIES._replace(risk=RISK * is_unsure)
    if costs is None:
        delay, finish = (
            HURRIED_DELAY if nothing_coming else TIES.delay,
            UNSURE_FINISH if is_unsure else TIES.finish,
        )
        return Objective(
            weights._replace(standing=DEFAULT_STANDING, trip=DEFAULT_TRIP, delay=delay, finish=finish)
        )
    minute = max(costs.driving_hour / 60, costs.missed_parcel * stops.typical_value / FREE_DRIVING_MINUTES)
    standing = max(costs.standing_hour / 60 / minute, TIES.standing)
    return Objective(
        weights._replace(standing=standing, trip=costs.trip / minute), costs.missed_parcel / minute
    )
