"""From evidence to a calibration.

At each lead time on the grid, every truck casts one vote: the error of its ETA with the nearest lead. A
source's centre, spread and share of lost trucks are each drawn towards those of all sources, as far as
predicts best the trucks that are left out one at a time.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtri

from simulator.learning.evidence import NO_SOURCE, Evidence
from solver.base.arrays import Floats, Ints
from solver.base.limits import MAX_SOURCES
from solver.forecast.calibrated import CHANCES, lead_position
from solver.forecast.reading import assumed_spread
from solver.schema.calibration import ERROR_UNIT, FORMAT_VERSION, LEADS, Calibration, SourceFit

# A vote counts half when its lead is this many doublings from the one that it speaks for.
LEAD_WIDTH = 0.4
# How its error is scaled, in doublings, by how many doublings longer that lead is. A truck that has not left
# yet has a long lead and a short way, so errors do not grow in proportion. Within one step the curve is
# straight, so that reading between two leads of the grid gives the error back.
_GROWTH = ((-41, -1, 1, 41), (-30.5, -0.5, 0.5, 10.5))
# A bare ETA's own forecast votes too, as this many trucks, so that a short history cannot do much harm.
PRIOR_TRUCKS, PRIOR_VOTES = 3.0, 48
# The pull towards all sources, in trucks. The strongest within `_AS_GOOD` of the best log-likelihood wins.
PULLS = (1000.0, 64.0, 16.0, 8.0, 4.0, 2.0, 1.0, 0.5, 0.25)
_AS_GOOD = 1.0
_LEAST_SPREAD = 0.02
_DECIMALS = 3


def fit(evidence: Evidence) -> Calibration:
    errors, weights, source = _votes(evidence)
    pooled = _quantiles(errors, weights)
    sources = len(evidence.names)
    overall = (weights * errors).sum(axis=0) / weights.sum(axis=0)
    centres = Pool(errors, weights, source, sources, overall)

    named = weights * (source != NO_SOURCE)[:, None]

    def misses(pull: float) -> Floats:
        """Each vote against its source's other trucks, in units that allow for how few of those there are."""
        return np.asarray((errors - centres.without_own(pull)) / _doubt(centres.others, pull))

    def centre_loss(pull: float) -> float:
        miss = np.abs(misses(pull))
        spread = (named * miss).sum(axis=0) / named.sum(axis=0).clip(1e-9) + _LEAST_SPREAD
        return _per_truck(named, np.log(spread * _doubt(centres.others, pull)) + miss / spread)

    centre_pull = _strongest(centre_loss)
    miss = misses(centre_pull)
    size = np.abs(miss) + _LEAST_SPREAD
    spreads = Pool(size, weights, source, sources, (weights * size).sum(axis=0) / weights.sum(axis=0))
    spread_pull = _strongest(
        lambda pull: _per_truck(named, np.log(spread := spreads.without_own(pull)) + size / spread)
    )
    shape = _quantiles(miss / spreads.without_own(spread_pull), weights)
    centre, scale = (
        centres.means(centre_pull),
        spreads.means(spread_pull) * _doubt(centres.weight, centre_pull),
    )
    never, seen = _never(evidence), np.bincount(evidence.source, minlength=sources)
    busiest = [each for each in np.argsort(-seen, kind="stable").tolist() if seen[each] and each != NO_SOURCE]
    return Calibration(
        format_version=FORMAT_VERSION,
        pooled=_short(pooled),
        never=round(float(never[NO_SOURCE]), 2 * _DECIMALS),
        shape=_short(shape),
        sources={
            str(evidence.names[each]): SourceFit(
                centre=_short(centre[each]),
                scale=_short(scale[each]),
                never=round(float(never[each]), 2 * _DECIMALS),
            )
            for each in sorted(busiest[:MAX_SOURCES])
        },
    )


class Pool:
    """Means of `values[vote, lead]` by source, drawn towards `overall` as if by `pull` more trucks."""

    def __init__(self, values: Floats, weights: Floats, source: Ints, sources: int, overall: Floats) -> None:
        weights = weights * (source != NO_SOURCE)[:, None]
        self._overall, excess = overall, weights * (values - overall)
        self.weight: Floats
        self.weight, self._excess = (
            np.column_stack([np.bincount(source, column, sources).astype(np.float64) for column in each.T])
            for each in (weights, excess)
        )
        self.others, self._others_excess = (
            (self.weight[source] - weights).clip(0),
            self._excess[source] - excess,
        )

    def means(self, pull: float) -> Floats:
        return np.asarray(self._overall + self._excess / (self.weight + pull))

    def without_own(self, pull: float) -> Floats:
        """For each vote, its source's mean with that vote left out."""
        return np.asarray(self._overall + self._others_excess / (self.others + pull))


def _votes(evidence: Evidence) -> tuple[Floats, Floats, Ints]:
    """Errors and weights as `[vote, lead]`, and each vote's source."""
    firsts, position = evidence.firsts, lead_position(evidence.lead)
    lengths = np.diff(firsts, append=len(position))
    errors, weights = np.zeros((2, len(firsts), len(LEADS)))
    for knot in range(len(LEADS) if len(firsts) else 0):
        apart = np.abs(position - knot)
        is_nearest = apart == np.repeat(np.minimum.reduceat(apart, firsts), lengths)
        nearest = np.maximum.reduceat(np.arange(len(apart)) * is_nearest, firsts)
        steps = knot - position[nearest]
        errors[:, knot] = evidence.error[nearest] * 2 ** np.interp(steps, *_GROWTH)
        weights[:, knot] = 1 / (1 + (steps / LEAD_WIDTH) ** 2)
    prior = np.outer(
        ndtri((np.arange(PRIOR_VOTES) + 0.5) / PRIOR_VOTES), [assumed_spread(lead) for lead in LEADS]
    )
    return (
        np.arcsinh(np.vstack([errors, prior]) / ERROR_UNIT),
        np.vstack([weights, np.full(prior.shape, PRIOR_TRUCKS / PRIOR_VOTES)]),
        np.append(evidence.source[evidence.truck[firsts]], np.full(PRIOR_VOTES, NO_SOURCE)),
    )


def _never(evidence: Evidence) -> Floats:
    """By source, the chance that a truck does not come."""
    lost = (~evidence.came)[:, None].astype(np.float64)
    overall = lost.sum(axis=0) / (len(lost) + PRIOR_TRUCKS)
    pool = Pool(lost, np.ones(lost.shape), evidence.source, len(evidence.names), overall)

    def loss(pull: float) -> float:
        return float(-np.log(np.abs(1 - lost - pool.without_own(pull)).clip(1e-9)).sum())

    return np.asarray(pool.means(_strongest(loss))[:, 0].clip(0, 1))


def _doubt(trucks: Floats, pull: float) -> Floats:
    """How much wider a forecast must be because its centre rests on so few trucks."""
    return np.asarray(np.sqrt(1 + 1 / (trucks + pull)))


def _per_truck(weights: Floats, losses: Floats) -> float:
    """The sum over trucks of each one's mean loss, since its votes are far from independent."""
    return float(
        ((weights * losses).sum(axis=1) / weights.sum(axis=1).clip(1e-9) * weights.max(axis=1)).sum()
    )


def _strongest(loss: Callable[[float], float]) -> float:
    losses = [loss(pull) for pull in PULLS]
    return next(pull for pull, each in zip(PULLS, losses, strict=True) if each <= min(losses) + _AS_GOOD)


def _quantiles(values: Floats, weights: Floats) -> Floats:
    """`[lead, level]`"""
    rows = []
    for column, weight in zip(values.T, weights.T, strict=True):
        order = np.argsort(column, kind="stable")
        below = (np.cumsum(weight[order]) - weight[order] / 2) / weight.sum()
        rows.append(np.interp(CHANCES, below, column[order]))
    return np.array(rows)


def _short(figures: Floats) -> list[Any]:
    return list(figures.clip(-25, 25).round(_DECIMALS).tolist())
