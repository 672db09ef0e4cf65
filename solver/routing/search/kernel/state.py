"""All that a search reads and writes, in one record, so that a step needs only a pointer to it.

Stops are linked into trips, and trips into a van's shift. In both lists 0 marks an end: stop 0 is the depot,
and trip 0 is no trip. Costs are in minutes of driving.
"""

import numpy as np

from solver.base.limits import MAX_MEASURES, MAX_PARCELS, MAX_VEHICLES

NEIGHBOURS = 96
NO_TRIP = 0
_NODES = MAX_PARCELS + 1
# A move may open new trips before those that it emptied are free again.
_TRIPS = 2 * _NODES


def _record(**fields: object) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


_LOAD = ("f8", (MAX_MEASURES,))
_SPAN = _record(duration="f8", earliest_end="f8", latest_start="f8")

# Both directions stand side by side, so that testing an insertion reads one row of the matrix.
ARC = _record(drive="f4", drive_back="f4", leg="f8")

_STOP = _record(
    opens="f8",
    closes="f8",
    size=_LOAD,
    vans="i8",
    prize="f8",  # what the walk loses by leaving it out, which grows while it stays out
    base_prize="f8",
    worth="f8",  # what leaving it out costs when the best plan is chosen
    out="f8",  # the least time from the depot, and back to it, by any way
    back="f8",
    release="f8",  # infinite for a stop that this search cannot serve
    safe="f8",  # when its parcel is all but sure to be at the depot
    company="f8",  # how many stops' parcels come with its own, itself included
    last_start="f8",  # no trip that starts later can serve it
)
VAN = _record(
    available_at="f8",
    deadline="f8",
    capacity=_LOAD,
    bit="i8",
    needs_rest="?",
    rest_earliest="f8",
    rest_latest="f8",
    rest_duration="f8",
    rest_over_at="f8",
)

_LINK = _record(
    before="u4",
    after="u4",
    trip="u4",
    head=_SPAN,  # from the start of its trip to leaving this stop
    tail=_SPAN,  # from this stop back to the depot
)
_TRIP = _record(
    van="u4",
    earlier="u4",
    later="u4",  # also chains the unused trips
    first="u4",
    last="u4",
    count="u4",
    vans="i8",  # those that have the skills for all its stops
    load=_LOAD,
    drive="f8",
    span=_SPAN,
    release="f8",
    safe="f8",
    company="f8",  # of the stop that is safe last
    ready="f8",  # when the van is back from the trip before
    due="f8",  # when it must be back, for the trips after
    latest="f8",  # the last start that keeps it and those trips on time
    surcharge="f8",  # what it costs beyond its driving and its departure
)
_SHIFT = _record(
    first="u4",
    cost="f8",
    working="f8",  # from when the van is free until it is back for good
)
_PLAN = _record(
    links=(_LINK, (_NODES,)),
    trips=(_TRIP, (_TRIPS,)),
    shifts=(_SHIFT, (MAX_VEHICLES,)),
    free_trip="u4",
    cost="f8",  # of all shifts
    working="f8",
)


def _roster(size: int) -> np.dtype[np.void]:
    """A set of small numbers that is quick to list. `place` is 1 more than an item's index, or 0."""
    return _record(count="i8", items=("u4", (size,)), place=("u4", (size,)))


# Those of `solver.routing.search.objective.Weights`.
_WEIGHTS = _record(standing="f8", trip="f8", delay="f8", finish="f8", risk="f8")

SEARCH = _record(
    nodes="i8",
    van_count="i8",
    has_windows="?",
    keeps_spans="?",  # whether links hold `head` and `tail`, which only windows and breaks need
    single_trip="?",
    weights=_WEIGHTS,
    squeeze="f8",  # a further weight on finishing late, while the walk is short of time
    stops=(_STOP, (_NODES,)),
    vans=(VAN, (MAX_VEHICLES,)),
    nearest=("u2", (_NODES, NEIGHBOURS)),  # for each stop, itself and then its neighbours
    neighbours="i8",
    plan=_PLAN,  # the plan that a move works on
    kept=_PLAN,  # the same before the move
    touched_trips=_roster(_TRIPS),
    touched_vans=_roster(MAX_VEHICLES),
    pending=_roster(_TRIPS),  # the stops that the move has taken out or is to try
    keys=("f8", (_NODES,)),
    seen=("i8", (_NODES,)),  # the last `turn` in which both places beside a stop were tried
    turn="i8",
    pair=("i4", (2,)),
    live=_roster(_TRIPS),  # the stops that have a release
    unserved=_roster(_TRIPS),  # the live stops that the kept plan leaves out
    missed_worth="f8",
    best=("i4", (_TRIPS,)),  # as a stored plan
    best_cost="f8",
    best_standing="f8",
    best_missed="f8",
    random="u8",
)
