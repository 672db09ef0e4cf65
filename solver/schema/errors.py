"""Validation errors in the caller's terms: the field, the parcel, and what to change."""

import difflib
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails, PydanticCustomError

from solver.base.limits import MAX_TEXT_LENGTH
from solver.schema.base import Answer, Model

Path = tuple[str | int, ...]

MAX_REPORTED = 20
_OWNERS = {
    "known": "parcel",
    "inbound": "parcel",
    "parcels": "parcel",
    "vehicles": "vehicle",
    "trucks": "truck",
}
_TAGGED_UNIONS = ("release", "travel", "size", "capacity")
_INBOUND_ONLY = ("release", "shipment")


class FieldError(Answer):
    path: str
    """Where the fault is, such as `known[2].location.x`."""
    message: str
    """The field, the parcel's id where there is one, and what to change."""


def refuse(path: Path, message: str) -> NoReturn:
    """Fail a model's validator, blaming the field at `path` below that model."""
    context = {"below": path, "field": format_path(path), "reason": message}
    raise PydanticCustomError("inconsistent", "{field} {reason}", context)


def format_path(path: Sequence[str | int]) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{_clip(part)}" for part in path).lstrip(".")


def explain(error: ValidationError, body: Any) -> list[FieldError]:
    """The first faults that validating `body` raised. The input itself is never echoed."""
    return [_explain_one(fault, body) for fault in error.errors(include_url=False)[:MAX_REPORTED]]


def _explain_one(fault: ErrorDetails, body: Any) -> FieldError:
    path = _path_of(fault)
    field = format_path(path)
    message = f"{field or 'the body'}{_owner(path, body)} {_reason(fault, path)}"
    if path[:1] == ("calibration",) and fault["type"] not in ("inconsistent", "value_error"):
        message += "; the calibration is damaged, so send it as /learn gave it, or learn it again"
    return FieldError(path=field, message=message)


def _path_of(fault: ErrorDetails) -> Path:
    steps = fault["loc"]
    # pydantic puts a union's tag in the path, where the caller wrote no such key.
    path = tuple(part for at, part in enumerate(steps) if at == 0 or steps[at - 1] not in _TAGGED_UNIONS)
    if fault["type"].startswith("union_tag"):
        return (*path, "type")
    return (*path, *fault.get("ctx", {}).get("below", ()))


def _owner(path: Path, body: Any) -> str:
    """Names the parcel, vehicle or truck that `path` runs through."""
    node, kind = body, None
    for part in path:
        try:
            node = node[part]
        except (KeyError, IndexError, TypeError):
            break
        if kind and isinstance(node, dict) and isinstance(node.get("id"), str | int):
            return f" of {kind} {_clip(str(node['id']))!r}"
        if kind == "truck" and isinstance(node, dict) and isinstance(node.get("source"), str):
            return f" of the truck from {_clip(node['source'])!r}"
        kind = _OWNERS.get(part) if isinstance(part, str) else None
    return ""


def _reason(fault: ErrorDetails, path: Path) -> str:
    context = fault.get("ctx", {})
    match fault["type"]:
        case "inconsistent":
            return str(context["reason"])
        case "value_error":
            return str(context["error"])
        case "float_parsing" | "int_parsing":
            return "must be a number"
        case "missing" | "union_tag_not_found":
            return "is required"
        case "extra_forbidden":
            return _unknown_key(path)
        case "union_tag_invalid":
            return f"must be one of {context['expected_tags']}"
        case "too_long":
            return f"has more than the limit of {context['max_length']} items"
        case "model_type" | "model_attributes_type" | "dict_type":
            return "must be a JSON object"
        case "finite_number":
            return "must be a finite number, not NaN or infinity"
        case "float_type":
            return "must be a number, without quotes"
    subject, _, rest = fault["msg"].partition(" should ")
    return f"must {rest}" if rest else f"is not valid: {subject}"


def _unknown_key(path: Path) -> str:
    key = str(path[-1])
    if key in _INBOUND_ONLY and path[0] == "known":
        return "is for inbound parcels only; remove it, or move the parcel to inbound"
    fields = (each for model in _descendants(Model) for each in model.model_fields.items())
    names = {field.alias or name for name, field in fields} - {key}
    likely = difflib.get_close_matches(_clip(key), sorted(names), n=1, cutoff=0.75)
    return "is not a known field here; " + (f"did you mean {likely[0]}?" if likely else "remove it")


def _descendants(model: type[BaseModel]) -> Iterator[type[BaseModel]]:
    for child in model.__subclasses__():
        yield child
        yield from _descendants(child)


def _clip(text: str) -> str:
    """Short, and encodable even if the caller sent half a surrogate pair."""
    return text[:MAX_TEXT_LENGTH].encode(errors="backslashreplace").decode()
