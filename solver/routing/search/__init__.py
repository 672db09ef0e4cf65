"""The search kernel: the cheapest trips for a fleet, with releases, windows and the depot's rules."""

from solver.routing.search.objective import Objective, Weights
from solver.routing.search.plans import Found, Stored, stored, trips_of, van_records
from solver.routing.search.searcher import Searcher

__all__ = ["Found", "Objective", "Searcher", "Stored", "Weights", "stored", "trips_of", "van_records"]
