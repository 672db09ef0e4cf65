"""What the evaluator reads and writes. A window's times include the service, and a limit its tolerance."""

from typing import NamedTuple

from solver.base.arrays import Records, figures, record
from solver.base.limits import MAX_MEASURES
from solver.routing.trip.breaks import DriverBreak
from solver.routing.trip.rates import Tally
from solver.routing.trip.walk import Spread

DEPOT = 0
ANY_VAN = -1
# The deadline of a van that can make no trip.
OFF_DUTY = -1.0
# A trip's `lock`. A locked trip goes whatever limits it breaks. If it keeps them as planned, the parcels for
# which a late truck makes it break one count as lost, as they would be on a free trip.
FREE, LOCKED, LOCKED_PAST_LIMITS = range(3)
# The most starts that are tried for one trip.
MOST_STARTS = 256

TALLY = figures(*Tally._fields)

# See `solver.routing.model.Van` and `Stops` for the fields that have no word here.
VAN = record(
    available_at="f8",
    deadline="f8",
    capacity=("f8", (MAX_MEASURES,)),
    bit="i8",
    pace="f8",
    longest="f8",  # the most that a trip may take, loading included
    returns="f8",  # 0 for a courier, whose way back counts for nothing
    kind="i8",  # vans of one kind differ only in when they are free
    rates=TALLY,
    due="f8",
    back_mean="f8",  # when it will really be free, where times vary
    back_variance="f8",
    paid_from="f8",
    margin="f8",
    spread=figures(*Spread._fields),
    buffer="f8",  # the share of its time so far that a stop needs in hand to be seldom late
    work="f8",  # over the square of a shift's legs, the number of starts or places for the break to try
    by_spans="?",
    weighs_lateness="?",
    needs_break="?",
    break_=record(**dict.fromkeys(DriverBreak._fields[:4], "f8"), on_road="?"),
)

# The way to a stop, or back to the depot.
LEG = record(
    driving="f8",  # at the van's pace
    km="f8",
    parking="f8",  # 0 if the van has parked there already
    service="f8",
    opens="f8",
    closes="f8",
    due="f8",
    at_stake="f8",
    value="f8",
    # The rest is written by the evaluator.
    sets_off="f8",  # from the stop before, and before any break
    arrival="f8",
    leave="f8",
    mean="f8",  # when it is expected to leave, where times vary
    busy="f8",  # the minutes since its trip's start, standing aside
    punctual="f8",  # the last time to leave that adds little lateness here
    guess="f8",  # what the break would add on this leg
)

TRIP = record(
    first="i8",  # its legs are those from `first` up to `end`
    end="i8",
    loading="f8",
    release="f8",  # it does not start before this
    safe="f8",  # when its parcels are all but sure to be at the depot
    arrivals="f8",  # of its parcels at the depot, added up
    until="f8",  # it is not put off beyond this, unless it cannot start by then
    lock="i8",
    changes="f8",
    # The evaluator's choices.
    put_off_to="f8",
    break_leg="i8",  # the leg that holds the break, AT_DEPOT before the trip, or NO_BREAK
    guess="f8",  # what the break would add at the depot before it
    # What follows from those.
    start="f8",
    back="f8",
    duration="f8",  # with no standing
    last_start="f8",  # that keeps its windows, and the break's if it holds that
    punctual="f8",  # the last start that adds little lateness
    last_choice="f8",  # the last start that `until` and the place of the break allow
    latest="f8",  # the last start that keeps it and the trips after it within their limits
    back_mean="f8",
    back_variance="f8",
    owes_break="?",  # whether the break is still due after it
    tally=TALLY,
)


class Shift(NamedTuple):
    van: Records
    trips: Records
    legs: Records
    departures: Records
    starts: Records
    """Room for `MOST_STARTS` figures."""
