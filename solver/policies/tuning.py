"""The settings of what the policies share. A share is of a full search's moves, unless it says otherwise."""

from typing import NamedTuple


class PlanTuning(NamedTuple):
    """The moves were sized to the default time limit, and how much slower they can be was measured. The rest
    was tuned on other draws of the days of docs/measurements.md, and `few_moves` on its two largest days."""

    moves_per_stop: float = 950
    most_moves: float = 128_000
    halved_at_stops: float = 270  # the most moves fall off as the matrix outgrows the processor's caches
    long_shift: float = 90  # with more stops a van, a move takes longer to add up the trips that it touches
    long_shift_slows: float = 1.5  # at most
    hours_slow: float = 2.6  # the time of a move on a day that pays for hours, in plain moves
    lateness_slows: float = 8.6  # the same on one that weighs lateness
    break_slows: float = 1.8  # what a break adds to that
    locks_slow: float = 2.5  # the most by which locked stops, which are evaluated too, multiply that
    least_moves: float = 1500  # however slow, since so few take little of a decision's time
    carried_heat: float = 0.15
    carried_share: float = 0.3  # for a carried plan at every decision; the rest is for when a van is to leave
    few_moves: float = 120  # for each stop. With fewer, the work that builds up over the day counts most
    carried_share_of_few: float = 0.85
    estimate_share: float = 0.01  # for a plan that only puts a price on the rest of the day
    hurried_delay: float = 0.03  # with no `costs` and nothing on its way, since trucks do come unannounced
    unsure_finish: float = 0.8  # with no `costs` and trucks in doubt, since an early finish is time in hand
    horizon: int = 40  # orders in a future. Its plan knows them all, so more make holding look too cheap


class AdviceTuning(NamedTuple):
    """What it takes to overrule the last advice. Tuned on depot days with each advice asked for twice."""

    parcels: float = 0.75  # typical ones, for a policy that counts parcels
    least_minutes: float = 0.5  # of driving for a plan, and the lesser of the next two
    cost_share: float = 0.03  # of the plan's cost
    parcel_share: float = 0.7  # of a typical parcel
    kept_share: float = 0.5  # for the plan that keeps the advice
    challenge_share: float = 0.1  # for a better one, which is to find news and not an oversight
    challenge_heat: float = 0.02


class LockTuning(NamedTuple):
    """For the order of a locked trip's stops. None was fitted to a benchmark."""

    moves_per_stop: float = 200
    most_moves: float = 20_000  # over all the locked trips
    per_window: float = 1e3  # the minutes of driving given to keep one, where some limit must be broken


PLAN, ADVICE, LOCKS = PlanTuning(), AdviceTuning(), LockTuning()
