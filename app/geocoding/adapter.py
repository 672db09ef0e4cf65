"""geopy's way to the network: to the host that was set and no other, with limits on time and size."""

import asyncio
import json
from collections.abc import Mapping
from typing import Any

import httpx
from geopy import exc
from geopy.adapters import AdapterHTTPError, BaseAsyncAdapter

from app.outgoing import first_bytes, http_client

# Ten places take about 10 KB and 40 objects. geopy parses an answer on the event loop.
MOST_BYTES, MOST_OBJECTS = 2**20, 2000


class AnswerError(Exception):
    """The geocoder works, and this answer cannot be used. The text completes "the geocoder"."""


class Adapter(BaseAsyncAdapter):  # type: ignore[misc]
    """geopy's own adapters read an answer of any size, and one never gives up on an answer that trickles."""

    def __init__(self, base_url: str | None, more_params: Mapping[str, float], **geopys: Any) -> None:
        super().__init__(**geopys)
        self._base_url, self._more_params = base_url, more_params

    async def get_json(self, url: str, *, timeout: float, headers: dict[str, str]) -> Any:
        return json.loads(await self._get(url, timeout, headers))

    async def get_text(self, url: str, *, timeout: float, headers: dict[str, str]) -> str:
        return (await self._get(url, timeout, headers)).decode()

    async def _get(self, url: str, seconds: float, headers: dict[str, str]) -> bytes:
        try:
            async with (
                asyncio.timeout(seconds),
                http_client() as http,
                http.stream("GET", self._target(url), headers=headers) as reply,
            ):
                body = await first_bytes(reply, MOST_BYTES + 1)
        except TimeoutError:
            raise exc.GeocoderTimedOut from None
        except httpx.TransportError:
            raise exc.GeocoderUnavailable from None
        if not reply.is_success:
            text = body.decode(errors="replace")
            raise AdapterHTTPError("", status_code=reply.status_code, headers=dict(reply.headers), text=text)
        if len(body) > MOST_BYTES or body.count(b"{") > MOST_OBJECTS:
            raise AnswerError("gave too large an answer")
        return body

    def _target(self, url: str) -> httpx.URL:
        """With a URL set, only geopy's path and query count, since it puts a prefix before some hosts."""
        target = httpx.URL(url)
        if self._more_params:
            target = target.copy_merge_params(self._more_params)
        return httpx.URL(self._base_url + target.raw_path.decode()) if self._base_url else target
