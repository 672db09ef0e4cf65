"""Ruin and recreate under simulated annealing: the loop, and the way in and out of it."""

import math

from solver.base.arrays import Floats, Records
from solver.base.jit import kernel, step
from solver.routing.search.kernel.basics import clear, include, uniform, write
from solver.routing.search.kernel.edit import keep, link, open_trip, undo
from solver.routing.search.kernel.evaluation import price_shift
from solver.routing.search.kernel.moves import move
from solver.routing.search.kernel.recreate import penalised_cost, recreate
from solver.routing.search.kernel.repair import repair
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.search.kernel.tuning import SEARCH
from solver.routing.trip.records import DEPOT, FREE
from solver.routing.trip.span import Span, free

_BETTER = 1e-7


@kernel
def anneal(
    arcs: Records,
    searches: Records,
    detours: Records,
    moves: int,
    hot: float,
    cold: float,
    finish_penalty: float,
) -> None:
    """Search on while cooling from `hot` to `cold`. `finish_penalty` further weighs finishing late."""
    search = searches[0]
    search.finish_penalty, heat, cooling = finish_penalty, hot, (cold / hot) ** (1 / max(moves, 1))
    for count in range(1, moves + 1 if search.live.count else 0):
        if count % SEARCH.boost_moves == 0:
            _boost_prizes(search)
        heat *= cooling
        if move(arcs, search, detours, penalised_cost(search) - heat * math.log(1 - uniform(search))):
            _accept(search)
        else:
            undo(search)


@kernel
def reset(searches: Records, release: Floats, safe: Floats, vans: Records, seed: int) -> None:
    """Set what differs from one search to the next. A stop is live if it is free, and can be in time."""
    search = searches[0]
    search.random, search.finish_penalty, search.van_count = seed, 0.0, len(vans)
    search.has_limits = search.setting.has_departures
    search.has_guesses = False
    search.weighs_lateness = False
    search.least_per_drive = search.least_per_trip = math.inf
    search.all_return = 1.0
    soonest, deadline, pace = math.inf, -math.inf, 1.0
    for van in range(len(vans)):
        search.vans[van] = search.staying[van] = vans[van]
        vehicle = search.vans[van]
        search.weighs_lateness |= vehicle.weighs_lateness
        search.has_guesses |= vehicle.weighs_lateness or vehicle.rates.duty > 0 or vehicle.rates.held > 0
        search.has_limits |= vehicle.longest < vehicle.deadline
        search.least_per_drive = min(search.least_per_drive, vehicle.pace * vehicle.rates.driving)
        search.least_per_trip = min(search.least_per_trip, vehicle.rates.trip)
        soonest, deadline = min(soonest, vehicle.available_at), max(deadline, vehicle.deadline)
        pace, search.all_return = min(pace, vehicle.pace), min(search.all_return, vehicle.returns)
    clear(search.live)
    search.last_release = 0.0
    for node in range(1, search.nodes):
        stop = search.stops[node]
        stop.prize = stop.base_prize
        last_leave = min(stop.closes, deadline - pace * search.all_return * stop.back)
        stop.release, stop.safe, stop.last_start = release[node], safe[node], last_leave - pace * stop.out
        stop.can_be_served = max(soonest, stop.release) <= stop.last_start and stop.opens <= last_leave
        stop.can_be_served &= stop.lock == FREE
        if stop.can_be_served:
            include(search.live, node)
            search.last_release = max(search.last_release, stop.release)


@kernel
def read_out(arcs: Records, searches: Records, stored: Records, tallies: Records) -> None:
    """Write the plan as it stands in its stored form, and the tally of each trip in it."""
    search, count = searches[0], 0
    _store(search, stored)
    for van in range(search.van_count):
        index, number = 0, search.plan.shifts[van].first
        if number:
            price_shift(arcs, search, van, DEPOT, NO_TRIP, DEPOT)
        while number:
            tallies[count] = search.timed[index].tally
            count, index, number = count + 1, index + 1, search.plan.trips[number].later


@kernel
def count_missed(searches: Records) -> int:
    count = 0
    for search in searches:
        count += missed_in(search)
    return count


@step
def missed_in(search: Records) -> int:
    """The stops that the plan leaves out, and that cannot wait."""
    count = 0
    for index in range(search.unserved.count):
        count += not search.stops[search.unserved.items[index]].can_wait
    return count


@kernel
def load(arcs: Records, searches: Records, stored: Records, max_cost_ratio: float) -> None:
    """Start from as much of a stored plan as fits, and fill it up. It must begin with the locked trips."""
    search = searches[0]
    _empty(search, search.plan)
    _empty(search, search.kept)
    clear(search.unserved)
    search.missed_worth = 0.0
    for index in range(search.live.count):
        node = search.live.items[index]
        include(search.pending, node)
        search.missed_worth += search.stops[node].worth
    for van in range(search.van_count):
        include(search.touched_vans, van)
    first = 0
    for index in range(len(stored)):
        if stored[index] == 0:
            break
        if stored[index] < 0:
            _append_trip(search, stored[first:index], -1 - stored[index])
            first = index + 1
    repair(arcs, search)
    recreate(arcs, search, DEPOT, max_cost_ratio, math.inf, True)
    search.best_cost = search.best_missed = math.inf
    _accept(search)


@step
def _empty(search: Records, plan: Records) -> None:
    for node in range(search.nodes):
        plan.links[node].trip = NO_TRIP
    write(plan.links[DEPOT].head, Span(search.setting.loading, -math.inf, search.last_start))
    write(plan.links[DEPOT].tail, free(0.0))
    depot = plan.times[DEPOT]
    depot.mean, depot.busy = 0.0, search.setting.loading
    depot.until.punctual = depot.until.in_time = math.inf
    for number in range(1, 2 * search.nodes):
        plan.trips[number].first, plan.trips[number].later = DEPOT, number + 1
    for van in range(search.van_count):
        plan.shifts[van].first, plan.shifts[van].cost, plan.shifts[van].finish = NO_TRIP, 0.0, 0.0
        plan.shifts[van].last_locked = NO_TRIP
    plan.free_trip, plan.cost, plan.finish = 1, 0.0, 0.0


@step
def _append_trip(search: Records, route: Records, van: int) -> None:
    plan = search.plan
    earlier, number, before = plan.shifts[van].first, NO_TRIP, DEPOT
    if earlier and search.has_one_trip:
        return
    while earlier and plan.trips[earlier].later:
        earlier = plan.trips[earlier].later
    for node in route:
        if node >= search.nodes or plan.links[node].trip:
            continue
        if search.live.place[node] or search.stops[node].lock != FREE:
            number = number or open_trip(search, van, earlier)
            link(search, node, number, before)
            before = node
    if search.stops[before].lock != FREE:
        plan.shifts[van].last_locked = number


@step
def _boost_prizes(search: Records) -> None:
    for index in range(search.live.count):
        node = search.live.items[index]
        stop, boost = search.stops[node], SEARCH.most_boost if search.unserved.place[node] else 0.0
        stop.prize += SEARCH.boost_step * ((1 + boost) * stop.base_prize - stop.prize)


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
        _store(search, search.best)


@step
def _store(search: Records, stored: Records) -> None:
    plan, end = search.plan, 0
    for van in range(search.van_count):
        number = plan.shifts[van].first
        while number:
            node = plan.trips[number].first
            while node:
                stored[end], end, node = node, end + 1, plan.links[node].after
            stored[end], end, number = -1 - van, end + 1, plan.trips[number].later
    stored[end] = 0
