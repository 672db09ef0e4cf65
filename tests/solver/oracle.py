"""Plain-Python answers to check the solver against. They read request bodies with matrix travel."""

import functools
import itertools
import math

import pytest


def drive(body, vehicle, parcels, start):
    """When the vehicle is back from this trip; infinite if the trip breaks a limit."""
    durations = body["travel"]["durations"]

    def leg(origin, destination):
        minutes = durations[origin][destination]
        return math.inf if minutes is None else minutes

    time, at = start + body.get("loading_time", 0), 0
    for parcel in parcels:
        window = parcel.get("window", {})
        time = max(time + leg(at, parcel["location"]["index"]), window.get("earliest", -math.inf))
        if time > window.get("latest", math.inf) + 1e-6:
            return math.inf
        time, at = time + parcel.get("service", 0), parcel["location"]["index"]
    time += leg(at, 0)
    fits = sum(parcel.get("size", 1) for parcel in parcels) <= vehicle.get("capacity", math.inf)
    return time if fits and time <= vehicle.get("deadline", body["deadline"]) + 1e-6 else math.inf


def assert_sound(body, answer):
    """Routes are feasible and timed right, and each known parcel is routed or held exactly once."""
    known = {parcel["id"]: parcel for parcel in body["known"]}
    vehicles = {vehicle["id"]: vehicle for vehicle in body.get("vehicles", [{"id": "1"}])}
    accounted = [held["id"] for held in answer["held"]]
    for route in answer["routes"]:
        vehicle, ids = vehicles.pop(route["vehicle"]), [stop["id"] for stop in route["stops"]]
        assert ids
        assert vehicle.get("available_at", body["now"]) <= body["now"]
        assert route["return_at"] == pytest.approx(
            drive(body, vehicle, [known[id] for id in ids], body["now"])
        )
        accounted += ids
    assert sorted(accounted) == sorted(known)
    assert answer["action"] == ("dispatch" if answer["routes"] else "wait")
    assert answer["next_decision_at"] is None or answer["next_decision_at"] > body["now"]


def deliverable_sets(body):
    """Every set of ids that the fleet can deliver over any number of trips. Releases must be fixed."""
    parcels = {parcel["id"]: parcel for parcel in body["known"] + body["inbound"]}

    def for_one(vehicle):
        @functools.cache
        def free_at(ids):
            best = math.inf if ids else max(vehicle.get("available_at", body["now"]), body["now"])
            for count in range(1, len(ids) + 1):
                for last in itertools.permutations(sorted(ids), count):
                    releases = [parcels[id].get("release", {"at": body["now"]})["at"] for id in last]
                    start = max(free_at(ids - set(last)), *releases)
                    best = min(best, drive(body, vehicle, [parcels[id] for id in last], start))
            return best

        subsets = (itertools.combinations(parcels, count) for count in range(len(parcels) + 1))
        return [ids for ids in map(frozenset, itertools.chain(*subsets)) if free_at(ids) < math.inf]

    sets = {frozenset()}
    for vehicle in body.get("vehicles", [{"id": "1"}]):
        sets = {done | more for more in for_one(vehicle) for done in sets if not done & more}
    return sets


def best_day(body):
    """The most value that the fleet can deliver."""
    value = {parcel["id"]: parcel.get("value", 1) for parcel in body["known"] + body["inbound"]}
    return max(sum(value[id] for id in ids) for ids in deliverable_sets(body))
