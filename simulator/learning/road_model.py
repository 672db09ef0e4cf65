"""The likeliest pace, door times and variation for a set of visits, and how sure each is.

A visit takes `trip * (pace * leg * driving + door * service)`, with a lognormal factor for each name that
varies. The sum's logarithm is taken as normal, with its true mean and variance, and `trip` is integrated out.
Any visit may instead be a stray that says nothing, so that a wrong time or address moves no estimate.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, minimize
from scipy.special import logsumexp, ndtr

from simulator.learning.visits import Visit
from solver.base.arrays import Floats
from solver.base.limits import MAX_VARIATION

# The standard scores at which a trip's factor is tried.
_SCORES = np.linspace(-3.6, 3.6, 25)
_LOG_WEIGHTS = -(_SCORES**2) / 2 - logsumexp(-(_SCORES**2) / 2)
# Gauss-Hermite quadrature over a visit's own two factors.
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(4)
_NODE_WEIGHTS = np.outer(_WEIGHTS, _WEIGHTS).ravel() / _WEIGHTS.sum() ** 2
# A stray's minutes are taken to be even on a log scale of this width.
_STRAY_WIDTH = 8.0
_LEAST_SPREAD, _LEAST_MINUTES = 0.01, 0.01
# Only so many of a trip's visits count towards how sure a figure is, since the work grows with their cube.
_VISITS_FOR_DOUBT = 100


class Figures(NamedTuple):
    pace: float
    door_scale: float
    """Multiplies the minutes that the day gives for parking and service."""
    untimed_door: float
    further_parcel: float
    """Minutes for the first parcel at an address, and for each other, where the day gives none."""
    driving: float
    service: float
    trip: float
    strays: float
    """Their share of all visits."""


_LOW = Figures(0.01, 0, 0, 0, _LEAST_SPREAD, _LEAST_SPREAD, _LEAST_SPREAD, 0.001)
_HIGH = Figures(100, 100, 1000, 1000, MAX_VARIATION, MAX_VARIATION, MAX_VARIATION, 0.5)
_IS_SPREAD = np.isin(Figures._fields, ("driving", "service", "trip"))


def _factors(spread: float | Floats, scores: Floats) -> Floats:
    variance = np.log1p(np.square(spread))
    return np.asarray(np.exp(np.sqrt(variance) * scores - variance / 2))


class RoadModel:
    def __init__(self, trips: Sequence[Sequence[Visit]], scans_on_arrival: bool) -> None:
        visits = [visit for trip in trips for visit in trip]
        self.trips = len(trips)
        self._firsts = np.cumsum([0, *map(len, trips[:-1])])
        self._minutes, self._blur, self._leg, self._parking, self._parcels = np.array(
            [(each.minutes, each.blur, each.leg, each.parking, each.parcels) for each in visits]
        ).T
        self._doors = np.array([each.door for each in visits], dtype=np.float64)
        self._spanned = np.array([each.door_before for each in visits]) if scans_on_arrival else self._doors
        self._ends = np.log([(self._minutes - self._blur).clip(1e-9), self._minutes + self._blur])

    def fit(self, start: Figures | None = None) -> tuple[Figures, float]:
        """With their log-likelihood."""
        allowed = self._leg + self._parking + self._spanned.sum(axis=1)
        ratio = float(np.median(self._minutes / allowed.clip(_LEAST_MINUTES)).clip(0.05, 20))
        start = start or Figures(ratio, ratio, ratio, ratio, 0.3, 0.6, 0.15, 0.01)
        # The search works in steps that each change the likelihood about alike.
        unit = np.array([ratio, 2 * ratio, 6 * ratio, 12 * ratio, 1, 2, 1, 0.2])
        found = minimize(
            lambda point: -self._log_likelihood(Figures(*point * unit)) / len(self._leg),
            start / unit,
            method="L-BFGS-B",
            bounds=list(zip(_LOW / unit, _HIGH / unit, strict=True)),
            options={"maxiter": 60, "ftol": 1e-6},
        )
        return Figures(*(found.x * unit).tolist()), -found.fun * len(self._leg)

    def door_shares(self) -> Floats:
        """The mean minutes at a door for each parcel are these times the figures."""
        given, untimed, further = self._doors.sum(axis=0)
        return np.array([0, given + self._parking.sum(), untimed, further, 0, 0, 0, 0]) / float(
            self._parcels.sum()
        )

    def covariance(self, figures: Figures) -> Floats:
        """Of the figures, with the squares of the three spreads in their place.

        It is the inverse of Fisher's information, for the logarithms of the minutes taken as normal.
        """

        def moments(point: Floats) -> Floats:
            mean, variance = self._moments(Figures(*np.where(_IS_SPREAD, np.sqrt(point), point)))
            return np.concatenate([mean, variance + (self._blur * np.exp(-mean)) ** 2 / 3])

        point, shared = np.where(_IS_SPREAD, np.square(figures), figures), math.log1p(figures.trip**2)
        variances = np.split(moments(point), 2)[1]
        mean_slopes, variance_slopes = np.split(approx_fprime(point, moments, 1e-6), 2)
        # A little information on everything gives what the visits cannot tell a huge doubt, and not an error.
        information = 1e-6 * np.eye(len(point))
        for trip in np.split(np.arange(len(variances)), self._firsts[1:]):
            rows = trip[:_VISITS_FOR_DOUBT]
            precision = np.linalg.inv(np.diag(variances[rows]) + shared)
            slopes = precision * variance_slopes[rows].T[:, None, :]
            slopes[Figures._fields.index("trip")] = precision.sum(axis=1)[:, None]
            information += mean_slopes[rows].T @ precision @ mean_slopes[rows]
            information += np.einsum("aij,bji->ab", slopes, slopes) / 2
        return np.asarray(np.linalg.inv(information), dtype=np.float64)

    def _moments(self, figures: Figures) -> tuple[Floats, Floats]:
        """The mean and the variance of the logarithm of each visit's minutes, on an average trip."""
        rates = np.array([figures.door_scale, figures.untimed_door, figures.further_parcel])
        drive, door = figures.pace * self._leg, figures.door_scale * self._parking + self._spanned @ rates
        driving = _factors(figures.driving, _NODES[:, None, None])
        # Each parcel has a factor of its own, so several at one door even out.
        service = _factors(figures.service / np.sqrt(self._parcels), _NODES[:, None])
        logs = np.log(drive * driving + door * service + _LEAST_MINUTES).reshape(len(_NODE_WEIGHTS), -1)
        mean = _NODE_WEIGHTS @ logs
        return mean, _NODE_WEIGHTS @ (logs - mean) ** 2 + _LEAST_SPREAD**2

    def _log_likelihood(self, figures: Figures) -> float:
        mean, variance = self._moments(figures)
        shared = math.log1p(figures.trip**2)
        trip = np.log(_factors(figures.trip, _SCORES[:, None]))
        # Each score stands for a stretch of them. Without this, visits that vary little would fall between.
        spread = np.sqrt(variance + shared * (_SCORES[1] - _SCORES[0]) ** 2 / 12)
        low, high = (ndtr((end - mean - trip) / spread) for end in self._ends)
        stray = 2 * self._blur / (self._minutes + 1) / _STRAY_WIDTH
        chances = (1 - figures.strays) * (high - low) + figures.strays * stray
        by_trip = np.add.reduceat(np.log(chances), self._firsts, axis=1)
        return float(logsumexp(by_trip + _LOG_WEIGHTS[:, None], axis=0).sum())
