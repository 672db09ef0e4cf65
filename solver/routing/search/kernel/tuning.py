"""The search's settings. A rate is a share of the moves, or of those of one kind."""

from typing import NamedTuple


class SearchTuning(NamedTuple):
    """Tuned on the days of docs/measurements.md, with their arrivals known."""

    exchange_rate: float = 0.08  # giving a trip to another van
    reconnect_rate: float = 0.03  # driving from a stop straight to one of its nearest
    reconnect_neighbours: int = 12
    most_shed: int = 2  # either of those is given up if it pushes more stops off their trips
    detour_rate: float = 0.05  # forcing a detour, where there are any
    pair_rate: float = 0.03  # a trip of two unserved stops, which may fit only together

    whole_trip_rate: float = 0.03  # of the other moves, which are ruins
    most_of_a_trip: int = 40
    disc_rate: float = 0.15  # single stops around the centre
    most_of_a_disc: int = 10
    most_strings: int = 4
    longest_string: int = 9
    spread_rate: float = 0.8  # each string from another trip

    unserved_centre_rate: float = 0.05
    near_unserved: int = 4  # the unserved stops that a move tries, near its centre and anywhere
    far_unserved: int = 2
    cluster_rate: float = 0.01  # trying all of an unserved centre's neighbours, at any price
    most_boost: float = 0.7  # of a prize, gained while a stop stays out, so that it displaces easier ones
    boost_moves: int = 256
    boost_step: float = 0.3  # the part of the way that prizes go every `boost_moves`

    neighbours_tried: int = 14  # an insertion tries the gaps beside so many on trips that it could join
    vans_tried: int = 4  # and those at the ends of so many vans' trips
    most_evaluated: int = 4  # of those that the evaluator has to price, the likeliest first
    blink_rate: float = 0.02  # overlooking a few good places lets one ruin lead to different plans
    split_rate: float = 0.1  # opening a trip on purpose, since a new one is seldom the cheapest place
    minute_apart: float = 0.5  # what each minute of standing between two stops adds to their distance

    scale_neighbour: int = 10  # temperatures are in mean drives from a stop to this neighbour
    hot: float = 6.0
    cold: float = 0.05
    short_share: float = 1 / 3  # a plan that leaves out so many of the stops is wholly short of time
    short_hot: float = 0.4  # to trade parcels, it then runs at least as hot as these shares of a prize
    short_cold: float = 0.03
    short_finish: float = 0.3  # and pays this much more for each minute until a van is back for good
    ample_trips: float = 4  # the most lone trips that a typical prize is; more would only call for more heat
    lone_trip_prize: float = 1.2  # the least that a prize is, in the stop's own lone trips


class TwoStageTuning(NamedTuple):
    """Tuned on other draws of those days, and on days 1 to 12 of the EURO Meets NeurIPS final."""

    own_moves: int = 12  # in each future, in one round
    shared_moves: int = 36  # that follow them
    whole_trips: int = 2  # of those, the last, which send or hold a trip for the futures to work on
    routing_rate: float = 0.3  # shared moves that only improve the routes that leave
    time_in_future: float = 0.8  # the time of any other in each future, in moves
    most_pulled: int = 5  # the held parcels near its centre that a shared move tries
    hopeless: float = 2.5  # a parcel is sent once three futures want this many times its price now
    pressing: float = 0.1  # a weight on finishing late that is more than a tie-break
    polish: float = 0.05  # the share of the moves that ends a search, on the routes alone and with no heat
    fill_ratio: float = 2.0  # a future begins with the stops that add less than this many times their worth


SEARCH, TWO_STAGE = SearchTuning(), TwoStageTuning()
