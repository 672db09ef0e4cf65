"""The paper's Algorithm 1: future trips as equal batches, filled backwards from the deadline."""

from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Floats, Ints
from solver.base.jit import kernel


@dataclass(frozen=True)
class Batches:
    """Arrays are `[scenario, batch]`. Batch 0 is the day's last trip."""

    starts: Floats
    """The same in every scenario, and all after now."""
    inbound: Floats
    """How many inbound parcels each batch takes."""
    inbound_value: Floats
    spare: Floats
    """Room for known parcels, in the batches that were offered any (the paper's K0)."""


def form_batches(releases: Floats, value: Floats, deadline: float, size: int, duration: float) -> Batches:
    """`releases[scenario, parcel]` is 0 for a known parcel."""
    starts = deadline - duration * np.arange(1.0, -(-releases.shape[1] // size) + 1)
    starts = starts[starts > 1e-9]
    order = np.argsort(releases, axis=1, kind="stable")
    return Batches(starts, *_fill(np.ascontiguousarray(releases), order, value, starts, size))


@kernel
def _fill(
    releases: Floats, order: Ints, value: Floats, starts: Floats, size: int
) -> tuple[Floats, Floats, Floats]:
    shape = (len(releases), len(starts))
    inbound, inbound_value, spare = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    for scenario in range(len(releases)):
        batch = taken = 0
        for parcel in order[scenario, ::-1]:
            if batch == len(starts):
                break
            if releases[scenario, parcel] > starts[batch] + 1e-9:
                continue
            if releases[scenario, parcel] > 0:
                inbound[scenario, batch] += 1
                inbound_value[scenario, batch] += value[parcel]
            else:
                spare[scenario, batch] = size - inbound[scenario, batch]
            taken += 1
            if taken == size:
                batch, taken = batch + 1, 0
    return inbound, inbound_value, spare
