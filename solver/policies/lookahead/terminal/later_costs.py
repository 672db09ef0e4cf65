"""What a parcel costs if it is held beyond the horizon: its detour, and its share of a trip."""

import numpy as np

from solver.base.arrays import Floats
from solver.policies.lookahead.terminal.jobs import Jobs
from solver.policies.lookahead.terminal.usual_trips import UsualTrips
from solver.policies.lookahead.tuning import TERMINAL
from solver.problem import Problem
from solver.routing.search import SEARCH


def later_costs(
    problem: Problem, held: Jobs, coming: Jobs, horizon: float, trips: UsualTrips
) -> tuple[Floats, Floats, Floats]:
    """For each held job: its cost in minutes of driving, the minutes of a van that it takes, and when.

    The cost is infinite if it cannot wait. `coming` has the orders of all past days.
    """
    past, rates = problem.past, problem.vans[0].rates
    assert past
    soonest = problem.stops.departures.first_from(float(past.arrival[past.arrival > horizon].min()))
    soonest = max(soonest, min(van.available_at for van in problem.vans))
    waiting = np.flatnonzero(np.maximum(held.release, soonest) <= held.last_start)
    detour, days = (
        held.driving.copy(),
        np.unique(np.linspace(0, past.days - 1, TERMINAL.detour_days).astype(int)),
    )
    most = max(TERMINAL.most_pairs // (len(days) * max(len(waiting), 1)), 1)
    later = [np.flatnonzero((past.day == day) & (past.arrival > horizon)) for day in days]
    later = [each[:: len(each) // most + 1] for each in later]
    detour[waiting] = np.mean(
        [_to_nearest(problem, held.taken(waiting), coming.taken(each)) for each in later], axis=0
    )

    driving = detour + held.driving / trips.stops
    not_driving = held.at_door + problem.stops.loading / trips.stops
    start = np.minimum(np.maximum(held.first_start, soonest + trips.interval), held.last_start).clip(0)
    cost = driving + rates.trip / trips.stops + rates.duty * not_driving
    cost += rates.held * (start - held.release).clip(0)
    cost[np.delete(np.arange(len(cost)), waiting)] = np.inf
    return cost, driving + not_driving, start + held.way_in


def _to_nearest(problem: Problem, held: Jobs, orders: Jobs) -> Floats:
    """The drive to the nearest order that could share the job's trip, or that of a trip of its own."""
    assert problem.past
    start = problem.stops.departures.first_from(orders.release)
    drive = problem.past.travel_times.minutes(held.points, orders.points)
    opens, due = held.opens[:, None], held.due[:, None]
    at_job, at_order = (
        np.maximum(start + held.way_in[:, None], opens),
        np.maximum(start + orders.way_in, orders.opens),
    )
    order_follows = (at_job <= due) & (at_job + drive <= orders.due - orders.at_door)
    job_follows = at_order + drive <= due - held.at_door[:, None]
    standing = np.maximum(opens - orders.due, orders.opens - due) - drive
    gaps = drive + SEARCH.minute_apart * standing.clip(0)
    return np.asarray(
        np.minimum(gaps.min(axis=1, where=order_follows | job_follows, initial=np.inf), held.driving)
    )
