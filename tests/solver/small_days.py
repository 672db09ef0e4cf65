"""Days of a few parcels with every rule and price mixed in, and their cost under a policy.

Every time is a whole number of minutes, at any van's pace.
"""

import copy
import math
import random

from tests.solver.oracle import assert_driven_as_told, break_over_at
from tests.solver.states import ask, fixed, matrix_state

# The weights that settle ties, and a start that is a hair before a limit, may cost this much.
ROUNDING = 0.02


def small_day(seed, counts=(2, 5)):
    rng = random.Random(f"small {seed}")

    def sometimes(chance, **fields):
        return fields if rng.random() < chance else {}

    def price(*choices):
        return rng.choice((0, *choices))

    count, deadline = rng.randint(*counts), rng.randint(60, 150)
    body = matrix_state(_roads(rng, count), deadline=deadline, options={"margin": 0})
    body |= sometimes(0.4, loading_time=rng.randint(1, 6)) | sometimes(0.25, max_overtime=rng.randint(5, 30))
    body |= sometimes(0.2, departures=sorted({0, *rng.sample(range(deadline), 4)})[rng.randint(0, 1) :])
    body["costs"] = {"missed_parcel": rng.choice((15, 40, 200)), "driving_hour": price(20, 60)}
    body["costs"] |= {"standing_hour": price(10, 45), "trip": price(3, 10), "overtime_hour": price(30, 90)}
    body["costs"] |= sometimes(0.35, late_hour=price(10, 30, 120)) | sometimes(0.35, late_parcel=price(2, 15))
    parcels = body["known"]
    for parcel in parcels:
        opens = rng.randint(-10, deadline - 20)
        window = sometimes(0.75, earliest=opens) | sometimes(0.85, latest=opens + rng.randint(0, 40))
        parcel |= sometimes(0.6, window=window | sometimes(0.2, strict=True))
        parcel |= sometimes(0.5, service=rng.randint(1, 8)) | sometimes(0.2, parking=rng.randint(1, 4))
        parcel |= sometimes(0.3, value=rng.choice((0, 2, 5))) | sometimes(0.4, size=rng.randint(1, 3))
        parcel |= sometimes(0.15, pickup=True) | sometimes(0.1, needs=["fridge"])
        parcel |= sometimes(0.1, location=rng.choice(parcels)["location"])
        parcel |= sometimes(0.25, release=fixed(rng.randint(1, deadline // 2)))
    body["known"] = [each for each in parcels if "release" not in each]
    body["inbound"] = [each for each in parcels if "release" in each]
    body["vehicles"] = [{"id": f"v{number}"} for number in range(rng.randint(1, 2))]
    for vehicle in body["vehicles"]:
        earliest = rng.randint(-5, deadline // 2)
        break_ = {
            "earliest": earliest,
            "latest": earliest + price(5, 25),
            "duration": rng.choice((5, 15, 30)),
        }
        own = sometimes(0.5, day=price(10, 60)) | sometimes(0.5, driving_hour=price(10, 90))
        own |= sometimes(0.3, standing_hour=price(30)) | sometimes(0.3, trip=price(8))
        vehicle |= sometimes(0.35, **{"break": break_ | sometimes(0.35, on_road=True)})
        vehicle |= sometimes(0.4, capacity=rng.randint(1, 5)) | sometimes(0.6, skills=["fridge"])
        vehicle |= sometimes(0.2, pace=rng.choice((0.5, 1.5))) | sometimes(0.25, max_trip=rng.randint(30, 90))
        vehicle |= sometimes(0.2, available_at=rng.randint(-10, 30)) | sometimes(0.25, costs=own)
        vehicle |= sometimes(0.15, deadline=deadline - rng.randint(1, 30))
    # Half the days have some of the prices of hours and distance, couriers, and parcels that have their van.
    if seed % 2:
        body["travel"]["distances"] = [
            [rng.randint(1, 20) * 1000 * bool(each) for each in row] for row in body["travel"]["durations"]
        ]
        body["costs"] |= sometimes(0.5, duty_hour=price(12, 40)) | sometimes(0.4, held_hour=price(2, 15))
        body["costs"] |= sometimes(0.3, km=price(0.2, 1))
        for vehicle in body["vehicles"]:
            vehicle |= sometimes(0.2, one_way=True) | sometimes(
                0.15, costs={"duty_hour": price(25), "km": price(0.5)}
            )
        for parcel in parcels:
            parcel |= sometimes(0.1, vehicle=rng.choice(body["vehicles"])["id"])
    return body


def _roads(rng, count):
    """On a map, or else in one direction unlike the other, with shortcuts and missing roads."""
    points = [(0, 0), *((rng.uniform(-12, 12), rng.uniform(-12, 12)) for _ in range(count))]
    if rng.random() < 0.7:
        return [[2 * math.ceil(math.dist(a, b)) for b in points] for a in points]
    return [
        [0 if a == b else None if rng.random() < 0.1 else 2 * rng.randint(1, 14) for b in points]
        for a in points
    ]


def requests_and_answers(day, policy, **options):
    """A caller who does as told, and asks at each arrival, return and `next_decision_at`."""
    body = copy.deepcopy(day)
    for vehicle in body["vehicles"]:
        vehicle.setdefault("available_at", body["now"])
    while body["known"] or body["inbound"]:
        answer = ask(body, policy, **options)
        yield body, answer
        body, now = copy.deepcopy(body), body["now"]
        body["previous_plan"] = answer["plan"]
        for route in answer["routes"]:
            (vehicle,) = (each for each in body["vehicles"] if each["id"] == route["vehicle"])
            if "break" in vehicle and (
                route["break"] or break_over_at(vehicle["break"], vehicle["available_at"]) <= now + 1e-6
            ):
                del vehicle["break"]
            vehicle.get("costs", {}).pop("day", None)
            vehicle |= {"available_at": route["return_at"], "on_duty": True}
            body["known"] = [
                each for each in body["known"] if each["id"] not in {stop["id"] for stop in route["stops"]}
            ]
        if answer["next_decision_at"] is None:
            return
        events = [each["release"]["at"] for each in body["inbound"]]
        events += [each["available_at"] for each in body["vehicles"] if each["available_at"] > now]
        body["now"] = min([answer["next_decision_at"], *events])
        for parcel in [each for each in body["inbound"] if each["release"]["at"] <= body["now"]]:
            body["inbound"].remove(parcel)
            body["known"].append({key: parcel[key] for key in parcel.keys() - {"release"}})


def cost_of(day, routes):
    """Of these routes, once the oracle has driven them, and of the parcels that they miss."""
    parcels = {each["id"]: each for each in day["known"] + day["inbound"]}
    missed = parcels.keys() - {stop["id"] for route in routes for stop in route["stops"]}
    value = sum(parcels[id].get("value", 1) for id in missed)
    return assert_driven_as_told(day, parcels, routes) + day["costs"]["missed_parcel"] * value


def achieved(day):
    """What following `lookahead` costs. With a price on the parcels' wait, it is what following the first
    plan does.

    A later request does not say how long a parcel has waited, which only a parcel that is delivered is
    charged for.
    """
    answers = (answer for _, answer in requests_and_answers(day, "lookahead"))
    if day["costs"].get("held_hour"):
        first = next(answers)
        return cost_of(day, first["routes"] + first["plan"])
    return cost_of(day, [route for answer in answers for route in answer["routes"]])
