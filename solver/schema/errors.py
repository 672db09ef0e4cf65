"""Validation errors in the caller's terms: the field, the parcel, and what to change."""

import difflib
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

from pydantic import ValidationError
from pydantic_core import ErrorDetails, PydanticCustomError

from solver.base.limits import MAX_FAULTS, MAX_TEXT_LENGTH
from solver.schema.base import Answer
from solver.schema.fields import fields_at

Path = tuple[str | int, ...]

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
    faults = error.errors(include_url=False)[:MAX_FAULTS]
    return [_explain_one(fault, body, error.title) for fault in faults]


def explain_part(error: ValidationError | PydanticCustomError, at: Path, body: Any, model: str) -> FieldError:
    """The first fault of the part of `body` at this path, which was checked by itself."""
    if isinstance(error, ValidationError):
        fault = error.errors(include_url=False)[0]
        return _explain_one(fault | {"loc": (*at, *fault["loc"])}, body, model)
    fault = ErrorDetails(type=error.type, loc=(), msg="", input=None, ctx=error.context or {})
    return _explain_one(fault, body, model)


def _explain_one(fault: ErrorDetails, body: Any, model: str) -> FieldError:
    path = _path_of(fault)
    field = format_path(path)
    reason = _reason(fault, path, model)
    if _is_about_a_key(fault, path, body):
        reason = f"has the key {_quoted(fault['input'])}, which {reason}"
    message = f"{field or 'the body'}{_owner(path, body)} {reason}"
    if path[:1] == ("calibration",) and fault["type"] not in ("inconsistent", "value_error"):
        message += "; the calibration is damaged, so send it as /learn gave it, or learn it again"
    return FieldError(path=field, message=message)


def _path_of(fault: ErrorDetails) -> Path:
    steps = fault["loc"][:-2] if _is_mapping_key(fault) else fault["loc"]
    # pydantic puts a union's tag in the path, where the caller wrote no such key.
    path = tuple(part for at, part in enumerate(steps) if at == 0 or steps[at - 1] not in _TAGGED_UNIONS)
    if fault["type"].startswith("union_tag"):
        return (*path, "type")
    return (*path, *fault.get("ctx", {}).get("below", ()))


def _is_mapping_key(fault: ErrorDetails) -> bool:
    return fault["loc"][-1:] == ("[key]",) and fault["type"] != "extra_forbidden"


def _is_about_a_key(fault: ErrorDetails, path: Path, body: Any) -> bool:
    """A key that cannot even be read is blamed on its object."""
    _, node = [(None, body), *_along(path, body)][-1]
    return _is_mapping_key(fault) or (fault["type"] == "string_unicode" and isinstance(node, dict))


def _along(path: Path, body: Any) -> Iterator[tuple[str | int, Any]]:
    """Each step with what it leads to, as far as the body goes."""
    for part in path:
        try:
            body = body[part]
        except (KeyError, IndexError, TypeError):
            return
        yield part, body


def _owner(path: Path, body: Any) -> str:
    """Names the parcel, vehicle or truck that `path` runs through."""
    kind = None
    for part, node in _along(path, body):
        if kind and isinstance(node, dict) and isinstance(node.get("id"), str | int):
            return f" of {kind} {_quoted(node['id'])}"
        if kind == "truck" and isinstance(node, dict) and isinstance(node.get("source"), str):
            return f" of the truck from {_quoted(node['source'])}"
        kind = _OWNERS.get(part) if isinstance(part, str) else None
    return ""


def _reason(fault: ErrorDetails, path: Path, model: str) -> str:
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
            return _unknown_key(path, fields_at(model, fault["loc"][:-1]))
        case "union_tag_invalid":
            return f"must be one of {context['expected_tags']}"
        case "too_long":
            return f"has more than the limit of {context['max_length']} items"
        case "model_type" | "model_attributes_type" | "dict_type":
            return "must be a JSON object"
        case "finite_number":
            return "must be a finite number, not NaN or infinity"
        case "string_unicode":
            return "holds half of a surrogate pair, as text that was cut inside an emoji does; send it whole"
        case "too_short":
            return f"must have at least {context['min_length']} item{'s' * (context['min_length'] > 1)}"
        case "float_type":
            return "must be a number, without quotes"
    subject, _, break_ = fault["msg"].partition(" should ")
    return f"must {break_}" if break_ else f"is not valid: {subject}"


def _unknown_key(path: Path, fields: list[str]) -> str:
    key = str(path[-1])
    if key in _INBOUND_ONLY and path[0] == "known" and len(path) == 3:
        return "is for inbound parcels only; remove it, or move the parcel to inbound"
    likely = difflib.get_close_matches(_clip(key), fields, n=1, cutoff=0.75)
    return "is not a known field here; " + (f"did you mean {likely[0]}?" if likely else "remove it")


def _quoted(name: object) -> str:
    return repr(str(name)[:MAX_TEXT_LENGTH])


def _clip(text: str) -> str:
    """Short, and encodable even if the caller sent half a surrogate pair."""
    return text[:MAX_TEXT_LENGTH].encode(errors="backslashreplace").decode()
