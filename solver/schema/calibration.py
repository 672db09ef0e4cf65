"""What was learned about ETAs. Callers store it and send it back, and need not read it."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, Strict, field_validator, model_validator

from solver.base.limits import MAX_SOURCES
from solver.schema.base import Model, readable_version
from solver.schema.errors import refuse

FORMAT_VERSION = 1
# Both grids are part of the format. Leads are in minutes, and levels in standard normal scores.
LEADS = (0, 5, 15, 35, 75, 155, 315, 635, 1275)
LEVELS = tuple(step / 5 for step in range(-14, 15))

# Errors are kept as `asinh(minutes / ERROR_UNIT)`: near zero like minutes, and far out like their logarithm.
ERROR_UNIT = 10.0
Figure = Annotated[float, Strict(), Field(ge=-25, le=25)]
Chance = Annotated[float, Strict(), Field(ge=0, le=1)]
ByLead = Annotated[list[Figure], Field(min_length=len(LEADS), max_length=len(LEADS))]
ByLevel = Annotated[list[Figure], Field(min_length=len(LEVELS), max_length=len(LEVELS))]
Quantiles = Annotated[list[ByLevel], Field(min_length=len(LEADS), max_length=len(LEADS))]


class SourceFit(Model):
    """One source's errors are `centre + scale * shape`."""

    centre: ByLead
    scale: ByLead
    never: Chance


class Calibration(Model):
    """The answer of `/learn`, unchanged. Its fields may differ between format versions."""

    format_version: int
    pooled: Quantiles
    """The errors of a source with no history."""
    never: Chance
    """The chance that such a source's truck does not come."""
    shape: Quantiles
    sources: dict[str, SourceFit] = Field(max_length=MAX_SOURCES)

    @field_validator("format_version", mode="before")
    @classmethod
    def _is_readable(cls, version: Any) -> Any:
        return readable_version(version, FORMAT_VERSION)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for name in ("pooled", "shape"):
            for number, row in enumerate(getattr(self, name)):
                if any(low > high for low, high in pairwise(row)):
                    refuse((name, number), "is out of order, so the calibration is damaged; learn it again")
        for name, source in self.sources.items():
            if min(source.scale) < 0:
                refuse(
                    ("sources", name, "scale"), "is negative, so the calibration is damaged; learn it again"
                )
        return self
