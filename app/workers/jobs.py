"""The work behind each route, as plain functions from bytes to bytes that any process can run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import ConfigDict, Field

import simulator
import solver
from app.days import CsvSettings, read_csv
from app.errors import RefusalError
from app.intake import read, validated
from simulator.report import report_html, trips_csv, trips_geojson
from solver import DecisionRequest, RoadTable
from solver.geo import Point
from solver.schema import Osrm, PolicyName
from solver.travel import road_points

EXPORTS: dict[str, Callable[[simulator.SimulationResult], str]] = {
    "report.html": lambda result: report_html([result]),
    "trips.csv": trips_csv,
    "trips.geojson": trips_geojson,
}


@dataclass(frozen=True)
class Ticket:
    """What the service must know of a valid request before handing it to a worker."""

    seconds: float
    points: list[Point] | None
    """Those to ask OSRM about, if it is needed."""


def points_of(subject: DecisionRequest | simulator.Day | None) -> list[Point] | None:
    return road_points(subject.locations) if subject and isinstance(subject.travel, Osrm) else None


def inspect_decision(body: bytes) -> Ticket:
    request = read(DecisionRequest, body)
    return Ticket(request.options.time_limit_ms / 1000, points_of(request))


def decide(body: bytes, default_policy: PolicyName, roads: RoadTable | None, fallback: bool = False) -> str:
    request = read(DecisionRequest, body)
    request.policy = request.policy or default_policy
    return (solver.fallback_decision if fallback else solver.decide)(request, roads).model_dump_json()


class CsvQuery(CsvSettings):
    """What a JSON request says in its body, for a CSV body."""

    model_config = ConfigDict(extra="forbid")

    policy: list[str] = Field(default_factory=list, description="May be repeated.")
    bound: bool = Field(False, description="Also plan with hindsight.")
    trace: bool = Field(False, description="Also return the day and every decision.")


def csv_as_request(body: bytes, query: dict[str, Any]) -> tuple[bytes, dict[str, Any]]:
    """The JSON request that a CSV day stands for, and the result's fields about the file."""
    settings = validated(CsvQuery, query)
    file = read_csv(body, settings)
    fields = {
        "day": file.day,
        "policies": settings.policy or None,
        "bound": settings.bound,
        "trace": settings.trace,
    }
    request = validated(simulator.SimulationRequest, fields)
    return request.model_dump_json().encode(), {"notes": file.notes, "clock": file.clock}


def export(body: bytes, name: str) -> str:
    result = read(simulator.SimulationResult, body)
    try:
        return EXPORTS[name](result)
    except ValueError as error:
        raise RefusalError.saying(422, str(error)) from None


def inspect_simulation(body: bytes) -> list[Point] | None:
    return points_of(read(simulator.SimulationRequest, body).day)


def simulate(
    body: bytes, default_policy: PolicyName, roads: RoadTable | None, about_file: dict[str, Any]
) -> str:
    request = read(simulator.SimulationRequest, body)
    try:
        result = simulator.simulate(request, roads=roads, default_policy=default_policy)
    except simulator.ReplayError as error:
        raise RefusalError.saying(422, str(error), "day") from None
    return result.model_copy(update=about_file).model_dump_json()
