"""Unfolding a stored plan, and the times that say whether it fits."""

import math

from solver.jit import step
from solver.routing.model import DEPOT, TIME_SLACK
from solver.routing.search.layout import Network, Nodes, Task, Workspace


@step
def unfold(network: Network, task: Task, work: Workspace, plan: Nodes) -> None:
    """Load `plan` without its `removed` stops and without the trips that this empties."""
    work.served[:] = False
    count, end, first, at = 0, 0, 0, DEPOT
    duration = load = release = prize = 0.0
    for node in plan:
        if node == 0:
            break
        if node > 0 and not work.removed[node]:
            end += 1
            work.tour[end] = node
            work.served[node] = True
            duration += network.legs[at, node]
            load += network.stops[node].size
            prize += network.stops[node].prize
            release = max(release, task.release[node])
            at = node
        elif node < 0 and at != DEPOT:
            end += 1
            work.tour[end] = DEPOT
            trip = work.trips[count]
            trip.van, trip.first, trip.last = -1 - node, first, end
            trip.duration, trip.load, trip.release = duration + network.legs[at, DEPOT], load, release
            count, first, at = count + 1, end, DEPOT
            duration = load = release = 0.0
    work.totals[0].trips, work.totals[0].prize = count, prize


@step
def fold(work: Workspace, plan: Nodes) -> None:
    end = 0
    for number in range(work.totals[0].trips):
        trip = work.trips[number]
        end = trip.last
        for position in range(trip.first, end - 1):
            plan[position] = work.tour[position + 1]
        plan[end - 1] = -1 - trip.van
    plan[end] = 0


@step
def retime(network: Network, task: Task, work: Workspace) -> bool:
    """Bring every trip's `ready` and `latest` up to date, and say whether the plan is on time."""
    count = work.totals[0].trips
    on_time, van, time, duration = True, -1, 0.0, 0.0
    for number in range(count):
        trip = work.trips[number]
        if trip.van != van:
            van, time = trip.van, task.vans[trip.van].available_at
        trip.ready = time
        time = max(time, trip.release)
        time = _drive_forward(network, work, number, time) if network.has_windows else time + trip.duration
        trip.back = time
        on_time &= time <= task.vans[van].deadline + TIME_SLACK
        duration += trip.duration
    van, finish = -1, 0.0
    for number in range(count - 1, -1, -1):
        trip = work.trips[number]
        if trip.van != van:
            van, time = trip.van, task.vans[trip.van].deadline + TIME_SLACK
            finish += trip.back
        time = _drive_backward(network, work, number, time) if network.has_windows else time - trip.duration
        trip.latest = time
    work.totals[0].duration, work.totals[0].finish = duration, finish
    return on_time


@step
def _drive_forward(network: Network, work: Workspace, number: int, time: float) -> float:
    """When the trip is back; infinite if it misses a window."""
    driven = 0.0
    for position in range(work.trips[number].first, work.trips[number].last):
        work.timing[position].leave, work.timing[position].driven = time, driven
        node = work.tour[position + 1]
        leg = network.legs[work.tour[position], node]
        driven += leg
        time = max(time + leg, network.stops[node].opens)
        if time > network.stops[node].closes:
            return math.inf
    return time


@step
def _drive_backward(network: Network, work: Workspace, number: int, time: float) -> float:
    for position in range(work.trips[number].last - 1, work.trips[number].first - 1, -1):
        node = work.tour[position + 1]
        time = min(time, network.stops[node].closes)
        work.timing[position].due = time
        time -= network.legs[work.tour[position], node]
    return time
