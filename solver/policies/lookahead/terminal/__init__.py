"""Values for what lies beyond the futures' horizon, worked out from the request's past days."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.policies.lookahead.terminal.jobs import Jobs
from solver.policies.lookahead.terminal.later_costs import later_costs
from solver.policies.lookahead.terminal.usual_trips import usual_trips
from solver.policies.lookahead.terminal.van_time import van_minutes
from solver.policies.lookahead.tuning import TERMINAL
from solver.policies.tuning import PLAN
from solver.problem import Problem
from solver.routing.search import PERIODS, Orders, TerminalValues


def with_terminal_values(problem: Problem, orders: Orders, release: Floats, seed: int) -> Orders:
    """Where the futures hold whole days, there is nothing left to value."""
    past, horizon = problem.past, float(orders.arrival.max())
    if not past or past.expected_orders <= PLAN.horizon or past.arrival.max() <= horizon:
        return orders
    trips, period = usual_trips(problem, past, seed), max(van.deadline for van in problem.vans) / PERIODS
    parcels = Jobs.of(problem, problem.stops, past.stop_points, release)
    coming = Jobs.of(problem, past.customers, past.points, past.arrival)
    van_minute, unseen = van_minutes(problem, parcels, coming, horizon, trips, period)
    held = parcels.and_(Jobs.of(problem, orders, orders.points, orders.arrival))
    cost, minutes, when = later_costs(problem, held, coming, horizon, trips)
    later_time = minutes * van_minute[np.minimum(when / period, PERIODS - 1).astype(int)]
    # A future weighs its own stops against one another, so its trips pay only as far as it lacks the work.
    price = TERMINAL.marginal_share * van_minute * np.sqrt(unseen)
    return replace(orders, terminal=TerminalValues(period, price, cost, later_time))
