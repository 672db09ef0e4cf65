"""What a search prepares once for its stops: the matrix as it reads it, and who is near whom."""

import numpy as np

from solver.base.arrays import Floats, Records
from solver.base.jit import kernel

# How far apart two stops count for each minute that a van would have to stand between their windows.
MINUTE_APART = 0.5
_TILE = 32


@kernel
def prepare(
    legs: Floats, drive: Floats, opens: Floats, closes: Floats, arcs: Records, searches: Records
) -> None:
    """Fill `arcs` and the search's `nearest`. `opens` may include the wait for a typical release."""
    search, nodes = searches[0], len(legs)
    for corner in range(0, nodes, _TILE):
        for other in range(nodes):
            for node in range(corner, min(corner + _TILE, nodes)):
                arcs[node, other].drive_back = drive[other, node]
    gaps = np.empty(search.neighbours)
    for node in range(nodes):
        nearest, count = search.nearest[node], 0
        for other in range(nodes):
            arc = arcs[node, other]
            arc.drive, arc.leg = drive[node, other], legs[node, other]
            apart = max(opens[other] - closes[node], opens[node] - closes[other])
            gap = min(arc.drive, arc.drive_back) + MINUTE_APART * max(apart - arc.leg, 0.0)
            gap = -1.0 if other == node else gap
            if other == 0 or (count == len(gaps) and gap >= gaps[-1]):
                continue
            slot, count = min(count, len(gaps) - 1), min(count + 1, len(gaps))
            while slot and gaps[slot - 1] > gap:
                gaps[slot], nearest[slot] = gaps[slot - 1], nearest[slot - 1]
                slot -= 1
            gaps[slot], nearest[slot] = gap, other
