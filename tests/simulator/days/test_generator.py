"""Mixed fleets and pickups leave the rest of a generated day as it is."""

import pytest
from pydantic import ValidationError

from simulator import Recipe, generate
from tests.simulator.playing import play

DEPOT = {"customers": 200, "trucks": 4, "windows": 0.5, "unannounced": 0.3, "past_days": 3, "capacity": 20}
PRICES = {"missed_parcel": 40, "driving_hour": 20}


def test_pickups_ride_no_truck_and_change_no_other_parcel():
    plain, mixed = (generate(Recipe(**DEPOT, pickups=share)) for share in (0, 0.25))
    pairs = list(zip(plain.parcels, mixed.parcels, strict=True))
    assert all(new == old for old, new in pairs if not new.pickup)
    pickups = [(old, new) for old, new in pairs if new.pickup]
    assert 35 <= len(pickups) <= 65
    for old, new in pickups:
        assert (new.location, new.window, new.shipment, new.forecasts) == (old.location, old.window, None, [])
        assert new.arrival == (0 if old.forecasts else old.arrival)
    orders = [[order for day in each.past_days for order in day.parcels] for each in (plain, mixed)]
    assert [each.model_copy(update={"pickup": False}) for each in orders[1]] == orders[0]
    assert 0.15 < sum(each.pickup for each in orders[1]) / len(orders[1]) < 0.35


def test_a_mixed_fleet_is_played_on_the_same_parcels():
    recipe = {"customers": 30, "trucks": 2, "capacity": 4, "costs": PRICES, "pickups": 0.2, "variation": {}}
    day = generate(Recipe(**recipe, electric=1, hired=1))
    assert day.parcels == generate(Recipe(**recipe)).parcels
    assert [(each.id, each.capacity, each.pace, each.max_trip) for each in day.fleet] == [
        ("1", 4, 1, None),
        ("electric-1", 2, 1.2, 180),
        ("hired-1", 6, 1, None),
    ]
    assert (day.fleet[1].costs.driving_hour, day.fleet[2].costs.day) == (10, 120)
    assert {"1", "electric-1"} <= {trip.vehicle for trip in play(day, "myopic-heuristic").runs[0].trips}


@pytest.mark.parametrize(
    ("fields", "words"),
    [({"hired": 1}, "paid by the day"), ({"vehicles": 30, "electric": 21}, "limit of 50")],
)
def test_a_fleet_that_cannot_be_is_refused(fields, words):
    with pytest.raises(ValidationError, match=words):
        Recipe(**fields)
