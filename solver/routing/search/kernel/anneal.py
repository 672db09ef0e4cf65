"""Ruin and recreate under simulated annealing: the loop, and the way in and out of it."""

import math

from solver.base.arrays import Floats, Records
from solver.base.jit import kernel, step
from solver.routing.model import DEPOT
from solver.routing.search.kernel.basics import below, clear, enlist, read, uniform, write
from solver.routing.search.kernel.edit import keep, link, open_trip, undo
from solver.routing.search.kernel.exchange import exchange_trips, reconnect
from solver.routing.search.kernel.recreate import recreate, walk_cost
from solver.routing.search.kernel.repair import repair
from solver.routing.search.kernel.ruin import add_unserved, force_detour, ruin
from solver.routing.search.kernel.state import NEIGHBOURS, NO_TRIP
from solver.routing.span import free, least_standing

# The shares of the moves that exchange trips, that reconnect two stops, that force a detour where there are
# any, and that try a whole cluster of unserved stops. The rest are plain ruins.
EXCHANGE_RATE, RECONNECT_RATE, DETOUR_RATE, CLUSTER_RATE = 0.08, 0.03, 0.05, 0.01
RECONNECT_NEIGHBOURS = 12
# Two unserved stops are also tried as a trip. With a break or odd roads, they may fit only together.
PAIR_RATE = 0.03
# An exchange or a reconnection that pushes more stops than this off their trips is given up.
MAX_SHED = 2
UNSERVED_CENTRE_RATE, NEAR_UNSERVED = 0.05, 4
# A stop that stays out gains up to this share of its prize, so that hard stops displace easy ones, which then
# find room elsewhere. Every so many moves, prizes go this part of the way.
MAX_BOOST, BOOST_MOVES, BOOST_STEP = 0.7, 256, 0.3
_BETTER = 1e-7


@kernel
def anneal(
    arcs: Records,
    searches: Records,
    detours: Records,
    start: Records,
    patience: float,
    moves: int,
    hot: float,
    cold: float,
    squeeze: float,
) -> None:
    """Walk on while cooling from `hot` to `cold`. `squeeze` is the walk's further weight on finishing late.

    It starts from the stored plan `start`, or if that is empty, from where the last call ended.
    """
    search = searches[0]
    if len(start):
        _load(arcs, search, start, patience)
    search.squeeze, heat, cooling = squeeze, hot, (cold / hot) ** (1 / max(moves, 1))
    for move in range(1, moves + 1 if search.live.count else 0):
        if move % BOOST_MOVES == 0:
            _boost_prizes(search)
        heat *= cooling
        if _move(arcs, search, detours, walk_cost(search) - heat * math.log(1 - uniform(search))):
            _accept(search)
        else:
            undo(search)


@kernel
def reset(searches: Records, release: Floats, safe: Floats, vans: Records, seed: int) -> None:
    """Set what differs from one search to the next. A stop that no van can serve in time is not live."""
    search = searches[0]
    search.random, search.squeeze, search.van_count = seed, 0.0, len(vans)
    search.keeps_spans = search.has_windows
    soonest, deadline = math.inf, -math.inf
    for van in range(len(vans)):
        search.vans[van] = vans[van]
        search.keeps_spans |= vans[van].needs_rest
        soonest, deadline = min(soonest, vans[van].available_at), max(deadline, vans[van].deadline)
    clear(search.live)
    for node in range(1, search.nodes):
        stop = search.stops[node]
        stop.prize = stop.base_prize
        last_leave = min(stop.closes, deadline - stop.back)
        stop.release, stop.safe, stop.last_start = release[node], safe[node], last_leave - stop.out
        if max(soonest, stop.release) <= stop.last_start and stop.opens <= last_leave:
            enlist(search.live, node)


@step
def _load(arcs: Records, search: Records, stored: Records, patience: float) -> None:
    """Start from as much of a stored plan as fits, and fill it up."""
    _empty(search, search.plan)
    _empty(search, search.kept)
    clear(search.unserved)
    search.missed_worth = 0.0
    for index in range(search.live.count):
        node = search.live.items[index]
        enlist(search.pending, node)
        search.missed_worth += search.stops[node].worth
    first = 0
    for index in range(len(stored)):
        if stored[index] == 0:
            break
        if stored[index] < 0:
            _append_trip(search, stored[first:index], -1 - stored[index])
            first = index + 1
    repair(arcs, search)
    recreate(arcs, search, DEPOT, patience, math.inf, True)
    search.best_cost = search.best_missed = math.inf
    _accept(search)


@step
def _empty(search: Records, plan: Records) -> None:
    for node in range(search.nodes):
        plan.links[node].trip = NO_TRIP
    write(plan.links[DEPOT].head, free(0.0))
    write(plan.links[DEPOT].tail, free(0.0))
    for number in range(1, 2 * search.nodes):
        plan.trips[number].first, plan.trips[number].later = DEPOT, number + 1
    for van in range(search.van_count):
        plan.shifts[van].first, plan.shifts[van].cost, plan.shifts[van].working = NO_TRIP, 0.0, 0.0
    plan.free_trip, plan.cost, plan.working = 1, 0.0, 0.0


@step
def _append_trip(search: Records, route: Records, van: int) -> None:
    plan = search.plan
    earlier, number, before = plan.shifts[van].first, NO_TRIP, DEPOT
    while earlier and plan.trips[earlier].later:
        earlier = plan.trips[earlier].later
    for node in route:
        if search.live.place[node] and not plan.links[node].trip:
            number = number or open_trip(search, van, earlier)
            link(search, node, number, before)
            before = node


@step
def _move(arcs: Records, search: Records, detours: Records, ceiling: float) -> bool:
    """Change the plan, and say whether the change stays under `ceiling`."""
    links, style = search.plan.links, uniform(search)
    among = (
        search.unserved if search.unserved.count and uniform(search) < UNSERVED_CENTRE_RATE else search.live
    )
    centre = among.items[below(search, among.count)]
    other = search.nearest[centre, below(search, min(search.neighbours, RECONNECT_NEIGHBOURS))]
    near, patience, may_shed = NEAR_UNSERVED, 1 + uniform(search), search.nodes
    if len(detours) and uniform(search) < DETOUR_RATE:
        force_detour(search, detours[below(search, len(detours))])
    elif (
        style < PAIR_RATE
        and search.unserved.place[centre]
        and search.unserved.place[other]
        and other != centre
    ):
        search.pair[0], search.pair[1] = centre, other
        force_detour(search, search.pair)
    elif style < EXCHANGE_RATE and links[centre].trip:
        exchange_trips(search, links[centre].trip)
        may_shed = MAX_SHED
    elif (
        style < EXCHANGE_RATE + RECONNECT_RATE
        and links[centre].trip
        and links[other].trip
        and other != centre
    ):
        reconnect(search, centre, other)
        may_shed = MAX_SHED
    else:
        ruin(arcs, search, centre)
        if style > 1 - CLUSTER_RATE and search.unserved.place[centre]:
            # Far stops that are worth a trip only together.
            near, patience = NEIGHBOURS, math.inf
    repair(arcs, search)
    if search.pending.count > may_shed:
        return False
    add_unserved(search, centre, near)
    return recreate(arcs, search, centre, patience, ceiling, False)


@step
def _boost_prizes(search: Records) -> None:
    for index in range(search.live.count):
        node = search.live.items[index]
        stop, boost = search.stops[node], MAX_BOOST if search.unserved.place[node] else 0.0
        stop.prize += BOOST_STEP * ((1 + boost) * stop.base_prize - stop.prize)


@step
def _accept(search: Records) -> None:
    plan = search.plan
    for index in range(search.pending.count):
        node = search.pending.items[index]
        change = int(search.kept.links[node].trip > 0) - int(plan.links[node].trip > 0)
        search.missed_worth += change * search.stops[node].worth
    keep(search)
    if plan.cost - search.best_cost + (search.missed_worth - search.best_missed) < -_BETTER:
        search.best_cost, search.best_missed = plan.cost, search.missed_worth
        _store(search)


@step
def _store(search: Records) -> None:
    plan, end, search.best_standing = search.plan, 0, 0.0
    for van in range(search.van_count):
        number = plan.shifts[van].first
        while number:
            node = plan.trips[number].first
            search.best_standing += least_standing(read(plan.trips[number].span))
            while node:
                search.best[end], end, node = node, end + 1, plan.links[node].after
            search.best[end], end, number = -1 - van, end + 1, plan.trips[number].later
    search.best[end] = 0
