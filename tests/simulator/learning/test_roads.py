"""Learning the roads."""

import pytest

import simulator
from tests.simulator.learning.records import DOOR, KINDS, TRUTH, records


def learned(days):
    return simulator.learn(simulator.LearnRequest.model_validate({"days": days}))


def figures(roads):
    return roads.variation.model_dump() | {"pace": roads.pace}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_two_thousand_stops_give_the_pace_and_each_variation(kind):
    habits = KINDS[kind]
    roads = learned(records(1, **habits)).roads
    assert figures(roads) == pytest.approx(habits.get("truth", TRUTH), abs=0.05)
    assert roads.service == pytest.approx(DOOR + 0.82 * habits.get("parking", 0), rel=0.08)


@pytest.mark.slow
def test_a_wrong_time_and_a_wrong_address_move_nothing():
    days = records(2, 1000)
    clean = learned(days).roads
    days[1]["parcels"][4]["delivered"] += 720
    days[2]["parcels"][5]["delivered"] -= 1440
    days[3]["parcels"][7]["location"] = {"x": 5000, "y": -3000}
    assert figures(learned(days).roads) == pytest.approx(figures(clean), abs=0.01)


@pytest.mark.slow
def test_exact_times_show_no_variation():
    roads = learned(records(3, 200, truth=dict.fromkeys(TRUTH, 0) | {"pace": 1.5})).roads
    assert figures(roads) == pytest.approx({"driving": 0, "service": 0, "trip": 0, "pace": 1.5}, abs=0.02)


@pytest.mark.slow
def test_what_the_records_cannot_tell_is_null():
    few = learned(records(4, 5, per_trip=5))
    assert (few.calibration, few.sources, few.roads) == (None, [], simulator.Roads(stops=5))
    one_trip = learned(records(4, 150, per_trip=150)).roads
    assert one_trip.variation.trip is None
    assert one_trip.variation.driving == pytest.approx(0.3, abs=0.1)
    (same_legs,) = records(4, 100)
    for number, each in enumerate(same_legs["parcels"]):
        each |= {
            "location": {"x": 9, "y": 0},
            "departed": 50 * number,
            "delivered": 50 * number + 12 + number % 5,
        }
    roads = learned([same_legs]).roads
    assert (roads.pace, roads.service) == (None, None)


def test_a_fleets_deliveries_with_no_van_are_left_out_with_a_note():
    (day,) = records(5, 100)
    for each in day["parcels"][:30]:
        del each["van"]
    result = learned([day])
    assert result.roads.stops == 70
    assert result.notes[0].endswith("which van took them: 30.")


@pytest.mark.parametrize(
    "damage",
    [
        lambda each: {"delivered": 0},
        lambda each: {"delivered": -5},
        lambda each: {"delivered": 1e7 * each["delivered"], "departed": -1e10},
        lambda each: {"location": {"x": 1e10 * (each["delivered"] % 1), "y": 0}, "service": 1e10},
        lambda each: {"location": {"x": 0, "y": 0}, "service": 0},
    ],
)
def test_senseless_records_give_no_pace_and_no_error(damage):
    (day,) = records(6, 100)
    day["parcels"] = [each | damage(each) for each in day["parcels"]]
    roads = learned([day]).roads
    assert roads.pace is None
