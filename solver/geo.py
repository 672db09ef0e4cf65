"""Distances on the globe. A point is (lat, lon) in degrees."""

import math

import numpy as np
from scipy.spatial.distance import cdist

from solver.arrays import Floats

Point = tuple[float, float]

EARTH_RADIUS_KM = 6371.0088
# A swapped point is at least this far from the depot, and this many times nearer once swapped back.
_SWAPPED_MIN_KM = 40
_SWAPPED_RATIO = 4
# No same-day round reaches further, so a point that lands beyond it is wrong in some other way.
_SERVICE_RADIUS_KM = 300


def great_circle_km(points: Floats) -> Floats:
    """Distances between all pairs of points, from the chords between them."""
    lat, lon = np.radians(points).T
    on_sphere = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    half_chords = np.minimum(cdist(on_sphere, on_sphere) / 2, 1)
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(half_chords))


def flatten_km(points: Floats) -> Floats:
    """East and north of the first point, on a plane that touches the globe there."""
    north, east = np.radians((points - points[0] + 180) % 360 - 180).T
    return EARTH_RADIUS_KM * np.column_stack([east * math.cos(math.radians(points[0, 0])), north])


def looks_swapped(point: Point, depot: Point) -> bool:
    lat, lon = point
    if abs(lon) > 90:
        return False
    _, as_given, swapped = great_circle_km(np.array([depot, point, (lon, lat)]))[0]
    is_misplaced = abs(lat) > 90 or as_given > max(_SWAPPED_MIN_KM, _SWAPPED_RATIO * swapped)
    return bool(is_misplaced and swapped < _SERVICE_RADIUS_KM)
