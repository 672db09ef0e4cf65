"""Running the service."""

import os
from functools import partial
from typing import Any

import uvicorn

from app.http import create_app
from app.http.connection import Connection
from app.http.logs import log_as_json
from app.http.start import announce
from app.settings import Settings

KEEP_ALIVE_SECONDS = 75


def serve(host: str, port: int, settings: Settings) -> None:
    app = create_app(settings)
    log_as_json()
    announce(host, settings, os.environ)
    connection: Any = partial(Connection, settings.stall_seconds)
    uvicorn.run(
        app,
        host=host,
        port=port,
        http=connection,
        # Left unset, these follow WEB_CONCURRENCY and whichever WebSocket library is installed.
        workers=1,
        ws="none",
        log_config=None,
        access_log=False,
        timeout_keep_alive=KEEP_ALIVE_SECONDS,
    )
