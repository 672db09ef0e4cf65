"""Annealing the trips that leave now together with many futures.

    layer 0      the trips that leave now                     shared by all futures, at full cost
    layers 1..S  the rest of the day in each sampled future   each at its `share` of its cost

Each layer is a search of its own. A parcel at hand is on a trip of layer 0, or else it is held: unserved
there, and live in every future. An ordinary move changes one future. A shared move changes layer 0 and
repairs all futures, and one test accepts or undoes the whole of it.
"""

import math

from solver.base.arrays import Records
from solver.base.jit import inlined, kernel, step
from solver.routing.search.kernel.anneal import missed_in
from solver.routing.search.kernel.basics import below, exclude, first_free, include, signed, uniform
from solver.routing.search.kernel.edit import keep, link, open_trip, undo, unlink
from solver.routing.search.kernel.handover import follow, swap_if_late
from solver.routing.search.kernel.insert import NOWHERE, Place, cheapest_place, insert, put
from solver.routing.search.kernel.moves import break_up, move
from solver.routing.search.kernel.recreate import go_alone, order_pending, penalised_cost
from solver.routing.search.kernel.repair import repair, repair_shift
from solver.routing.search.kernel.ruin import add_unserved, empty_trip
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.search.kernel.tuning import SEARCH, TWO_STAGE
from solver.routing.trip.records import DEPOT


@kernel
def anneal_layers(
    arcs: Records,
    searches: Records,
    detours: Records,
    rounds: int,
    own_moves: int,
    shared_moves: int,
    routing_rate: float,
    hot: float,
    cold: float,
    finish_penalty: float,
    is_last: bool,
) -> None:
    """In each round every future has its own moves, and then come the shared ones.

    `routing_rate` of those only improve the routes that leave, and hold nothing that still fits them. Shared
    moves send at least one van if they can: whether any should go is for the caller to weigh.
    """
    now, heat, cooling = searches[0], hot, (cold / hot) ** (1 / max(rounds, 1))
    for _ in range(rounds):
        heat *= cooling
        for layer in range(1, len(searches)):
            future = searches[layer]
            future.finish_penalty = finish_penalty
            for _ in range(own_moves if future.live.count else 0):
                if move(arcs, future, detours, penalised_cost(future) - heat * math.log(1 - uniform(future))):
                    keep(future)
                else:
                    undo(future)
        for count in range(shared_moves if now.live.count else 0):
            is_empty = now.unserved.count == now.live.count
            allowance = math.inf if is_empty else -heat * math.log(1 - uniform(now))
            is_whole_trip = is_empty or count >= shared_moves - TWO_STAGE.whole_trips
            may_hold = not is_empty and uniform(now) >= routing_rate
            is_better = _shared_move(arcs, searches, detours, allowance, is_whole_trip, may_hold)
            _settle(searches, is_better and not _is_empty(now))
    for layer in range(1, len(searches) if is_last else 0):
        for van in range(now.van_count):
            _drop_losing_trips(arcs, searches[layer], van)


@step
def _drop_losing_trips(arcs: Records, future: Records, van: int) -> None:
    """A future is read as it stands, so no trip or shift may stay that costs more than it brings."""
    plan, number = future.plan, first_free(future.plan, van)
    while number:
        later = plan.trips[number].later
        _drop_if_losing(arcs, future, number, later)
        number = later
    if first_free(plan, van):
        _drop_if_losing(arcs, future, first_free(plan, van), NO_TRIP)


@step
def _drop_if_losing(arcs: Records, future: Records, first: int, end: int) -> None:
    plan, worth, number = future.plan, 0.0, first
    while number != end:
        node, number = plan.trips[number].first, plan.trips[number].later
        while node:
            worth, node = worth + future.stops[node].worth, plan.links[node].after
    if worth >= plan.shifts[plan.trips[first].van].cost:
        return
    while first != end:
        empty_trip(future, first)
        first = plan.trips[first].later
    count = future.pending.count
    repair(arcs, future)
    if future.pending.count == count and plan.cost + worth < future.kept.cost:
        keep(future)
    else:
        undo(future)


@step
def _shared_move(
    arcs: Records, searches: Records, detours: Records, allowance: float, is_whole_trip: bool, may_hold: bool
) -> bool:
    """Change what leaves now, and say whether that adds no more than `allowance` to the expected cost."""
    now, some_future = searches[0], searches[1 + below(searches[0], len(searches) - 1)]
    centre = now.live.items[below(now, now.live.count)]
    # What a later return costs the futures is only known afterwards, so each move makes its own guess.
    now.finish_penalty = 2 * uniform(now) * (some_future.finish_penalty + some_future.setting.weights.finish)
    if is_whole_trip and now.plan.links[centre].trip:
        _hold_trip(arcs, searches, now.plan.links[centre].trip)
    else:
        if is_whole_trip:
            _send_trip(arcs, now, some_future, centre)
        elif not break_up(arcs, now, detours, centre):
            return False
        if may_hold:
            add_unserved(now, centre, 1 + below(now, TWO_STAGE.most_pulled))
        _pull_from_futures(arcs, searches)
        # Where time is short, a move that looks dear may still pay by the time that it frees.
        is_short = missed_in(some_future) or now.finish_penalty > TWO_STAGE.pressing or now.weighs_lateness
        if not _place_pending(arcs, searches, centre, may_hold, math.inf if is_short else allowance):
            return False
    added = now.plan.cost - now.kept.cost
    for layer in range(1, len(searches)):
        added += searches[layer].share * _repair_future(arcs, now, searches[layer], centre)
    return bool(added <= allowance)


@step
def _place_pending(arcs: Records, searches: Records, centre: int, may_hold: bool, allowance: float) -> bool:
    """Gives up, and says so, once that has added more than `allowance`, with the costs after the horizon."""
    now = searches[0]
    order_pending(arcs, now, centre)
    _urgent_first(now, searches[1])
    split = uniform(now) < SEARCH.split_rate / 2
    for index in range(now.pending.count):
        allowance += _later_cost(searches, now.pending.items[index], True)
    for index in range(now.pending.count):
        node = now.pending.items[index]
        if not now.plan.links[node].trip and not (split and index == 0 and go_alone(arcs, now, node)):
            _send_or_hold(arcs, searches, node, may_hold)
        allowance -= _later_cost(searches, node, False)
        if _added_so_far(searches) > allowance:
            return False
    return True


@step
def _later_cost(searches: Records, node: int, before_move: bool) -> float:
    """What the futures pay on average for leaving the stop until after their horizon."""
    now, share = searches[0], 0.0
    for layer in range(1, len(searches) if now.stops[node].can_wait else 0):
        future = searches[layer]
        is_left = (
            _is_left(now.kept, future.kept, node) if before_move else _is_left(now.plan, future.plan, node)
        )
        share += future.share * is_left
    return float(share * now.stops[node].worth)


@step
def _is_empty(now: Records) -> bool:
    trips = 0
    for van in range(now.van_count):
        trips += now.plan.shifts[van].first != NO_TRIP
    return trips == 0


@step
def _hold_trip(arcs: Records, searches: Records, number: int) -> None:
    """Make a trip that leaves now its van's first in every future."""
    now = searches[0]
    van = now.plan.trips[number].van
    for layer in range(1, len(searches)):
        future, node = searches[layer], now.plan.trips[number].first
        held, before = open_trip(future, van, NO_TRIP), DEPOT
        future.vans[van] = future.staying[van]
        while node:
            include(future.pending, node)
            link(future, node, held, before)
            before, node = node, now.plan.links[node].after
    empty_trip(now, number)
    for search in searches:
        repair(arcs, search)


@step
def _send_trip(arcs: Records, now: Records, future: Records, centre: int) -> None:
    """Send what is at hand of the future's trip with `centre`, on a van that has no trip if there is one."""
    number, chosen = future.plan.links[centre].trip, NOWHERE
    first_van = signed(future.plan.trips[number].van) if number else below(now, now.van_count)
    for offset in range(now.van_count):
        van = (first_van + offset) % now.van_count
        if now.vans[van].available_at == 0 and (chosen == NOWHERE or now.plan.shifts[chosen].first):
            chosen = van
    sent = now.plan.shifts[chosen].first or open_trip(now, chosen, NO_TRIP)
    empty_trip(now, sent)
    before, node = DEPOT, future.plan.trips[number].first if number else centre
    while node:
        if now.live.place[node]:
            include(now.pending, node)
            link(now, node, sent, before)
            before = node
        node = future.plan.links[node].after if number else DEPOT
    repair(arcs, now)


@step
def _pull_from_futures(arcs: Records, searches: Records) -> None:
    """Take the held parcels that the move is to try out of every future."""
    now = searches[0]
    for layer in range(1, len(searches)):
        future = searches[layer]
        for index in range(now.pending.count):
            node = now.pending.items[index]
            if now.unserved.place[node] and future.plan.links[node].trip:
                unlink(future, node)
            elif now.unserved.place[node]:
                include(future.pending, node)
        repair(arcs, future)


@step
def _urgent_first(now: Records, future: Records) -> None:
    """Parcels that cannot wait make the trips that the others may join."""
    items, urgent = now.pending.items, 0
    for index in range(now.pending.count):
        node = items[index]
        if not future.stops[node].can_be_served:
            for place in range(index, urgent, -1):
                items[place] = items[place - 1]
            items[urgent], urgent = node, urgent + 1


@step
def _send_or_hold(arcs: Records, searches: Records, node: int, may_hold: bool) -> None:
    """To its cheapest place now, or to its cheapest place in every future, whichever costs less."""
    now, futures = searches[0], len(searches) - 1
    worth = now.stops[node].worth
    place = cheapest_place(arcs, now, node, worth, False)
    to_beat = place.cost if place.van != NOWHERE else math.inf
    if not may_hold and place.trip:
        to_beat = -math.inf
    later, shares, layer = 0.0, 0.0, below(now, futures)
    for asked in range(futures if to_beat > -math.inf else 0):
        layer = layer % futures + 1
        future = searches[layer]
        offer = Place(worth, NOWHERE, NO_TRIP, DEPOT)
        if future.stops[node].can_be_served:
            offer = cheapest_place(arcs, future, node, worth, False)
        future.offer.cost, future.offer.van, future.offer.trip, future.offer.before = offer
        later, shares = later + future.share * offer.cost, shares + future.share
        # The futures that are still to be asked are unlikely to make up for a mean this far behind.
        if later > to_beat or (asked >= 2 and later > TWO_STAGE.hopeless * shares * to_beat):
            to_beat = -math.inf
            break
    if to_beat == -math.inf and place.van != NOWHERE and put(arcs, now, node, place):
        return
    for layer in range(1, len(searches)):
        future, offer_made = searches[layer], searches[layer].offer
        include(future.pending, node)
        if to_beat > -math.inf and offer_made.van != NOWHERE:
            put(
                arcs, future, node, Place(offer_made.cost, offer_made.van, offer_made.trip, offer_made.before)
            )


@step
def _added_so_far(searches: Records) -> float:
    added = 0.0
    for search in searches:
        added += search.share * (search.plan.cost - search.kept.cost)
    return added


@step
def _repair_future(arcs: Records, now: Records, future: Records, centre: int) -> float:
    """Fit the future to the vans' new returns, and say how much more it costs after the move."""
    is_later = is_sooner = False
    for index in range(now.touched_vans.count):
        van = now.touched_vans.items[index]
        was = future.vans[van].back_mean
        follow(now, future, van)
        if future.vans[van].back_mean != was:
            include(future.touched_vans, van)
            is_sooner |= future.vans[van].back_mean < was
            is_later |= future.vans[van].back_mean > was
    for index in range(now.touched_vans.count if is_later else 0):
        swap_if_late(future, now.touched_vans.items[index])
    for index in range(future.touched_vans.count if is_later or is_sooner else 0):
        repair_shift(arcs, future, future.touched_vans.items[index])
    if is_sooner:
        add_unserved(future, centre, 1)
    lost = 0.0
    for index in range(future.pending.count):
        node = future.pending.items[index]
        stop, is_sent = future.stops[node], now.plan.links[node].trip != NO_TRIP
        if stop.can_be_served and not is_sent and not future.plan.links[node].trip:
            insert(arcs, future, node, stop.worth, False)
        lost += stop.worth * (_is_left(now.plan, future.plan, node) - _is_left(now.kept, future.kept, node))
    return float(
        lost
        + future.plan.cost
        - future.kept.cost
        + future.finish_penalty * (future.plan.finish - future.kept.finish)
    )


@inlined
def _is_left(now: Records, future: Records, node: int) -> int:
    """1 if the stop is in neither of these two plans."""
    return int(now.links[node].trip == NO_TRIP and future.links[node].trip == NO_TRIP)


@step
def _settle(searches: Records, is_accepted: bool) -> None:
    now, vans = searches[0], searches[0].touched_vans.count
    if is_accepted:
        keep(now)
    else:
        undo(now)
    for layer in range(1, len(searches)):
        future = searches[layer]
        if is_accepted:
            for index in range(future.pending.count):
                node = future.pending.items[index]
                if now.plan.links[node].trip:
                    exclude(future.live, node)
                elif future.stops[node].can_be_served:
                    include(future.live, node)
            keep(future)
        else:
            undo(future)
            # An emptied set still lists what it held.
            for index in range(vans):
                follow(now, future, now.touched_vans.items[index])
