"""The field types that every model shares. None of them coerces a value of the wrong kind."""

import re
from datetime import datetime
from functools import lru_cache
from typing import Annotated, Any, ClassVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    PlainSerializer,
    PlainValidator,
    Strict,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import CoreSchema

from solver.base.limits import MAX_FAULTS, MAX_MAGNITUDE, MAX_TEXT_LENGTH
from solver.schema.bounds import bound_collections, without_most_unknown_keys

_TIMESTAMP = re.compile(r"\d\d\d\d-\d\d-\d\d[Tt ]\d\d:\d\d(?::\d\d(?:\.\d{1,40}|)|)(?:[+-]\d\d:\d\d|[Zz]|)")
# The least and the greatest date of a programming language stand for "no limit".
_OPEN_ENDED = re.compile(r"(0000|0001|9999)-\d\d-\d\d([Tt ].*)?")
# The years 1973 to 5138.
_EPOCH_MILLISECONDS = (1e11, 1e14)
# Leaves room to add any offset or shift without overflowing the calendar.
_YEARS = range(1900, 9000)
_NUMBERS = (float, int)


class _Shape(BaseModel):
    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return bound_collections(handler(source), handler)


class Model(_Shape):
    """Input: unknown keys are refused, so that a misspelt limit cannot pass in silence."""

    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, serialize_by_alias=True
    )

    _keys: ClassVar[tuple[str, ...]] = ()
    _null_is_absent: ClassVar[frozenset[str]] = frozenset()

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        fields = cls.model_fields.items()
        cls._keys = tuple(field.alias or name for name, field in fields)
        cls._null_is_absent = frozenset(
            name for name, field in fields if not field.is_required() and field.default is not None
        )

    @model_validator(mode="before")
    @classmethod
    def _tidied(cls, data: Any) -> Any:
        """Java and C# clients write `null` for what they leave out."""
        if not isinstance(data, dict):
            return data
        if len(data) > MAX_FAULTS:
            data = without_most_unknown_keys(data, cls._keys)
        if None in data.values():
            return {
                key: value
                for key, value in data.items()
                if value is not None or key not in cls._null_is_absent
            }
        return data


class Answer(_Shape):
    """Output: unknown keys are skipped, so that a client can read a later release's answers."""

    model_config = ConfigDict(
        use_attribute_docstrings=True,
        json_schema_serialization_defaults_required=True,
        serialize_by_alias=True,
        validate_by_name=True,
    )


# Windows and trucks share their times, so most timestamps have been seen just before.
@lru_cache(maxsize=4096)
def _read_timestamp(text: str) -> datetime:
    if not _TIMESTAMP.fullmatch(text):
        raise ValueError(
            "must be a number of minutes, without quotes, or a timestamp like 2026-03-02T08:00:00+01:00"
        )
    if text[-6] in "+-" and text[-2] > "5":
        raise ValueError(f"has the offset {text[-6:]}, whose minutes must be below 60")
    try:
        moment = datetime.fromisoformat(text.upper())
    except ValueError as error:
        raise ValueError(f"is not a real date and time: {error}") from None
    return _checked_moment(moment)


def _checked_moment(moment: datetime) -> datetime:
    if moment.utcoffset() is None:
        raise ValueError("has no UTC offset; add Z or an offset such as +01:00 to the timestamp")
    if moment.year not in _YEARS:
        raise ValueError(f"must lie between the years {_YEARS[0]} and {_YEARS[-1]}")
    return moment


def _read_time(value: Any) -> float | datetime:
    # A request may hold a million times, so the usual one comes first.
    if type(value) is float and -MAX_MAGNITUDE <= value <= MAX_MAGNITUDE:
        return value
    if isinstance(value, str):
        return _read_timestamp(value)
    if isinstance(value, _NUMBERS) and type(value) is not bool:
        if abs(value) <= MAX_MAGNITUDE:
            return float(value)
        if _EPOCH_MILLISECONDS[0] < value < _EPOCH_MILLISECONDS[1]:
            raise ValueError(
                "looks like milliseconds since 1970, but numbers are minutes; "
                "divide by 60000, or send timestamps"
            )
        raise ValueError(f"must be a finite number of minutes, within {MAX_MAGNITUDE:g} of zero")
    if isinstance(value, datetime):
        return _checked_moment(value)
    raise ValueError("must be a number of minutes or an RFC 3339 timestamp with an offset")


def _read_limit(value: Any) -> float | datetime | None:
    if type(value) is float and -MAX_MAGNITUDE <= value <= MAX_MAGNITUDE:
        return value
    if isinstance(value, str):
        return None if value[:1] in "09" and _OPEN_ENDED.fullmatch(value) else _read_timestamp(value)
    is_open = value is None or (isinstance(value, datetime) and value.year in (1, 9999))
    return None if is_open else _read_time(value)


def _write_time(value: float | datetime | None) -> Any:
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
    settings["exclude_if"] = lambda value: value == default
    if default == []:
        # pydantic would make a deep copy of it for each object.
        return Field(default_factory=list, json_schema_extra={"default": []}, **settings)
    return Field(default, **settings)


def no_stated_default(schema: dict[str, Any]) -> None:
    """The `json_schema_extra` of a field that does not always mean the same when sent as when left out."""
    del schema["default"]


def readable_version(version: Any, current: int) -> Any:
    if version != current or isinstance(version, bool):
        raise ValueError(f"must be {current}; a later version needs a later release of waitorgo")
    return version


def whole(low: int, high: int) -> Any:
    """Metadata for an `int` in a range. JSON writers that know only floats may send it as 3.0."""
    field = Field(strict=True, ge=low, le=high)
    field.metadata.append(BeforeValidator(_whole_float_as_integer))
    return field


_TIME_FORMS = [{"type": "number"}, {"type": "string", "format": "date-time"}]
Time = Annotated[
    float | datetime,
    PlainValidator(_read_time),
    PlainSerializer(_write_time, when_used="json"),
    WithJsonSchema({"anyOf": _TIME_FORMS}),
]
Limit = Annotated[
    float | datetime | None,
    PlainValidator(_read_limit),
    PlainSerializer(_write_time, when_used="json"),
    WithJsonSchema({"anyOf": [*_TIME_FORMS, {"type": "null"}]}),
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
