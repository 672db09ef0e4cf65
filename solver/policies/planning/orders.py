"""Sampled orders in the form that a search takes, as many as it has room for."""

import numpy as np

from solver.base.arrays import Ints
from solver.forecast.futures import drawn_orders
from solver.policies.tuning import PLAN
from solver.problem import Problem
from solver.routing.search import Orders
from solver.routing.search.kernel.state import MAX_ORDERS

# The matrix of a search takes 16 bytes for each pair of places.
MAX_PLACES = 2400


def sampled_orders(problem: Problem, count: int, seed: int) -> tuple[Orders | None, list[Ints]]:
    """The orders, and which of them each of `count` futures has. The first future is a typical one."""
    past = problem.past
    if not past or not len(past.day):
        return None, [np.zeros(0, np.int64)] * count
    futures = drawn_orders(past.day, past.arrival, past.days, count, PLAN.horizon, seed)
    room, places = MAX_ORDERS, max(MAX_PLACES - len(problem.stops), MAX_ORDERS)
    if len(np.unique(past.points[np.concatenate(futures)], axis=0)) > places:
        room = min(room, places // count)
    rng = np.random.default_rng(seed)
    futures = [each[np.lexsort((rng.random(len(each)), past.arrival[each]))[:room]] for each in futures]
    chosen = np.unique(np.concatenate(futures))
    return past.orders(chosen), [np.searchsorted(chosen, each) for each in futures]
