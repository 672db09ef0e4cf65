"""The routes that only the console calls. They are no part of the contract."""

import asyncio
import json
import logging
from collections import deque
from collections.abc import AsyncIterator
from dataclasses import asdict
from functools import partial

from fastapi import APIRouter, Request, Response
from fastapi.responses import StreamingResponse
from starlette.exceptions import HTTPException

from app.console import console_page, resource
from app.errors import RefusalError
from app.http.admission import Admission
from app.http.pages import page_routes
from app.http.problems import unexpected
from app.intake.uploads import Upload
from app.settings import Settings
from app.workers import jobs
from app.workers.call import Job
from app.workers.service import Service
from simulator import Progress
from simulator.report import report_page

PROGRESS_SECONDS = 0.25


def console_routes(service: Service, files: Admission, settings: Settings) -> APIRouter:
    router, report = APIRouter(include_in_schema=False), report_page("null", settings.tiles)
    router.include_router(page_routes("/", console_page(settings.tiles, settings.services)))

    @router.get("/example.csv")
    @router.get("/template.csv")
    async def sample(request: Request) -> Response:
        return Response(resource(request.url.path.rpartition("/")[2]), media_type="text/csv")

    @router.get("/report.html")
    async def empty_report() -> Response:
        """The console fills it in itself, since a week's results are too large to send back."""
        return Response(report, media_type="application/octet-stream")

    @router.post("/preview")
    async def preview(request: Request) -> Response:
        return await files.answer(request, service.read, jobs.preview)

    @router.post("/review")
    async def review(request: Request) -> Response:
        """Lines of JSON: progress, each day, the first answer, and at last the report's data or a problem.

        It stops if the caller leaves.
        """
        lines = _reviewed(service, partial(jobs.review, settings.replay_seconds), await files.admit(request))
        return StreamingResponse(
            lines, media_type="application/x-ndjson", headers={"X-Accel-Buffering": "no"}
        )

    @router.post("/export/{name}")
    async def export(request: Request, name: str) -> Response:
        """A download, from a traced result."""
        if name not in jobs.EXPORTS:
            raise HTTPException(404)
        return await files.answer(
            request, service.read, partial(jobs.export, name), "application/octet-stream"
        )

    return router


async def _reviewed(service: Service, job: Job, upload: Upload) -> AsyncIterator[str]:
    latest, lines = Progress(0, "starting"), deque[str]()

    def hear(news: Progress | str) -> None:
        nonlocal latest
        if isinstance(news, str):
            lines.append(news)
        else:
            latest = news

    work = asyncio.create_task(service.replay(job, upload, hear))
    try:
        while not work.done():
            await asyncio.wait([work], timeout=PROGRESS_SECONDS)
            while lines:
                yield lines.popleft() + "\n"
            yield json.dumps({"progress": asdict(latest)}) + "\n"
        yield f'{{"report": {work.result()}}}\n'
    except Exception as error:
        if not isinstance(error, RefusalError):
            logging.getLogger("waitorgo").exception("the review failed")
        refusal = error if isinstance(error, RefusalError) else unexpected()
        yield f'{{"problem": {refusal.details().model_dump_json()}}}\n'
    finally:
        work.cancel()
