"""Plain-Python answers to check the solver against. They read request bodies with matrix travel."""

import functools
import itertools
import math
import operator

import pytest


def amounts(load):
    return load if isinstance(load, dict) else {"": load}


def may_carry(vehicle, parcels):
    if any(need not in vehicle.get("skills", ()) for parcel in parcels for need in parcel.get("needs", ())):
        return False
    return all(
        sum(amounts(parcel.get("size", 1)).get(name, 0) for parcel in parcels) <= most
        for name, most in amounts(vehicle.get("capacity", {})).items()
    )


def timed(body, vehicle, parcels, start, rest=None, rest_after=None):
    """When the vehicle is back, and its minutes of driving and standing; None if the trip breaks a limit.

    `rest` is the break that the driver still has to take.
    """
    durations = body["travel"]["durations"]
    time, at, driving, standing = start + body.get("loading_time", 0), 0, 0, 0
    for number, parcel in enumerate([*parcels, {"location": {"index": 0}}]):
        index, window = parcel["location"]["index"], parcel.get("window", {})
        if durations[at][index] is None:
            return None
        driving += durations[at][index]
        time += durations[at][index] + (parcel.get("parking", 0) if index != at or number == 0 else 0)
        standing += max(window.get("earliest", time) - time, 0)
        time = max(window.get("earliest", time), time)
        if time > window.get("latest", math.inf) + 1e-6:
            return None
        time, at = time + parcel.get("service", 0), index
        if rest_after is not None and parcel.get("id") == rest_after:
            if rest is None or time > rest["latest"] + 1e-6:
                return None
            standing += max(rest["earliest"] - time, 0)
            time, rest = max(time, rest["earliest"]) + rest["duration"], None
    limit = min(vehicle.get("deadline", math.inf), body["deadline"], rest["latest"] if rest else math.inf)
    return (time, driving, standing) if may_carry(vehicle, parcels) and time <= limit + 1e-6 else None


def drive(body, vehicle, parcels, start):
    """When a vehicle with no break is back from this trip; infinite if the trip breaks a limit."""
    return (timed(body, vehicle, parcels, start) or [math.inf])[0]


def rested_at(rest, free_at):
    return max(free_at, rest["earliest"]) + rest["duration"]


def assert_driven_as_told(body, parcels, routes):
    """Each vehicle can drive its routes in turn, and they report the right times."""
    for vehicle in body.get("vehicles", [{"id": "1"}]):
        free_at, rest = vehicle.get("available_at", body["now"]), vehicle.get("break")
        for route in (route for route in routes if route["vehicle"] == vehicle["id"]):
            start = route["depart_at"] - body.get("loading_time", 0)
            assert route["stops"]
            assert start >= max(free_at, body["now"]) - 1e-6
            if rest and rested_at(rest, free_at) <= start + 1e-6:
                rest = None
            aboard, after = (
                [parcels[stop["id"]] for stop in route["stops"]],
                (route["break"] or {}).get("after"),
            )
            figures = (route["return_at"], route["driving_minutes"], route["standing_minutes"])
            assert figures == pytest.approx(timed(body, vehicle, aboard, start, rest, after), abs=1e-6)
            free_at, rest = route["return_at"], None if after else rest


def assert_sound(body, answer):
    """Routes and plan are feasible and timed right, and each known parcel is routed or held exactly once."""
    parcels = {parcel["id"]: parcel for parcel in body["known"] + body["inbound"]}
    trips = answer["routes"] + (answer["plan"] or [])
    assert_driven_as_told(body, parcels, trips)
    sent, planned = (
        [stop["id"] for trip in each for stop in trip["stops"]] for each in (answer["routes"], trips)
    )
    assert sorted(sent + [held["id"] for held in answer["held"]]) == sorted(
        each["id"] for each in body["known"]
    )
    assert len(set(planned)) == len(planned)
    assert len({route["vehicle"] for route in answer["routes"]}) == len(answer["routes"])
    for route in answer["routes"]:
        assert route["depart_at"] == pytest.approx(body["now"] + body.get("loading_time", 0))
    assert len(sent) <= answer["expected_deliveries"] <= len(parcels)
    assert answer["action"] == ("dispatch" if answer["routes"] else "wait")
    assert answer["next_decision_at"] is None or answer["next_decision_at"] > body["now"]


def cheapest_by_set(body):
    """For every set of ids that the fleet can deliver, the least that its driving and trips cost.

    Releases must be fixed. Each van's day is every order of trips, and every place for its break.
    """
    parcels = {parcel["id"]: parcel for parcel in body["known"] + body["inbound"]}
    prices = {"driving_hour": 0, "trip": 0} | body.get("costs", {})

    def for_one(vehicle):
        @functools.cache
        def endings(ids):
            """Each (free at, break still due, cost) that no other beats."""
            if not ids:
                return [(vehicle.get("available_at", body["now"]), "break" in vehicle, 0)]
            found = set()
            for count in range(1, len(ids) + 1):
                for last in itertools.permutations(sorted(ids), count):
                    for before in endings(ids - set(last)):
                        found.update(one_more_trip(before, last))
            return [
                each
                for each in found
                if not any(other != each and all(map(operator.le, other, each)) for other in found)
            ]

        def one_more_trip(before, last):
            (free_at, is_due, cost), rest = before, vehicle.get("break")
            ready = max(
                free_at, body["now"], *(parcels[id].get("release", {"at": -math.inf})["at"] for id in last)
            )
            ways = [(max(ready, rested_at(rest, free_at)) if is_due else ready, None, None)]
            ways += [(ready, rest, after) for after in (None, *last) if is_due]
            for start, due, after in ways:
                if trip := timed(body, vehicle, [parcels[id] for id in last], start, due, after):
                    yield (
                        trip[0],
                        bool(due and not after),
                        cost + prices["driving_hour"] * trip[1] / 60 + prices["trip"],
                    )

        subsets = (itertools.combinations(parcels, count) for count in range(len(parcels) + 1))
        return {
            ids: min(each[2] for each in endings(ids))
            for ids in map(frozenset, itertools.chain(*subsets))
            if endings(ids)
        }

    best = {frozenset(): 0}
    for vehicle in body.get("vehicles", [{"id": "1"}]):
        for (more, extra), (done, cost) in itertools.product(for_one(vehicle).items(), list(best.items())):
            if not done & more:
                best[done | more] = min(best.get(done | more, math.inf), cost + extra)
    return best


def deliverable_sets(body):
    return cheapest_by_set(body).keys()


def cheapest_day(body):
    """The least cost of a day on which standing is free."""
    value = {parcel["id"]: parcel.get("value", 1) for parcel in body["known"] + body["inbound"]}
    return min(
        cost + body["costs"]["missed_parcel"] * sum(value[id] for id in value.keys() - ids)
        for ids, cost in cheapest_by_set(body).items()
    )


def best_day(body):
    """The most value that the fleet can deliver."""
    value = {parcel["id"]: parcel.get("value", 1) for parcel in body["known"] + body["inbound"]}
    return max(sum(value[id] for id in ids) for ids in deliverable_sets(body))
