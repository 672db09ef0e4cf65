"""JSON lines on standard error, written so that a reader who stalls cannot stall the service."""

import json
import logging
import os
import queue
import select
import signal
import threading
import time
from datetime import UTC, datetime

from prometheus_client import Counter

from app.workers.log_line import request_line

MAX_WAITING_LINES = 1000
# At its end, the service waits this long for the reader to take the last lines.
LAST_LINES_SECONDS = 2
_STANDARD_ERROR = 2

DROPPED_LINES = Counter(
    "waitorgo_log_lines_dropped", "Lines that the log's reader did not take", registry=None
)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            "request_id": request_line.get({}).get("request_id"),
            "exception": record.exc_info and self.formatException(record.exc_info),
            **getattr(record, "fields", {}),
        }
        return json.dumps({key: value for key, value in entry.items() if value is not None})


class _DroppingHandler(logging.Handler):
    """A thread of its own writes the lines.

    A `QueueListener` would block inside `sys.stderr`, whose lock the interpreter needs in order to end.
    """

    def __init__(self) -> None:
        super().__init__()
        self._lines: queue.Queue[str] = queue.Queue(MAX_WAITING_LINES)
        threading.Thread(target=self._write_lines, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            self._lines.put_nowait(self.format(record))
        except Exception:
            DROPPED_LINES.inc()

    def flush(self) -> None:
        give_up = time.monotonic() + LAST_LINES_SECONDS
        while self._lines.unfinished_tasks and time.monotonic() < give_up:
            time.sleep(0.01)

    def _write_lines(self) -> None:
        while True:
            try:
                _write(f"{self._lines.get()}\n".encode())
            except OSError:
                DROPPED_LINES.inc()
            self._lines.task_done()


def _write(data: bytes) -> None:
    while data:
        try:
            data = data[os.write(_STANDARD_ERROR, data) :]
        except BlockingIOError:
            select.select([], [_STANDARD_ERROR], [])


def log_as_json() -> None:
    handler = _DroppingHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.INFO, handlers=[handler], force=True)
    logging.captureWarnings(True)

    def end(number: int, _: object) -> None:
        handler.flush()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    # Once uvicorn has stopped, it raises the signal again, and that would end the process at once.
    signal.signal(signal.SIGTERM, end)
