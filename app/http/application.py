"""The routes."""

from functools import cache
from importlib.metadata import version

from fastapi import FastAPI, Request, Response
from fastapi.responses import PlainTextResponse
from fastapi_offline import FastAPIOffline
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.errors import RefusalError
from app.http import problems
from app.http.admission import Admission
from app.http.console import console_routes
from app.http.contract import document, refusals, takes, takes_sheet
from app.http.logs import DROPPED_LINES
from app.http.lookups import lookup_routes
from app.http.telemetry import Telemetry
from app.http.today import today_routes
from app.settings import Settings
from app.workers import jobs
from app.workers.service import Service
from simulator import Learned, LearnRequest, Sheet, SimulationRequest, SimulationResult
from solver import Decision, DecisionRequest
from solver.base.limits import MAX_BODY_BYTES, MAX_HELD_BODIES


def create_app(settings: Settings) -> FastAPI:
    registry = CollectorRegistry()
    registry.register(DROPPED_LINES)
    service = Service(settings, registry)
    decisions = Admission(settings, (MAX_HELD_BODIES + settings.workers) * MAX_BODY_BYTES)
    files = Admission(settings, MAX_HELD_BODIES * MAX_BODY_BYTES)
    held = Gauge("waitorgo_body_bytes", "Of bodies that are arriving or not yet answered", registry=registry)
    held.set_function(lambda: decisions.budget.held + files.budget.held)

    app: FastAPI = FastAPIOffline(
        title="waitorgo",
        version=version("waitorgo"),
        description="Send the van now, and with which parcels, or wait for the trucks still on their way?",
        lifespan=lambda _: service.running(),
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.add_middleware(Telemetry, registry=registry)
    for kind in (RefusalError, HTTPException, ClientDisconnect):
        app.add_exception_handler(kind, problems.handle)
    app.openapi = cache(lambda: document(app))  # type: ignore[method-assign]

    @app.post("/decide", response_model=Decision, responses=refusals(), openapi_extra=takes(DecisionRequest))
    async def decide(request: Request) -> Response:
        """Which vehicles leave now, with which parcels, and when to ask again."""
        return await decisions.answer(request, service.decide, jobs.decide)

    @app.post(
        "/simulate",
        response_model=SimulationResult,
        responses=refusals(),
        openapi_extra=takes_sheet(SimulationRequest),
    )
    async def simulate(request: Request) -> Response:
        """Replay a recorded or generated day under each policy."""
        return await files.answer(request, service.replay, jobs.simulate)

    @app.post("/days", response_model=Sheet, responses=refusals(), openapi_extra=takes_sheet())
    async def days(request: Request) -> Response:
        """Read a CSV or .xlsx file into one day for each date, and say which column became which field."""
        return await files.answer(request, service.read, jobs.days)

    @app.post("/learn", response_model=Learned, responses=refusals(), openapi_extra=takes(LearnRequest))
    async def learn(request: Request) -> Response:
        """Learn from past trucks how late each source's ETAs really are."""
        return await files.answer(request, service.read, jobs.learn)

    @app.head("/healthz", include_in_schema=False)
    @app.get("/healthz")
    async def healthz() -> dict[str, str]:
        """The process is alive."""
        return {"status": "ok"}

    @app.head("/readyz", include_in_schema=False)
    @app.get("/readyz", responses=refusals(503))
    async def readyz() -> dict[str, str]:
        """The solvers are warm."""
        service.require_ready()
        return {"status": "ready"}

    @app.get("/metrics", response_class=PlainTextResponse)
    async def metrics() -> Response:
        """Prometheus metrics."""
        return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)

    app.include_router(today_routes(service, decisions, files, settings))
    app.include_router(lookup_routes(files, settings))
    app.include_router(console_routes(service, files, settings))
    return app
