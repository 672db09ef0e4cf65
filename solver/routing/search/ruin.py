"""Choosing the stops that one move takes out of a plan, and the unserved ones that it tries."""

import math

from solver.jit import step
from solver.routing.model import DEPOT
from solver.routing.search.layout import Network, Nodes, Task, Workspace, below, uniform

MAX_REMOVED = 10
MAX_TRIP_REMOVED = 40
NEAR_UNSERVED = 8
RANDOM_UNSERVED = 6


@step
def ruin(network: Network, work: Workspace, plan: Nodes, place: Nodes, centre: int) -> int:
    """Mark stops near `centre` as removed and pending. `place` is each stop's index in `plan`, or -1."""
    style, wanted, count = uniform(work.random), 1 + below(work.random, MAX_REMOVED), 0
    for node in network.nearest[centre]:
        if place[node] < 0 or work.removed[node]:
            continue
        if style < 0.08:
            return _remove_string(work, plan, place[node], 2 * MAX_TRIP_REMOVED, count)
        length = 1 if style < 0.4 else 1 + below(work.random, wanted - count)
        count = _remove_string(work, plan, place[node], length, count)
        if count >= wanted:
            break
    return count


@step
def _remove_string(work: Workspace, plan: Nodes, index: int, length: int, count: int) -> int:
    """Up to `length` consecutive stops of one trip, around `index`."""
    first, reach = index, length // 2 if length > MAX_REMOVED else below(work.random, length)
    while first > 0 and plan[first - 1] > 0 and index - first < reach:
        first -= 1
    for position in range(first, first + length):
        node = plan[position]
        if node < 0:
            break
        if not work.removed[node]:
            work.removed[node] = True
            work.pending[count] = node
            count += 1
    return count


@step
def add_unserved(
    network: Network, task: Task, work: Workspace, place: Nodes, live: Nodes, centre: int, count: int
) -> int:
    """Add unserved stops to the pending ones: those near `centre`, and a few from anywhere."""
    limit = count + NEAR_UNSERVED
    for node in network.nearest[centre]:
        if place[node] < 0 and task.release[node] < math.inf:
            work.pending[count] = node
            count += 1
            if count == limit:
                break
    for _ in range(RANDOM_UNSERVED):
        node = live[below(work.random, len(live))]
        if place[node] < 0:
            work.pending[count] = node
            count += 1
    return count


@step
def force_detour(network: Network, task: Task, work: Workspace, plan: Nodes, forced: Nodes) -> None:
    """Write to `forced` the plan with one detour as a van's first or last trip. It may not fit."""
    detour = network.detours[below(work.random, len(network.detours))]
    van = below(work.random, len(task.vans))
    for node in detour:
        work.removed[node] = True
    # The detour goes before the trips of this van and later ones.
    boundary = van + below(work.random, 2)
    end, trip_start, placed = 0, 0, False
    for index in range(len(plan)):
        marker = plan[index]
        if marker > 0:
            continue
        if not placed and (marker == 0 or -1 - marker >= boundary):
            for node in detour:
                if node != DEPOT:
                    forced[end] = node
                    end += 1
            forced[end], end, placed = -1 - van, end + 1, True
        if marker == 0:
            break
        if not (network.single_trip and -1 - marker == van):
            for position in range(trip_start, index + 1):
                if position == index or not work.removed[plan[position]]:
                    forced[end] = plan[position]
                    end += 1
        trip_start = index + 1
    forced[end] = 0
