"""One request to OSRM, with its retries, and one tile of its table."""

import asyncio
from dataclasses import dataclass
from typing import Any

import httpx
import numpy as np

from app.errors import RefusalError
from app.outgoing import first_bytes
from solver.base.arrays import Floats
from solver.base.geo import Point, great_circle_km

LOCAL_KM, FAR_AWAY = 3, (0.0, 0.0)
ATTEMPTS = 3
RETRY_SECONDS = 0.1
# A tile takes about 200 KB. No more than this is read, so a wrong server cannot fill the memory.
ANSWER_BYTES = 8 * 2**20


@dataclass(frozen=True)
class TileSource:
    http: httpx.AsyncClient
    url: str
    seconds: float
    """For each attempt as a whole, so that an answer that trickles in is given up too."""

    async def tile(
        self, depot: Point, sources: list[Point], ends: list[Point]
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
            reply = await self.get(f"/table/v1/driving/{places}?{query}&annotations=duration,distance")
            if b"NoSegment" not in reply.content[:200]:
                break
        return _read(reply, (len(sources), len(ends)))

    async def get(self, path: str) -> httpx.Response:
        for attempt in range(ATTEMPTS):
            await asyncio.sleep(RETRY_SECONDS * attempt)
            try:
                async with asyncio.timeout(self.seconds), self.http.stream("GET", self.url + path) as stream:
                    reply = httpx.Response(
                        stream.status_code, content=await first_bytes(stream, ANSWER_BYTES)
                    )
            except TimeoutError:
                cause = "it timed out"
            except httpx.HTTPError as error:
                cause = f"it could not be reached ({type(error).__name__})"
            else:
                if reply.status_code < 500 and reply.status_code != 429:
                    return reply
                cause = f"it answered HTTP {reply.status_code}"
        raise failure(f"{cause}, after {ATTEMPTS} attempts")


def failure(cause: str) -> RefusalError:
    return RefusalError.saying(502, f"OSRM failed: {cause}", "travel")


def _read(reply: httpx.Response, shape: tuple[int, int]) -> tuple[Floats, Floats, Floats]:
    try:
        body = reply.json()
        if body["code"] != "Ok":
            raise failure(f"it answered {str(body['code'])[:40]}: {str(body.get('message', ''))[:200]}")
        seconds = _cells(body["durations"], shape)
        metres = _cells(body["distances"], shape) if "distances" in body else np.full(shape, np.nan)
        snaps = np.array([source.get("distance", 0) for source in body["sources"]], float).reshape(shape[0])
    except (AttributeError, KeyError, TypeError, ValueError):
        raise failure(f"its answer (HTTP {reply.status_code}) is not a table") from None
    return seconds / 60, metres / 1000, snaps


def _cells(rows: Any, shape: tuple[int, int]) -> Floats:
    """Null is no road. Two points on one road segment can come out slightly negative."""
    cells = np.array(rows, dtype=np.float64).reshape(shape)
    return np.where(np.isnan(cells), np.inf, cells.clip(0))
