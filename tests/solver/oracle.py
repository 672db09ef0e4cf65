"""Plain-Python answers to check the solver against. They read request bodies with matrix travel."""

import functools
import itertools
import math
import operator
from typing import NamedTuple

import pytest


def amounts(load):
    return load if isinstance(load, dict) else {"": load}


def may_carry(vehicle, parcels):
    if any(need not in vehicle.get("skills", ()) for parcel in parcels for need in parcel.get("needs", ())):
        return False
    if any(each.get("vehicle", vehicle["id"]) != vehicle["id"] for each in parcels):
        return False
    if vehicle.get("one_way") and any(each.get("pickup") for each in parcels):
        return False
    # After some stops, the pickups among them and the deliveries among the others are aboard.
    loads = (
        [each for number, each in enumerate(parcels) if (number < done) == each.get("pickup", False)]
        for done in range(len(parcels) + 1)
    )
    return all(
        sum(amounts(parcel.get("size", 1)).get(name, 0) for parcel in aboard) <= most
        for aboard in loads
        for name, most in amounts(vehicle.get("capacity", {})).items()
    )


class Timed(NamedTuple):
    back: float
    driving: float
    standing: float
    cost: float
    """Without the vehicle's day and wage."""


def timed(body, vehicle, parcels, start, break_=None, break_leg=None):
    """The trip's figures; None if it breaks a limit.

    `break_` is the break that the driver still has to take, and `break_leg` the number of stops before it.
    """
    trip = _timed_at_any_length(body, vehicle, parcels, start, break_, break_leg)
    longest = body.get("loading_time", 0) + vehicle.get("max_trip", math.inf)
    return trip if trip and trip.back - start <= longest + 1e-6 else None


def _timed_at_any_length(body, vehicle, parcels, start, break_, break_leg):
    durations, prices = body["travel"]["durations"], body.get("costs", {}) | vehicle.get("costs", {})
    is_soft = "late_parcel" in prices or "late_hour" in prices
    time, at, driving, standing, cost = start + body.get("loading_time", 0), 0, 0, 0, prices.get("trip", 0)
    for number, parcel in enumerate([*parcels, {"location": {"index": 0}}]):
        index, window = parcel["location"]["index"], parcel.get("window", {})
        if number == len(parcels) and vehicle.get("one_way"):
            break
        if durations[at][index] is None:
            return None
        leg = to_go = vehicle.get("pace", 1) * durations[at][index]
        if number == break_leg:
            if break_ is None or time > break_["latest"] + 1e-6 or not (number or break_.get("on_road")):
                return None
            if break_.get("on_road"):
                ahead = min(max(break_["earliest"] - time, 0), leg)
                time, to_go = time + ahead, leg - ahead
            standing += max(break_["earliest"] - time, 0)
            time, break_ = max(time, break_["earliest"]) + break_["duration"], None
        driving += leg
        cost += prices.get("km", 0) and prices["km"] * body["travel"]["distances"][at][index] / 1000
        if number < len(parcels):
            cost += (
                prices.get("held_hour", 0) * (start - parcel.get("release", {}).get("at", body["now"])) / 60
            )
        time += to_go + (parcel.get("parking", 0) if index != at or number == 0 else 0)
        standing += max(window.get("earliest", time) - time, 0)
        time = max(window.get("earliest", time), time)
        if (late := time - window.get("latest", math.inf)) > 1e-6:
            if not is_soft or window.get("strict"):
                return None
            cost += prices.get("late_parcel", 0) + prices.get("late_hour", 0) * late / 60
        time, at = time + parcel.get("service", 0), index
    due = min(vehicle.get("deadline", math.inf), body["deadline"])
    limit = min(due + body.get("max_overtime", 0), break_["latest"] if break_ else math.inf)
    minutes = {"driving_hour": driving, "standing_hour": standing, "overtime_hour": max(time - due, 0)}
    cost += sum(prices.get(price, 0) * each / 60 for price, each in minutes.items())
    return (
        Timed(time, driving, standing, cost) if may_carry(vehicle, parcels) and time <= limit + 1e-6 else None
    )


def next_loading(body, time):
    """The first moment from `time` on at which loading may start."""
    margin = body.get("options", {}).get("margin", 1)
    times = body.get("departures", [time])
    return min((max(each, time) for each in times if time <= each + margin + 1e-6), default=math.inf)


def drive(body, vehicle, parcels, start):
    """When a vehicle with no break is back from this trip; infinite if the trip breaks a limit."""
    return (timed(body, vehicle, parcels, start) or [math.inf])[0]


def break_over_at(break_, free_at):
    return max(free_at, break_["earliest"]) + break_["duration"]


def assert_driven_as_told(body, parcels, routes):
    """Each vehicle can drive its routes in turn, and they report the right times. Returns their cost."""
    cost = 0
    for vehicle in body.get("vehicles", [{"id": "1"}]):
        free_at, break_ = vehicle.get("available_at", body["now"]), vehicle.get("break")
        its_routes = [route for route in routes if route["vehicle"] == vehicle["id"]]
        prices = body.get("costs", {}) | vehicle.get("costs", {})
        assert len(its_routes) + vehicle.get("on_duty", False) <= 1 or not vehicle.get("one_way")
        if its_routes:
            paid_from = (
                free_at
                if vehicle.get("on_duty")
                else its_routes[0]["depart_at"] - body.get("loading_time", 0)
            )
            cost += (
                prices.get("day", 0)
                + prices.get("duty_hour", 0) * (its_routes[-1]["return_at"] - paid_from) / 60
            )
        for route in its_routes:
            start = route["depart_at"] - body.get("loading_time", 0)
            assert route["stops"]
            assert start >= max(free_at, body["now"]) - 1e-6
            assert next_loading(body, start) <= start + 1e-6
            if break_ and break_over_at(break_, free_at) <= start + 1e-6:
                break_ = None
            ids = [stop["id"] for stop in route["stops"]]
            break_leg = route["break"] and [None, *ids].index(route["break"]["after"])
            trip = timed(body, vehicle, [parcels[id] for id in ids], start, break_, break_leg)
            assert trip
            figures = (route["return_at"], route["driving_minutes"], route["standing_minutes"])
            assert figures == pytest.approx(trip[:3], abs=1e-6)
            free_at, break_, cost = trip.back, None if route["break"] else break_, cost + trip.cost
    return cost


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
    assert not {each["id"] for each in body.get("vehicles", ()) if each.get("away")} & {
        route["vehicle"] for route in answer["routes"]
    }
    # The road may cost a parcel that has a strict window.
    assert len(sent) * ("variation" not in body) <= answer["expected_deliveries"] <= len(parcels) + 1e-9
    assert answer["action"] == ("dispatch" if answer["routes"] else "wait")
    assert answer["next_decision_at"] is None or answer["next_decision_at"] > body["now"]


def cheapest_by_set(body):
    """For every set of ids that the fleet can deliver, the least that its trips cost.

    Releases must be fixed. Each van's day is every order of trips, and every place for its break. Trips start
    as soon as their length allows, so standing must be free.
    """
    parcels = {parcel["id"]: parcel for parcel in body["known"] + body["inbound"]}

    def for_one(vehicle):
        day, longest = vehicle.get("costs", {}).get("day", 0), vehicle.get("max_trip", math.inf)

        @functools.cache
        def endings(ids):
            """Each (free at, break still due, cost) that no other beats."""
            if not ids:
                return [(vehicle.get("available_at", body["now"]), "break" in vehicle, day)]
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
            (free_at, is_due, cost), break_ = before, vehicle.get("break")
            ready = max(
                free_at, body["now"], *(parcels[id].get("release", {"at": -math.inf})["at"] for id in last)
            )
            ways = [(max(ready, break_over_at(break_, free_at)) if is_due else ready, None, None)]
            ways += [(ready, break_, leg) for leg in (None, *range(len(last) + 1)) if is_due]
            aboard = [parcels[id] for id in last]
            for start, due, leg in ways:
                if not (trip := _timed_at_any_length(body, vehicle, aboard, start, due, leg)):
                    continue
                start = next_loading(body, max(start, trip.back - longest - body.get("loading_time", 0)))
                if start < math.inf and (trip := timed(body, vehicle, aboard, start, due, leg)):
                    yield trip.back, bool(due and leg is None), cost + trip.cost

        subsets = (itertools.combinations(parcels, count) for count in range(len(parcels) + 1))
        return {
            ids: min(each[2] for each in endings(ids)) if ids else 0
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


def assert_tells_one_story(body, answer):
    """The action, the plan, the reasons, the expectations and the next decision agree with each other."""
    parcels = {parcel["id"]: parcel for parcel in body["known"] + body["inbound"]}
    sent, planned = (
        {stop["id"] for trip in each or () for stop in trip["stops"]}
        for each in (answer["routes"], answer["plan"])
    )
    reasons, later = (
        {each["id"]: each["reason"] for each in answer["held"]},
        answer["expected_deliveries"] - len(sent),
    )
    kept = {id for id, reason in reasons.items() if reason == "later_trip"}
    waiting = kept | {id for id, reason in reasons.items() if reason == "no_vehicle"}
    is_exact = not ({"variation", "past_days"} & body.keys()) and all(
        each["release"]["type"] == "fixed" for each in body["inbound"]
    )
    if kept or planned or later > 1e-6:
        assert answer["next_decision_at"] is not None
    if kept and "variation" not in body:
        assert later > 0
    assert answer["plan"] is None or kept <= planned
    assert planned & reasons.keys() <= waiting
    if is_exact:
        assert later <= len(waiting) + len(body["inbound"]) + 1e-6
    for other in answer["alternatives"]:
        assert other["action"] == ("dispatch" if other["parcels"] else "wait")
        assert set(other["parcels"]) != sent
        # `lookahead` caps an alternative's score, so only the other policies' can show a wrong choice.
        assert answer["plan"] is not None or other["score"] <= answer["solver"]["objective"] + 1e-6
    if answer["plan"] is None:
        return
    assert not is_exact or later == pytest.approx(len(planned))
    if "costs" in body:
        missed, cost = body["costs"]["missed_parcel"], answer["expected_cost"]
        worth = {id: missed * each.get("value", 1) for id, each in parcels.items()}
        # A tie sends the van, and what is said of varying times comes from draws.
        noise = (
            0.02 if is_exact else (0.05 if "variation" in body else 0.011) * max(worth.values(), default=0)
        )
        # So does a wait of under a minute, which is spent standing.
        prices = [body["costs"] | each.get("costs", {}) for each in body["vehicles"]]
        noise += (
            sum(each.get("standing_hour", 0) for each in prices)
            / 60
            * min(body.get("options", {}).get("margin", 1), 1)
        )
        assert cost <= sum(worth.values()) + noise
        if is_exact:
            assert all(cost <= other["expected_cost"] + noise for other in answer["alternatives"])
            trips = assert_driven_as_told(body, parcels, answer["routes"] + answer["plan"])
            trips += body["costs"].get("change", 0) * len(answer["changes"])
            assert cost == pytest.approx(
                trips + sum(worth[id] for id in worth.keys() - sent - planned), abs=1e-4
            )
