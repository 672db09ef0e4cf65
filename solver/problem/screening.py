"""Parcels that provably cannot be delivered today, found before any policy is asked."""

from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Bools, Floats
from solver.problem.model import Problem
from solver.routing.model import DEPOT, NO_ROAD, TIME_SLACK
from solver.routing.reach import shortest_times
from solver.schema.decision import HoldReason


@dataclass(frozen=True)
class Screening:
    """Each test is optimistic, so a parcel that fails one fails under every plan."""

    reasons: dict[int, HoldReason]
    """By node, for the undeliverable ones."""
    last_start: Floats
    """`[van, node]`: after this the van cannot deliver the parcel. Minus infinity if it never can."""


def screen(problem: Problem, through_others: bool = False) -> Screening:
    """`last_start` goes by direct trips if those reach every parcel, unless `through_others` is set."""
    stops = problem.stops
    last_start, reasons = _test(problem, stops.legs[DEPOT], stops.legs[:, DEPOT])
    if not reasons and not through_others:
        return Screening({}, last_start)
    # A van passes through a stop only by serving it, so each parcel ruled out may cut off others.
    usable = np.ones(len(stops), dtype=bool)
    proven: dict[int, HoldReason] = {}
    while True:
        last_start, reasons = _test(problem, *shortest_times(stops, usable))
        if reasons.keys() <= proven.keys():
            return Screening(proven, last_start)
        proven = reasons | proven
        usable[list(proven)] = False


def _test(problem: Problem, out: Floats, back: Floats) -> tuple[Floats, dict[int, HoldReason]]:
    stops = problem.stops
    available, deadline = np.array([van[:2] for van in problem.vans]).T[:, :, None]
    skilled = stops.vans & sum(van.bit for van in problem.vans) != 0
    holds = np.array([stops.suit(van) for van in problem.vans])
    on_duty = holds & (available <= deadline)
    in_range = on_duty & (available + out + back <= deadline + TIME_SLACK)
    last_leave = np.minimum(stops.closes, deadline - back)
    in_window = in_range & (np.maximum(available + out, stops.opens) <= last_leave + TIME_SLACK)
    past_deadline = problem.deadline < 0
    # Where times follow from a map there are no missing roads, only points beyond the poles.
    off_the_map = (out >= NO_ROAD) & (problem.plane is not None)
    failures: list[tuple[HoldReason, Bools]] = [
        ("too_far", off_the_map),
        ("no_road", (out >= NO_ROAD) | (back >= NO_ROAD)),
        ("no_skill", ~skilled),
        ("too_big", np.asarray(~holds.any(axis=0))),
        ("window_missed", stops.closes - problem.service < -TIME_SLACK),
        ("no_time" if past_deadline else "no_vehicle", ~on_duty.any(axis=0)),
        ("too_far", ~in_range.any(axis=0)),
        ("window_missed", ~in_window.any(axis=0)),
    ]
    reasons = {
        node: reason for reason, fails in reversed(failures) for node in np.flatnonzero(fails).tolist()
    }
    reasons.pop(DEPOT, None)
    return np.where(in_window, last_leave - out, -np.inf), reasons
