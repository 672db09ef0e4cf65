"""The paper's rule for fleets: each van at the depot decides alone, one after another."""

from dataclasses import replace

import numpy as np

from solver.base.clock import Clock
from solver.policies import myopic_heuristic
from solver.policies.protocol import Choice, Outlook, Policy
from solver.problem import Problem
from solver.problem.screening import screen
from solver.schema import Options


def in_turn(choose_one: Policy) -> Policy:
    """Extend a policy whose problem has exactly one van, which is at the depot."""

    def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
        if not problem.idle_vans:
            return _all_out(choose_one, problem, options, clock)
        if len(problem.vans) == 1:
            return choose_one(problem, options, clock)
        left = np.ones(len(problem.stops), dtype=bool)
        turns: dict[int, Choice] = {}
        for van in problem.idle_vans:
            if turns and not (left & problem.known).any():
                break
            alone = replace(problem, vans=(problem.vans[van],))
            if choose_one is myopic_heuristic.choose or clock.expired():
                # This needs no copy of the matrix, so any number of vans is served in good time.
                turns[van] = myopic_heuristic.choose(replace(alone, known=alone.known & left), options, clock)
            else:
                usable = left.copy()
                usable[list(screen(alone).reasons)] = False
                nodes = np.flatnonzero(usable)
                turns[van] = choose_one(alone.subset(nodes), options, clock).renumbered(nodes)
            left[list(turns[van].routes.get(0, ()))] = False
        return _combine(problem, turns)

    return choose


def _all_out(choose_one: Policy, problem: Problem, options: Options, clock: Clock) -> Choice:
    """Nothing can leave. What the day still holds is what the first van back would expect."""
    first = min(
        (van for van in problem.vans if van.available_at <= van.deadline),
        key=lambda van: van[:2],
        default=None,
    )
    if first is None:
        return Choice({}, 0.0, proven=True)
    on_return = first._replace(available_at=0.0, deadline=first.deadline - first.available_at, rest=None)
    later = choose_one(replace(problem, vans=(on_return,)), options, clock)
    routes = (Outlook.of(problem.stops, first, route) for route in later.routes.values())
    return Choice({}, 0.0, Outlook.total([*routes, later.later or Outlook()]), proven=True)


def _combine(problem: Problem, turns: dict[int, Choice]) -> Choice:
    """Each van counts the same later deliveries as its own, so only the last one's future is kept."""
    routes = {van: turn.routes[0] for van, turn in turns.items() if turn.routes}
    *earlier, last = turns.values()
    sent_earlier = [node for turn in earlier for node in turn.routes.get(0, ())]
    before = Outlook.total(
        Outlook.of(problem.stops, problem.vans[van], turns[van].routes.get(0, ())) for van in list(turns)[:-1]
    )
    waits = [turn.ask_again_in for turn in turns.values() if turn.ask_again_in is not None]
    return Choice(
        routes,
        objective=before.value + last.objective,
        later=last.later,
        # Each turn may be the best for its van and the whole still not be the best for the fleet.
        proven=len(problem.idle_vans) == 1 and last.proven,
        alternatives=[
            replace(
                other,
                nodes=(*sent_earlier, *other.nodes),
                score=before.value + other.score,
                outlook=Outlook.total([before, other.outlook]),
            )
            for other in last.alternatives
        ],
        ask_again_in=min(waits, default=None),
        given_up=last.given_up if len(turns) == len(problem.vans) else frozenset(),
    )
