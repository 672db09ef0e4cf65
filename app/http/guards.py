"""What a request must pass before it costs any work."""

import asyncio
import gzip
import hmac
import io
import zlib
from collections.abc import Coroutine
from typing import Any

from fastapi import Request

from app.errors import RefusalError
from app.intake.sheets import REPEATABLE
from solver.base.limits import MAX_BODY_BYTES

SHEET_TYPES = ("text/csv", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")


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
    encoding = request.headers.get("content-encoding", "").strip().lower()
    if encoding in ("br", "compress", "deflate", "zstd"):
        raise RefusalError.saying(
            415, f"Content-Encoding {encoding} is not read; send gzip, or the plain body"
        )
    # A proxy may have inflated the body and left the header.
    if encoding in ("gzip", "x-gzip") and body.startswith(b"\x1f\x8b"):
        return await asyncio.to_thread(_inflated, body)
    return bytes(body)


def query_of(request: Request) -> dict[str, Any]:
    return dict(request.query_params) | {name: request.query_params.getlist(name) for name in REPEATABLE}


def sheet_query(request: Request, body: bytes) -> dict[str, Any] | None:
    """The query of a request whose body is a spreadsheet, or None if the body is JSON."""
    if request.headers.get("content-type", "").lower().startswith(SHEET_TYPES) or body.startswith(
        b"PK\x03\x04"
    ):
        return query_of(request)
    if request.query_params:
        raise RefusalError.saying(
            422, "a query goes with a spreadsheet: send Content-Type: text/csv, or no query"
        )
    return None


def _inflated(body: bytearray) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(body)) as stream:
            inflated = stream.read(MAX_BODY_BYTES + 1)
    except (EOFError, OSError, zlib.error) as error:
        raise RefusalError.saying(400, f"the gzip body is damaged: {error}") from None
    _check_size(len(inflated))
    return inflated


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
