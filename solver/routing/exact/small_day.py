"""The cheapest plan for a few parcels with known releases, by trying every way to drive them.

Each van's shifts are priced by the evaluator, so no rule or price needs a word here.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import permutations

import numpy as np

from solver.base.arrays import Floats, Ints, Records
from solver.base.jit import kernel
from solver.routing.model import DEPOT, Stops, Trip, Van, locked_trips
from solver.routing.search import Weights
from solver.routing.timetable import shift_records, van_record
from solver.routing.trip.evaluate import evaluate
from solver.routing.trip.rates import Rates
from solver.routing.trip.records import FREE, LEG, MOST_STARTS, TRIP, Shift
from solver.routing.trip.tuning import EVALUATOR

# About this many shifts, over all the vans, are priced in the time that the search would take.
MAX_SHIFTS = 13_000
# What is paid counts this many times as much as the weights that only settle ties.
_PAID_FIRST = 1e4


def is_small(stops: Stops, vans: Sequence[Van]) -> bool:
    """Five parcels beside the locked ones are, with up to four kinds of van."""
    count = len(_free_nodes(stops, vans)) - 1
    if not 0 < count <= 5 or any(stops.spread):
        return False
    shifts = sum(math.perm(count, served) * 2 ** (served - 1) for served in range(1, count + 1))
    return bool(shifts * len(set(map(stops.kind_of, vans))) <= MAX_SHIFTS)


def cheapest_trips(
    stops: Stops, vans: Sequence[Van], release: Floats, worth: Floats, weights: Weights, minute: float | None
) -> list[Trip]:
    """`worth` is what leaving each node out costs. With a tariff, `minute` is the unit of the rates."""
    nodes = _free_nodes(stops, vans)
    (routes, subsets), every = _all_routes(len(nodes) - 1), np.arange(2 ** (len(nodes) - 1))
    is_served = every[:, None] >> np.arange(len(nodes) - 1) & 1 == 1
    missed = ~is_served @ worth[nodes[1:]] * (1 + _PAID_FIRST if minute else 1)
    last_release = float(release.max(where=release <= max(van.deadline for van in vans), initial=0))
    by_kind: dict[object, tuple[Floats, Ints]] = {}
    least, shares = np.where(every, np.inf, 0.0), []
    for van in vans:
        rates = van.rates
        if minute:
            rates = Rates(*np.add(rates, np.multiply(van.tariff, _PAID_FIRST / minute)).tolist())
        changes = rates.changes * (is_served @ (stops.previous_van[nodes[1:]] & van.bit == 0).astype(float))
        if (kind := stops.kind_of(van)) not in by_kind:
            fits, bound = stops.carry(nodes[routes], van), float((least + missed).min())
            shift = _shift_for(stops, van._replace(rates=rates), release, len(nodes))
            arcs = stops.legs_along(van, *np.meshgrid(nodes, nodes, indexing="ij"))
            day = (len(van.locks), arcs, release[nodes], float(stops.loading), weights.delay, weights.finish)
            given = (routes[fits], subsets[fits], *shift, *day, last_release, missed + changes, bound)
            by_kind[kind] = _cheapest_shifts(*given)
        # `[all that is served, this van's part of it]`
        prices = np.where(every[:, None] & every == every, least[every[:, None] ^ every], np.inf)
        prices += by_kind[kind][0] + changes
        least = prices.min(axis=1)
        shares.append((prices.argmin(axis=1), by_kind[kind][1]))
    trips, served = list[Trip](), int((least + missed).argmin())
    for number, (part, shifts) in reversed(list(enumerate(shares))):
        own = shifts[part[served]]
        trips[:0] = [Trip(number, tuple(nodes[route[route > 0]].tolist())) for route in own if route.any()]
        served ^= part[served]
    return locked_trips(vans) + trips


def _free_nodes(stops: Stops, vans: Sequence[Van]) -> Ints:
    return np.delete(np.arange(len(stops)), [node for _, route in locked_trips(vans) for node in route])


def _shift_for(
    stops: Stops, van: Van, release: Floats, nodes: int
) -> tuple[Records, Records, Records, Records, Floats]:
    """The fields of a `Shift` that has the van's locked trips, and room for any others."""
    record, routes = van_record(stops, van, EVALUATOR.answer_work).copy(), [lock.route for lock in van.locks]
    record["margin"] *= stops.departures.times is None
    trips, legs = shift_records(stops, van, routes, [release[list(route)].max() for route in routes])
    trips, legs = np.append(trips, np.zeros(nodes, TRIP)), np.append(legs, np.zeros(2 * nodes, LEG))
    return record, trips, legs, stops.departures.sure_windows, np.empty(MOST_STARTS)


@cache
def _all_routes(count: int) -> tuple[Ints, Ints]:
    """Each is filled up with the depot, and has the bits of its stops as its subset."""
    orders = [order for size in range(count) for order in permutations(range(1, count + 1), size + 1)]
    routes = np.array([(*order, *[DEPOT] * (count + 1 - len(order))) for order in orders])
    return routes, (1 << routes >> 1).sum(axis=1)


@kernel
def _cheapest_shifts(
    routes: Ints,
    subsets: Ints,
    vans: Records,
    trips: Records,
    legs: Records,
    departures: Records,
    starts: Floats,
    locked: int,
    arcs: Records,
    release: Floats,
    loading: float,
    delay: float,
    finish: float,
    last_release: float,
    other_costs: Floats,
    bound: float,
) -> tuple[Floats, Ints]:
    """For each subset, the least that serving it adds to one van's shift, and those routes.

    `arcs[origin, end]` is the leg between two nodes, and `other_costs` what the day costs beside that if no
    other van goes. No day that costs more than `bound` is sought.
    """
    count, van = len(release) - 1, vans[0]
    prices, shifts = (
        np.full(len(other_costs), np.inf),
        np.zeros((len(other_costs), count, count + 1), np.int64),
    )
    ends = np.zeros(count + 1, np.int64)
    ends[0] = trips[locked - 1].end if locked else 0
    base = evaluate(Shift(van, trips[:locked], legs[: ends[0]], departures, starts)) if locked else 0.0
    free_at = max(last_release, trips[locked - 1].back if locked else van.available_at)
    # Depth first: trip n tries the route `tried[n]`, after trips that serve `served[n]` for `so_far[n]`.
    tried, served, so_far = np.full(count + 1, -1), np.zeros(count + 1, np.int64), np.zeros(count + 1)
    prices[0], so_far[0], depth = 0.0, 0.0 if locked else van.rates.day, 0
    while depth >= 0:
        tried[depth] += 1
        if tried[depth] >= len(routes):
            depth -= 1
            continue
        if subsets[tried[depth]] & served[depth]:
            continue
        trip = trips[locked + depth]
        row = ends[depth]
        before = DEPOT
        at_least = so_far[depth] + van.rates.trip
        trip.release = trip.arrivals = 0.0
        for node in routes[tried[depth]]:
            legs[row] = arcs[before, node]
            at_least += van.rates.driving * legs[row].driving + van.rates.km * legs[row].km
            trip.release, trip.arrivals = max(trip.release, release[node]), trip.arrivals + release[node]
            row, before = row + 1, node
            if node == DEPOT:
                break
        if at_least >= bound:
            continue
        trip.first, trip.end, trip.loading, trip.until, trip.lock = ends[depth], row, loading, np.inf, FREE
        paid = evaluate(Shift(van, trips[: locked + depth + 1], legs[:row], departures, starts)) - base
        if paid == np.inf:
            continue
        price, subset = paid + finish * max(trip.back - free_at, 0.0), served[depth] | subsets[tried[depth]]
        for each in trips[locked : locked + depth + 1]:
            price += delay * (each.end - each.first - 1) * each.start
        if price < prices[subset]:
            prices[subset], bound = price, min(bound, price + other_costs[subset])
            for number in range(count):
                for place in range(count + 1):
                    shifts[subset, number, place] = routes[tried[number], place] if number <= depth else DEPOT
        if subset < len(other_costs) - 1:
            depth += 1
            tried[depth], served[depth], so_far[depth], ends[depth] = -1, subset, paid, row
    return prices, shifts
