"""`lookahead`'s settings. Work is in shares of a planner's full search, and a gap in typical parcels."""

from typing import NamedTuple


class Work(NamedTuple):
    plan: float
    search: float  # the two-stage search's, at a decision at which a van may leave
    futures: int
    heat: float
    adapting: float  # the share of the futures' work that fits them to their trucks, before all else


class LookaheadTuning(NamedTuple):
    """Tuned on other draws of the days of docs/measurements.md, and with orders on days 1 to 12 of the EURO
    Meets NeurIPS final. `foresight` and `many_stops` also saw the reported days."""

    # Futures of trucks start from the plan and stay near it.
    trucks: Work = Work(plan=0.75, search=0.6, futures=12, heat=0.1, adapting=0.3)
    # A plan on one day's orders says little about another's, so each future is planned from nearly nothing.
    with_orders: Work = Work(plan=0.05, search=1.15, futures=5, heat=0.2, adapting=0.0)
    # With nothing in doubt the plan decides, and the one future only puts figures on the other choice.
    certain: Work = Work(plan=1.25, search=0.05, futures=1, heat=0.1, adapting=0.0)
    # Below `many_stops`, a day of trucks on exact roads gets less work, since its many close calls change
    # little. Above it the futures could not settle, so they are fewer and their work goes to the plan.
    many_stops: int = 300
    few_stops: int = 150  # days with fewer get more futures
    most_futures: int = 200
    most_stops: int = 60_000  # in all futures together
    trying: float = 0.15  # the share of the futures' work that tries a choice out
    sending_in_reach: float = 0.1  # sending is searched in full unless it is this far behind
    waiting_in_reach: float = 1.5  # and waiting unless it is this far
    least_gain: float = 0.01  # of waiting, so that a tie sends the van; of sending, if orders may come
    foresight: float = 0.3  # waiting must gain up to this much more, for the futures' foresight
    time_is_used: float = 3  # that holds in full once the shortage is one part in this many
    worth_a_call: float = 0.25  # the minutes to a last chance, below which it is not asked about again


class TerminalTuning(NamedTuple):
    """For what lies beyond the horizon. Tuned on the same days with orders."""

    # A fleet that is short drops its dearest work first, so a trip pays only this share of a minute's mean
    # worth. A parcel that is left for such a time pays in full, since it may be the one that is dropped.
    marginal_share: float = 0.3
    load_deviation: float = 0.75  # of the busy vans, in square roots of the fleet, as in a many-server queue
    levelling_rounds: int = 2  # work that has a choice moves away from the busiest periods so many times
    sampled_orders: int = 12_000  # of more past orders, an even sample is enough
    detour_days: int = 4  # a held parcel's detour is the mean over so many past days
    most_pairs: int = 1_200_000  # of held parcels and orders
    planned_orders: int = 150  # of the plan of a past day, which is as rough as one made without foresight
    moves_per_order: int = 15
    heat: float = 0.1


LOOKAHEAD, TERMINAL = LookaheadTuning(), TerminalTuning()
