"""A day while it runs: from what has been reported so far to a request, and from its answer to advice.

`logbook` is what a caller keeps, and `ledger` adds it up. `standing` follows the vans and makes the request,
and `board` and `advice` put the answer in a dispatcher's terms.
"""

from simulator.today.board import Board, board_of
from simulator.today.logbook import Event, Logbook, TodayRequest
from simulator.today.past import Past, PastRequest, past_of
from simulator.today.standing import Standing

__all__ = [
    "Board",
    "Event",
    "Logbook",
    "Past",
    "PastRequest",
    "Standing",
    "TodayRequest",
    "board_of",
    "past_of",
]
