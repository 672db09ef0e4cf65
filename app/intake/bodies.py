"""From bytes to a validated model, for bodies and files alike."""

import gc
import json
from collections import Counter
from contextlib import suppress
from typing import Any, TypeVar

import jiter
from pydantic import BaseModel, ValidationError

import solver
from app.errors import RefusalError
from app.intake import matrices
from app.intake.outline import outline_of
from solver.base.limits import MAX_CONTAINERS, MAX_ITEMS, MAX_KEYS_PER_CONTAINER, MAX_NESTING, MAX_OBJECT_KEYS

Parsed = TypeVar("Parsed", bound=BaseModel)


def read(model: type[Parsed], raw: bytes, max_containers: int = MAX_CONTAINERS) -> Parsed:
    # Reading makes many objects and no cycles, so the collector would only slow it down.
    gc.disable()
    try:
        return validated(model, load(raw, max_containers))
    finally:
        gc.enable()


def load(raw: bytes, max_containers: int = MAX_CONTAINERS) -> Any:
    """UTF-8 or UTF-16, with or without a byte-order mark. NaN is read, so that its field can be named."""
    try:
        encoding = json.detect_encoding(raw)
        raw = raw if encoding == "utf-8" else raw.decode(encoding).encode()
        _check_outline(raw, max_containers)
        with suppress(ValueError):
            return _parse_quickly(raw)
        # The standard parser also takes half a surrogate pair, whose field can then be named. It says which
        # object repeats a key, and its lines and columns are those of the body as it was sent.
        return json.loads(raw.decode(), object_pairs_hook=_without_repeats)
    except ValueError as error:
        raise RefusalError.saying(400, f"this is not valid JSON: {error}") from None


def validated(model: type[Parsed], data: Any) -> Parsed:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise RefusalError(422, solver.explain(error, data)) from None


def _check_outline(raw: bytes, max_containers: int) -> None:
    """Counting is quick, and refuses a flood of tiny values before each becomes an object."""
    outline = outline_of(raw)
    for count, limit, things in (
        (outline.commas, MAX_ITEMS, "values"),
        (outline.containers, max_containers, "objects and arrays"),
        (outline.keys, MAX_KEYS_PER_CONTAINER * max_containers, "keys"),
        (outline.width, MAX_OBJECT_KEYS, "keys in one object, far more than it has known fields"),
    ):
        if count > limit:
            raise RefusalError.saying(413, f"the body has more than the limit of {limit} {things}")
    if outline.depth > MAX_NESTING:
        raise RefusalError.saying(400, f"the JSON is nested deeper than the limit of {MAX_NESTING}")


def _parse_quickly(raw: bytes) -> Any:
    rest, lifted = matrices.lift(raw)
    data = jiter.from_json(rest, catch_duplicate_keys=True)
    matrices.put_back(data, lifted)
    return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        owner = f" with the id {str(fields['id'])[:80]!r}" if isinstance(fields.get("id"), str | int) else ""
        raise RefusalError.saying(422, f"the key {key[:80]!r} appears twice in one object{owner}; keep one")
    return fields
