"""The search kernel: orienteering with release dates, over several trips and vans."""

from solver.routing.search.searcher import Found, Searcher, first_trips, plan_trips, trips_of, van_records

__all__ = ["Found", "Searcher", "first_trips", "plan_trips", "trips_of", "van_records"]
