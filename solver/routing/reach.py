"""How soon a stop can be reached. On real roads the quickest way may lead through other stops."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.base.arrays import Bools, Floats, Ints
from solver.routing.model import DEPOT, NO_ROAD, Route, Stops, Van
from solver.routing.timetable import fits
from solver.routing.trip.span import TIME_TOLERANCE

# Each detour costs a few passes over the matrix, so large problems get fewer.
_DETOUR_CELLS = 500_000
# More would take as much memory as the matrix does.
_ROWS_AT_ONCE = 128


def shortest_times(stops: Stops, usable: Bools | None = None) -> tuple[Floats, Floats]:
    """The least time from the depot to each node and back from it, passing only `usable` nodes."""
    usable = np.ones(len(stops), dtype=bool) if usable is None else usable
    return _from_depot(stops.legs, usable)[0], _from_depot(stops.legs.T, usable)[0]


def direct_times(stops: Stops, vans: Sequence[Van]) -> tuple[Floats, Floats]:
    """`[van, node]`: the legs from the depot and back to it."""
    pace, returns = _columns(vans)
    out, back = (stops.legs[way] + (pace - 1) * stops.drive[way] for way in (DEPOT, (slice(None), DEPOT)))
    return out, back * returns


def least_times(stops: Stops, vans: Sequence[Van], usable: Bools | None = None) -> tuple[Floats, Floats]:
    """The same by way of `usable` nodes. No way is quicker, though none may be as quick."""
    (out, back), (pace, returns) = shortest_times(stops, usable), _columns(vans)
    if (pace == 1).all():
        return out + 0 * pace, back * returns
    driving = shortest_times(replace(stops, legs=stops.drive), usable)
    # A slow van adds at least the least driving. A fast one saves nothing on loading or the stop's service.

    def at_pace(time: Floats, least_driving: Floats, fixed: Floats | float) -> Floats:
        return np.where(pace > 1, time + (pace - 1) * least_driving, pace * time + (1 - pace) * fixed)

    return at_pace(out, driving[0], stops.loading + stops.service), at_pace(back, driving[1], 0.0) * returns


def detours(stops: Stops, vans: Sequence[Van], release: Floats) -> list[Route]:
    """Routes that fit a van, breaks aside, and take in a stop that no direct trip reaches in time."""
    usable = release < np.inf
    usable[DEPOT] = False
    legs = stops.legs
    stranded = usable & ~_in_reach(stops, vans, release, *direct_times(stops, vans))
    if stranded.any():
        stranded &= _in_reach(stops, vans, release, *least_times(stops, vans, usable))
    if not stranded.any():
        return []
    nodes = np.flatnonzero(stranded)
    nodes = nodes[np.argsort(release[nodes], kind="stable")][: max(_DETOUR_CELLS // legs.size, 1)]
    loops = _loops_through(stops, nodes, usable)
    here = usable & (release == 0)
    if (here != usable).any():
        loops += _loops_through(stops, nodes[here[nodes]], here)
    return [loop for loop in dict.fromkeys(loops) if any(fits(stops, van, loop) for van in vans)]


def _columns(vans: Sequence[Van]) -> tuple[Floats, Floats]:
    """Each van's pace, and 1 if it comes back."""
    return np.array([[van.pace] for van in vans]), np.array([[float(not van.one_way)] for van in vans])


def _in_reach(stops: Stops, vans: Sequence[Van], release: Floats, out: Floats, back: Floats) -> Bools:
    available, deadline, longest = np.array([(*van[:2], van.max_trip) for van in vans]).T[:, :, None]
    leave = np.maximum(np.maximum(available, release) + out, stops.opens)
    in_time = leave <= np.minimum(stops.closes, deadline - back) + TIME_TOLERANCE
    return np.asarray((in_time & (out + back <= longest + stops.loading + TIME_TOLERANCE)).any(axis=0))


def _loops_through(stops: Stops, nodes: Ints, usable: Bools) -> list[Route]:
    loops = []
    for legs, direction in ((stops.legs, 1), (stops.legs.T, -1)):
        times, previous = _from_depot(legs, usable)
        for node in nodes[times[nodes] < NO_ROAD].tolist():
            way_out = _path(previous, node)
            # A stop is served once, so the way back must avoid the way out.
            free = usable.copy()
            free[way_out] = False
            times_back, following = _from_depot(legs.T, free)
            if times_back[node] < NO_ROAD:
                loops.append((*way_out, *reversed(_path(following, node)[:-1]))[::direction])
    return loops


def _from_depot(legs: Floats, usable: Bools) -> tuple[Floats, Ints]:
    """Bellman-Ford on whole rows, the nearest first. Few are read twice if direct roads are nearly best."""
    times, previous = legs[DEPOT].copy(), np.zeros(len(legs), dtype=np.int64)
    is_changed = usable & (times < NO_ROAD)
    while len(changed := np.flatnonzero(is_changed)):
        changed = changed[np.argsort(times[changed], kind="stable")[:_ROWS_AT_ONCE]]
        through = legs[changed] + times[changed, None]
        best = through.min(axis=0)
        better = np.flatnonzero(best < times - 1e-9)
        times[better], previous[better] = best[better], changed[through[:, better].argmin(axis=0)]
        is_changed[changed], is_changed[better] = False, usable[better]
    return times, previous


def _path(previous: Ints, node: int) -> list[int]:
    path = []
    while node != DEPOT:
        path.append(node)
        node = int(previous[node])
    return path[::-1]
