"""What a dispatcher expects with no `costs`, from every policy that looks ahead."""

import random

import pytest

from tests.simulator.playing import day_of, play
from tests.solver.states import ask, cluster, fixed, parcel, scattered, sent, state

pytestmark = pytest.mark.parametrize("policy", ["lookahead", "oprd-pe", "vfa-2s", "vfa-cf"])


def run_of(body, policy):
    return play(day_of(body), policy, options={}).runs[0]


def vans(count, **fields):
    return [{"id": f"v{number}", **fields} for number in range(count)]


def test_a_van_waits_at_the_depot_and_not_at_the_first_door(policy):
    run = run_of(state([parcel("a", 15, window={"earliest": 200, "latest": 260})], deadline=480), policy)
    assert (run.served, run.standing_time, run.trips[0].depart_at) == (1, 0, pytest.approx(185, abs=1))


def test_one_afternoon_slot_keeps_no_van_standing(policy):
    known = [*scattered(12, 3, service=3), parcel("pm", 6, 2, window={"earliest": 250, "latest": 350})]
    run = run_of(state(known, deadline=480), policy)
    assert (run.served, run.standing_time < 10, run.trips[-1].return_at < 265) == (13, True, True)


def test_a_late_slot_does_not_take_the_van_from_the_morning_truck(policy):
    known = [*cluster("am", 9, 2), parcel("pm", 11, window={"earliest": 380, "latest": 420})]
    inbound = cluster("due", -12, 7, release=fixed(80), shipment="t", window={"latest": 220})
    assert run_of(state(known, inbound, deadline=480), policy).served == 10


@pytest.mark.parametrize(("parcels", "count", "capacity"), [(4, 4, 1), (48, 6, 8), (50, 4, 20)])
def test_with_nothing_coming_no_parcel_is_held_beside_an_idle_van(policy, parcels, count, capacity):
    body = state(scattered(parcels, 5, service=2), deadline=480, vehicles=vans(count, capacity=capacity))
    assert len(sent(ask(body, policy))) == parcels


def test_the_flats_of_one_building_ride_together(policy):
    buildings = scattered(10, 8)
    known = [each | {"id": f"{each['id']}-{flat}"} for each in buildings for flat in range(4)]
    answer = ask(state(known, deadline=480, vehicles=vans(4, capacity=16)), policy)
    visits = {
        (route["vehicle"], stop["id"].split("-")[0]) for route in answer["routes"] for stop in route["stops"]
    }
    assert (len(sent(answer)), len(visits)) == (40, 10)


@pytest.mark.parametrize("inbound", [[], [parcel("later", 3, release=fixed(55))]])
def test_the_pallet_gets_the_truck_whatever_the_vans_are_called(policy, inbound):
    known = [*cluster("small", 12, 3), parcel("pallet", -27, size=7)]
    for names in ("ab", "ba"):
        vehicles = [{"id": name, "capacity": capacity} for name, capacity in zip(names, (9, 3), strict=True)]
        assert run_of(state(known, inbound, deadline=62, vehicles=vehicles), policy).served == 4 + len(
            inbound
        )


@pytest.mark.slow
def test_one_huge_value_costs_no_ordinary_parcel_its_place(policy):
    def served(value):
        known = [*scattered(44, 2, service=2), parcel("vip", 4, 4, value=value)]
        return run_of(state(known, deadline=190), policy).served

    assert served(1e6) == served(100) < 45


def test_renaming_vehicles_changes_no_route(policy):
    for seed in range(8):
        rng = random.Random(seed)
        inbound = [
            each | {"id": f"i{each['id']}", "release": fixed(rng.randint(5, 60))}
            for each in scattered(8, -seed - 1)
        ]
        fleet = [{"capacity": rng.randint(2, 6), "deadline": rng.choice((70, 120))} for _ in range(3)]
        first, second = (
            ask(
                state(
                    scattered(12, seed),
                    inbound,
                    deadline=120,
                    vehicles=[van | {"id": name} for van, name in zip(fleet, names, strict=True)],
                ),
                policy,
                effort=0.2,
            )
            for names in ("abc", "cba")
        )
        assert sent(first) == sent(second)
