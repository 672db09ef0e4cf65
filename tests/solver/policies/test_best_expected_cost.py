"""`lookahead` against dynamic programming, on days with one van, one truck and a few parcels."""

import functools
import itertools
import json
import math
import random

import pytest

from tests.solver.states import ask, state

COSTS = {"missed_parcel": 40, "driving_hour": 30, "trip": 4}


def small_day(seed):
    """All times are whole minutes, so the best policy leaves on a whole minute."""
    rng = random.Random(seed)
    parcels = [
        {"id": f"p{number}", "location": {"x": rng.randint(-5, 25), "y": rng.randint(-15, 15)}}
        | ({"window": {"latest": rng.randint(40, 110)}} if rng.random() < 0.3 else {})
        for number in range(5)
    ]
    here, first = rng.randint(2, 3), rng.randint(5, 50)
    arrivals = sorted(rng.sample(range(first, first + 70), 4))
    return parcels[:here], parcels[here:], arrivals, rng.randint(90, 170)


def trip(route, start, deadline):
    """When the van is back and what the trip costs, or None if it is late."""
    time, at = start, (0, 0)
    for parcel in [*route, {"location": {"x": 0, "y": 0}, "window": {"latest": deadline}}]:
        to = (parcel["location"]["x"], parcel["location"]["y"])
        time, at = time + math.ceil(math.dist(at, to)), to
        if time > parcel.get("window", {}).get("latest", math.inf) + 1e-6:
            return None
    return time, COSTS["trip"] + COSTS["driving_hour"] * (time - start) / 60


def best_expected_cost(known, inbound, arrivals, deadline):
    parcels = known + inbound
    on_truck = frozenset(range(len(known), len(parcels)))

    def after(now, then, left, has_come):
        if has_come:
            return best(then, left, True)
        to_come = [time for time in arrivals if time > now]
        chance = sum(time <= then for time in to_come) / len(to_come)
        return chance * best(then, left, True) + ((1 - chance) * best(then, left, False) if chance < 1 else 0)

    @functools.cache
    def best(now, left, has_come):
        if not left or now >= deadline:
            return COSTS["missed_parcel"] * len(left)
        here = left if has_come else left - on_truck
        # Once the truck is in there is nothing to wait for.
        least = COSTS["missed_parcel"] * len(left) if has_come else after(now, now + 1, left, False)
        for route in itertools.chain(
            *(itertools.permutations(here, count + 1) for count in range(len(here)))
        ):
            if driven := trip([parcels[number] for number in route], now, deadline):
                least = min(least, driven[1] + after(now, driven[0], left - set(route), has_come))
        return least

    return best(0, frozenset(range(len(parcels))), False)


def lookahead_cost(known, inbound, arrivals, deadline):
    """Its mean over all the arrivals, and what it expected at first."""
    decide = functools.cache(lambda body: ask(json.loads(body), "lookahead", margin=0))
    truck, total, expected = {"release": {"type": "samples", "values": arrivals}, "shipment": "t"}, 0, []
    for arrival in arrivals:
        now, left = 0, {parcel["id"]: parcel for parcel in known + inbound}
        while left and now < deadline:
            coming = [parcel | truck for parcel in inbound if now < arrival]
            here = [parcel for parcel in left.values() if now >= arrival or parcel not in inbound]
            travel = {"type": "euclidean", "rounding": "up"}
            answer = decide(
                json.dumps(state(here, coming, now=now, deadline=deadline, costs=COSTS, travel=travel))
            )
            expected.append(answer["expected_cost"])
            if answer["routes"]:
                now, cost = trip(
                    [left.pop(stop["id"]) for stop in answer["routes"][0]["stops"]], now, deadline
                )
                total += cost
            else:
                now = min(answer["next_decision_at"] or deadline, arrival if now < arrival else deadline)
        total += COSTS["missed_parcel"] * len(left)
    return total / len(arrivals), expected[0]


@pytest.mark.slow
def test_lookahead_is_near_the_best_policy_and_gets_what_it_expects():
    days = [small_day(seed) for seed in range(40)]
    best = [best_expected_cost(*day) for day in days]
    got, expected = zip(*(lookahead_cost(*day) for day in days), strict=True)
    assert all(cost >= least - 1e-6 for cost, least in zip(got, best, strict=True))
    assert sum(got) <= 1.02 * sum(best)
    assert sum(expected) == pytest.approx(sum(got), rel=0.03)
