"""From a request's `release` fields to distributions, deciding which forecasts have run out."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from solver.base.arrays import Floats
from solver.forecast.calibrated import CHANCES, error_quantiles
from solver.forecast.distributions import NEVER, Forecasts, Kind
from solver.schema import (
    Calibration,
    Eta,
    Fixed,
    InboundParcel,
    Normal,
    Parcel,
    Release,
    Samples,
    Time,
    Triangular,
    Uniform,
)

# A bare ETA's error is taken to grow like a random walk: 12 minutes at an hour out, 23 at four hours.
SPREAD_PER_ROOT_MINUTE = 1.5
MIN_ASSUMED_SPREAD = 2.0
OVERDUE_AFTER_SPREADS = 2
MIN_LATENESS = 1.0
LEARNED_SAMPLES = 200

Row = tuple[Kind, float, float, float]


def read_forecasts(
    parcels: Sequence[Parcel], from_now: Callable[[Time], float], calibration: Calibration | None = None
) -> Forecasts:
    """Node n is `parcels[n - 1]`."""
    rows = np.zeros((len(parcels) + 1, 4))
    truck = np.zeros(len(rows), dtype=np.int64)
    trucks: dict[str | int, int] = {}
    samples: list[float] = []

    @cache
    def calibrated(at: float, made_at: float, source: str | None) -> Row:
        assert calibration
        errors, never = error_quantiles(calibration, at - made_at, source)
        return _learned(at, errors, never, samples)

    for node, parcel in enumerate(parcels, 1):
        if isinstance(parcel, InboundParcel):
            if calibration and isinstance(eta := parcel.release, Eta):
                made_at = 0.0 if eta.made_at is None else from_now(eta.made_at)
                rows[node] = calibrated(from_now(eta.at), made_at, eta.source)
            else:
                rows[node] = _read(parcel.release, from_now, samples)
            truck[node] = trucks.setdefault(parcel.shipment or node, len(trucks) + 1)
    return Forecasts(rows[:, 0].astype(np.int64), rows[:, 1:], np.array(samples), truck)


def _read(release: Release, from_now: Callable[[Time], float], samples: list[float]) -> Row:
    match release:
        case Normal():
            return _normal(from_now(release.mean), release.sd)
        case Eta():
            return _normal(from_now(release.at), None)
        case Fixed():
            return _uniform(from_now(release.at), from_now(release.at))
        case Uniform():
            return _uniform(from_now(release.low), from_now(release.high))
        case Triangular():
            low, mode, high = from_now(release.low), from_now(release.mode), from_now(release.high)
            return (Kind.TRIANGULAR, low, mode, high) if high > 0 else _overdue((low + mode + high) / 3)
        case Samples():
            values = sorted(map(from_now, release.values))
            to_come = [value for value in values if value > 0]
            if not to_come:
                return _overdue(sum(values) / len(values))
            samples += to_come
            return (Kind.SAMPLES, len(samples) - len(to_come), len(to_come), 0)


def _learned(at: float, errors: Floats, never: float, samples: list[float]) -> Row:
    """As equally likely samples. The longer a truck stays away, the likelier it is one that never comes."""
    if at + errors[-1] <= 0:
        return _overdue(at)
    past = float(np.interp(0, at + errors, CHANCES, left=0))
    comes = (1 - never) * (1 - past)
    coming = round(LEARNED_SAMPLES * comes / (comes + never))
    chances = past + (1 - past) * (np.arange(coming) + 0.5) / max(coming, 1)
    samples += [*np.interp(chances, CHANCES, at + errors).tolist(), *[NEVER] * (LEARNED_SAMPLES - coming)]
    return (Kind.SAMPLES, len(samples) - LEARNED_SAMPLES, LEARNED_SAMPLES, 0)


def assumed_spread(minutes_to_go: float) -> float:
    return max(SPREAD_PER_ROOT_MINUTE * math.sqrt(minutes_to_go), MIN_ASSUMED_SPREAD)


def _normal(mean: float, sd: float | None) -> Row:
    if sd is None:
        return (Kind.NORMAL, mean, assumed_spread(mean), 1) if mean > 0 else _overdue(mean)
    if sd < 1e-9:
        return _uniform(mean, mean)
    return (Kind.NORMAL, mean, sd, 0) if mean + OVERDUE_AFTER_SPREADS * sd >= 0 else _overdue(mean)


def _uniform(low: float, high: float) -> Row:
    return (Kind.UNIFORM, max(low, 0), high, 0) if high > 0 else _overdue((low + high) / 2)


def _overdue(mean: float) -> Row:
    return (Kind.OVERDUE, max(-mean, MIN_LATENESS), 0, 0)
