"""What a request must pass before it costs any work."""

import asyncio
import hmac
from collections.abc import Coroutine
from typing import Any

from fastapi import Request

from app.errors import RefusalError
from solver.limits import MAX_BODY_BYTES


async def admitted_body(request: Request, keys: list[bytes]) -> bytes:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    matches = [hmac.compare_digest(token.strip().encode("latin-1"), key) for key in keys]
    if keys and not (scheme.lower() == "bearer" and any(matches)):
        raise RefusalError.saying(401, "send a valid API key in the header `Authorization: Bearer KEY`")
    _check_size(int(request.headers.get("content-length", 0)))
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        _check_size(len(body))
    return bytes(body)


def _check_size(size: int) -> None:
    if size > MAX_BODY_BYTES:
        raise RefusalError.saying(413, f"the body is over the limit of {MAX_BODY_BYTES // 2**20} MB")


async def while_connected(request: Request, work: Coroutine[Any, Any, str]) -> str:
    """Cancels `work` if the caller leaves. The body must have been read."""
    task, leaving = asyncio.ensure_future(work), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([task, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not task.done():
            raise RefusalError.saying(408, "the caller left before the answer was ready")
        return task.result()
    finally:
        task.cancel()
        leaving.cancel()
