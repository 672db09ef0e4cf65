"""Travel times against known distances, and the warnings that come with road times."""

import numpy as np
import pytest

import solver
from tests.solver.states import ask, parcel, state

PARIS, LONDON = {"lat": 48.8566, "lon": 2.3522}, {"lat": 51.5074, "lon": -0.1278}


def minutes_to(location, depot, travel):
    body = state([{"id": "a", "location": location}], depot=depot, deadline=9999, travel=travel)
    return ask(body, "myopic-heuristic")["routes"][0]["stops"][0]["arrive_at"]


def test_haversine_gives_the_known_distance_from_paris_to_london():
    km_a_minute = {"type": "haversine", "speed_kmh": 60, "detour": 1}
    assert minutes_to(LONDON, PARIS, km_a_minute) == pytest.approx(343.6, abs=0.2)
    assert minutes_to(LONDON, PARIS, None) == pytest.approx(343.6 * 1.3 * 60 / 25, abs=1)


def test_the_date_line_is_no_barrier():
    assert minutes_to({"lat": -16.8, "lon": -179.99}, {"lat": -16.8, "lon": 179.99}, None) < 10


@pytest.mark.parametrize(("x", "y", "speed", "minutes"), [(1, 1, 1, 2), (3, 4, 1, 5), (2.1, 0, 0.3, 7)])
def test_rounding_up_leaves_whole_minutes_alone(x, y, speed, minutes):
    travel = {"type": "euclidean", "speed": speed, "rounding": "up"}
    assert minutes_to(parcel("a", x, y)["location"], {"x": 0, "y": 0}, travel) == minutes


def test_a_point_far_from_any_road_is_named():
    body = state([{"id": "a", "location": LONDON}], depot=PARIS, travel={"type": "osrm"})
    points = [(place["lat"], place["lon"]) for place in (LONDON, PARIS)]
    roads = solver.RoadTable(points, np.array([[0.0, 7], [9, 0]]), np.array([2500.0, 3]))
    decision = solver.decide(solver.DecisionRequest.model_validate(body), roads)
    assert (decision.routes[0].stops[0].arrive_at, decision.routes[0].return_at) == (9, 16)
    assert [(warning.code, warning.ids) for warning in decision.warnings] == [("far_from_road", ["a"])]
