"""Road times from OSRM's table service: tiled, retried, and remembered."""

import threading
import time
from collections import deque
from collections.abc import Sequence
from itertools import product

import httpx
import numpy as np

from app.errors import RefusalError
from app.settings import Settings
from solver import RoadTable
from solver.arrays import Floats, Ints
from solver.geo import Point

# A default server allows 100 x 100 cells. This keeps the URL near 5 KB too, below proxies' limits.
TILE = 100
ATTEMPTS = 3
RETRY_SECONDS = 0.1
CACHED_CELLS = 16_000_000
CACHED_TABLES = 256
CACHE_SECONDS = 12 * 3600


class OsrmClient:
    def __init__(self, settings: Settings) -> None:
        self._url = settings.osrm_url and str(settings.osrm_url).rstrip("/")
        self._timeout = settings.osrm_timeout_seconds
        self._tables: deque[tuple[float, RoadTable]] = deque(maxlen=CACHED_TABLES)
        self._lock = threading.Lock()

    def table(self, points: Sequence[Point]) -> RoadTable:
        """Asks only for the cells that no recent table holds."""
        if not self._url:
            message = (
                "travel.type is osrm, but WAITORGO_OSRM_URL is not set; set it, or use haversine or a matrix"
            )
            raise RefusalError.saying(422, message, "travel.type")
        table = RoadTable(points, np.full((len(points), len(points)), np.nan), np.zeros(len(points)))
        self._recall(table)
        if np.isnan(table.minutes).any():
            with httpx.Client(timeout=self._timeout, trust_env=False) as http:
                # Whole rows for new points first, so that what remains is a few columns.
                self._fill(http, table, np.flatnonzero(np.isnan(table.minutes.diagonal())))
                self._fill(http, table, np.flatnonzero(np.isnan(table.minutes).any(axis=1)))
            self._remember(table)
        return table

    def _recall(self, table: RoadTable) -> None:
        row_of = {point: row for row, point in enumerate(table.points)}
        with self._lock:
            recent = [old for made, old in self._tables if time.monotonic() - made < CACHE_SECONDS]
        for old in reversed(recent):
            shared = [(row_of[point], row) for row, point in enumerate(old.points) if point in row_of]
            if shared:
                here, there = np.array(shared).T
                table.minutes[np.ix_(here, here)] = old.minutes[np.ix_(there, there)]
                table.snap_metres[here] = old.snap_metres[there]
                if len(shared) == len(row_of):
                    return

    def _remember(self, table: RoadTable) -> None:
        with self._lock:
            self._tables.append((time.monotonic(), table))
            while sum(old.minutes.size for _, old in self._tables) > CACHED_CELLS:
                self._tables.popleft()

    def _fill(self, http: httpx.Client, table: RoadTable, rows: Ints) -> None:
        columns = np.flatnonzero(np.isnan(table.minutes[rows]).any(axis=0))
        for row, column in product(range(0, len(rows), TILE), range(0, len(columns), TILE)):
            sources, destinations = rows[row : row + TILE], columns[column : column + TILE]
            minutes, snaps = self._tile(
                http, [table.points[at] for at in (*sources, *destinations)], len(sources)
            )
            table.minutes[np.ix_(sources, destinations)] = minutes
            table.snap_metres[sources] = snaps

    def _tile(self, http: httpx.Client, points: list[Point], sources: int) -> tuple[Floats, Floats]:
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        numbers = [str(number) for number in range(len(points))]
        query = f"sources={';'.join(numbers[:sources])}&destinations={';'.join(numbers[sources:])}"
        reply = _get(http, f"{self._url}/table/v1/driving/{places}?{query}")
        try:
            body = reply.json()
            if body["code"] != "Ok":
                raise _failure(f"it answered {str(body['code'])[:40]}: {str(body.get('message', ''))[:200]}")
            seconds = np.array(body["durations"], dtype=np.float64).reshape(sources, len(points) - sources)
            snaps = np.array([source.get("distance", 0) for source in body["sources"]], float).reshape(
                sources
            )
        except (AttributeError, KeyError, TypeError, ValueError):
            raise _failure(f"its answer (HTTP {reply.status_code}) is not a table") from None
        # Null is no road. Two points on one road segment can come out slightly negative.
        return np.where(np.isnan(seconds), np.inf, seconds.clip(0) / 60), snaps


def _get(http: httpx.Client, url: str) -> httpx.Response:
    for attempt in range(ATTEMPTS):
        time.sleep(RETRY_SECONDS * attempt)
        try:
            reply = http.get(url)
        except httpx.TimeoutException:
            cause = "it timed out"
        except httpx.HTTPError as error:
            cause = f"it could not be reached ({type(error).__name__})"
        else:
            if reply.status_code < 500 and reply.status_code != 429:
                return reply
            cause = f"it answered HTTP {reply.status_code}"
    raise _failure(f"{cause}, after {ATTEMPTS} attempts")


def _failure(cause: str) -> RefusalError:
    return RefusalError.saying(502, f"OSRM failed: {cause}", "travel")
