"""A promise adds nothing to a parcel's worth, and its lateness is never the reason to drop it.

So to leave a promised parcel out is charged the lateness that serving it would have had, and no more.
"""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.policies.planning.day import PlannedDay
from solver.policies.planning.plan_search import PlanSearch
from solver.policies.tuning import PLAN
from solver.problem import Problem
from solver.routing.reach import direct_times
from solver.routing.search import Future, stored
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import Options


def certain_lateness(problem: Problem, release: Floats) -> Floats:
    """By node, the price of the lateness for its promise that no plan can avoid."""
    available = np.array([[van.available_at] for van in problem.vans])
    soonest = np.maximum(available, release) + direct_times(problem.stops, problem.vans)[0]
    return _price_at(problem, np.maximum(soonest.min(axis=0), problem.stops.opens))


def lateness_that_drops(search: PlanSearch, day: PlannedDay, options: Options) -> Floats:
    """By node, the most that lateness can cost, for the parcels that the plan leaves out only for that."""
    problem, stops, future = search.problem, search.problem.stops, Future(search.future.release)
    is_dropped = stops.is_promised & (future.release <= problem.deadline)
    is_dropped[[node for _, route in day.trips for node in route]] = False
    if is_dropped.any():
        unhurried = replace(stops, due=np.where(stops.is_promised, stops.closes, stops.due))
        other = PlanSearch(replace(problem, stops=unhurried), options, search.clock, future)
        found = other.challenger(stored(day.trips), PLAN.carried_share, PLAN.carried_heat)
        is_dropped &= np.isin(np.arange(len(stops)), found.nodes)
    return is_dropped * _price_at(problem, np.full(len(stops), np.inf))


def _price_at(problem: Problem, leave: Floats) -> Floats:
    stops, rates = problem.stops, problem.vans[0].rates
    minutes = np.minimum(leave, problem.deadline) - stops.due
    return np.asarray(
        (stops.is_promised & (minutes > TIME_TOLERANCE)) * (rates.late + rates.late_minutes * minutes)
    )
