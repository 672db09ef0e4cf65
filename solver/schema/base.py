"""The field types that every model shares. None of them coerces a value of the wrong kind."""

import re
from datetime import datetime
from typing import Annotated, Any, ClassVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    Strict,
    WithJsonSchema,
    model_validator,
)

from solver.base.limits import MAX_MAGNITUDE, MAX_TEXT_LENGTH

_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d(:\d\d(\.\d+)?)?(?P<offset>[Zz]|[+-]\d\d:\d\d)?")
# The least and the greatest date of a programming language stand for "no limit".
_OPEN_ENDED = re.compile(r"(0000|0001|9999)-\d\d-\d\d([Tt ].*)?")
# The years 1973 to 5138.
_EPOCH_MILLISECONDS = (1e11, 1e14)
# Leaves room to add any offset or shift without overflowing the calendar.
_YEARS = range(1900, 9000)


class Model(BaseModel):
    """Input: unknown keys are refused, so that a misspelt limit cannot pass in silence."""

    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, serialize_by_alias=True
    )

    _null_is_absent: ClassVar[frozenset[str]] = frozenset()

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        fields = cls.model_fields.items()
        cls._null_is_absent = frozenset(
            name for name, field in fields if not field.is_required() and field.default is not None
        )

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, data: Any) -> Any:
        """Java and C# clients write `null` for what they leave out."""
        if isinstance(data, dict) and None in data.values():
            return {
                key: value
                for key, value in data.items()
                if value is not None or key not in cls._null_is_absent
            }
        return data


class Answer(BaseModel):
    """Output: unknown keys are skipped, so that a client can read a later release's answers."""

    model_config = ConfigDict(
        use_attribute_docstrings=True,
        json_schema_serialization_defaults_required=True,
        serialize_by_alias=True,
        validate_by_name=True,
    )


def _read_timestamp(value: str | datetime) -> datetime:
    if isinstance(value, str):
        if not _TIMESTAMP.fullmatch(value):
            raise ValueError(
                "must be a number of minutes, without quotes, or a timestamp like 2026-03-02T08:00:00+01:00"
            )
        if value[-6] in "+-" and value[-2] > "5":
            raise ValueError(f"has the offset {value[-6:]}, whose minutes must be below 60")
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
    if _EPOCH_MILLISECONDS[0] < value < _EPOCH_MILLISECONDS[1]:
        raise ValueError(
            "looks like milliseconds since 1970, but numbers are minutes; divide by 60000, or send timestamps"
        )
    if not abs(value) <= MAX_MAGNITUDE:
        raise ValueError(f"must be a finite number of minutes, within {MAX_MAGNITUDE:g} of zero")
    return float(value)


def _none_if_open_ended(value: Any) -> Any:
    is_open = (
        value.year in (1, 9999)
        if isinstance(value, datetime)
        else isinstance(value, str) and _OPEN_ENDED.fullmatch(value)
    )
    return None if is_open else value


def _write_time(value: float | datetime) -> Any:
    return value.isoformat() if isinstance(value, datetime) else value


def _integer_as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _whole_float_as_integer(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Number = Annotated[float, Strict(), Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Amount = Annotated[float, Strict(), Field(ge=0, le=MAX_MAGNITUDE)]
Flag = Annotated[bool, Strict()]


def addition(default: Any, **settings: Any) -> Any:
    """A field that is written only when it is used, so that a study's key for an older day stays the same."""
    return Field(default, exclude_if=lambda value: value == default, **settings)


def readable_version(version: Any, current: int) -> Any:
    if version != current or isinstance(version, bool):
        raise ValueError(f"must be {current}; a later version needs a later release of waitorgo")
    return version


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
Limit = Annotated[Time | None, BeforeValidator(_none_if_open_ended)]
Label = Annotated[
    str,
    Field(strict=True, min_length=1, max_length=MAX_TEXT_LENGTH),
    BeforeValidator(_integer_as_text),
    WithJsonSchema(
        {"anyOf": [{"type": "string", "minLength": 1, "maxLength": MAX_TEXT_LENGTH}, {"type": "integer"}]},
        mode="validation",
    ),
]
