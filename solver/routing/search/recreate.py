"""Inserting stops, each at its cheapest feasible place."""

import math

from solver.jit import step
from solver.routing.model import DEPOT, LOAD_SLACK, TIME_SLACK
from solver.routing.search.layout import Network, Task, Workspace, below, uniform
from solver.routing.search.timing import retime

# Overlooking a few good places lets the same ruin lead to different plans.
BLINK_RATE = 0.03
# A new trip is never the cheapest place, so trips would not split unless one is opened on purpose.
NEW_TRIP_RATE = 0.2


@step
def recreate(network: Network, task: Task, work: Workspace, count: int, centre: int) -> None:
    """Try the first `count` pending stops, in an order drawn at random from a few useful ones."""
    _order(network, task, work, count, centre)
    if count and not network.single_trip and uniform(work.random) < NEW_TRIP_RATE:
        _open_trip(network, task, work, work.pending[0])
    for number in range(count):
        if not work.served[work.pending[number]]:
            _insert(network, task, work, work.pending[number])


@step
def _order(network: Network, task: Task, work: Workspace, count: int, centre: int) -> None:
    rule = below(work.random, 8)
    for number in range(count):
        node = work.pending[number]
        if rule < 3:
            other = below(work.random, number + 1)
            work.pending[number] = work.pending[other]
            work.pending[other] = node
            continue
        if rule < 5:
            key = network.legs[centre, node] / network.stops[node].prize
        elif rule == 5:
            key = network.stops[node].round_trip / network.stops[node].prize
        elif rule == 6:
            key = -task.release[node] + uniform(work.random)
        else:
            key = task.release[node] + uniform(work.random)
        slot = number
        while slot > 0 and work.keys[slot - 1] > key:
            work.keys[slot], work.pending[slot] = work.keys[slot - 1], work.pending[slot - 1]
            slot -= 1
        work.keys[slot], work.pending[slot] = key, node


@step
def _insert(network: Network, task: Task, work: Workspace, node: int) -> None:
    release, size = task.release[node], network.stops[node].size
    best_cost, best_trip, best_position = math.inf, -1, 0
    for number in range(work.totals[0].trips):
        trip = work.trips[number]
        if release > trip.latest or trip.load + size > task.vans[trip.van].capacity + LOAD_SLACK:
            continue
        # With windows the bound is loose, since a wait may absorb a detour.
        room = math.inf if network.has_windows else trip.latest - max(trip.ready, trip.release, release)
        limit, before = min(best_cost, room), DEPOT
        for position in range(trip.first, trip.last):
            after = work.tour[position + 1]
            cost = network.legs_into[node, before] + network.legs[node, after] - network.legs[before, after]
            before = after
            if (
                cost <= limit
                and (not network.has_windows or _keeps_windows(network, work, node, position, release))
                and uniform(work.random) >= BLINK_RATE
            ):
                limit = best_cost = cost
                best_trip, best_position = number, position
    if best_cost > network.stops[node].round_trip and _open_trip(network, task, work, node):
        return
    if best_trip >= 0:
        _splice(network, task, work, node, best_trip, best_position, best_cost)


@step
def _keeps_windows(network: Network, work: Workspace, node: int, position: int, release: float) -> bool:
    leg, stop = work.timing[position], network.stops[node]
    set_off = max(leg.leave, release + leg.driven)
    leave = max(set_off + network.legs_into[node, work.tour[position]], stop.opens)
    return bool(leave <= stop.closes and leave + network.legs[node, work.tour[position + 1]] <= leg.due)


@step
def _splice(
    network: Network, task: Task, work: Workspace, node: int, number: int, position: int, cost: float
) -> None:
    _shift(work, position + 1, 1, number + 1)
    work.tour[position + 1] = node
    trip = work.trips[number]
    trip.last += 1
    trip.duration += cost
    trip.load += network.stops[node].size
    trip.release = max(trip.release, task.release[node])
    _count_in(network, task, work, node)


@step
def _open_trip(network: Network, task: Task, work: Workspace, node: int) -> bool:
    """Give the stop a trip of its own, in a gap drawn at random from those that have room."""
    count, stop = work.totals[0].trips, network.stops[node]
    gaps, chosen_van, chosen_number, number = 0, 0, 0, 0
    for van in range(len(task.vans)):
        ready, first_number = task.vans[van].available_at, number
        while True:
            is_last = number == count or work.trips[number].van != van
            due = task.vans[van].deadline + TIME_SLACK if is_last else work.trips[number].latest
            leave = max(max(ready, task.release[node]) + network.legs_into[node, DEPOT], stop.opens)
            if (
                leave <= min(stop.closes, due - network.legs[node, DEPOT])
                and stop.size <= task.vans[van].capacity + LOAD_SLACK
                and (not network.single_trip or (is_last and number == first_number))
            ):
                gaps += 1
                if below(work.random, gaps) == 0:
                    chosen_van, chosen_number = van, number
            if is_last:
                break
            ready = work.trips[number].back
            number += 1
    if gaps:
        _add_trip(network, task, work, node, chosen_van, chosen_number)
    return gaps > 0


@step
def _add_trip(network: Network, task: Task, work: Workspace, node: int, van: int, number: int) -> None:
    first = work.trips[number - 1].last if number else 0
    _shift(work, first + 1, 2, number)
    work.tour[first + 1], work.tour[first + 2] = node, DEPOT
    for later in range(work.totals[0].trips, number, -1):
        work.trips[later] = work.trips[later - 1]
    work.totals[0].trips += 1
    trip, stop = work.trips[number], network.stops[node]
    trip.van, trip.first, trip.last = van, first, first + 2
    trip.duration, trip.load, trip.release = stop.round_trip, stop.size, task.release[node]
    _count_in(network, task, work, node)


@step
def _shift(work: Workspace, start: int, by: int, first_trip: int) -> None:
    """Make room in the tour at `start`. Trips from `first_trip` on move with it."""
    count = work.totals[0].trips
    for position in range(work.trips[count - 1].last if count else 0, start - 1, -1):
        work.tour[position + by] = work.tour[position]
    for number in range(first_trip, count):
        work.trips[number].first += by
        work.trips[number].last += by


@step
def _count_in(network: Network, task: Task, work: Workspace, node: int) -> None:
    work.served[node] = True
    work.totals[0].prize += network.stops[node].prize
    retime(network, task, work)
