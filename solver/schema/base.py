"""The field types that every model shares. None of them coerces a value of the wrong kind."""

import re
from datetime import datetime
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    Strict,
    WithJsonSchema,
)

from solver.limits import MAX_MAGNITUDE, MAX_TEXT_LENGTH

_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d(:\d\d(\.\d+)?)?(?P<offset>[Zz]|[+-]\d\d:\d\d)?")
# Leaves room to add any offset or shift without overflowing the calendar.
_YEARS = range(1900, 9000)


class Model(BaseModel):
    """Input: unknown keys are refused, so that a misspelt limit cannot pass in silence."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


class Answer(BaseModel):
    """Output: unknown keys are skipped, so that a client can read a later release's answers."""

    model_config = ConfigDict(use_attribute_docstrings=True, json_schema_serialization_defaults_required=True)


def _read_timestamp(value: str | datetime) -> datetime:
    if isinstance(value, str):
        if not _TIMESTAMP.fullmatch(value):
            raise ValueError(
                "must be a number of minutes, without quotes, or a timestamp like 2026-03-02T08:00:00+01:00"
            )
        try:
            value = datetime.fromisoformat(value.upper())
        except ValueError as error:
            raise ValueError(f"is not a real date and time: {error}") from None
    if value.utcoffset() is None:
        raise ValueError("has no UTC offset; add Z or an offset such as +01:00 to the timestamp")
    if value.year not in _YEARS:
        raise ValueError(f"must lie between the years {_YEARS[0]} and {_YEARS[-1]}")
    return value


def _read_time(value: Any) -> float | datetime:
    if isinstance(value, str | datetime):
        return _read_timestamp(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError("must be a number of minutes or an RFC 3339 timestamp with an offset")
    if not abs(value) <= MAX_MAGNITUDE:
        raise ValueError(f"must be a finite number of minutes, within {MAX_MAGNITUDE:g} of zero")
    return float(value)


def _write_time(value: float | datetime) -> Any:
    return value.isoformat() if isinstance(value, datetime) else value


def _integer_as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _whole_float_as_integer(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Number = Annotated[float, Strict(), Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Amount = Annotated[float, Strict(), Field(ge=0, le=MAX_MAGNITUDE)]
Flag = Annotated[bool, Strict()]


def whole(low: int, high: int) -> Any:
    """Metadata for an `int` in a range. JSON writers that know only floats may send it as 3.0."""
    field = Field(strict=True, ge=low, le=high)
    field.metadata.append(BeforeValidator(_whole_float_as_integer))
    return field


Time = Annotated[
    float | datetime,
    PlainValidator(_read_time),
    PlainSerializer(_write_time, when_used="json"),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string", "format": "date-time"}]}),
]
Label = Annotated[
    str,
    Field(strict=True, min_length=1, max_length=MAX_TEXT_LENGTH),
    BeforeValidator(_integer_as_text),
    WithJsonSchema(
        {"anyOf": [{"type": "string", "minLength": 1, "maxLength": MAX_TEXT_LENGTH}, {"type": "integer"}]},
        mode="validation",
    ),
]
