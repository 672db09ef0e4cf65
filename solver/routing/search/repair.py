"""Making a plan fit after its releases, its vans or its trips have changed."""

import math

from solver.jit import step
from solver.routing.model import DEPOT, LOAD_SLACK
from solver.routing.search.layout import Network, Nodes, Task, Workspace
from solver.routing.search.timing import retime, unfold


@step
def unfold_repaired(network: Network, task: Task, work: Workspace, plan: Nodes) -> None:
    """Load `plan`, leaving out stops until what remains is feasible."""
    for node in range(len(task.release)):
        work.removed[node] = task.release[node] == math.inf
    while True:
        unfold(network, task, work, plan)
        on_time = retime(network, task, work)
        victim = _overload(task, work)
        if victim == DEPOT and not on_time:
            victim = _cause_of_delay(network, task, work)
        if victim == DEPOT:
            break
        work.removed[victim] = True
    work.removed[:] = False


@step
def _overload(task: Task, work: Workspace) -> int:
    for number in range(work.totals[0].trips):
        trip = work.trips[number]
        if trip.load > task.vans[trip.van].capacity + LOAD_SLACK:
            return int(work.tour[trip.last - 1])
    return DEPOT


@step
def _cause_of_delay(network: Network, task: Task, work: Workspace) -> int:
    """A parcel that holds up its trip; failing that, a missed window; failing that, the longest detour."""
    count = work.totals[0].trips
    for number in range(count - 1, -1, -1):
        trip = work.trips[number]
        if trip.release > max(trip.latest, task.vans[trip.van].available_at):
            for position in range(trip.first + 1, trip.last):
                if task.release[work.tour[position]] == trip.release:
                    return int(work.tour[position])
    victim, most = work.tour[1], -math.inf
    for number in range(count):
        trip = work.trips[number]
        time = max(trip.ready, trip.release)
        is_late = time > trip.latest
        for position in range(trip.first + 1, trip.last):
            before, node, after = work.tour[position - 1], work.tour[position], work.tour[position + 1]
            time = max(time + network.legs[before, node], network.stops[node].opens)
            if time > network.stops[node].closes:
                return int(node)
            saving = network.legs[before, node] + network.legs[node, after] - network.legs[before, after]
            if is_late and saving > most:
                victim, most = node, saving
    return int(victim)
