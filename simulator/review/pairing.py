"""How sure a difference between two ways of running the same days is."""

import math
from collections.abc import Sequence

from scipy import stats


def half_interval(differences: Sequence[float]) -> float:
    """Half the width of the 95% t interval around their mean; NaN for fewer than two days."""
    count = len(differences)
    return float(stats.t.ppf(0.975, count - 1) * stats.sem(differences)) if count > 1 else math.nan
