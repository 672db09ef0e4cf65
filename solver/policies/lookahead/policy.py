"""From scenarios to candidates to a winner, and what the dispatcher is told about the rest."""

import numpy as np

from solver.clock import Clock
from solver.policies.lookahead.candidates import leaving_now, propose
from solver.policies.lookahead.futures import Futures
from solver.policies.lookahead.scoring import Race
from solver.policies.protocol import Choice, Weighed
from solver.problem import Problem
from solver.schema import Options


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    if len(problem.stops) == 1:
        return Choice({}, 0.0, 0.0, proven=True)
    futures = Futures(problem, options, clock)
    race = Race(futures, propose(futures), options.max_wait)
    winner = race.run()
    candidate, objective = race.candidates[winner], float(race.scores()[winner].mean())
    expected = race.deliveries(winner)
    routes = leaving_now(candidate)
    planned = {*race.plans[winner].ravel().tolist(), *(node for part in candidate for node in part.route)}
    return Choice(
        routes,
        objective,
        expected,
        alternatives=_alternatives(race, winner, objective, expected),
        ask_again_in=min((part.cutoff for part in candidate if part.cutoff > 0), default=None),
        given_up=frozenset(problem.known_nodes.tolist()) - planned,
    )


def _alternatives(race: Race, winner: int, objective: float, expected: float) -> list[Weighed]:
    """The best few that send something else, with the best wait always among them."""
    by_parcels: dict[frozenset[int], Weighed] = {}
    for number in sorted(race.standings, key=lambda each: (each != winner, -race.standings[each].mean())):
        nodes = tuple(node for route in leaving_now(race.candidates[number]).values() for node in route)
        behind = race.standings[number]
        error = float(behind.std(ddof=1) / np.sqrt(len(behind))) if len(behind) > 1 else 0.0
        deliveries = max(expected + race.deliveries_behind[number], len(nodes))
        by_parcels.setdefault(
            frozenset(nodes), Weighed(nodes, objective + float(behind.mean()), deliveries, error)
        )
    others = list(by_parcels.values())[1:]
    return others[:3] + [other for other in others[3:] if not other.nodes]
