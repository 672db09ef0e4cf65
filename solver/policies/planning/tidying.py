"""Choosing between plans that cost the same, as a dispatcher would."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.policies.planning.day import PlannedDay


def onto_idle_vans(day: PlannedDay) -> PlannedDay:
    """Give each trip that waits only for its van to a van that can leave with it now."""
    shifts, stops = [list(routes) for routes in day.shifts], day.problem.stops
    staying = [van for van in day.problem.idle_vans if van not in day.ready]
    for van, route in sorted(day.trips, key=lambda trip: -len(trip.route)):
        if not staying or day.ready.get(van) == route or day.would_stand(route):
            continue
        rest = [other for other in shifts[van] if other != route]
        for idle in staying:
            moved = [route, *(rest if idle == van else shifts[idle])]
            if stops.carries(route, day.problem.vans[idle]) and day.starts_now(idle, moved):
                shifts[van], shifts[idle] = rest, moved
                staying.remove(idle)
                break
    return replace(day, shifts=shifts)


def onto_previous_vans(day: PlannedDay) -> PlannedDay:
    """Among vans that are alike, give each shift to the one that had most of its parcels in the last plan."""
    problem, shifts = day.problem, list(day.shifts)
    owner = np.full(len(problem.stops), len(shifts))
    for van, route in problem.previous:
        owner[list(route)] = van
    alike = defaultdict(list)
    for van, vehicle in enumerate(problem.vans):
        alike[vehicle._replace(bit=0), (problem.stops.vans & vehicle.bit != 0).tobytes()].append(van)
    for vans in (vans for vans in alike.values() if len(vans) > 1):
        # With nothing else to go by, the first van takes the shift that starts first.
        order = sorted(
            vans, key=lambda van: [(slot.start, slot.back) for slot in day.slots[van]] or [(np.inf, 0)]
        )
        parcels = [[node for route in day.shifts[van] for node in route] for van in order]
        kept = np.array([np.bincount(owner[nodes], minlength=len(shifts) + 1)[vans] for nodes in parcels])
        rank = np.arange(len(vans)) / len(vans) ** 2
        for row, column in zip(
            *linear_sum_assignment(kept + np.outer(rank, rank), maximize=True), strict=True
        ):
            shifts[vans[column]] = day.shifts[order[row]]
    return replace(day, shifts=shifts)
