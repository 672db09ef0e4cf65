"""From bytes to a validated model, for bodies and files alike."""

import gc
import json
from collections import Counter
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

import solver
from app.errors import RefusalError
from app.intake import matrices
from solver.base.limits import MAX_CONTAINERS, MAX_ITEMS, MAX_NESTING
from solver.schema.location import Cells

Parsed = TypeVar("Parsed", bound=BaseModel)

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def read(model: type[Parsed], raw: bytes, max_containers: int = MAX_CONTAINERS) -> Parsed:
    # Reading makes many objects and no cycles, so the collector would only slow it down.
    gc.disable()
    try:
        return validated(model, load(raw, max_containers))
    finally:
        gc.enable()


def load(raw: bytes, max_containers: int = MAX_CONTAINERS) -> Any:
    # Counting is quick, and refuses a flood of tiny values before each becomes an object.
    if raw.count(b",") > MAX_ITEMS or raw.count(b"{") + raw.count(b"[") > max_containers:
        limits = f"{MAX_ITEMS} values or {max_containers} objects and arrays"
        raise RefusalError.saying(413, f"the body has more than the limit of {limits}")
    rest, lifted = matrices.lift(raw)
    if lifted:
        # An error's line and column must be those of the body as it was sent.
        with suppress(RefusalError):
            return _parse(rest, lifted)
    return _parse(raw, [])


def validated(model: type[Parsed], data: Any) -> Parsed:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise RefusalError(422, solver.explain(error, data)) from None


def _parse(raw: bytes, lifted: list[Cells]) -> Any:
    """UTF-8 or UTF-16, with or without a byte-order mark. NaN is read, so that its field can be named."""

    def read_object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | Cells:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            _refuse_repeat(pairs, fields)
        return lifted[fields[matrices.MARK]] if lifted and matrices.MARK in fields else fields

    try:
        text = raw.decode(json.detect_encoding(raw))
        if _depth(text) > MAX_NESTING:
            raise RefusalError.saying(400, f"the JSON is nested deeper than the limit of {MAX_NESTING}")
        return json.loads(text, object_pairs_hook=read_object)
    except ValueError as error:
        raise RefusalError.saying(400, f"this is not valid JSON: {error}") from None


def _depth(text: str) -> int:
    """How deeply brackets nest outside strings."""
    unescaped = text.replace("\\\\", "").replace('\\"', "").encode()
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    outside = ~np.logical_xor.accumulate(marks == ord('"'))
    brackets = marks[outside & (marks != ord('"'))]
    return int(np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0))


def _refuse_repeat(pairs: list[tuple[str, Any]], fields: dict[str, Any]) -> NoReturn:
    ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
    owner = f" with the id {str(fields['id'])[:80]!r}" if "id" in fields else ""
    raise RefusalError.saying(422, f"the key {key[:80]!r} appears twice in one object{owner}; keep one")
