"""Whole futures: when each truck comes, and which orders are placed."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from solver.base.arrays import Bools, Floats, Ints
from solver.forecast.distributions import Forecasts


class TruckTuning(NamedTuple):
    """How far forecasts are trusted. Tuned on replays with late trucks; the scores also saw reported days."""

    shared_score: float = 0.0  # the standard normal score at which one plan for all futures counts on a truck
    lone_score: float = -0.5  # a parcel that travels alone is easily left behind, so it is counted on sooner
    safe_score: float = 2.0
    most_margin_minutes: float = 240
    slip_minutes: float = 24  # the mean of the exponential time by which a truck slips, beyond its forecast
    slip_chance: float = 0.3  # for a bare ETA, since a van that believes each new one waits for ever
    knock_on: float = 8.0  # any truck's chance, as a multiple of the share of trucks that are well overdue
    well_overdue_minutes: float = 5
    most_knock_on_chance: float = 0.9


TRUCKS = TruckTuning()


def planning_releases(forecasts: Forecasts) -> tuple[Floats, Floats]:
    """When each parcel may well be here, and when it is all but sure to be."""
    score = np.where(_shares_a_truck(forecasts), TRUCKS.shared_score, TRUCKS.lone_score)
    chances = ndtr(np.array([score, np.ones(len(score))]))
    release, late = forecasts.quantiles(chances) + _slips(forecasts, chances)
    # Going by the body of the distribution keeps an endless tail from calling for an endless margin.
    margin = (late - release) * (TRUCKS.safe_score - score) / (1 - score)
    return release, release + np.minimum(margin, TRUCKS.most_margin_minutes)


def drawn_releases(forecasts: Forecasts, count: int, seed: int) -> tuple[Floats, Floats]:
    """`[future, node]`: the releases as forecast, and the slips that may come on top of them.

    Each truck's range is covered evenly, and the trucks are paired at random.
    """
    strata = np.random.default_rng(seed).random((2, count, forecasts.truck.max() + 1)).argsort(axis=1)
    first, second = (strata[:, :, forecasts.truck] + 0.5) / count
    return forecasts.quantiles(first), np.ascontiguousarray(_slips(forecasts, second))


def drawn_orders(day: Ints, arrival: Floats, days: int, count: int, most: int, seed: int) -> list[Ints]:
    """The orders of each future. The first is a typical one.

    A future is a past day, up to the time by which the days have `most` orders on average. Once each day has
    been used, a future has as many orders as some day, drawn from all of them.
    """
    rng = np.random.default_rng(seed)
    horizon = np.sort(arrival)[: most * days].max(initial=0)
    near = np.flatnonzero(arrival <= horizon)
    by_day = [near[day[near] == number] for number in rng.permutation(days)]
    by_day.sort(key=len)
    # The days are picked evenly from the quietest to the busiest.
    picks = ((np.arange(count) + 0.5) * days / count).astype(int)
    futures = [
        by_day[pick] if pick not in picks[:number] else rng.choice(near, len(by_day[pick]), replace=False)
        for number, pick in enumerate(picks)
    ]
    futures.insert(0, futures.pop(count // 2))
    return futures


def _shares_a_truck(forecasts: Forecasts) -> Bools:
    return np.bincount(forecasts.truck)[forecasts.truck] > 1


def _slips(forecasts: Forecasts, chances: Floats) -> Floats:
    """All forecasts deserve less trust once some trucks are well overdue."""
    inbound, late = forecasts.truck > 0, forecasts.lateness > TRUCKS.well_overdue_minutes
    late_share = len(np.unique(forecasts.truck[late])) / max(forecasts.truck_count, 1)
    knock_on = min(TRUCKS.knock_on * late_share, TRUCKS.most_knock_on_chance) * (inbound & ~forecasts.overdue)
    chance = np.maximum(knock_on, TRUCKS.slip_chance * forecasts.bare)
    return np.asarray(TRUCKS.slip_minutes * np.log(np.maximum(chance / (1 - chances), 1)))
