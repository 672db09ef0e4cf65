"""The evaluator as Python calls it: a van and its routes go in, and each trip's times and tally come out."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.base.arrays import Floats, Records
from solver.base.jit import may_use_kernels
from solver.base.limits import MAX_MEASURES
from solver.routing.model import LOAD_TOLERANCE, NO_ROAD, Lock, Route, Stops, Van
from solver.routing.trip.breaks import DriverBreak
from solver.routing.trip.evaluate import evaluate_for_answer
from solver.routing.trip.rates import Tally
from solver.routing.trip.records import DEPOT, FREE, MOST_STARTS, TRIP, VAN
from solver.routing.trip.shift import ALL_LIMITS
from solver.routing.trip.span import TIME_TOLERANCE
from solver.routing.trip.tuning import EVALUATOR
from solver.routing.trip.walk import Spread

_NO_LOCK = Lock((), until=math.inf, kind=FREE)
_NO_BREAK = DriverBreak(0.0, 0.0, 0.0, 0.0)


class Timing(NamedTuple):
    start: float
    """When loading should begin: as soon as it can without adding to what the van's trips cost."""
    latest: float
    """The last start that keeps this trip and the van's later ones within their limits."""
    depart: float
    back: float
    break_leg: int | None
    """If the trip holds the break, the number of stops before that."""
    tally: Tally
    legs: Records
    """The evaluator's, with their times."""
    lock: int
    keeps_limits: bool
    """Only a van's locked trips may not."""

    @property
    def standing(self) -> float:
        """At the planned times. The tally has what is expected."""
        return max(self.back - self.start - float(self.legs["busy"][-1]), 0.0)


def timetable(
    stops: Stops, van: Van, routes: Sequence[Route], releases: Sequence[float], at_once: bool = False
) -> list[Timing] | None:
    """A timing for each route, or None if they do not fit. Those of the van's locks must come first.

    With `at_once` the first starts as the van is free.
    """
    if not routes:
        return []
    trips, legs = shift_records(stops, van, routes, releases)
    varies = any(stops.spread) and van.rates.weighs_lateness
    is_slow = not may_use_kernels() or (varies and van.break_ is not None)
    record = van_record(stops, van, EVALUATOR.slow_answer_work if is_slow else EVALUATOR.answer_work).copy()
    record["by_spans"] &= not varies
    trips["until"][: int(at_once)] = 0
    limits = evaluate_for_answer(record, trips, legs, stops.departures.windows, np.empty(MOST_STARTS))
    if limits < 0 or (at_once and trips["start"][0] > max(van.available_at, releases[0])):
        return None
    rows = trips[
        ["first", "end", "start", "latest", "loading", "back", "break_leg", "tally", "lock"]
    ].tolist()
    return [
        Timing(
            start,
            latest - TIME_TOLERANCE,
            start + loading,
            back,
            leg - first if leg >= 0 else None,
            Tally(*tally),
            legs[first:end],
            lock,
            limits == ALL_LIMITS,
        )
        for first, end, start, latest, loading, back, leg, tally, lock in rows
    ]


def leaving_now(stops: Stops, van: Van, route: Route) -> Timing | None:
    """The route's timing if the van can carry it and drive it at once."""
    found = timetable(stops, van, [route], [0.0], at_once=True) if stops.carries(route, van) else None
    return found[0] if found else None


def after_locks(stops: Stops, van: Van, release: Floats) -> tuple[Van, list[Timing]]:
    """The van once it has driven its locked trips, and their timings."""
    routes = [lock.route for lock in van.locks]
    timings = timetable(stops, van, routes, [release[list(route)].max() for route in routes])
    assert timings is not None, "a locked trip goes whatever limits it breaks"
    van = van._replace(locks=())
    for timing in timings:
        # A van has one route at most in an answer, even if that takes no time.
        van = van.at_depot_until(timing.start).back_at(
            max(timing.back, TIME_TOLERANCE / 4), timing.break_leg is not None
        )
    return van, timings


def fits(stops: Stops, van: Van, route: Route) -> bool:
    """Whether it could, if it had no break to take."""
    return not route or leaving_now(stops, van._replace(break_=None, locks=()), route) is not None


def return_time(stops: Stops, route: Route) -> float:
    """For a van that loads now, at a pace of 1 and with no limits; infinite if it misses a window."""
    timings = timetable(stops, Van(0.0, NO_ROAD), [route] if route else [], [0.0], at_once=True)
    return math.inf if timings is None else sum(each.back for each in timings)


def would_stand(stops: Stops, van: Van, route: Route, minutes: float) -> bool:
    """Whether the van should put the route off by more than `minutes`, or cannot drive it at all."""
    found = timetable(stops, van, [route], [0.0])
    return not found or found[0].start > minutes


def shift_records(
    stops: Stops, van: Van, routes: Sequence[Route], releases: Sequence[float]
) -> tuple[Records, Records]:
    """The evaluator's trips and legs."""
    nodes = np.array([DEPOT, *(node for route in routes for node in (*route, DEPOT))])
    legs, rows, first = stops.legs_along(van, nodes[:-1], nodes[1:]), [], 0
    for number, (route, release) in enumerate(zip(routes, releases, strict=True)):
        lock = van.locks[number] if number < len(van.locks) else _NO_LOCK
        stop = nodes[first + 1 : first + len(route) + 1]
        arrivals = 0.0 if stops.arrival is None else np.minimum(stops.arrival[stop], release).sum()
        changes, loading = np.count_nonzero(stops.previous_van[stop] & van.bit == 0), stops.loading
        if lock.is_under_way:
            legs["driving"][first] = legs["km"][first] = loading = 0.0
        start = max(release, lock.not_before)
        rows.append(
            (
                first,
                first := first + len(route) + 1,
                loading,
                start,
                release,
                arrivals,
                lock.until,
                lock.kind,
                changes,
            )
        )
    trips = np.zeros(len(rows), TRIP)
    trips[list(TRIP.names or ())[:9]] = rows
    return trips, legs


def van_record(stops: Stops, van: Van, work: float) -> Records:
    """An array of one `VAN`, which is not to be changed."""
    departures = stops.departures
    return _van_record(van, float(stops.loading), departures.margin, stops.spread, stops.by_spans, work)


@lru_cache(maxsize=256)
def _van_record(
    van: Van, loading: float, margin: float, spread: Spread, by_spans: bool, work: float
) -> Records:
    room = [each + LOAD_TOLERANCE for each in (van.capacity * MAX_MEASURES)[:MAX_MEASURES]]
    # A trip's few long legs keep about half of their own spread.
    buffer = EVALUATOR.buffer_score * math.hypot(spread.trip, spread.driving / 2)
    limits = (van.available_at, van.deadline + TIME_TOLERANCE, room, van.bit, van.pace)
    longest, kind = van.max_trip + loading + TIME_TOLERANCE, 0
    pay = (longest, not van.one_way, kind, van.rates, van.due, van.available_at, 0.0, van.paid_from)
    doubts = (margin, spread, buffer, work, by_spans, van.rates.weighs_lateness)
    return np.array([(*limits, *pay, *doubts, van.break_ is not None, van.break_ or _NO_BREAK)], VAN)
