"""Calls to the services that the settings name."""

import logging
import ssl
import zlib
from functools import cache

import httpx

# httpx logs each URL, and these hold coordinates and addresses.
logging.getLogger("httpx").setLevel(logging.WARNING)


def http_client() -> httpx.AsyncClient:
    """It goes straight to the address that it is given, and leaves time limits to its caller."""
    return httpx.AsyncClient(
        verify=_certificates(), trust_env=False, timeout=None, headers={"Accept-Encoding": "gzip, deflate"}
    )


async def first_bytes(reply: httpx.Response, most: int) -> bytes:
    """Of a streamed body, once inflated. httpx itself inflates each chunk whole, a thousandfold or more."""
    is_packed = reply.headers.get("Content-Encoding", "").lower() in ("gzip", "deflate")
    # The 32 lets zlib tell the two formats apart.
    body, inflater = bytearray(), zlib.decompressobj(32 + zlib.MAX_WBITS)
    async for chunk in reply.aiter_raw():
        try:
            body += inflater.decompress(chunk, most - len(body)) if is_packed else chunk[: most - len(body)]
        except zlib.error as error:
            raise httpx.DecodingError(str(error)) from None
        if len(body) == most or inflater.eof:
            break
    return bytes(body)


@cache
def _certificates() -> ssl.SSLContext:
    """Loading them for each client would hold up the event loop."""
    return httpx.create_ssl_context(trust_env=False)
