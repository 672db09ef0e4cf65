"""Parcels that provably cannot be delivered today, found before any policy is asked."""

from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Bools, Floats
from solver.base.limits import PACE_RANGE
from solver.problem.model import Problem
from solver.routing.model import DEPOT, NO_ROAD, locked_nodes
from solver.routing.reach import direct_times, least_times
from solver.routing.trip.departures import Departures
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema.decision import HoldReason

# A missing road, at the fastest pace.
_ENDLESS = NO_ROAD * PACE_RANGE[0] / 2


@dataclass(frozen=True)
class Screening:
    """Each test is optimistic, so a parcel that fails one fails under every plan."""

    reasons: dict[int, HoldReason]
    """By node, for the undeliverable ones. A locked parcel goes all the same."""
    last_start: Floats
    """`[van, node]`: after this the van cannot deliver the parcel. Minus infinity if it never can."""


def screen(problem: Problem, through_others: bool = False) -> Screening:
    """`last_start` goes by direct trips if those reach every parcel, unless `through_others` is set."""
    stops = problem.stops
    last_start, reasons = _test(problem, *direct_times(stops, problem.vans))
    if not reasons and not through_others:
        return Screening({}, last_start)
    # A van passes through a stop only by serving it, so each parcel ruled out may cut off others.
    usable = np.ones(len(stops), dtype=bool)
    proven: dict[int, HoldReason] = {}
    while True:
        last_start, reasons = _test(problem, *least_times(stops, problem.vans, usable))
        if reasons.keys() <= proven.keys():
            return Screening(proven, last_start)
        proven = reasons | proven
        usable[list(proven)] = False


def _test(problem: Problem, out: Floats, back: Floats) -> tuple[Floats, dict[int, HoldReason]]:
    """`out` and `back` are by van and node."""
    stops = problem.stops
    limits = [(van.available_at * (not van.is_overdue), van.deadline, van.max_trip) for van in problem.vans]
    available, deadline, longest = np.array(limits).T[:, :, None]
    holds = np.array([stops.suit(van) for van in problem.vans])
    on_duty = holds & (available <= deadline)
    in_range = on_duty & (
        out + back <= np.minimum(deadline - available, longest + stops.loading) + TIME_TOLERANCE
    )
    last_leave = np.minimum(stops.closes, deadline - back)
    in_window = in_range & (np.maximum(available + out, stops.opens) <= last_leave + TIME_TOLERANCE)
    last_start = last_leave - out
    if stops.departures.times is not None:
        last_start = _last_departures(stops.departures, last_start)
        # A van that must leave sooner stands at the door for longer, and that counts towards its trip.
        in_window &= stops.opens + back - last_start <= longest + stops.loading + 2 * TIME_TOLERANCE
    last_start = np.where(in_window, last_start, -np.inf)
    if in_window.any(axis=0)[1:].all():
        return last_start, {}
    skilled = stops.vans & sum(van.bit for van in problem.vans) != 0
    is_over = stops.departures.first_from(0.0) > problem.deadline
    no_way_out, no_way_back = (np.asarray(each.min(axis=0) >= _ENDLESS) for each in (out, back))
    # Where times follow from a map there are no missing roads, only points beyond the poles.
    off_the_map = no_way_out & (problem.plane is not None)
    failures: list[tuple[HoldReason, Bools]] = [
        ("too_far", off_the_map),
        ("no_road", no_way_out | no_way_back),
        ("no_skill", ~skilled),
        ("too_big", np.asarray(~holds.any(axis=0))),
        ("window_missed", stops.closes - stops.service < -TIME_TOLERANCE),
        ("no_time" if is_over else "no_vehicle", ~on_duty.any(axis=0)),
        ("too_far", ~in_range.any(axis=0)),
        ("window_missed", ~in_window.any(axis=0)),
    ]
    reasons = {node: reason for reason, fails in reversed(failures) for node in fails.nonzero()[0].tolist()}
    for node in (DEPOT, *locked_nodes(problem.vans)):
        reasons.pop(node, None)
    return last_start, reasons


def _last_departures(departures: Departures, latest: Floats) -> Floats:
    times = np.array([-np.inf, *(departures.times or ())])
    before = times[np.searchsorted(times, latest + TIME_TOLERANCE, side="right") - 1]
    return np.minimum(before + departures.margin, latest)
