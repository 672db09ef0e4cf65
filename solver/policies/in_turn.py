"""The paper's rule for fleets: each van at the depot decides alone, one after another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.base.arrays import Bools, Ints
from solver.base.clock import Clock
from solver.policies import myopic_heuristic
from solver.policies.protocol import Choice, Outlook, Policy
from solver.problem import Problem
from solver.problem.previous import Previous
from solver.problem.screening import screen
from solver.routing.folding import as_driven_by
from solver.schema import Options


def in_turn(choose_one: Policy) -> Policy:
    """Extend a policy whose problem has exactly one van, which is at the depot and has a pace of 1."""

    def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
        if not problem.idle_vans:
            return Choice({}, 0.0, proven=True)
        if len(problem.vans) == 1:
            return choose_one(_folded(problem), options, clock)
        left = np.ones(len(problem.stops), dtype=bool)
        turns: dict[int, Choice] = {}
        for van in problem.idle_vans:
            if turns and not (left & problem.known).any():
                break
            if choose_one is myopic_heuristic.choose or clock.expired():
                # This needs no copy of the matrix, so any number of vans is served in good time.
                alone = replace(problem, vans=(problem.vans[van],), known=problem.known & left)
                turns[van] = myopic_heuristic.choose(alone, options, clock)
            else:
                alone, nodes = part_for(problem, [van], left)
                turns[van] = choose_one(_folded(alone), options, clock).renumbered(nodes)
            left[list(turns[van].routes.get(0, ()))] = False
        return _combine(problem, turns)

    return choose


def part_for(problem: Problem, vans: Sequence[int], left: Bools) -> tuple[Problem, Ints]:
    """These vans with those of the `left` nodes that they could deliver, and those nodes' numbers."""
    return deliverable(
        replace(problem, vans=tuple(problem.vans[van] for van in vans), previous=Previous()), left
    )


def deliverable(problem: Problem, left: Bools) -> tuple[Problem, Ints]:
    usable = left.copy()
    usable[list(screen(problem).reasons)] = False
    return problem.subset(nodes := np.flatnonzero(usable)), nodes


def _folded(problem: Problem) -> Problem:
    (van,) = problem.vans
    if van.pace == 1 and not van.one_way:
        return problem
    plane = None if problem.plane is None else van.pace * problem.plane
    return replace(
        problem, stops=as_driven_by(problem.stops, van), vans=(van._replace(pace=1.0),), plane=plane
    )


def _combine(problem: Problem, turns: dict[int, Choice]) -> Choice:
    """Each van counts the same later deliveries as its own, so only the last one's future is kept."""
    routes = {van: turn.routes[0] for van, turn in turns.items() if turn.routes}
    *_, (last_van, last) = turns.items()
    earlier = {van: route for van, route in routes.items() if van != last_van}
    before = Outlook.counted(problem.stops, [node for route in earlier.values() for node in route])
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
                routes=earlier | ({last_van: other.routes[0]} if other.routes else {}),
                score=before.value + other.score,
                outlook=Outlook.total([before, other.outlook]),
            )
            for other in last.alternatives
        ],
        ask_again_in=min(waits, default=None),
        given_up=last.given_up if len(turns) == len(problem.vans) else frozenset(),
    )
