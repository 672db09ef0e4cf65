"""Choosing between plans that cost the same, as a dispatcher would."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.policies.planning.day import PlannedDay
from solver.routing.model import Route
from solver.routing.timetable import would_stand


def onto_idle_vans(day: PlannedDay, nothing_coming: bool) -> PlannedDay:
    """Give each trip that waits only for its van to a van that can leave with it now, and costs no more.

    While more is coming, only to a van that the plan has no other use for.
    """
    shifts, stops, vans = [list(routes) for routes in day.shifts], day.problem.stops, day.problem.vans
    staying = [
        van for van in day.problem.idle_vans if van not in day.ready and (nothing_coming or not shifts[van])
    ]

    def price(changed: dict[int, list[Route]]) -> float:
        timings = {van: day.timetable(van, routes) for van, routes in changed.items()}
        if None in timings.values():
            return math.inf
        return sum(vans[van].tariff.of(timing.tally) for van in changed for timing in timings[van] or ())

    for van, route in sorted(day.trips, key=lambda trip: -len(trip.route)):
        is_locked = any(lock.route == route for lock in vans[van].locks)
        if not staying or is_locked or day.ready.get(van) == route or day.release[list(route)].any():
            continue
        others = [other for other in shifts[van] if other != route]
        for idle in staying:
            if not stops.carries(route, vans[idle]) or would_stand(
                stops, vans[idle], route, day.negligible_wait
            ):
                continue
            changed = {van: others} | {idle: [route, *(others if idle == van else shifts[idle])]}
            was = {each: shifts[each] for each in changed}
            if day.starts_now(idle, changed[idle]) and price(changed) <= price(was) + 1e-6:
                shifts[van], shifts[idle] = others, changed[idle]
                staying.remove(idle)
                break
    return replace(day, shifts=shifts)


def onto_previous_vans(day: PlannedDay) -> PlannedDay:
    """Among vans that are alike, give each shift to the one that had most of its parcels in the last plan."""
    problem, shifts = day.problem, list(day.shifts)
    owner = np.full(len(problem.stops), len(shifts))
    for van, route in problem.previous.trips:
        owner[list(route)] = van
    # Only a parcel at the depot can have been sorted for its van.
    weight = np.where(problem.known, len(problem.stops), 1)
    alike = defaultdict(list)
    for van, vehicle in enumerate(problem.vans):
        alike[problem.stops.kind_of(vehicle)].append(van)
    for vans in (vans for vans in alike.values() if len(vans) > 1):
        # With nothing else to go by, the first van takes the shift that starts first.
        order = sorted(
            vans,
            key=lambda van: [(timing.start, timing.back) for timing in day.timings[van]] or [(np.inf, 0)],
        )
        parcels = [[node for route in day.shifts[van] for node in route] for van in order]
        kept = np.array(
            [np.bincount(owner[nodes], weight[nodes], minlength=len(shifts) + 1)[vans] for nodes in parcels]
        )
        rank = np.arange(len(vans)) / len(vans) ** 2
        for row, column in zip(
            *linear_sum_assignment(kept + np.outer(rank, rank), maximize=True), strict=True
        ):
            shifts[vans[column]] = day.shifts[order[row]]
    return replace(day, shifts=shifts)
