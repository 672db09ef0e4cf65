"""A recorded day: what was forecast, and what really happened."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from solver.limits import MAX_FORECASTS, MAX_PARCELS, MAX_TEXT_LENGTH
from solver.schema import Location, Operation, Parcel, Release, Time
from solver.schema.base import Label, Model
from solver.schema.errors import Path

FORMAT_VERSION = 1


class Forecast(Model):
    """What was believed about a parcel's arrival from one moment on."""

    at: Time
    """When the forecast was made."""
    release: Release


class DayParcel(Parcel):
    """A parcel, with the story of its way to the depot."""

    arrival: Time | None
    """When it really reached the depot; `null` for never."""
    forecasts: list[Forecast] = Field(default_factory=list, max_length=MAX_FORECASTS)
    """In time order. With none made yet, the parcel is unseen until it arrives."""
    shipment: Label | None = None
    """Parcels with the same label share a truck."""


class Day(Operation):
    """One shift at one depot."""

    format_version: int = FORMAT_VERSION
    """A day without one is version 1."""
    name: Annotated[str, Field(strict=True, max_length=MAX_TEXT_LENGTH)] = "day"
    """For reports."""
    start: Time
    """When the shift begins. Every other time takes the same form."""
    parcels: list[DayParcel] = Field(max_length=MAX_PARCELS)
    """All that were expected or came."""

    @field_validator("format_version", mode="before")
    @classmethod
    def _is_readable(cls, version: Any) -> Any:
        if version != FORMAT_VERSION or isinstance(version, bool):
            raise ValueError(f"must be {FORMAT_VERSION}; a later version needs a later release of waitorgo")
        return version

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        parcels: dict[Path, Parcel] = {("parcels", at): parcel for at, parcel in enumerate(self.parcels)}
        times = self.check_consistency("start", parcels)
        for at, parcel in enumerate(self.parcels):
            times.form(("parcels", at, "arrival"), parcel.arrival)
            made: list[tuple[Path, Time]] = []
            for number, forecast in enumerate(parcel.forecasts):
                made.append((("forecasts", number, "at"), forecast.at))
                times.release(("parcels", at, "forecasts", number, "release"), forecast.release)
            times.ascending(("parcels", at), made)
        return self

    @property
    def locations(self) -> list[Location]:
        return [self.depot, *(parcel.location for parcel in self.parcels)]
