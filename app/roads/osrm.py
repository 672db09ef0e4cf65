"""Road times and distances from OSRM's table service: tiled, retried, and remembered."""

import threading
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import httpx
import numpy as np

from app.errors import RefusalError
from app.settings import Settings
from simulator import Day
from solver import DecisionRequest, RoadTable
from solver.base.arrays import Floats, Ints
from solver.base.geo import Point, great_circle_km
from solver.problem.travel import OFF_MAP_METRES, off_map_depot, road_points
from solver.schema import Osrm

# A default server allows 100 x 100 cells. This keeps the URL near 5 KB too, below proxies' limits.
TILE = 100
LOCAL_KM, FAR_AWAY = 3, (0.0, 0.0)
ATTEMPTS = 3
RETRY_SECONDS = 0.1
CACHED_CELLS = 16_000_000
CACHED_TABLES = 256
CACHE_SECONDS = 12 * 3600


class Places(NamedTuple):
    points: list[Point]
    depot: Point


def places_of(subject: DecisionRequest | Day | None) -> list[Places]:
    """What to ask OSRM about: nothing, unless the subject's travel is `osrm`."""
    if subject is None or not isinstance(subject.travel, Osrm):
        return []
    return [Places(road_points(subject.locations), *road_points([subject.depot]))]


class OsrmClient:
    def __init__(self, settings: Settings) -> None:
        self._url = settings.osrm_url and str(settings.osrm_url).rstrip("/")
        self._timeout = settings.osrm_timeout_seconds
        self._tables: deque[tuple[float, Point | None, RoadTable]] = deque(maxlen=CACHED_TABLES)
        self._lock = threading.Lock()

    def table(self, points: Sequence[Point], depot: Point | None = None) -> RoadTable:
        """Asks only for the cells that no recent table for this depot, which is one of `points`, holds."""
        anchor = depot or points[0]
        if not self._url:
            message = (
                "travel.type is osrm, but WAITORGO_OSRM_URL is not set; set it, or use haversine or a matrix"
            )
            raise RefusalError.saying(422, message, "travel.type")
        minutes, km = np.full((2, len(points), len(points)), np.nan)
        table = RoadTable(points, minutes, np.zeros(len(points)), km)
        self._recall(table, depot)
        if np.isnan(minutes).any():
            with httpx.Client(timeout=self._timeout, trust_env=False) as http:
                # Whole rows for new points first, so that what remains is a few columns.
                self._fill(http, table, anchor, np.flatnonzero(np.isnan(minutes.diagonal())))
                self._fill(http, table, anchor, np.flatnonzero(np.isnan(minutes).any(axis=1)))
            self._remember(table, depot)
        if (metres := table.snap_metres[points.index(anchor)]) > OFF_MAP_METRES:
            raise RefusalError.saying(422, off_map_depot(metres), "depot")
        return replace(table, km=None) if np.isnan(km).any() else table

    def _recall(self, table: RoadTable, depot: Point | None) -> None:
        row_of = {point: row for row, point in enumerate(table.points)}
        with self._lock:
            recent = [
                old
                for made, its, old in self._tables
                if its == depot and time.monotonic() - made < CACHE_SECONDS
            ]
        for old in reversed(recent):
            shared = [(row_of[point], row) for row, point in enumerate(old.points) if point in row_of]
            here, there = np.array(shared, dtype=np.int64).reshape(-1, 2).T
            _write(
                table,
                here,
                here,
                old.minutes[np.ix_(there, there)],
                _km(old)[np.ix_(there, there)],
                old.snap_metres[there],
            )
            if len(shared) == len(row_of):
                return

    def _remember(self, table: RoadTable, depot: Point | None) -> None:
        with self._lock:
            self._tables.append((time.monotonic(), depot, table))
            while sum(old.minutes.size for *_, old in self._tables) > CACHED_CELLS:
                self._tables.popleft()

    def _fill(self, http: httpx.Client, table: RoadTable, depot: Point, rows: Ints) -> None:
        columns = np.flatnonzero(np.isnan(table.minutes[rows]).any(axis=0))
        for row, column in product(range(0, len(rows), TILE), range(0, len(columns), TILE)):
            sources, destinations = rows[row : row + TILE], columns[column : column + TILE]
            points = ([table.points[at] for at in each] for each in (sources, destinations))
            _write(table, sources, destinations, *self._tile(http, depot, *points))

    def _tile(
        self, http: httpx.Client, depot: Point, sources: list[Point], ends: list[Point]
    ) -> tuple[Floats, Floats, Floats]:
        """Minutes, kilometres, and how far each source was moved."""
        numbers = [str(number) for number in range(len(sources) + len(ends))]
        query = (
            f"sources={';'.join(numbers[: len(sources)])}&destinations={';'.join(numbers[len(sources) :])}"
        )
        # Where all of a request's points lie on one cut-off piece of road, OSRM snaps them to that piece, and
        # a cell would depend on what was asked with it. The depot prevents that, or, since its yard may be
        # such a piece, a point far away. A server that limits snapping refuses the far one.
        points = [*sources, *ends, depot]
        is_local = great_circle_km(np.array([depot]), np.array(points)).max() < LOCAL_KM
        for asked in ([*points, FAR_AWAY], points) if is_local else (points,):
            places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in asked)
            reply = _get(http, f"{self._url}/table/v1/driving/{places}?{query}&annotations=duration,distance")
            if b"NoSegment" not in reply.content[:200]:
                break
        shape = (len(sources), len(ends))
        try:
            body = reply.json()
            if body["code"] != "Ok":
                raise _failure(f"it answered {str(body['code'])[:40]}: {str(body.get('message', ''))[:200]}")
            seconds = _cells(body["durations"], shape)
            metres = _cells(body["distances"], shape) if "distances" in body else np.full(shape, np.nan)
            snaps = np.array([source.get("distance", 0) for source in body["sources"]], float).reshape(
                len(sources)
            )
        except (AttributeError, KeyError, TypeError, ValueError):
            raise _failure(f"its answer (HTTP {reply.status_code}) is not a table") from None
        return seconds / 60, metres / 1000, snaps


def _cells(rows: Any, shape: tuple[int, int]) -> Floats:
    """Null is no road. Two points on one road segment can come out slightly negative."""
    cells = np.array(rows, dtype=np.float64).reshape(shape)
    return np.where(np.isnan(cells), np.inf, cells.clip(0))


def _km(table: RoadTable) -> Floats:
    assert table.km is not None
    return table.km


def _write(table: RoadTable, rows: Ints, columns: Ints, minutes: Floats, km: Floats, snaps: Floats) -> None:
    table.minutes[np.ix_(rows, columns)], _km(table)[np.ix_(rows, columns)], table.snap_metres[rows] = (
        minutes,
        km,
        snaps,
    )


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
