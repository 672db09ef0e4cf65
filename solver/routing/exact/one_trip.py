"""The best single trip over some of the stops, by either backend."""

import numpy as np

from solver.base.arrays import Ints
from solver.base.clock import Clock
from solver.routing.exact import mip
from solver.routing.exact.orienteering import ORIENTEERING, Orienteer, Settings
from solver.routing.model import DEPOT, Route, Stops, Van


def best_trip(stops: Stops, nodes: Ints, van: Van, options: Settings, clock: Clock) -> tuple[Route, bool]:
    """The most value, in the quickest order, and whether that is proven."""
    if not len(nodes):
        return (), True
    nodes = np.append(DEPOT, nodes)
    part = stops.subset(nodes)
    orienteer = Orienteer(part, van, options, clock)
    if options.backend == "mip" and part.by_legs_alone(van):
        # The kernel's route stands in if the model is cut short.
        standby = orienteer.find(van.deadline, share=0.1)
        route, proven = mip.best_route(part, van, clock)
        route = route if proven else max(route, standby, key=part.worth)
    else:
        thorough = len(nodes) > ORIENTEERING.easy_stops
        route = (
            orienteer.best(max(ORIENTEERING.thorough_stops // len(nodes), 1), ORIENTEERING.thorough_share)
            if thorough
            else orienteer.best()
        )
        proven = orienteer.proven
    return tuple(nodes[list(route)].tolist()), proven
