"""The least cost of a small day, by dynamic programming over every order, start and place for a break.

It shares nothing with the solver, and needs whole minutes from 0, matrix travel and fixed releases. A
van may have one locked trip, which keeps the limits.
"""

import itertools
import math

import numba
import numpy as np

from tests.solver.oracle import may_carry


def least_cost(day):
    parcels = day["known"] + day["inbound"]
    least = {frozenset(): 0.0}
    for vehicle in day["vehicles"]:
        before, least = least, {}
        for (more, extra), (done, cost) in itertools.product(
            _shifts(day, vehicle, parcels).items(), before.items()
        ):
            if not done & more:
                least[done | more] = min(least.get(done | more, math.inf), cost + extra)
    values = [day["costs"]["missed_parcel"] * each.get("value", 1) for each in parcels]
    return min(cost + sum(values) - sum(values[number] for number in done) for done, cost in least.items())


def _shifts(day, vehicle, parcels):
    """For each set of parcels, the least at which this van delivers it."""
    prices, break_ = day["costs"] | vehicle.get("costs", {}), vehicle.get("break")
    wage, by_id = prices.get("duty_hour", 0) / 60, {each["id"]: each for each in parcels}
    lock = [
        by_id[stop["id"]]
        for trip in day.get("locked", ())
        if trip["vehicle"] == vehicle["id"]
        for stop in trip["stops"]
    ]
    clock = np.arange(day["deadline"] + day.get("max_overtime", 0) + 1)
    sets = [
        frozenset(each)
        for size in range(len(parcels) + 1)
        for each in itertools.combinations(range(len(parcels)), size)
    ]
    trips = {each: _trips(day, vehicle, [parcels[number] for number in each], clock) for each in sets[1:]}
    drivable = {each for each in trips if np.isfinite(trips[each]).any()}
    # `[set][whether the break is still due, when the van is back]`
    costs = {each: np.full((2, len(clock)), np.inf) for each in sets}
    here_since = vehicle.get("available_at", 0)
    costs[sets[0]][int(bool(break_)), max(here_since, 0)] = prices.get("day", 0)
    for done in sets:
        if not np.isfinite(costs[done]).any():
            continue
        back = clock[:, None] if done else np.full((len(clock), 1), here_since)
        is_here = back <= clock
        is_over = np.maximum(back, break_["earliest"]) + break_["duration"] <= clock if break_ else is_here
        without, due = (np.where(is_here, each[:, None], np.inf) for each in costs[done])
        free_from = np.minimum(without, np.where(is_over, due, np.inf)).min(axis=0)[:, None]
        due_from = np.where(is_over, np.inf, due).min(axis=0)[:, None]
        if not done:
            paid = wage * (clock * 0 + here_since if vehicle.get("on_duty") else clock)[:, None]
            free_from, due_from = free_from - paid, due_from - paid
        elif vehicle.get("one_way"):
            continue
        for more in (each for each in sets[1:] if not each & done):
            (plain, with_break), after = trips[more], costs[done | more]
            if lock and not done:
                if more != frozenset(map(parcels.index, lock)):
                    continue
                plain, with_break = _trips(day, vehicle, lock, clock, is_locked=True)
            elif more not in drivable:
                continue
            after[0] = np.minimum(after[0], (free_from + plain).min(axis=0))
            if break_:
                after[0] = np.minimum(after[0], (due_from + with_break).min(axis=0))
                in_time = np.where(clock <= break_["latest"], (due_from + plain).min(axis=0), np.inf)
                after[1] = np.minimum(after[1], in_time)
    least = {each: (costs[each] + wage * clock).min() for each in sets[1:]}
    return least | {sets[0]: math.inf if lock else 0.0}


def _trips(day, vehicle, parcels, clock, is_locked=False):
    """`[whether it holds the break, start, return]`: the least cost of one trip with these parcels."""
    costs, break_ = np.full((2, len(clock), len(clock)), np.inf), vehicle.get("break")
    ready = max(each.get("release", {"at": 0})["at"] for each in parcels)
    starts = clock[(clock >= ready) & np.isin(clock, day.get("departures", clock))]
    starts = starts[starts >= vehicle.get("available_at", 0)][:1] if is_locked else starts
    orders = [range(len(parcels))] if is_locked else list(itertools.permutations(range(len(parcels))))
    if any(each.get("pickup") for each in parcels):
        orders = [order for order in orders if may_carry(vehicle, [parcels[number] for number in order])]
    if not orders or not may_carry(vehicle, [parcels[number] for number in orders[0]]):
        return costs
    prices = {"trip": 0, "km": 0, "late_parcel": 0, "change": 0} | day["costs"] | vehicle.get("costs", {})
    hourly = {
        name: prices.get(f"{name}_hour", 0) / 60
        for name in ("driving", "standing", "late", "overtime", "held")
    }
    was_on = {stop["id"]: trip["vehicle"] for trip in day.get("previous_plan", ()) for stop in trip["stops"]}
    changes = sum(
        "release" not in each and was_on.get(each["id"], vehicle["id"]) != vehicle["id"] for each in parcels
    )
    waits = sum(starts - each.get("release", {"at": 0})["at"] for each in parcels)
    minutes = vehicle.get("pace", 1) * np.array(day["travel"]["durations"], float)
    way = hourly["driving"] * minutes + prices["km"] * np.array(day["travel"].get("distances", 0)) / 1000
    is_soft, due = (
        "late_parcel" in day["costs"] or "late_hour" in day["costs"],
        vehicle.get("deadline", day["deadline"]),
    )
    stops = [
        (
            each["location"]["index"],
            each.get("parking", 0),
            each.get("service", 0),
            window.get("earliest", 0),
            window.get("latest", math.inf),
            window.get("strict") or not is_soft,
        )
        for each in parcels
        for window in [each.get("window", {})]
    ]
    places = (
        range(0 if break_.get("on_road") else 1, len(parcels) + (not vehicle.get("one_way")))
        if break_
        else ()
    )
    _drive(
        costs,
        np.array(orders),
        np.array([-1, *places]),
        starts,
        prices["trip"] + prices["change"] * changes + hourly["held"] * waits,
        np.array([*stops, *[(0, 0, 0, 0, math.inf, 0)] * (not vehicle.get("one_way"))], float),
        minutes,
        way,
        tuple(float((break_ or {}).get(name, 0)) for name in ("earliest", "latest", "duration", "on_road")),
        tuple(
            map(
                float,
                (
                    day.get("loading_time", 0),
                    due,
                    due + day.get("max_overtime", 0),
                    vehicle.get("max_trip", math.inf),
                ),
            )
        ),
        tuple(map(float, (hourly["standing"], prices["late_parcel"], hourly["late"], hourly["overtime"]))),
    )
    return costs


@numba.njit
def _drive(costs, orders, break_legs, starts, fees, stops, minutes, way, break_, limits, rates):
    """Drive each order from each start, with the break on each leg or on none (-1), and keep the least."""
    (earliest, latest, duration, on_road), (loading, due, deadline, longest) = break_, limits
    per_standing, per_late, per_late_minute, per_overtime = rates
    for order in orders:
        for break_leg in break_legs:
            for index, start in enumerate(starts):
                time, cost, at = start + loading, fees[index], 0
                for number in range(len(stops)):
                    row = order[number] if number < len(order) else number
                    to, opens, closes = int(stops[row, 0]), stops[row, 3], stops[row, 4]
                    if number == break_leg:
                        wait = max(earliest - time - minutes[at, to] * on_road, 0)
                        time = time + wait + duration if time <= latest else math.inf
                        cost += per_standing * wait
                    time += minutes[at, to] + (stops[row, 1] if to != at else 0)
                    wait = max(opens - time, 0)
                    late = max(time + wait - closes, 0)
                    cost += way[at, to] + per_standing * wait + per_late * (late > 0) + per_late_minute * late
                    time, at = math.inf if late > 0 and stops[row, 5] else time + wait + stops[row, 2], to
                    if not time <= deadline:
                        break
                # A missing road makes the time NaN. No later start would be in time either.
                if not time <= deadline:
                    break
                if time - start - loading <= longest:
                    cell = int(break_leg >= 0), start, int(time)
                    costs[cell] = min(costs[cell], cost + per_overtime * max(time - due, 0))
