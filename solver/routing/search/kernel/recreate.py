"""Inserting the pending stops, in an order drawn from a few useful ones."""

import math

from solver.base.arrays import Records
from solver.base.jit import step
from solver.routing.search.kernel.basics import below, drive, uniform
from solver.routing.search.kernel.insert import NOWHERE, insert, place_alone, put
from solver.routing.search.kernel.tuning import SEARCH
from solver.routing.trip.records import DEPOT


@step
def recreate(
    arcs: Records, search: Records, centre: int, max_cost_ratio: float, ceiling: float, thorough: bool
) -> bool:
    """A stop may add up to `max_cost_ratio` times its worth, since others may then join it for little.

    Gives up, and says so, once the plan's cost and the prizes that it misses are sure to pass `ceiling`.
    """
    plan, pending = search.plan, search.pending
    order_pending(arcs, search, centre)
    for index in range(pending.count):
        node = pending.items[index]
        if not search.kept.links[node].trip:
            ceiling += search.stops[node].prize
    split = not thorough and not search.has_one_trip and uniform(search) < SEARCH.split_rate
    for index in range(pending.count):
        node = pending.items[index]
        if not plan.links[node].trip and not (split and index == 0 and go_alone(arcs, search, node)):
            insert(
                arcs,
                search,
                node,
                min(max_cost_ratio * search.stops[node].worth, ceiling - penalised_cost(search)),
                thorough,
            )
        if not plan.links[node].trip:
            ceiling -= search.stops[node].prize
        if penalised_cost(search) > ceiling:
            return False
    return penalised_cost(search) <= ceiling


@step
def go_alone(arcs: Records, search: Records, node: int) -> bool:
    place = place_alone(arcs, search, node, math.inf)
    return place.van != NOWHERE and put(arcs, search, node, place)


@step
def penalised_cost(search: Records) -> float:
    return float(search.plan.cost + search.finish_penalty * search.plan.finish)


@step
def order_pending(arcs: Records, search: Records, centre: int) -> None:
    """At random, or by distance from the depot or the centre, by slack, by release, or by window."""
    pending, keys, rule = search.pending, search.keys, below(search, 12)
    for index in range(pending.count):
        node = pending.items[index]
        stop = search.stops[node]
        if rule < 4:
            key = uniform(search)
        elif rule < 6:
            key = -drive(arcs, search, node, DEPOT) * stop.prize
        elif rule == 6:
            key = drive(arcs, search, node, DEPOT) / stop.prize
        elif rule < 9:
            key = (drive(arcs, search, centre, node) + 1e-3) / stop.prize
        elif rule == 9:
            key = min(stop.last_start, stop.due - stop.out) - stop.release
        elif rule == 10:
            key = uniform(search) - stop.release
        else:
            key = uniform(search) + (stop.due - stop.opens if search.setting.has_windows else stop.release)
        place = index
        while place > 0 and keys[place - 1] > key:
            keys[place], pending.items[place] = keys[place - 1], pending.items[place - 1]
            place -= 1
        keys[place], pending.items[place] = key, node
