"""Each request's log line and metrics. All pass through one process, so counts cover all workers."""

import logging
import re
import time
import uuid

from prometheus_client import CollectorRegistry, Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.http.problems import problem, unexpected
from app.workers.log_line import request_line

# Printable ASCII cannot end a header, and a log line escapes it. deploy/nginx.conf has the same rule.
_PLAIN_ID = re.compile(rb"[ -~]{1,200}")
_PROBES = ("/healthz", "/readyz", "/metrics")

log = logging.getLogger("waitorgo")


class Telemetry:
    """Middleware that gives each request an id, a log line and its place in the metrics, even if it fails."""

    def __init__(self, app: ASGIApp, registry: CollectorRegistry) -> None:
        self._app = app
        self._requests = Counter(
            "waitorgo_requests", "Requests answered", ["route", "status"], registry=registry
        )
        self._seconds = Histogram("waitorgo_request_seconds", "Time to answer", ["route"], registry=registry)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        offered = dict(scope["headers"]).get(b"x-request-id", b"")
        request_id = offered if _PLAIN_ID.fullmatch(offered) else uuid.uuid4().hex.encode()
        request_line.set(line := {"request_id": request_id.decode()})
        started, status = time.perf_counter(), 0

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], (b"x-request-id", request_id)]
            await send(message)

        try:
            return await self._app(scope, receive, send_with_id)
        except Exception:
            log.exception("the request failed")
            if status:
                raise
            return await problem(unexpected())(scope, receive, send_with_id)
        finally:
            route, seconds = getattr(scope.get("route"), "path", "other"), time.perf_counter() - started
            self._requests.labels(route, status).inc()
            self._seconds.labels(route).observe(seconds)
            if route not in _PROBES:
                fields = {"route": route, "status": status, "ms": round(1000 * seconds, 1)} | line
                log.info("request", extra={"fields": fields})
