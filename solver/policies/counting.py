"""The day as a policy sees it that counts parcels and makes no plan, and the way back from its choice."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from solver.base.clock import Clock
from solver.policies.advice import last_advice
from solver.policies.in_turn import deliverable
from solver.policies.protocol import Choice, Policy
from solver.policies.tuning import ADVICE
from solver.problem import Problem
from solver.problem.as_given import as_given
from solver.problem.previous import Previous
from solver.routing.model import Van, committed, locked_nodes
from solver.routing.timetable import after_locks
from solver.schema import Options

LaterTrips = Callable[[Problem, Choice, Options, Clock], Choice]


def counting_parcels(policy: Policy, with_later_trips: LaterTrips) -> Policy:
    """It decides for the vans as they are after their commitments, and expects nothing of locked trips."""

    def after(vans: Sequence[Van], problem: Problem, options: Options, clock: Clock) -> Choice:
        part, nodes, locked = problem, np.arange(len(problem.stops)), locked_nodes(vans)
        if locked:
            release, departures = problem.forecasts.expected(), problem.stops.departures
            free = (
                after_locks(problem.stops, van, release)[0].at_first_departure(departures) for van in vans
            )
            part, nodes = deliverable(replace(problem, vans=tuple(free)), ~np.isin(nodes, locked))
        part = replace(part, previous=Previous(part.previous.trips))
        choice = with_later_trips(part, policy(as_given(part), options, clock), options, clock).renumbered(
            nodes
        )
        unseen = set(problem.known_nodes.tolist()) - {*nodes.tolist(), *locked}
        worth = problem.stops.worth(locked)
        return replace(
            choice,
            objective=choice.objective + worth,
            alternatives=[replace(each, score=each.score + worth) for each in choice.alternatives],
            given_up=choice.given_up | unseen,
        )

    def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
        choice, advice = after(problem.vans, problem, options, clock), last_advice(problem)
        if not advice.routes or advice.routes == choice.routes:
            return choice
        kept = after(committed(problem.vans, *advice), problem, options, clock)
        if kept.objective < choice.objective - ADVICE.parcels * problem.stops.typical_value:
            return choice
        return replace(
            kept,
            routes={**advice.routes, **kept.routes},
            proven=choice.proven and kept.objective >= choice.objective,
            alternatives=[
                each
                for each in choice.alternatives
                if each.score <= kept.objective and each.routes != advice.routes
            ],
        )

    return choose
