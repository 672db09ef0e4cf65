"""The OpenAPI document. Routes read their bodies as bytes, so the models are added to it here."""

import json
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.errors import ProblemDetails
from app.http.guards import SHEET_TYPES
from app.http.problems import PROBLEM_JSON
from app.intake.sheets import REPEATABLE, SheetQuery
from simulator import LearnRequest, SimulationRequest
from solver import DecisionRequest
from solver.base.limits import MAX_QUERY_VALUES
from today import PastRequest, TodayRequest

_REFERENCE = "#/components/schemas/{model}"
_REFUSALS = {
    400: "Not JSON, or damaged gzip",
    401: "No valid API key, where the service has any",
    408: "The body stalled",
    413: "The body is too large, or needs more memory than a worker may take",
    415: "A Content-Encoding other than gzip",
    422: "Invalid, or over a limit",
    502: "OSRM failed",
    503: "Overloaded or not ready; see Retry-After",
}


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    content = _content(PROBLEM_JSON, ProblemDetails)
    return {
        status: {"description": _REFUSALS[status], "content": content} for status in statuses or _REFUSALS
    }


def takes(model: type[BaseModel] | None) -> dict[str, Any]:
    body = {"required": True, "content": _content("application/json", model) if model else {}}
    return {"requestBody": body, "security": [{"apiKey": []}, {}]}


def takes_sheet(or_model: type[BaseModel] | None = None) -> dict[str, Any]:
    operation = takes(or_model)
    csv, workbook = SHEET_TYPES
    operation["requestBody"]["content"] |= {
        csv: {"schema": {"type": "string", "description": "A CSV file."}},
        workbook: {"schema": {"type": "string", "format": "binary"}},
    }
    # A default would be sent by generated clients with JSON bodies too, where a query is refused.
    schemas = SheetQuery.model_json_schema()["properties"]
    operation["parameters"] = [
        {
            "name": name,
            "in": "query",
            "description": f"With a spreadsheet. {schema['description']}",
            "schema": {key: value for key, value in schema.items() if key != "default"}
            | ({"maxItems": schema.get("maxItems", MAX_QUERY_VALUES)} if name in REPEATABLE else {}),
        }
        for name, schema in schemas.items()
    ]
    return operation


def document(app: FastAPI) -> dict[str, Any]:
    contract = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    models = (DecisionRequest, SimulationRequest, LearnRequest, TodayRequest, PastRequest, ProblemDetails)
    _, schemas = models_json_schema([(model, "validation") for model in models], ref_template=_REFERENCE)
    for schema in schemas["$defs"].values():
        for field in schema.get("properties", {}).values():
            _describe_default(field)
    contract["components"]["schemas"] |= schemas["$defs"]
    contract["components"]["securitySchemes"] = {"apiKey": {"type": "http", "scheme": "bearer"}}
    return contract


def _describe_default(field: dict[str, Any]) -> None:
    """Generators make a field with a `default` required, or always send it, so it is said in words."""
    if (default := field.pop("default", None)) is not None:
        field["description"] = f"{field.get('description', '')} Default: `{json.dumps(default)}`.".lstrip()


def _content(media_type: str, model: type[BaseModel]) -> dict[str, Any]:
    return {media_type: {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}}}
