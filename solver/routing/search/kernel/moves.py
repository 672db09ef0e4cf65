"""One move of the search: how a plan is broken up before it is recreated."""

import math

from solver.base.arrays import Records
from solver.base.jit import step
from solver.routing.search.kernel.basics import below, uniform
from solver.routing.search.kernel.exchange import exchange_trips, reconnect
from solver.routing.search.kernel.recreate import recreate
from solver.routing.search.kernel.repair import repair
from solver.routing.search.kernel.ruin import add_unserved, force_detour, ruin
from solver.routing.search.kernel.state import NEIGHBOURS
from solver.routing.search.kernel.tuning import SEARCH


@step
def move(arcs: Records, search: Records, detours: Records, ceiling: float) -> bool:
    """Change the plan, and say whether the change stays under `ceiling`."""
    is_unserved = search.unserved.count and uniform(search) < SEARCH.unserved_centre_rate
    among = search.unserved if is_unserved else search.live
    centre = among.items[below(search, among.count)]
    if not break_up(arcs, search, detours, centre):
        return False
    near, max_cost_ratio = SEARCH.near_unserved, 1 + uniform(search)
    if search.unserved.place[centre] and uniform(search) < SEARCH.cluster_rate:
        # Far stops that are worth a trip only together.
        near, max_cost_ratio = NEIGHBOURS, math.inf
    add_unserved(search, centre, near)
    return recreate(arcs, search, centre, max_cost_ratio, ceiling, False)


@step
def break_up(arcs: Records, search: Records, detours: Records, centre: int) -> bool:
    """Rearrange or ruin the plan around `centre`, and make it fit. Say whether it is worth going on."""
    links, style, may_shed = search.plan.links, uniform(search), search.nodes
    other = search.nearest[centre, below(search, min(search.neighbours, SEARCH.reconnect_neighbours))]
    if len(detours) and uniform(search) < SEARCH.detour_rate:
        force_detour(search, detours[below(search, len(detours))])
    elif (
        style < SEARCH.pair_rate
        and search.unserved.place[centre]
        and search.unserved.place[other]
        and other != centre
    ):
        search.pair[0], search.pair[1] = centre, other
        force_detour(search, search.pair)
    elif style < SEARCH.exchange_rate and links[centre].trip:
        exchange_trips(search, links[centre].trip)
        may_shed = SEARCH.most_shed
    elif (
        style < SEARCH.exchange_rate + SEARCH.reconnect_rate
        and links[centre].trip
        and links[other].trip
        and search.live.place[other]
        and other != centre
    ):
        reconnect(search, centre, other)
        may_shed = SEARCH.most_shed
    else:
        ruin(arcs, search, centre)
    repair(arcs, search)
    return bool(search.pending.count <= may_shed)
