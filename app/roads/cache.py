"""Recent road tables, from which a new one takes every cell that is still fresh."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Floats, Ints
from solver.base.geo import Point

CACHED_CELLS = 16_000_000
CACHED_TABLES = 256
CACHE_SECONDS = 12 * 3600


@dataclass(frozen=True)
class Table:
    """Minutes are NaN where they are still to be fetched, and kilometres also where OSRM gave none."""

    points: Sequence[Point]
    depot: Point | None
    minutes: Floats
    km: Floats
    snap_metres: Floats
    since: Floats
    """For each point, a time that no cell of its row or column is older than."""

    def write(self, rows: Ints, columns: Ints, minutes: Floats, km: Floats, snap_metres: Floats) -> None:
        cells = np.ix_(rows, columns)
        self.minutes[cells], self.km[cells], self.snap_metres[rows] = minutes, km, snap_metres


class Cache:
    def __init__(self) -> None:
        self._tables: deque[Table] = deque(maxlen=CACHED_TABLES)

    def recall(self, points: Sequence[Point], depot: Point | None) -> Table:
        """With what recent tables for this depot hold. Another thread may remember one meanwhile."""
        now, count = time.monotonic(), len(points)
        minutes, km = np.full((2, count, count), np.nan)
        table = Table(points, depot, minutes, km, np.zeros(count), np.full(count, now))
        row_of = {point: row for row, point in enumerate(points)}
        for old in reversed(self._tables.copy()):
            if old.depot != depot:
                continue
            fresh = np.flatnonzero(now - old.since < CACHE_SECONDS).tolist()
            shared = [(row_of[old.points[row]], row) for row in fresh if old.points[row] in row_of]
            here, there = np.array(shared, dtype=np.int64).reshape(-1, 2).T
            cells = np.ix_(there, there)
            table.write(here, here, old.minutes[cells], old.km[cells], old.snap_metres[there])
            table.since[here] = np.minimum(table.since[here], old.since[there])
            if len(shared) == count:
                break
        return table

    def remember(self, table: Table) -> None:
        self._tables.append(table)
        while sum(old.minutes.size for old in self._tables) > CACHED_CELLS:
            self._tables.popleft()
