"""A connection that its caller cannot hold for ever. uvicorn by itself only closes one that is idle."""

import asyncio
from collections import deque
from typing import Any

from httptools import HttpParserError, HttpParserUpgrade, HttpRequestParser
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol, RequestResponseCycle

from solver.base.limits import MAX_HEAD_BYTES

LOOKS_PER_STALL = 10
# Of requests that are sent without waiting for an answer, so many are read, up to a head's size in all.
MAX_REQUESTS_AHEAD = 100


class Connection(HttpToolsProtocol):
    """Ends when its caller stalls in sending a head or taking an answer. `BodyBudget` sees to bodies.

    Once the server is ending, any wait for the caller counts as a stall, however steady that caller is.
    """

    def __init__(self, stall_seconds: float, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._between_looks = stall_seconds / LOOKS_PER_STALL
        self._head_bytes, self._is_ending = 0, False
        self._unanswered: deque[RequestResponseCycle] = deque()
        self._bytes_ahead = 0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._look(None, 0, 0)

    def connection_lost(self, exc: Exception | None) -> None:
        self._next_look.cancel()
        # uvicorn tells only the last request that came, and an earlier one may be at work.
        for request in self._unanswered:
            request.disconnected = not request.response_complete
            request.message_event.set()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._head_bytes += len(data)
        self._unset_keepalive_if_required()
        try:
            self._parse(memoryview(data))
        except HttpParserError:
            self.logger.warning(message := "Invalid HTTP request received.")
            self.send_400_response(message)
        if self._head_bytes > MAX_HEAD_BYTES and not self.transport.is_closing():
            self.send_400_response(f"The headers are over the limit of {MAX_HEAD_BYTES // 2**20} MB.")
        self._read_ahead(len(data))

    def on_headers_complete(self) -> None:
        if not self._offers_upgrade():
            super().on_headers_complete()
            while self._unanswered and self._unanswered[0].response_complete:
                self._unanswered.popleft()
            self._unanswered.append(self.cycle)

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        super().on_body(body)

    def on_message_complete(self) -> None:
        self._head_bytes = 0
        if not self._offers_upgrade():
            super().on_message_complete()

    def shutdown(self) -> None:
        self._is_ending = True
        super().shutdown()

    def _read_ahead(self, more_bytes: int) -> None:
        """uvicorn stops reading while a request waits its turn, and would not see the caller leave."""
        self._bytes_ahead = self._bytes_ahead + more_bytes if self.pipeline else 0
        has_room = len(self.pipeline) <= MAX_REQUESTS_AHEAD and self._bytes_ahead <= MAX_HEAD_BYTES
        if self.pipeline and has_room and not self.transport.is_closing():
            self.flow.resume_reading()

    def _parse(self, data: memoryview) -> None:
        """httptools skips the body after an offer to upgrade, so such a head is parsed again without it."""
        while data:
            try:
                self.parser.feed_data(data)
                return
            except HttpParserUpgrade as upgrade:
                data = data[upgrade.args[0] :]
            if self._offers_upgrade():
                version = self.parser.get_http_version().encode()
                start = b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, version)
                fields = (b"%s: %s" % field for field in self.headers if field[0] != b"upgrade")
                # The old parser reads nothing more after a `Connection: close`.
                self.parser = HttpRequestParser(self)
                self.parser.set_dangerous_leniencies(lenient_data_after_close=True)
                self.parser.feed_data(b"\r\n".join([start, *fields, b"", b""]))

    def _offers_upgrade(self) -> bool:
        return self.parser.should_upgrade() and self.parser.get_method() != b"CONNECT"

    def _look(self, last_request: object, last_unsent: int, stalled_looks: int) -> None:
        unsent = self.transport.get_write_buffer_size()
        has_moved = (self.cycle is not last_request or unsent < last_unsent) and not self._is_ending
        stalled_looks = stalled_looks + 1 if (unsent or self._awaits_bytes()) and not has_moved else 0
        self._next_look: asyncio.TimerHandle = self.loop.call_later(
            self._between_looks, self._look, self.cycle, unsent, stalled_looks
        )
        if stalled_looks > LOOKS_PER_STALL:
            self.transport.abort()

    def _awaits_bytes(self) -> bool:
        if self.cycle is None or self.cycle.response_complete:
            return self.timeout_keep_alive_task is None
        return self._is_ending and self.cycle.more_body
