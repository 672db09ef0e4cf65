"""All that a search reads and writes, in one record, so that a step needs only a pointer to it.

Stops are linked into trips, and trips into a van's shift. In both lists 0 marks an end: stop 0 is the depot,
and trip 0 is no trip. Costs are in minutes of driving.
"""

import mmap

import numpy as np

from solver.base.arrays import Records, figures, record
from solver.base.limits import MAX_DEPARTURES, MAX_MEASURES, MAX_PARCELS, MAX_VEHICLES
from solver.routing.trip.departures import WINDOW
from solver.routing.trip.records import LEG, MOST_STARTS, TRIP, VAN

NEIGHBOURS = 96
NO_TRIP = 0
# The most orders, not yet placed, that one future may hold beside the parcels.
MAX_ORDERS = 400
# The rest of the day is cut into this many periods, each with its own value of a van's time.
PERIODS = 48
_NODES = MAX_PARCELS + MAX_ORDERS + 1
# A move may open new trips before those that it emptied are free again.
_TRIPS = 2 * _NODES


_LOAD = ("f8", (MAX_MEASURES,))
_SPAN = figures("duration", "earliest_end", "latest_start")

# Both directions stand side by side, so that testing an insertion reads one row of the matrix. Where
# distance has a price, a matrix of kilometres follows that of minutes.
ARC = figures("there", "back")

STOP = record(
    opens="f8",
    closes="f8",
    service="f8",
    parking="f8",
    release="f8",  # infinite for a stop that this search cannot serve
    safe="f8",  # when its parcel is all but sure to be at the depot
    shipment_size="f8",  # how many stops' parcels come with its own, itself included
    last_start="f8",  # no trip that starts later can serve it
    size=_LOAD,  # of a delivery
    vans="i8",
    prize="f8",  # what the search loses by leaving it out, which grows while it stays out
    worth="f8",  # what leaving it out costs when the best plan is chosen
    address="i8",
    due="f8",
    at_stake="f8",
    collected=_LOAD,  # the size of a pickup
    base_prize="f8",
    out="f8",  # the least time from the depot, and back to it, by any way
    back="f8",
    previous_van="i8",
    value="f8",
    lock="i8",  # these three are its trip's, if that is locked
    not_before="f8",
    until="f8",
    can_be_served="?",
    can_wait="?",  # if so, its `worth` is only what serving it beyond the futures' horizon will cost
)

_LINK = record(
    before="u4",
    after="u4",
    trip="u4",
    head=_SPAN,  # from the start of its trip to leaving this stop. Only days with windows keep these
    tail=_SPAN,  # from this stop back to the depot
)
_TRIP = record(
    van="u4",
    earlier="u4",
    later="u4",  # also chains the unused trips
    first="u4",
    last="u4",
    count="u4",
    changes="u4",  # its stops that the last plan had on another van
    vans="i8",  # those that have the skills for all its stops
    room=_LOAD,  # what is left of its van's capacity as it leaves
    bit="i8",  # its van's, like the next three. Trip 0 and locked trips have none, so admit no stop
    pace="f8",
    per_drive="f8",
    returns="f8",
    start="f8",  # the first moment at which it can leave
    latest="f8",  # the last start that keeps it and the trips after it within their limits
    lock="i8",
    price="f8",  # of its way, at its van's rates
    weight="f8",  # for its delay and its risk
    time_value="f8",  # what its van's time is worth to the orders that no future holds
    standing="f8",
    savable="f8",  # the part of its cost that another stop could lower
    punctual="f8",  # until when it can start at about the same price
    span=_SPAN,
    release="f8",
    releases="f8",  # of all its stops, added up
    safe="f8",
    shipment_size="f8",  # of the stop that is safe last
    ready="f8",  # when the van is back from the trip before
    due="f8",  # when it must be back, for the trips after
)
# The last starts that add little to the lateness of some stops, and that make none of them late anew.
_SLACK = figures("punctual", "in_time")
# The evaluator's times at a stop, on days that weigh lateness, and the slack up to that stop and from it on.
_TIMES = record(mean="f8", busy="f8", until=_SLACK, onward=_SLACK)
_SHIFT = record(
    first="u4",
    last_locked="u4",  # a van's locked trips come first
    price="f8",  # at its van's rates
    cost="f8",  # with the weights
    finish="f8",  # when the van is back for good, or the last parcel comes
    idle="f8",  # the minutes for which it is paid and waits
    back="f8",  # with its break
    back_mean="f8",
    back_variance="f8",
    owes_break="?",
)
_PLAN = record(
    free_trip="u4",
    cost="f8",  # of all shifts
    finish="f8",
    shifts=(_SHIFT, (MAX_VEHICLES,)),
    links=(_LINK, (_NODES,)),
    trips=(_TRIP, (_TRIPS,)),
    times=(_TIMES, (_NODES,)),
)


def _index_set(size: int) -> np.dtype[np.void]:
    """A set of small numbers that is quick to list. `place` is 1 more than an item's index, or 0."""
    return record(count="i8", items=("u2", (size,)), place=("u2", (size,)))


# What stays the same in all the searches of one decision.
SETTING = record(
    has_windows="?",
    has_pickups="?",
    has_departures="?",
    measures="i8",
    km_row="i8",  # where the matrix of kilometres begins; 0 if there is none
    loading="f8",
    weights=figures("delay", "finish", "risk"),  # those of `solver.routing.search.objective.Weights`
    periods_per_minute="f8",  # 0 where a van's time has no value
    value_until=("f8", (PERIODS + 1,)),  # of a van's time, from now until each period begins
)

STATE = record(
    nodes="i8",
    van_count="i8",
    neighbours="i8",
    last_start="f8",  # of any trip
    has_one_trip="?",  # whether that leaves each van one trip at most, which starts as the van is free
    is_plain="?",  # whether spans can price the shifts that have neither a break nor a lock
    has_guesses="?",  # whether hours or lateness have a price
    weighs_lateness="?",
    has_limits="?",  # on when a trip starts, or on how long it takes
    finish_penalty="f8",  # a further weight on finishing late, while the plan is short of time
    last_release="f8",  # no time is gained by finishing before this
    least_per_drive="f8",  # of any van
    least_per_trip="f8",
    all_return="f8",
    turn="i8",
    random="u8",
    pair=("i4", (2,)),
    missed_worth="f8",
    best_cost="f8",
    best_missed="f8",
    share="f8",  # a future's weight among the layers
    offer=record(cost="f8", van="i8", trip="i8", before="i8"),  # a future's place for the stop in question
    touched_vans=_index_set(MAX_VEHICLES),
    setting=SETTING,
    vans=(VAN, (MAX_VEHICLES,)),
    staying=(VAN, (MAX_VEHICLES,)),  # a future's vans if none of them leaves now
    rows=("u2", (_NODES,)),  # each stop's row in the matrix
    stops=(STOP, (_NODES,)),
    nearest=("u2", (_NODES, NEIGHBOURS)),  # for each stop, itself and then its neighbours
    plan=_PLAN,  # the plan that a move works on
    kept=_PLAN,  # the same before the move
    touched_trips=_index_set(_TRIPS),
    pending=_index_set(_TRIPS),  # the stops that the move has taken out or is to try
    live=_index_set(_TRIPS),  # the stops that this search has to place
    unserved=_index_set(_TRIPS),  # the live stops that the kept plan leaves out
    gaps=(record(trip="u4", before="u2", after="u2", least="f8"), (_TRIPS + 2 * NEIGHBOURS,)),
    keys=("f8", (_NODES,)),
    seen=("i8", (_NODES,)),  # the last `turn` in which the gaps beside a stop were listed
    best=("i4", (_TRIPS,)),  # as a stored plan
    departure_count="i8",
    departures=(WINDOW, (MAX_DEPARTURES,)),  # as `Departures.sure_windows`
    tried=record(node="i8", van="i8", trip="i8", before="i8", price="f8"),  # the shift that was priced last
    starts=("f8", (MOST_STARTS,)),  # this and the next two are the evaluator's
    timed=(TRIP, (_NODES,)),
    legs=(LEG, (_TRIPS,)),
)


def new_searches(count: int) -> Records:
    """Zeroed records, which take memory only where they are used. NumPy's own would come in huge pages."""
    return np.frombuffer(mmap.mmap(-1, count * STATE.itemsize, access=mmap.ACCESS_COPY), STATE)
