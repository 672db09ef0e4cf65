"""The routes."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse, PlainTextResponse
from fastapi_offline import FastAPIOffline
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.console import console_html, resource
from app.errors import RefusalError
from app.http.contract import PROBLEM_JSON, document, refusals, takes, takes_day
from app.http.guards import admitted_body, while_connected
from app.http.telemetry import Telemetry
from app.jobs import EXPORTS
from app.service import Service
from app.settings import Settings
from simulator import SimulationResult
from solver import Decision, DecisionRequest

_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}


def create_app(settings: Settings) -> FastAPI:
    registry, keys = CollectorRegistry(), settings.keys
    service = Service(settings, registry)
    in_flight = Gauge("waitorgo_decisions_in_flight", "Decisions being solved or queued", registry=registry)
    in_flight.set_function(lambda: service.solvers.admitted)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        warming = asyncio.create_task(service.warm_up())
        yield
        await warming
        await service.close()

    app: FastAPI = FastAPIOffline(
        title="waitorgo",
        version=version("waitorgo"),
        description="Send the van now, and with which parcels, or wait for the trucks still on their way?",
        lifespan=lifespan,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.add_middleware(Telemetry, registry=registry)
    for kind in (RefusalError, HTTPException, ClientDisconnect):
        app.add_exception_handler(kind, _problem)
    app.openapi = cache(lambda: document(app))  # type: ignore[method-assign]

    @app.post("/decide", response_model=Decision, responses=refusals(), openapi_extra=takes(DecisionRequest))
    async def decide(request: Request) -> Response:
        """Which vehicles leave now, with which parcels, and when to ask again."""
        return Response(
            await service.decide(await admitted_body(request, keys)), media_type="application/json"
        )

    @app.post(
        "/simulate",
        response_model=SimulationResult,
        responses=refusals(),
        openapi_extra=takes_day(),
    )
    async def simulate(request: Request) -> Response:
        """Replay a recorded or generated day under each policy."""
        replay = service.simulate(await admitted_body(request, keys), _csv_query(request))
        return Response(await while_connected(request, replay), media_type="application/json")

    @app.get("/healthz")
    async def healthz() -> dict[str, str]:
        """The process is alive."""
        return {"status": "ok"}

    @app.get("/readyz", responses=refusals(503))
    async def readyz() -> dict[str, str]:
        """The solvers are warm."""
        service.require_ready()
        return {"status": "ready"}

    @app.get("/metrics", response_class=PlainTextResponse)
    async def metrics() -> Response:
        """Prometheus metrics."""
        return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)

    @app.get("/", include_in_schema=False)
    async def console() -> Response:
        return HTMLResponse(console_html())

    @app.get("/example.csv", include_in_schema=False)
    async def example() -> Response:
        return Response(resource("example.csv"), media_type="text/csv")

    @app.post("/export/{name}", include_in_schema=False)
    async def export(request: Request, name: str) -> Response:
        """The console's downloads, from a traced result."""
        if name not in EXPORTS:
            raise HTTPException(404)
        file = await service.export(await admitted_body(request, keys), name)
        return Response(file, media_type="application/octet-stream")

    return app


def _csv_query(request: Request) -> dict[str, Any] | None:
    """The query of a request whose body is a CSV day."""
    if request.headers.get("content-type", "").lower().startswith("text/csv"):
        return dict(request.query_params) | {"policy": request.query_params.getlist("policy")}
    if request.query_params:
        raise RefusalError.saying(
            422, "a query goes with a CSV day: send Content-Type: text/csv, or no query"
        )
    return None


async def _problem(_: Request, error: Exception) -> Response:
    headers = error.headers if isinstance(error, HTTPException) else None
    if isinstance(error, HTTPException):
        error = RefusalError.saying(error.status_code, f"{error.detail}; /docs lists the routes")
    refusal = error if isinstance(error, RefusalError) else RefusalError.saying(400, "the body was cut short")
    body = refusal.details().model_dump_json()
    return Response(body, refusal.status, headers or _HEADERS.get(refusal.status), PROBLEM_JSON)
