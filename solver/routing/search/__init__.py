"""The search kernel: the cheapest trips for a fleet, with releases, windows and the depot's rules."""

from solver.routing.search.futures import Future, Orders, TerminalValues
from solver.routing.search.kernel.state import PERIODS
from solver.routing.search.kernel.tuning import SEARCH
from solver.routing.search.network import Network
from solver.routing.search.objective import Objective, Weights
from solver.routing.search.plans import Found, Stored, stored, trips_of
from solver.routing.search.searcher import ALL_THAT_FITS, NOTHING_ADDED, Searcher
from solver.routing.search.two_stage import Staged, TwoStage

__all__ = [
    "ALL_THAT_FITS",
    "NOTHING_ADDED",
    "PERIODS",
    "SEARCH",
    "Found",
    "Future",
    "Network",
    "Objective",
    "Orders",
    "Searcher",
    "Staged",
    "Stored",
    "TerminalValues",
    "TwoStage",
    "Weights",
    "stored",
    "trips_of",
]
