"""How much one future trip takes, and how long it lasts."""

import math

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from solver.base.arrays import Bools, Floats
from solver.policies.vfa.tuning import VFA
from solver.problem import Problem
from solver.routing.folding import end_loads
from solver.routing.model import DEPOT, NO_ROAD
from solver.schema import Options

_SHORTEST = 1e-3


def batch_size(problem: Problem, requested: int) -> int:
    """No more parcels of average size than the largest van holds."""
    sizes, rooms = zip(*(end_loads(problem.stops, van) for van in problem.vans), strict=True)
    mean_size = np.maximum(sizes[0][1:].mean(axis=0), 1e-200)
    most = (np.array(rooms) / mean_size).min(axis=1).max()
    return max(int(min(requested, most + 1e-9)), 1)


def batch_duration(problem: Problem, size: int, options: Options, in_time: Bools) -> float:
    """Daganzo's estimate where the stops span an area, else from sampled tours. Other minutes count too.

    `in_time[scenario, node]` says whether a parcel is here by its last start.
    """
    if options.batch_duration:
        return options.batch_duration
    area = 0.0 if problem.plane is None else _hull_area(problem.plane[1:])
    driving = (
        VFA.daganzo_factor * math.sqrt(area * size) if area else _sampled_driving(problem, size, options.seed)
    )
    if not options.paper_batches:
        nearest, farthest = _round_trips(problem, size, in_time)
        among_stops = driving if area else driving - VFA.sampled_tour_factor * nearest
        driving = max(driving, farthest, nearest + VFA.among_share * among_stops)
    service = (problem.stops.service + problem.stops.parking)[1:].mean() * min(size, len(problem.stops) - 1)
    return max(float(driving + service + problem.stops.loading), _SHORTEST)


def _round_trips(problem: Problem, size: int, in_time: Bools) -> tuple[float, float]:
    """The drive there and back: to the nearest stop, and to the farthest of a typical last batch.

    That batch has the inbound parcels, if any may come in time.
    """
    trips = (problem.stops.drive[DEPOT] + problem.stops.drive[:, DEPOT])[1:]
    has_road = trips < NO_ROAD
    if not has_road.any():
        return 0.0, 0.0
    awaited = has_road & (in_time.any(axis=0) & ~problem.known)[1:]
    last = np.sort(trips[awaited if awaited.any() else has_road])
    return float(trips.min()), float(last[len(last) * size // (size + 1)])


def _hull_area(points: Floats) -> float:
    try:
        return float(ConvexHull(points - points[0]).volume) if len(points) > 2 else 0.0
    except QhullError:
        return 0.0


def _sampled_driving(problem: Problem, size: int, seed: int) -> float:
    """From nearest-neighbour tours, all built at once. A missing road counts as a typical one."""
    stops = len(problem.stops) - 1
    count = min(size, stops, VFA.most_sampled_stops)
    picks = np.random.default_rng(seed).random((VFA.sampled_tours, stops)).argsort(axis=1)[:, :count] + 1
    nodes = np.column_stack([np.full(VFA.sampled_tours, DEPOT), picks])
    drive = problem.stops.drive[nodes[:, :, None], nodes[:, None, :]]
    missing = drive > NO_ROAD / 2
    drive = np.where(missing, drive[~missing].mean(), drive)
    tours, at = np.arange(VFA.sampled_tours), np.zeros(VFA.sampled_tours, dtype=int)
    visited, length = np.zeros(nodes.shape), np.zeros(VFA.sampled_tours)
    for _ in range(count):
        visited[tours, at] = np.inf
        nearest = (drive[tours, at] + visited).argmin(axis=1)
        length, at = length + drive[tours, at, nearest], nearest
    mean = (length + drive[tours, at, DEPOT]).mean()
    return float(VFA.sampled_tour_factor * mean * math.sqrt(min(size, stops) / count))
