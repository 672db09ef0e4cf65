"""Warnings about requests that are valid but probably not what the caller meant."""

from collections.abc import Iterator

import numpy as np

from solver.geo import swapped_points
from solver.problem import Manifest, Problem
from solver.routing.model import DEPOT
from solver.schema import DecisionRequest, Matrix, Notice, Osrm
from solver.screening import Screening
from solver.travel import RoadTable

FAR_SNAP_METRES = 500
_IDS_IN_MESSAGE = 5


def find_notices(
    request: DecisionRequest,
    problem: Problem,
    manifest: Manifest,
    screening: Screening,
    roads: RoadTable | None,
) -> list[Notice]:
    return [
        *_overdue(problem, manifest),
        *_past_deadlines(problem, manifest),
        *_swapped(request, manifest),
        *_wrong_unit(request, problem, manifest, screening),
        *_far_from_roads(request, manifest, roads),
    ]


def _notice(code: str, ids: list[str], message: str) -> Iterator[Notice]:
    """One warning for all of `ids`, which the message names at its `{}`; none if there are none."""
    if ids:
        more = f" and {len(ids) - _IDS_IN_MESSAGE} more" if len(ids) > _IDS_IN_MESSAGE else ""
        names = ", ".join(map(repr, ids[:_IDS_IN_MESSAGE])) + more
        yield Notice(code=code, message=message.format(names), ids=ids)


def _overdue(problem: Problem, manifest: Manifest) -> Iterator[Notice]:
    return _notice(
        "overdue",
        manifest.ids(np.flatnonzero(problem.forecasts.overdue)),
        "The forecast has run out for {}. A further delay about as long as the lateness so far is assumed.",
    )


def _past_deadlines(problem: Problem, manifest: Manifest) -> Iterator[Notice]:
    ids = [
        vehicle.id for vehicle, van in zip(manifest.vehicles, problem.vans, strict=True) if van.deadline < 0
    ]
    return _notice("past_deadline", ids, "The deadline has passed for vehicle {}.")


def _swapped(request: DecisionRequest, manifest: Manifest) -> Iterator[Notice]:
    if request.depot.lat is None:
        return
    places = [request.depot, *(parcel.location for parcel in manifest.parcels)]
    points = np.array([(place.lat, place.lon) for place in places], dtype=np.float64)
    swapped = np.flatnonzero(swapped_points(points[1:], points[DEPOT])) + 1
    message = "lat and lon look swapped for {}: far away as given, and near the depot when exchanged."
    if len(swapped) == len(manifest.parcels):
        message += " That is every parcel, so it may be the depot's that are swapped."
    yield from _notice("swapped_coordinates", manifest.ids(swapped), message)


def _wrong_unit(
    request: DecisionRequest, problem: Problem, manifest: Manifest, screening: Screening
) -> Iterator[Notice]:
    if not isinstance(request.travel, Matrix) or request.travel.unit == "seconds":
        return
    far = np.array([node for node, reason in screening.reasons.items() if reason == "too_far"], dtype=int)
    there_and_back = manifest.drive[DEPOT, far] + manifest.drive[far, DEPOT]
    time_left = max(van.deadline for van in problem.vans)
    # At the end of any shift everything is out of reach; only journeys of many hours look wrong.
    implausible = (there_and_back > max(time_left, 180)) & (there_and_back / 60 <= time_left)
    if 2 * implausible.sum() > len(manifest.parcels):
        yield from _notice(
            "check_unit",
            manifest.ids(np.sort(far[implausible])),
            'There is no time to reach {}. If the durations are seconds, set travel.unit to "seconds".',
        )


def _far_from_roads(
    request: DecisionRequest, manifest: Manifest, roads: RoadTable | None
) -> Iterator[Notice]:
    if roads is None or not isinstance(request.travel, Osrm):
        return
    rows = roads.rows([request.depot, *(parcel.location for parcel in manifest.parcels)])
    far = (rows >= 0) & (roads.snap_metres[rows] > FAR_SNAP_METRES)
    advice = f"is over {FAR_SNAP_METRES} m away, and travel times end there. Check the location."
    if far[DEPOT]:
        yield Notice(code="far_from_road", message=f"The road nearest to the depot {advice}")
    yield from _notice(
        "far_from_road", manifest.ids(np.flatnonzero(far[1:]) + 1), f"The road nearest to {{}} {advice}"
    )
