"""How well this depot's orders share trips, read from a quick plan of one past day."""

from typing import NamedTuple

import numpy as np

from solver.base.clock import Clock
from solver.policies.lookahead.tuning import TERMINAL
from solver.problem import Problem
from solver.problem.past import Past
from solver.routing.model import DEPOT
from solver.routing.search import Future, Network, Objective, Searcher, stored


class UsualTrips(NamedTuple):
    stops: float
    """On one trip."""
    road_share: float
    """The minutes of loading and driving, as a share of those that a trip for each order would take."""
    interval: float
    """The minutes of orders that fill a trip."""


def usual_trips(problem: Problem, past: Past, seed: int) -> UsualTrips:
    counts, depot = np.bincount(past.day), np.array([DEPOT])
    days = np.flatnonzero(counts)
    chosen = np.flatnonzero(past.day == days[counts[days].argsort()[len(days) // 2]])
    chosen = chosen[past.arrival[chosen].argsort()[: TERMINAL.planned_orders]]
    orders, stops, release = past.subset(depot).orders(chosen), problem.stops.subset(depot), np.zeros(1)
    vans = [van._replace(available_at=0.0) for van in problem.vans]
    network = Network(stops, vans, release, Objective(), orders=orders)
    plan = Searcher(network).improve(
        stored(),
        Future(release, orders=np.arange(len(chosen))),
        vans,
        moves=TERMINAL.moves_per_order * len(chosen),
        rng=np.random.default_rng(seed),
        clock=Clock(),
        heat=TERMINAL.heat,
    )
    ways, trips = network.arcs[DEPOT, orders.row[plan.nodes - 1]], max(len(plan.trips), 1)
    alone = float((stops.loading + ways["there"] + ways["back"]).sum())
    road_share = min((plan.cost + stops.loading * trips) / alone, 1.0) if alone else 1.0
    return UsualTrips(max(len(plan.nodes) / trips, 1), road_share, float(orders.arrival.max()) / trips)
