"""What the log says of the request in hand. None of it may be a caller's text, but for the request's id."""

import re
from collections.abc import Iterator
from contextvars import ContextVar
from functools import cache
from typing import Any

from pydantic import BaseModel

from app.errors import RefusalError
from solver import Decision, DecisionRequest

request_line: ContextVar[dict[str, Any]] = ContextVar("request_line")
_STEP = re.compile(r"(?P<name>\w+)(\[\d{1,6}\])*")


def add_to_line(fields: dict[str, Any]) -> None:
    request_line.get({}).update(fields)


def of_decision(request: DecisionRequest, decision: Decision) -> dict[str, Any]:
    return {
        "policy": decision.solver.policy,
        "action": decision.action,
        "solver_status": decision.solver.status,
        "solver_ms": round(decision.solver.elapsed_ms, 1),
        "vehicles": len(request.fleet),
        "known": len(request.known),
        "inbound": len(request.inbound),
        "routes": len(decision.routes),
        "sent": sum(len(route.stops) for route in decision.routes),
        "held": len(decision.held),
        "set_aside": len(decision.set_aside),
        "warnings": sorted({each.code for each in decision.warnings}),
    }


def of_refusal(refusal: RefusalError) -> dict[str, Any]:
    """The path of its first fault. That ends in `*` at a key which the caller made up, such as a measure."""
    steps = []
    for step in filter(None, refusal.errors[0].path.split(".")):
        found = _STEP.fullmatch(step)
        if not found or found["name"] not in _field_names():
            steps.append("*")
            break
        steps.append(step)
    return {"path": ".".join(steps) or None}


@cache
def _field_names() -> frozenset[str]:
    def names(model: type[BaseModel]) -> Iterator[str]:
        for child in model.__subclasses__():
            yield from (field.alias or name for name, field in child.model_fields.items())
            yield from names(child)

    return frozenset(names(BaseModel))
