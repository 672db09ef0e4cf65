"""Arrival times as distributions, given that the parcel has not arrived yet, and draws from them."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from solver.base.arrays import Bools, Floats, Ints

# An inbound parcel is never at the depot already, however soon it is due.
SOONEST = 1e-3
# The release of a parcel that does not come: later than any time that a request can hold.
NEVER = 1e11
_MEAN_POINTS = 32
_NEGLIGIBLE_CHANCE = 1e-9


class Kind(IntEnum):
    """Each kind, and what its row of parameters holds."""

    HERE = 0
    NORMAL = 1  # mean, sd, and 1 if the sd is only assumed
    UNIFORM = 2  # low, high
    TRIANGULAR = 3  # low, mode, high
    SAMPLES = 4  # first, count: a sorted slice of `Forecasts.samples`
    OVERDUE = 5  # the lateness so far


@dataclass(frozen=True)
class Forecasts:
    """One distribution for each node, in minutes from now."""

    kind: Ints
    parameters: Floats
    samples: Floats
    truck: Ints
    """Nodes with the same number arrive together. 0 stands for those already here."""

    @property
    def truck_count(self) -> int:
        """Of those still on their way."""
        return len(np.unique(self.truck[self.truck > 0]))

    @property
    def overdue(self) -> Bools:
        return np.asarray(self.kind == Kind.OVERDUE)

    @cached_property
    def in_doubt(self) -> Bools:
        """The parcels that could come at more than one time."""
        soonest, latest = self.quantiles(np.array([[0.0], [1.0]]) + np.zeros(len(self.truck)))
        return np.asarray(soonest != latest)

    @property
    def bare(self) -> Bools:
        """ETAs that came with no spread, and that no calibration has read."""
        return np.asarray((self.kind == Kind.NORMAL) & (self.parameters[:, 2] > 0))

    @property
    def lateness(self) -> Floats:
        """Minutes past the forecast's mean for overdue parcels, and 0 for the others."""
        return np.where(self.overdue, self.parameters[:, 0], 0)

    def subset(self, nodes: Ints) -> "Forecasts":
        return replace(
            self, kind=self.kind[nodes], parameters=self.parameters[nodes], truck=self.truck[nodes]
        )

    def sample(self, count: int, seed: int) -> Floats:
        """`releases[scenario, node]`, by Latin hypercube: each truck's range is covered evenly."""
        trucks, truck_of = np.unique(self.truck, return_inverse=True)
        rng = np.random.default_rng(seed)
        strata = rng.random((len(trucks), count)).argsort(axis=1)
        chances = (strata + rng.random(strata.shape)) / count
        return self.quantiles(chances.T[:, truck_of])

    def expected(self) -> Floats:
        """Mean releases. An overdue parcel's delay has no mean, so its median stands in.

        A truck that more likely comes than not has its mean time given that it does.
        """
        chances = (np.arange(_MEAN_POINTS)[:, None] + 0.5) / _MEAN_POINTS
        releases = self.quantiles(np.where(self.overdue, 0.5, chances))
        comes = releases < NEVER
        return np.asarray(
            np.where(
                comes[_MEAN_POINTS // 2], (releases * comes).sum(axis=0) / comes.sum(axis=0).clip(1), NEVER
            )
        )

    def earliest(self) -> Floats:
        """The soonest that each parcel can plausibly be here."""
        return np.asarray(self.quantiles(np.zeros((1, len(self.kind))))[0])

    def quantiles(self, chances: Floats) -> Floats:
        """The releases that are reached with probability `chances[row, node]`."""
        chances = chances.clip(_NEGLIGIBLE_CHANCE, 1 - _NEGLIGIBLE_CHANCE)
        releases = np.zeros(chances.shape)
        for kind in set(self.kind.tolist()) - {Kind.HERE}:
            nodes = np.flatnonzero(self.kind == kind)
            times = self._quantiles_of(Kind(kind), self.parameters[nodes], chances[:, nodes])
            releases[:, nodes] = np.maximum(times, SOONEST)
        return self._together(releases)

    def _quantiles_of(self, kind: Kind, parameters: Floats, chance: Floats) -> Floats:
        first, second, third = parameters.T
        match kind:
            case Kind.NORMAL:
                return np.asarray(first - second * ndtri((1 - chance) * ndtr(first / second)))
            case Kind.UNIFORM:
                return np.asarray(first + chance * (second - first))
            case Kind.TRIANGULAR:
                return _triangular(first, second, third, chance)
            case Kind.SAMPLES:
                return np.asarray(self.samples[first.astype(int) + (chance * second).astype(int)])
        # Log-logistic, with the lateness as its median: a late truck is not always about to arrive.
        return np.asarray(first * chance / (1 - chance))

    def _together(self, releases: Floats) -> Floats:
        """Where forecasts for one truck disagree, it arrives with the latest."""
        if np.bincount(self.truck)[1:].max(initial=0) < 2:
            return releases
        by_truck = np.zeros((self.truck.max() + 1, len(releases)))
        np.maximum.at(by_truck, self.truck, releases.T)
        return np.ascontiguousarray(by_truck[self.truck].T)


def _triangular(low: Floats, mode: Floats, high: Floats, chance: Floats) -> Floats:
    rising, falling = (high - low) * (mode - low), (high - low) * (high - mode)
    with np.errstate(divide="ignore", invalid="ignore"):
        past = np.where(low >= 0, 0, np.where(mode >= 0, low**2 / rising, 1 - high**2 / falling))
    chance = past + chance * (1 - past)
    before_mode = chance * (high - low) < mode - low
    return np.where(before_mode, low + np.sqrt(chance * rising), high - np.sqrt((1 - chance) * falling))
