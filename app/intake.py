"""From bytes to a validated model, for bodies and files alike."""

import json
from collections import Counter
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

import solver
from app.errors import RefusalError
from solver.limits import MAX_CONTAINERS, MAX_ITEMS, MAX_NESTING

Parsed = TypeVar("Parsed", bound=BaseModel)

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def read(model: type[Parsed], raw: bytes) -> Parsed:
    return validated(model, _load(raw))


def validated(model: type[Parsed], data: Any) -> Parsed:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise RefusalError(422, solver.explain(error, data)) from None


def _load(raw: bytes) -> Any:
    """UTF-8 or UTF-16, with or without a byte-order mark. NaN is read, so that its field can be named."""
    # Counting is quick, and refuses a flood of tiny values before each becomes an object.
    if raw.count(b",") > MAX_ITEMS or raw.count(b"{") + raw.count(b"[") > MAX_CONTAINERS:
        limits = f"{MAX_ITEMS} values or {MAX_CONTAINERS} objects and arrays"
        raise RefusalError.saying(413, f"the body has more than the limit of {limits}")
    try:
        text = raw.decode(json.detect_encoding(raw))
        if _depth(text) > MAX_NESTING:
            raise RefusalError.saying(400, f"the JSON is nested deeper than the limit of {MAX_NESTING}")
        return json.loads(text, object_pairs_hook=_without_repeats)
    except ValueError as error:
        raise RefusalError.saying(400, f"this is not valid JSON: {error}") from None


def _depth(text: str) -> int:
    """How deeply brackets nest outside strings."""
    unescaped = text.replace("\\\\", "").replace('\\"', "").encode()
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    outside = ~np.logical_xor.accumulate(marks == ord('"'))
    brackets = marks[outside & (marks != ord('"'))]
    return int(np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        owner = f" with the id {str(fields['id'])[:80]!r}" if "id" in fields else ""
        raise RefusalError.saying(422, f"the key {key[:80]!r} appears twice in one object{owner}; keep one")
    return fields
