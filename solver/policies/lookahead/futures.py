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
DELAY_MINUTES = 35
# Bare ETAs tend to slip, and a van that believes each new one waits for ever. They have at least this chance.
BARE_CHANCE = 0.25


def planning_releases(forecasts: Forecasts) -> tuple[Floats, Floats]:
    """When each parcel may well be here, and when it is all but sure to be."""
    score = np.where(_shares_a_truck(forecasts), SHARED_SCORE, LONE_SCORE)
    chances = ndtr(np.array([score, np.ones(len(score))]))
    release, late = forecasts.quantiles(chances) + _unforeseen_delays(forecasts, chances)
    # Going by the body of the distribution keeps an endless tail from calling for an endless margin.
    return release, release + np.minimum(
        (late - release) * (SAFE_SCORE - score) / (1 - score), MAX_MARGIN_MINUTES
    )


def scenarios(forecasts: Forecasts, count: int, seed: int) -> Floats:
    """`releases[scenario, node]`"""
    draws = forecasts.sample(count, seed)
    strata = np.random.default_rng([seed, 1]).random((forecasts.truck.max() + 1, count)).argsort(axis=1).T
    draws += _unforeseen_delays(forecasts, (strata[:, forecasts.truck] + 0.5) / count)
    caution = np.where(_shares_a_truck(forecasts), SHARED_CAUTION, LONE_CAUTION)
    return np.ascontiguousarray(draws + np.minimum(caution * draws.std(axis=0), MAX_CAUTION_MINUTES))


def is_certain(forecasts: Forecasts) -> bool:
    soonest, latest = forecasts.quantiles(np.array([[0.0], [1.0]]) + np.zeros(len(forecasts.truck)))
    return bool((soonest == latest).all())


def _shares_a_truck(forecasts: Forecasts) -> Bools:
    return np.bincount(forecasts.truck)[forecasts.truck] > 1


def _unforeseen_delays(forecasts: Forecasts, chances: Floats) -> Floats:
    """Bare ETAs deserve less trust, and so do all forecasts once some trucks are well overdue."""
    inbound, late = forecasts.truck > 0, forecasts.lateness > WELL_OVERDUE_MINUTES
    late_share = len(np.unique(forecasts.truck[late])) / max(len(np.unique(forecasts.truck[inbound])), 1)
    knock_on = min(KNOCK_ON * late_share, MAX_KNOCK_ON_CHANCE) * (inbound & ~forecasts.overdue)
    chance = np.maximum(knock_on, BARE_CHANCE * forecasts.bare)
    return np.asarray(DELAY_MINUTES * np.log(np.maximum(chance / (1 - chances), 1)))
