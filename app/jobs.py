"""The work behind each route, as plain functions from bytes to bytes that any process can run."""

from dataclasses import dataclass

import simulator
import solver
from app.errors import RefusalError
from app.intake import read
from solver import DecisionRequest, RoadTable
from solver.geo import Point
from solver.schema import Osrm, PolicyName
from solver.travel import road_points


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


def inspect_simulation(body: bytes) -> list[Point] | None:
    return points_of(read(simulator.SimulationRequest, body).day)


def simulate(body: bytes, default_policy: PolicyName, roads: RoadTable | None) -> str:
    request = read(simulator.SimulationRequest, body)
    try:
        return simulator.simulate(request, roads=roads, default_policy=default_policy).model_dump_json()
    except simulator.ReplayError as error:
        raise RefusalError.saying(422, str(error), "day") from None
