"""A parcel that failed at the door is undelivered whoever takes it there."""

from simulator import SimulationRequest, simulate
from simulator.report import trips_csv


def test_a_failure_at_the_door_is_no_gain_for_a_policy():
    sent = {"arrival": 0, "van": "1", "departed": 0}
    day = {
        "start": 0,
        "deadline": 100,
        "depot": {"x": 0, "y": 0},
        "costs": {"missed_parcel": 50},
        "parcels": [
            {"id": "a", "location": {"x": 5, "y": 0}} | sent,
            {"id": "b", "location": {"x": 9, "y": 0}, "failed": True} | sent,
        ],
    }
    result = simulate(SimulationRequest.model_validate({"day": day, "policies": ["myopic-heuristic"]}))
    for run in (result.actual, *result.runs):
        assert (run.served, run.unserved, run.driving_time, run.cost) == (1, ["b"], 18, 50)
    assert [line.split(",")[2] for line in trips_csv(result).splitlines() if ",b," in line] == ["no", "no"]
