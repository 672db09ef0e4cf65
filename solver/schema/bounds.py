"""What keeps a refusal cheap: a length is checked before the contents, and checking stops early.

Left alone, pydantic builds an error for every fault, which can take a thousand times the input's size.
"""

from collections.abc import Collection
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import dropwhile, islice
from typing import Any

from pydantic import GetCoreSchemaHandler, ValidationError, ValidatorFunctionWrapHandler
from pydantic_core import (
    CoreSchema,
    ErrorDetails,
    InitErrorDetails,
    PydanticCustomError,
    PydanticKnownError,
    core_schema,
)

from solver.base.limits import MAX_FAULTS

# The keys under which one of pydantic's schemas holds others.
_PARTS = ("schema", "items_schema", "values_schema")
_GROUPS = ("fields", "choices")

faults_wanted = ContextVar("faults_wanted", default=MAX_FAULTS)


def bound_collections(model: CoreSchema, handler: GetCoreSchemaHandler) -> CoreSchema:
    """Give every list and mapping among a model's own fields this treatment."""
    _bound(handler.resolve_ref_schema(model))
    return model


def without_most_unknown_keys(data: Any, known: Collection[str]) -> Any:
    """Enough of them stay to fill a report."""
    if not isinstance(data, dict) or len(data) <= len(known) + MAX_FAULTS:
        return data
    unknown = islice((key for key in data if key not in known), MAX_FAULTS)
    return {key: data[key] for key in (*known, *unknown) if key in data}


def with_few_in_all(groups: Any, key: str, limit: int) -> Any:
    """Refuses a list of objects, not yet validated, whose own lists at `key` hold too many items in all."""
    # More groups than that are too many for the list's own limit.
    if isinstance(groups, list | tuple) and len(groups) <= limit:
        lists = (group.get(key) if isinstance(group, dict) else getattr(group, key, None) for group in groups)
        if (count := sum(len(items) for items in lists if isinstance(items, list | tuple))) > limit:
            raise ValueError(f"holds {count} {key}, more than the limit of {limit}")
    return groups


@dataclass(frozen=True)
class _Bounded:
    kind: str
    limit: int | None

    def __call__(self, items: Any, check: ValidatorFunctionWrapHandler) -> Any:
        is_sized = isinstance(items, dict if self.kind == "Dictionary" else list | tuple)
        if is_sized and self.limit is not None and len(items) > self.limit:
            sizes = {"field_type": self.kind, "max_length": self.limit, "actual_length": len(items)}
            raise PydanticKnownError("too_long", sizes)
        try:
            return check(items)
        except ValidationError as error:
            faults = error.errors()
            if not is_sized or not faults[0]["loc"]:
                raise
        faults += _later_faults(items, faults[0]["loc"][0], check, faults_wanted.get() - len(faults))
        raise ValidationError.from_exception_data(self.kind, [_to_raise(fault) for fault in faults])


def _later_faults(
    items: Any, first: str | int, check: ValidatorFunctionWrapHandler, wanted: int
) -> list[ErrorDetails]:
    """`check` stops at the first bad item, so those after it are checked one by one."""
    is_mapping = isinstance(items, dict)
    places = items if is_mapping else range(len(items))
    faults: list[ErrorDetails] = []
    for place in islice(dropwhile(lambda each: each != first, places), 1, None):
        if len(faults) >= wanted:
            break
        try:
            check({place: items[place]} if is_mapping else [items[place]])
        except ValidationError as error:
            for fault in error.errors():
                # With no place, it only says that one item is too few.
                if fault["loc"]:
                    fault["loc"] = fault["loc"] if is_mapping else (place, *fault["loc"][1:])
                    faults.append(fault)
    return faults


def _to_raise(fault: ErrorDetails) -> InitErrorDetails:
    context = fault.get("ctx", {})
    # Only pydantic's own kinds of error have a page.
    kind = fault["type"] if "url" in fault else PydanticCustomError(fault["type"], fault["msg"], context)
    return InitErrorDetails(type=kind, loc=fault["loc"], input=fault["input"], ctx=context)


def _bound(schema: Any) -> None:
    """In place. Other models are only referred to here, and see to their own fields."""
    if not isinstance(schema, dict) or _is_bounded(schema):
        return
    for key in _PARTS:
        _bound(schema.get(key))
    for group in (schema.get(key, ()) for key in _GROUPS):
        for member in group.values() if isinstance(group, dict) else group:
            _bound(member[0] if isinstance(member, tuple) else member)
    if kind := {"list": "List", "dict": "Dictionary"}.get(schema["type"]):
        inner = schema | {"fail_fast": True}
        schema.clear()
        schema |= core_schema.no_info_wrap_validator_function(_Bounded(kind, inner.get("max_length")), inner)


def _is_bounded(schema: dict[str, Any]) -> bool:
    return schema["type"] == "function-wrap" and isinstance(schema["function"]["function"], _Bounded)
