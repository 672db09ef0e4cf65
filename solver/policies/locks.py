"""The trips that the dispatcher has fixed, read into their vans' `locks`."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.base.clock import Clock
from solver.base.jit import may_use_kernels
from solver.base.timeline import minutes_between
from solver.policies.tuning import LOCKS
from solver.problem import Manifest, Problem
from solver.problem.previous import minutes_to_hint
from solver.routing.model import ANY_VAN, DEPOT, NO_ROAD, Lock, Route, Stops, Trip, Van
from solver.routing.search import Future, Network, Objective, Searcher, stored
from solver.routing.timetable import after_locks
from solver.routing.trip.departures import NO_DEPARTURE, Departures
from solver.routing.trip.records import LOCKED, LOCKED_PAST_LIMITS
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import LockedTrip
from solver.schema.trips import TripUnderWay

# A locked trip that would not be over within a year has no times that anyone could use.
_ENDLESS_MINUTES = 366 * 24 * 60


def with_locks(problem: Problem, manifest: Manifest, clock: Clock) -> Problem:
    request, stops, release = manifest.request, problem.stops, problem.forecasts.expected()
    wanted = list(given_locks(manifest))
    free = list(problem.vans)
    locks = [list[Lock]() for _ in problem.vans]
    count = max(sum(len(route) for _, _, route in wanted), 1)
    moves = request.options.effort * min(LOCKS.moves_per_stop, LOCKS.most_moves / count)
    for locked, number, route in wanted:
        van = free[number]
        not_before = 0.0 if locked.not_before is None else minutes_between(request.now, locked.not_before)
        until = minutes_to_hint(request, locked.depart_at, -math.inf) - stops.loading
        not_before, until = (each if each > TIME_TOLERANCE else 0.0 for each in (not_before, until))
        if locked.reorder and len(route) > 1 and may_use_kernels():
            ready = van.at_depot_until(max(float(release[list(route)].max()), not_before, until))
            if (leaving := ready.at_first_departure(stops.departures)).available_at < NO_DEPARTURE:
                ready = leaving
            route = _best_order(stops, ready, route, moves * len(route), request.options.seed, clock)
        lock = Lock(
            _on_roads(stops, van, route), not_before, until, is_under_way=isinstance(locked, TripUnderWay)
        )
        if lock.route:
            after, (timing,) = after_locks(stops, van._replace(locks=(lock,)), release)
            if timing.back <= _ENDLESS_MINUTES:
                free[number] = after
                locks[number].append(lock)
    vans = (
        _with_own(problem, van, own) if own else van.at_first_departure(stops.departures)
        for van, own in zip(problem.vans, locks, strict=True)
    )
    return replace(problem, vans=tuple(vans))


def _with_own(problem: Problem, van: Van, locks: list[Lock]) -> Van:
    _, (first, *_) = after_locks(
        problem.stops, van._replace(locks=tuple(locks)), problem.forecasts.earliest()
    )
    kind = LOCKED if first.keeps_limits else LOCKED_PAST_LIMITS
    return van._replace(locks=tuple(lock._replace(kind=kind) for lock in locks))


def given_locks(manifest: Manifest) -> Iterator[tuple[LockedTrip, int, Route]]:
    """Each with its van and its route, but for the vehicles and parcels that have gone."""
    nodes = {parcel.id: node for node, parcel in enumerate(manifest.parcels, 1)}
    vans = {vehicle.id: van for van, vehicle in enumerate(manifest.vehicles)}
    for trip in manifest.request.locked or ():
        if trip.vehicle in vans and (
            route := tuple(nodes[stop.id] for stop in trip.stops if stop.id in nodes)
        ):
            yield trip, vans[trip.vehicle], route


def _on_roads(stops: Stops, van: Van, route: Route) -> Route:
    kept = [DEPOT]
    for node in route:
        kept += [node] * bool(stops.legs[kept[-1], node] < _ENDLESS_MINUTES)
    while not van.one_way and van.pace * stops.drive[kept[-1], DEPOT] >= _ENDLESS_MINUTES:
        kept.pop()
    return tuple(kept[1:])


def _best_order(stops: Stops, van: Van, route: Route, moves: float, seed: int, clock: Clock) -> Route:
    """The cheapest that keeps the limits, or else one that misses few windows, with the break or without."""
    nodes = np.array([DEPOT, *route])
    part = replace(
        stops.subset(nodes),
        value=np.ones(len(nodes)),
        vans=np.full(len(nodes), ANY_VAN),
        departures=Departures(),
    )
    late = van.rates.late + LOCKS.per_window * bool((part.closes < NO_ROAD).any())
    loose = van._replace(
        deadline=NO_DEPARTURE,
        max_trip=NO_ROAD,
        capacity=(math.inf,),
        rates=van.rates._replace(late=late, lost=late),
    )
    any_time, future = replace(part, closes=np.full(len(nodes), NO_ROAD)), Future(np.zeros(len(nodes)))
    for its_stops, its_van in ((part, van), (any_time, loose), (any_time, loose._replace(break_=None))):
        network = Network(its_stops, [its_van], future.release, Objective(at_vans_rates=True))
        given, rng = stored([Trip(0, tuple(range(1, len(nodes))))]), np.random.default_rng(seed)
        found = Searcher(network, van.available_at).improve(
            given, future, [its_van], moves=moves, rng=rng, clock=clock
        )
        if len(found.nodes) == len(route):
            return tuple(nodes[found.nodes].tolist())
    return route
