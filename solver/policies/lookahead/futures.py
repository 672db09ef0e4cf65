"""When the trucks may come: the releases that the plan is made on, and sampled scenarios."""

import numpy as np
from scipy.special import ndtr

from solver.base.arrays import Bools, Floats
from solver.forecast import Forecasts

# The plan counts on a truck at its median. A parcel that travels alone is easily left behind, so it is
# counted on sooner. These are standard normal scores.
SHARED_SCORE, LONE_SCORE, SAFE_SCORE = 0.0, -0.5, 2.0
MAX_MARGIN_MINUTES = 240
# A scenario's plan knows each arrival to the minute. Making trucks this many standard deviations late
# stands for the slack that a real dispatcher needs.
SHARED_CAUTION, LONE_CAUTION, MAX_CAUTION_MINUTES = 0.4, 0.15, 12
# Each other truck is delayed with KNOCK_ON times the share of trucks that are well overdue as its chance,
# by an exponential time with this mean.
WELL_OVERDUE_MINUTES = 15
KNOCK_ON, MAX_KNOCK_ON_CHANCE = 2.0, 0.9
KNOCK_ON_MINUTES = 35


def planning_releases(forecasts: Forecasts) -> tuple[Floats, Floats]:
    """When each parcel may well be here, and when it is all but sure to be."""
    score = np.where(_shares_a_truck(forecasts), SHARED_SCORE, LONE_SCORE)
    chances = ndtr(np.array([score, np.ones(len(score))]))
    release, late = forecasts.quantiles(chances) + _knock_on_delays(forecasts, chances)
    # Going by the body of the distribution keeps an endless tail from calling for an endless margin.
    return release, release + np.minimum(
        (late - release) * (SAFE_SCORE - score) / (1 - score), MAX_MARGIN_MINUTES
    )


def scenarios(forecasts: Forecasts, count: int, seed: int) -> Floats:
    """`releases[scenario, node]`"""
    draws = forecasts.sample(count, seed)
    strata = np.random.default_rng([seed, 1]).random((forecasts.truck.max() + 1, count)).argsort(axis=1).T
    draws += _knock_on_delays(forecasts, (strata[:, forecasts.truck] + 0.5) / count)
    caution = np.where(_shares_a_truck(forecasts), SHARED_CAUTION, LONE_CAUTION)
    return np.ascontiguousarray(draws + np.minimum(caution * draws.std(axis=0), MAX_CAUTION_MINUTES))


def is_certain(forecasts: Forecasts) -> bool:
    soonest, latest = forecasts.quantiles(np.array([[0.0], [1.0]]) + np.zeros(len(forecasts.truck)))
    return bool((soonest == latest).all())


def _shares_a_truck(forecasts: Forecasts) -> Bools:
    return np.bincount(forecasts.truck)[forecasts.truck] > 1


def _knock_on_delays(forecasts: Forecasts, chances: Floats) -> Floats:
    """Where some trucks are well overdue, the forecasts for the others deserve less trust too."""
    inbound, late = forecasts.truck > 0, forecasts.lateness > WELL_OVERDUE_MINUTES
    if not late.any():
        return np.zeros(chances.shape)
    late_share = len(np.unique(forecasts.truck[late])) / len(np.unique(forecasts.truck[inbound]))
    chance = min(KNOCK_ON * late_share, MAX_KNOCK_ON_CHANCE)
    delays = -KNOCK_ON_MINUTES * np.log(np.minimum((1 - chances) / chance, 1))
    return np.asarray(delays * (inbound & ~forecasts.overdue))
