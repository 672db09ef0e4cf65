"""Serving a page, and its modules."""

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse
from starlette.exceptions import HTTPException

from app.console.served import ServedPage

_FOR_GOOD = {"Cache-Control": "max-age=31536000, immutable"}


def page_routes(path: str, page: ServedPage) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.get(path)
    async def html() -> Response:
        return HTMLResponse(page.html())

    @router.get(f"/{page.folder}/{{name:path}}")
    async def module(name: str) -> Response:
        if name not in page.modules:
            raise HTTPException(404)
        return Response(page.modules[name], media_type="text/javascript", headers=_FOR_GOOD)

    return router
