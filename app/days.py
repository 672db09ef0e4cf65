"""A day from a user's file, with what a CSV cannot say about its vans."""

from dataclasses import replace
from typing import Annotated

from pydantic import BaseModel, Field

from app.errors import RefusalError
from app.intake import validated
from simulator import Day
from simulator.csv_day import CsvDay, CsvError, read_csv_day
from solver.limits import MAX_VEHICLES


class CsvSettings(BaseModel):
    name: str = Field("day", description="The day's name.")
    vehicles: Annotated[int, Field(ge=1, le=MAX_VEHICLES)] = Field(1, description="Identical vans.")
    speed_kmh: float | None = Field(None, ge=1, le=1000, description="For lat/lon; 25 if absent.")
    encoding: str | None = Field(None, description="For a code page other than Windows-1252, such as cp1251.")


def read_csv(raw: bytes, settings: CsvSettings) -> CsvDay:
    try:
        read = read_csv_day(raw, settings.name, settings.encoding)
    except CsvError as error:
        raise RefusalError.saying(422, str(error), error.path) from None
    day = with_vans(read.day, settings.vehicles)
    if settings.speed_kmh and day.depot.lat is not None:
        day = validated(Day, dict(day) | {"travel": {"type": "haversine", "speed_kmh": settings.speed_kmh}})
    return replace(read, day=day)


def with_vans(day: Day, count: int) -> Day:
    vans = [{"id": number + 1} for number in range(count)]
    return validated(Day, dict(day) | {"vehicles": vans}) if count > 1 else day
