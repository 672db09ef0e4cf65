"""What a van's time is worth: what one more van would save at that time of day.

That is what a minute's work brings, times the chance that there is more work than the vans can do.
"""

import numpy as np
from scipy.special import ndtr

from solver.base.arrays import Floats
from solver.policies.lookahead.terminal.jobs import Jobs
from solver.policies.lookahead.terminal.usual_trips import UsualTrips
from solver.policies.lookahead.tuning import TERMINAL
from solver.problem import Problem
from solver.routing.search import PERIODS

_TINY = 1e-9


def van_minutes(
    problem: Problem, parcels: Jobs, coming: Jobs, horizon: float, trips: UsualTrips, period: float
) -> tuple[Floats, Floats]:
    """By period: a minute's worth, and the share of the work that lies beyond the horizon.

    The worth is in the unit of the parcels' values. `coming` has the orders of all past days.
    """
    assert problem.past
    step = len(coming.value) // TERMINAL.sampled_orders + 1
    jobs = parcels.and_(coming.taken(np.arange(0, len(coming.value), step)))
    is_order = np.arange(len(jobs.value)) >= len(parcels.value)
    road = trips.road_share * (problem.stops.loading + jobs.driving)
    gain = jobs.value - (road * problem.minute / problem.costs.missed_parcel if problem.costs else 0.0)
    count = np.where(is_order, step / problem.past.days, 1.0) * (
        (gain > 0) & (jobs.release <= jobs.last_start)
    )
    work = count * (road + jobs.at_door)
    amounts = np.array([work, work * (is_order & (jobs.release > horizon)), count * gain]) / period
    within = _overlap(jobs.first_start / period, (jobs.due + jobs.way_back) / period)
    vans = _overlap(np.zeros(len(problem.vans)), np.array([van.deadline for van in problem.vans]) / period)
    weight = vans = np.maximum(vans.sum(axis=0), _TINY)
    for _ in range(TERMINAL.levelling_rounds + 1):
        load, beyond, gains = weight * (amounts / np.maximum(within @ weight, _TINY) @ within)
        load = np.maximum(load, _TINY)
        weight = weight / np.maximum(load / vans, 0.1)
    is_short = ndtr((load - vans) / (TERMINAL.load_deviation * np.sqrt(vans)))
    return gains / load * is_short, beyond / load


def _overlap(first: Floats, last: Floats) -> Floats:
    """`[interval, period]`: the share of each period that lies in each interval, given in periods."""
    begins = np.arange(PERIODS)
    return np.asarray((np.minimum(last[:, None], begins + 1) - np.maximum(first[:, None], begins)).clip(0))
