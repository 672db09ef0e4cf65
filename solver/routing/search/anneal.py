"""Ruin and recreate under simulated annealing: the loop, and the one entry point from Python."""

import math

import numpy as np

from solver.arrays import Floats, Ints, Records
from solver.jit import kernel, step
from solver.routing.model import DEPOT, TIME_SLACK
from solver.routing.search.layout import LEG, TOTALS, TRIP, Network, Nodes, Task, Workspace, below, uniform
from solver.routing.search.recreate import recreate
from solver.routing.search.repair import unfold_repaired
from solver.routing.search.ruin import RANDOM_UNSERVED, add_unserved, force_detour, ruin
from solver.routing.search.timing import fold, retime, unfold

DETOUR_RATE = 0.05
# What a minute of driving and a minute of ending the day later cost, when there are several trips.
DRIVING_WEIGHT, FINISH_WEIGHT = 0.13, 0.2


@kernel
def anneal_all(
    network: Network,
    releases: Floats,
    vans: Records,
    walks: Nodes,
    bests: Nodes,
    scores: Floats,
    seeds: Ints,
    iterations: int,
    hot: float,
    cold: float,
) -> None:
    """One search for each row. `walks` hold where each starts and ends; `bests` the best plan it met.

    `scores` get that plan's prize and duration. Prizes and temperatures are in minutes.
    """
    size = len(network.stops)
    work = Workspace(
        np.zeros(walks.shape[1] + 2, np.int32),
        np.zeros(size + 1, TRIP),
        np.zeros(walks.shape[1] + 2, LEG),
        np.zeros(1, TOTALS),
        np.zeros(size, np.bool_),
        np.zeros(size, np.bool_),
        np.zeros(size + RANDOM_UNSERVED, np.int32),
        np.zeros(size + RANDOM_UNSERVED, np.float64),
        np.zeros(1, np.uint64),
    )
    place, live, spare = np.zeros(size, np.int32), np.zeros(size, np.int32), np.zeros(2 * size + 2, np.int32)
    release = np.zeros(size, np.float64)
    for row in range(len(walks)):
        work.random[0] = seeds[row]
        task = Task(release, vans[row])
        count = _find_live(network, releases[row], task, live)
        _anneal(
            network,
            task,
            work,
            walks[row],
            bests[row],
            scores[row],
            place,
            live[:count],
            spare,
            iterations,
            hot,
            cold,
        )


@step
def _find_live(network: Network, release: Floats, task: Task, live: Nodes) -> int:
    """List the stops that come in time for some trip, and give the others an infinite release."""
    deadline, count = -math.inf, 0
    for van in range(len(task.vans)):
        deadline = max(deadline, task.vans[van].deadline + TIME_SLACK)
    task.release[DEPOT] = math.inf
    for node in range(1, len(release)):
        in_time = release[node] + network.stops[node].shortest_trip <= deadline
        task.release[node] = release[node] if in_time else math.inf
        live[count] = node
        count += in_time
    return count


@step
def _anneal(
    network: Network,
    task: Task,
    work: Workspace,
    walk: Nodes,
    best: Nodes,
    score: Floats,
    place: Nodes,
    live: Nodes,
    spare: Nodes,
    iterations: int,
    hot: float,
    cold: float,
) -> None:
    totals = work.totals[0]
    score[0], score[1] = -1.0, 0.0
    cost, heat, cooling = math.inf, hot, (cold / hot) ** (1 / max(iterations, 1))
    for iteration in range(iterations + 1 if len(live) else 1):
        centre = live[below(work.random, len(live))] if len(live) else DEPOT
        heat *= cooling
        forced = iteration > 0 and len(network.detours) > 0 and uniform(work.random) < DETOUR_RATE
        if iteration == 0 or forced:
            if forced:
                force_detour(network, task, work, walk, spare)
            unfold_repaired(network, task, work, spare if forced else walk)
            count = _all_unserved(work, live)
        else:
            count = ruin(network, work, walk, place, centre)
            unfold(network, task, work, walk)
            for number in range(count):
                work.removed[work.pending[number]] = False
            # Without the triangle inequality, removing a stop can make a trip longer.
            if not retime(network, task, work):
                continue
            count = add_unserved(network, task, work, place, live, centre, count)
        recreate(network, task, work, count, centre)
        gain = totals.prize - score[0]
        if gain > 1e-9 * totals.prize or (gain >= -1e-9 * totals.prize and totals.duration < score[1] - 1e-9):
            score[0], score[1] = totals.prize, totals.duration
            fold(work, best)
        worsening = _cost(network, work) - cost
        if worsening <= 0 or worsening < -heat * math.log(1 - uniform(work.random)):
            cost = _cost(network, work)
            _walk_on(work, walk, place)


@step
def _cost(network: Network, work: Workspace) -> float:
    """What the walk minimises. Where trips wait for releases, an early finish is what makes room."""
    totals = work.totals[0]
    if network.single_trip:
        return float(totals.duration - totals.prize)
    return float(DRIVING_WEIGHT * totals.duration + FINISH_WEIGHT * totals.finish - totals.prize)


@step
def _all_unserved(work: Workspace, live: Nodes) -> int:
    count = 0
    for node in live:
        work.pending[count] = node
        count += not work.served[node]
    return count


@step
def _walk_on(work: Workspace, walk: Nodes, place: Nodes) -> None:
    fold(work, walk)
    place[:] = -1
    for index in range(len(walk)):
        if walk[index] == 0:
            break
        if walk[index] > 0:
            place[walk[index]] = index
