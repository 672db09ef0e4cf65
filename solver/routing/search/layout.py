"""The arrays that the search works in.

A plan is stored as one row of integers: each trip's stops, closed by `-1 - van`, and a 0 after the
last trip. A van's trips stand together, in driving order. A `Workspace` is a stored plan unfolded,
with the times that make each insertion test take constant time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Records
from solver.jit import step

Nodes = NDArray[np.int32]
RandomState = NDArray[np.uint64]

STOP = np.dtype(
    [
        ("opens", "f8"),
        ("closes", "f8"),
        ("size", "f8"),
        ("prize", "f8"),
        ("round_trip", "f8"),
        ("shortest_trip", "f8"),
    ]
)
VAN = np.dtype([("available_at", "f8"), ("deadline", "f8"), ("capacity", "f8")])
TRIP = np.dtype(
    [
        ("van", "i8"),
        ("first", "i8"),  # where its two depot visits stand in the tour
        ("last", "i8"),
        ("duration", "f8"),  # without waiting
        ("load", "f8"),
        ("release", "f8"),  # when its last parcel is at the depot
        ("ready", "f8"),  # when the van is back from the trip before
        ("back", "f8"),  # the soonest that it is back from this one
        ("latest", "f8"),  # the last start that keeps it and the van's later trips feasible
    ]
)
# For the leg that starts at one place in the tour. Kept only when there are windows.
LEG = np.dtype(
    [
        ("leave", "f8"),  # the earliest time of setting off
        ("driven", "f8"),  # the trip's duration so far, without waiting
        ("due", "f8"),  # the latest time of completing it
    ]
)
TOTALS = np.dtype([("trips", "i8"), ("prize", "f8"), ("duration", "f8"), ("finish", "f8")])


class Network(NamedTuple):
    """What all searches over one set of stops share."""

    legs: Floats
    legs_into: Floats
    """`legs` transposed, so that both of an insertion's legs are read from one row."""
    stops: Records
    nearest: Nodes
    """For each stop, itself and then its neighbours."""
    detours: Nodes
    """Routes, padded with 0, for stops that no single insertion can reach."""
    has_windows: bool
    single_trip: bool


class Task(NamedTuple):
    """What differs from one search to the next."""

    release: Floats
    vans: Records


class Workspace(NamedTuple):
    tour: Nodes
    """All trips end to end. The depot that closes one opens the next."""
    trips: Records
    timing: Records
    totals: Records
    served: Bools
    removed: Bools
    """Stops to leave out when a stored plan is next unfolded."""
    pending: Nodes
    """Stops about to be inserted."""
    keys: Floats
    random: RandomState


@step
def uniform(random: RandomState) -> float:
    """In [0, 1), from the top bits of a linear congruential generator: NumPy's costs more than a move."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(random[0] >> np.uint64(11)) / 2.0**53)


@step
def below(random: RandomState, bound: int) -> int:
    return int(uniform(random) * bound)
