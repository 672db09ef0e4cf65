"""The option `bad_parcels`: each parcel is checked by itself, so that a bad one does not stop the depot."""

from contextlib import suppress
from contextvars import copy_context
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import PydanticCustomError

from solver.base.limits import MAX_PARCELS
from solver.schema.base import Label
from solver.schema.bounds import faults_wanted
from solver.schema.decision import SetAside
from solver.schema.errors import Path, explain_part
from solver.schema.operation import Operation, TimeCheck, check_unique_ids
from solver.schema.parcel import InboundParcel, Parcel

_LISTS: dict[str, type[Parcel]] = {"known": Parcel, "inbound": InboundParcel}
_LABEL: TypeAdapter[str] = TypeAdapter(Label)


def parcels_to_sift(body: Any) -> dict[tuple[str, int], Any]:
    """By path. There are none unless the body asks for this, and its lists of parcels are in order."""
    if not isinstance(body, dict) or _field(body.get("options"), "bad_parcels") != "set_aside":
        return {}
    lists = {name: body[name] for name in _LISTS if body.get(name) is not None}
    if (
        not all(isinstance(each, list) for each in lists.values())
        or sum(map(len, lists.values())) > MAX_PARCELS
    ):
        return {}
    return {(name, at): parcel for name, each in lists.items() for at, parcel in enumerate(each)}


def sift(
    given: dict[tuple[str, int], Any], depot: Operation, times: TimeCheck, body: Any
) -> tuple[dict[str, list[Any]], tuple[SetAside, ...]]:
    """The good parcels by list, and the bad ones. Those are not explained if there is no good one."""
    ids: dict[Path, str | None] = {path: _id_of(parcel) for path, parcel in given.items()}
    check_unique_ids(ids.items())
    check, good = depot.parcel_check(times), {name: list[Any]() for name in _LISTS}
    faults: dict[Path, ValidationError | PydanticCustomError] = {}
    for path, fields in given.items():
        try:
            (parcel,) = depot.with_sizes([copy_context().run(_read, _LISTS[path[0]], fields)])
            check(path, parcel)
            good[path[0]].append(parcel)
        except (ValidationError, PydanticCustomError) as fault:
            # Its traceback would make a cycle, which a worker does not collect.
            faults[path] = fault.with_traceback(None)
    model = type(depot).__name__
    return good, tuple(
        SetAside(id=ids[path], **dict(explain_part(fault, path, body, model)))
        for path, fault in faults.items()
        if len(faults) < len(given)
    )


def _read(model: type[Parcel], fields: Any) -> Parcel:
    """Only its first fault is told, so no more are looked for."""
    faults_wanted.set(1)
    return model.model_validate(fields)


def _id_of(parcel: Any) -> str | None:
    with suppress(ValidationError):
        return _LABEL.validate_python(_field(parcel, "id"))
    return None


def _field(owner: Any, name: str) -> Any:
    return owner.get(name) if isinstance(owner, dict) else getattr(owner, name, None)
