"""`backend: auto`. The future depends on route 0 only through its size and the batches it is back for.

So with equal values an optimal route 0 is among these few: the largest for each batch start, and
for the deadline.
"""

import numpy as np

from solver.policies.vfa.tuning import VFA
from solver.policies.vfa.valuation import Valuation
from solver.routing.exact.orienteering import Orienteer
from solver.routing.model import Route
from solver.routing.timetable import return_time
from solver.routing.trip.span import TIME_TOLERANCE


def contenders(valuation: Valuation, orienteer: Orienteer, fullest: Route, per_scenario: bool) -> list[Route]:
    """`fullest` is the best route found for the deadline. Waiting, the empty route, is included."""
    stops, starts = valuation.stops, valuation.batches.starts.tolist()
    by_budget, route = {valuation.van.deadline: fullest}, fullest
    for budget in starts:
        if route and return_time(stops, route) > budget + TIME_TOLERANCE:
            route = orienteer.find(budget, route, share=min(VFA.searches / len(starts), 1))
        by_budget[budget] = route
    if stops.has_equal_values:
        scores = np.array([valuation.scores(route) for route in {(), *by_budget.values()}])
        to_beat = scores.max(axis=0) if per_scenario else scores.mean(axis=1).max()
        for budget, route in by_budget.items():
            # Prove only against the sizes that would change the choice.
            for count in range(len(route) + 1, valuation.known + 1):
                would = valuation.scores_of(count * valuation.known_value, count, budget)
                if np.any((would if per_scenario else would.mean()) > to_beat + 1e-9):
                    by_budget[budget] = orienteer.improve(route, budget, (count - 1) * valuation.known_value)
                    break
    return list(dict.fromkeys([*by_budget.values(), ()]))
