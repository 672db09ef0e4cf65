"""What a search prepares once for its stops: the matrix as it reads it, and who is near whom."""

from solver.base.arrays import Floats, Records
from solver.base.jit import kernel
from solver.routing.search.kernel.tuning import SEARCH

_TILE = 32


@kernel
def fill_arcs(arcs: Records, top: int, left: int, there: Floats, back: Floats) -> None:
    """Fill a block. `there[i, j]` is the drive from its row i to column j, and `back[j, i]` that back."""
    for corner in range(0, len(there), _TILE):
        for column in range(len(back)):
            for row in range(corner, min(corner + _TILE, len(there))):
                arcs[top + row, left + column].back = back[column, row]
        for row in range(corner, min(corner + _TILE, len(there))):
            for column in range(len(back)):
                arcs[top + row, left + column].there = there[row, column]


@kernel
def fill_gaps(
    gaps: Records, arcs: Records, rows: Records, opens: Floats, closes: Floats, service: Floats
) -> None:
    """How far each node is from each stop, in place and in time. A stop is nearest to itself."""
    for node in range(len(rows)):
        for other in range(1, len(rows)):
            arc = arcs[rows[node], rows[other]]
            apart = max(opens[other] - closes[node], opens[node] - closes[other]) - arc.there - service[other]
            gap = min(arc.there, arc.back) + SEARCH.minute_apart * max(apart, 0.0)
            gaps[node, other - 1] = 0.0 if other == node else gap + 1e-3
