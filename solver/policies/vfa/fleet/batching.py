"""The paper's batch algorithm for a fleet: a scenario's parcels are assigned once over all vans' batches.

As in the paper, batches are filled backwards from the deadline, the latest release first, and have no route.
"""

from typing import NamedTuple

import numpy as np

from solver.base.arrays import Bools, Floats, Ints, Records
from solver.base.jit import kernel
from solver.routing.model import NO_ROAD
from solver.routing.trip.departures import first_departure, told_departure


class BatchShape(NamedTuple):
    """A batch of n parcels lasts `fixed + n * per_stop` minutes."""

    size: int
    fixed: float
    per_stop: float


class Fleet(NamedTuple):
    """By van, but for the last."""

    deadline: Floats
    one_way: Bools
    room: Floats
    size: Ints
    fixed: Floats
    per_stop: Floats
    """These three are the `BatchShape` of its own batches."""
    departures: Records


class Parcels(NamedTuple):
    """By node."""

    first_start: Floats
    """A batch that starts sooner would be over before the window opens."""
    window_start: Floats
    """The last start from which a batch reaches the window, which is seldom its first stop."""
    last_start: Floats
    """`[van, node]`, minus infinity where the van cannot take the parcel."""
    size: Floats


@kernel
def assign_batches(
    fleet: Fleet,
    parcels: Parcels,
    releases: Floats,
    orders: Ints,
    gone: Bools,
    free_at: Floats,
) -> Bools:
    """Whether a batch takes each parcel, as `[scenario, node]`.

    `orders` list each scenario's nodes, the latest release first and then the most urgent.
    """
    taken = np.zeros(releases.shape, np.bool_)
    load = np.zeros(fleet.room.shape[1])
    for scenario in range(len(releases)):
        release, order, done, busy_from = (
            releases[scenario],
            orders[scenario],
            taken[scenario],
            fleet.deadline.copy(),
        )
        for rank in range(len(order)):
            if gone[order[rank]] or done[order[rank]]:
                continue
            van, start, places = _best_van(
                fleet, parcels, order[rank], release[order[rank]], free_at, busy_from
            )
            if not places:
                continue
            busy_from[van], load[:] = -NO_ROAD if fleet.one_way[van] else start, 0.0
            for node in order[rank:]:
                fits = not (gone[node] or done[node]) and start <= parcels.last_start[van, node]
                if node != order[rank]:
                    fits = fits and parcels.first_start[node] <= start <= max(
                        parcels.window_start[node], release[node]
                    )
                for measure in range(len(load) if fits else 0):
                    fits &= load[measure] + parcels.size[node, measure] <= fleet.room[van, measure]
                if fits:
                    for measure in range(len(load)):
                        load[measure] += parcels.size[node, measure]
                    done[node], places = True, places - 1
                    if not places:
                        break
    return taken


@kernel
def _best_van(
    fleet: Fleet, parcels: Parcels, node: int, release: float, free_at: Floats, busy_from: Floats
) -> tuple[int, float, int]:
    """The van, start and number of places of the largest batch that this parcel could open.

    It starts as late as a full batch can. Of equal vans it takes the one with the least time to spare.
    """
    best, best_start, best_places, least_spare = 0, 0.0, 0, np.inf
    for van in range(len(free_at)):
        size, fixed, per_stop = fleet.size[van], fleet.fixed[van], fleet.per_stop[van]
        start = min(busy_from[van] - fixed - size * per_stop, parcels.window_start[node])
        soonest = max(release, free_at[van], parcels.first_start[node])
        start = max(min(start, parcels.last_start[van, node]), soonest)
        start = max(told_departure(fleet.departures, start), first_departure(fleet.departures, soonest))
        if start > parcels.last_start[van, node]:
            continue
        places = int(min((busy_from[van] - start - fixed) / per_stop + 1e-9, size))
        spare = busy_from[van] - free_at[van]
        if places > best_places or (places == best_places and spare < least_spare):
            best, best_start, best_places, least_spare = van, start, places, spare
    return best, best_start, best_places
