"""The places whose road times a request or a day needs."""

from typing import NamedTuple

from simulator import Day
from solver import DecisionRequest
from solver.base.geo import Point
from solver.problem.travel import road_points
from solver.schema import Osrm


class Places(NamedTuple):
    points: list[Point]
    depot: Point


def places_of(subject: DecisionRequest | Day | None) -> list[Places]:
    """What to ask OSRM about: nothing, unless the subject's travel is `osrm`."""
    if subject is None or not isinstance(subject.travel, Osrm):
        return []
    return [Places(road_points(subject.locations), *road_points([subject.depot]))]
