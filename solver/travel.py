"""Travel times between locations, whichever way the request gives them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from solver.arrays import Floats, Ints
from solver.geo import Point, flatten_km, great_circle_km
from solver.schema import Euclidean, Haversine, Location, Matrix, Osrm, Travel


@dataclass(frozen=True)
class RoadTable:
    """A routing engine's answer, fetched by the caller: the solver itself uses no network."""

    points: Sequence[Point]
    minutes: Floats
    """`minutes[from, to]`, infinite where there is no road."""
    snap_metres: Floats
    """How far each point is from the road that it was moved to."""

    def rows(self, locations: Sequence[Location]) -> Ints:
        """Each location's row in the table, or -1 if it has none."""
        row_of: dict[tuple[float | None, float | None], int] = {
            point: row for row, point in enumerate(self.points)
        }
        return np.array([row_of.get((place.lat, place.lon), -1) for place in locations])


def road_points(locations: Iterable[Location]) -> list[Point]:
    """The distinct points that a `RoadTable` must cover. A latitude beyond the poles is on no map."""
    points = {
        (place.lat, place.lon) for place in locations if place.lat is not None and place.lon is not None
    }
    return sorted(point for point in points if abs(point[0]) <= 90)


def travel_minutes(travel: Travel, locations: Sequence[Location], roads: RoadTable | None = None) -> Floats:
    """`minutes[from, to]` between the locations, infinite where there is no road."""
    match travel:
        case Euclidean():
            points = _xy(locations)
            minutes: Floats = cdist(points, points) / travel.speed
            # A distance that is whole but for rounding error must not gain a minute.
            return np.ceil(minutes.round(9)) if travel.rounding == "up" else minutes
        case Haversine():
            points = _lat_lon(locations)
            minutes = great_circle_km(points, points) * (60 * travel.detour / travel.speed_kmh)
            return _cut_off(minutes, np.flatnonzero(np.abs(points[:, 0]) > 90))
        case Matrix():
            return _from_matrix(travel, locations)
        case Osrm():
            if roads is None:
                raise ValueError("travel.type osrm needs road times: pass a RoadTable as `roads`")
            rows = roads.rows(locations)
            return _cut_off(roads.minutes[np.ix_(rows, rows)], np.flatnonzero(rows < 0))


def plane_minutes(travel: Travel, locations: Sequence[Location]) -> Floats | None:
    """Coordinates in minutes of driving, or None where travel times do not follow from a map."""
    match travel:
        case Euclidean():
            return _xy(locations) / travel.speed
        case Haversine():
            return flatten_km(_lat_lon(locations)) * (60 * travel.detour / travel.speed_kmh)
    return None


def _from_matrix(matrix: Matrix, locations: Sequence[Location]) -> Floats:
    used, position = np.unique([place.index or 0 for place in locations], return_inverse=True)
    cells = np.array([matrix.durations[row] for row in used], dtype=np.float64)[:, used]
    # Two parcels at one index share an address, so an empty diagonal cell is no missing road.
    np.fill_diagonal(cells, np.nan_to_num(cells.diagonal()))
    cells[np.isnan(cells)] = np.inf
    return cells[np.ix_(position, position)] / (60 if matrix.unit == "seconds" else 1)


def _cut_off(minutes: Floats, unmapped: Ints) -> Floats:
    minutes[unmapped, :] = minutes[:, unmapped] = np.inf
    return minutes


def _xy(locations: Sequence[Location]) -> Floats:
    return np.array([(place.x, place.y) for place in locations], dtype=np.float64)


def _lat_lon(locations: Sequence[Location]) -> Floats:
    return np.array([(place.lat, place.lon) for place in locations], dtype=np.float64)
