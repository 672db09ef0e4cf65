"""The Today page, and the routes on which it runs. Those are part of the contract."""

from fastapi import APIRouter, Request, Response

from app.http.admission import Admission
from app.http.contract import refusals, takes
from app.http.pages import page_routes
from app.settings import Settings
from app.today import resource, today_page
from app.workers import today as jobs
from app.workers.service import Service
from today import Board, Past, PastRequest, TodayRequest


def today_routes(service: Service, decisions: Admission, files: Admission, settings: Settings) -> APIRouter:
    router = APIRouter()
    router.include_router(page_routes("/today", today_page(settings.tiles, settings.services)))

    @router.get("/morning.csv", include_in_schema=False)
    async def invented_morning() -> Response:
        return Response(resource("morning.csv"), media_type="text/csv")

    @router.post("/today", response_model=Board, responses=refusals(), openapi_extra=takes(TodayRequest))
    async def today(request: Request) -> Response:
        """From all that has been reported of a running day, where everything stands and what to do now."""
        return await decisions.answer(request, service.decide, jobs.today)

    @router.post("/today/past", response_model=Past, responses=refusals(), openapi_extra=takes(PastRequest))
    async def past(request: Request) -> Response:
        """The unannounced orders of earlier days, as the `past_days` of a day that is about to run."""
        return await files.answer(request, service.read, jobs.past)

    return router
