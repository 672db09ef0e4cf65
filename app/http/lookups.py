"""What the pages ask of the geocoder and of OSRM. The server waits for those, and no worker does."""

from collections.abc import Awaitable, Callable
from typing import Annotated, TypeVar

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from app.errors import RefusalError
from app.geocoding.geocoder import Geocoder, Skipped
from app.http.admission import Admission
from app.intake.bodies import read
from app.intake.uploads import Upload
from app.roads.osrm import OsrmClient
from app.settings import Settings
from app.workers.pool import Quota
from simulator.report.maps import Shape
from simulator.sheets.addresses import AddressText, Region, SheetAddress
from simulator.sheets.locating import HOW_TO_GEOCODE
from solver.base.limits import MAX_LOOKUP_BYTES, MAX_PARCELS, MAX_WAITING_LOOKUPS
from solver.schema.base import Model

Asked = TypeVar("Asked", bound=BaseModel)
LatLon = tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]]


class AddressRequest(Model):
    address: AddressText
    depot: LatLon | None = None
    others: list[LatLon] = Field(default_factory=list, max_length=MAX_PARCELS)
    """Where the depot's other parcels go, which says how far is far."""


class AddressAnswer(SheetAddress):
    skipped: str | None = None
    """How the geocoder failed on this address alone. That may pass, so a page does not store the answer."""


class ShapeRequest(Model):
    points: list[LatLon] = Field(min_length=2, max_length=MAX_PARCELS + 2)


def lookup_routes(files: Admission, settings: Settings) -> APIRouter:
    router, geocoder, osrm = APIRouter(include_in_schema=False), Geocoder.of(settings), OsrmClient(settings)
    addresses, shapes = (
        Quota(MAX_WAITING_LOOKUPS, f"too many wait for {name}") for name in ("the geocoder", "OSRM")
    )

    async def answer(
        request: Request, model: type[Asked], waiting: Quota, work: Callable[[Asked], Awaitable[BaseModel]]
    ) -> Response:
        async def run(upload: Upload) -> str:
            with waiting.take():
                return (await work(read(model, bytes(upload.raw)))).model_dump_json()

        return await files.answer_with(request, run, most_bytes=MAX_LOOKUP_BYTES)

    @router.post("/geocode")
    async def geocode(request: Request) -> Response:
        """One address at a time, so that the page keeps whatever has been found when it stops or fails."""

        async def find(asked: AddressRequest) -> BaseModel:
            if not geocoder:
                raise RefusalError.saying(422, f"no address is sent anywhere until you {HOW_TO_GEOCODE}")
            found = await geocoder.find(asked.address, asked.depot)
            checked = Region(asked.depot, asked.others).checked(asked.address, found)
            return AddressAnswer(**dict(checked), skipped=found.cause if isinstance(found, Skipped) else None)

        return await answer(request, AddressRequest, addresses, find)

    @router.post("/shape")
    async def shape(request: Request) -> Response:
        async def follow(asked: ShapeRequest) -> BaseModel:
            return Shape(points=asked.points, lines=await osrm.shape(asked.points))

        return await answer(request, ShapeRequest, shapes, follow)

    return router
