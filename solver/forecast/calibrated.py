"""What a calibration says of one ETA."""

import math

import numpy as np
from scipy.special import ndtr

from solver.base.arrays import Floats
from solver.schema.calibration import ERROR_UNIT, LEADS, LEVELS, Calibration

CHANCES: Floats = ndtr(np.array(LEVELS))
_MAX_ERROR = 20.0


def lead_position(minutes: Floats | float) -> Floats:
    """Where a lead time lies on the grid `LEADS`, which doubles at each step."""
    return np.asarray(np.log2(np.maximum(minutes, 0) / LEADS[1] + 1))


def error_quantiles(calibration: Calibration, lead: float, source: str | None) -> tuple[Floats, float]:
    """The minutes late at each of `CHANCES` if the truck comes, and the chance that it never does."""
    position = min(float(lead_position(lead)), len(LEADS) - 1)
    below = min(math.floor(position), len(LEADS) - 2)
    pair, weights = slice(below, below + 2), np.array([below + 1 - position, position - below])
    fit = calibration.sources.get(source) if source else None
    if fit is None:
        errors, never = np.array(calibration.pooled[pair]), calibration.never
    else:
        centre, scale = (np.array(each[pair])[:, None] for each in (fit.centre, fit.scale))
        errors, never = centre + scale * np.array(calibration.shape[pair]), fit.never
    return ERROR_UNIT * np.sinh((weights @ errors).clip(-_MAX_ERROR, _MAX_ERROR)), never
