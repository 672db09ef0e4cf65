"""Names for the array types that the solver passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
# A structured array, or one row of it. Numba reads the fields as attributes, which no stub describes.
Records = Any


def record(**fields: object) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def figures(*names: str) -> np.dtype[np.void]:
    return record(**dict.fromkeys(names, "f8"))
