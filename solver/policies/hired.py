"""For policies that weigh no prices: a van that is paid by the day is called only for what else is lost."""

import numpy as np

from solver.base.arrays import Bools
from solver.base.clock import Clock
from solver.policies.in_turn import part_for
from solver.policies.protocol import Choice, Outlook, Policy
from solver.problem import Problem
from solver.problem.screening import screen
from solver.routing.model import DEPOT
from solver.routing.timetable import leaving_now
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import Options


def hired_last(policy: Policy) -> Policy:
    """Vans decide in groups, by the price of their day. Each group sees what the cheaper ones must leave."""

    def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
        prices = sorted({van.tariff.day for van in problem.vans})
        if len(prices) == 1:
            return policy(problem, options, clock)
        left, choices = np.ones(len(problem.stops), dtype=bool), list[Choice]()
        for price in prices:
            vans = [number for number, van in enumerate(problem.vans) if van.tariff.day == price]
            part, nodes = part_for(problem, vans, left)
            choice = policy(part, options, clock)
            left[nodes[_in_hand(part, choice)]], left[DEPOT] = False, True
            choices.append(choice.renumbered(nodes, vans))
            if not left[1:].any():
                break
        return Choice(
            {van: route for choice in choices for van, route in choice.routes.items()},
            objective=sum(choice.objective for choice in choices),
            later=Outlook.total(choice.later or Outlook() for choice in choices),
            alternatives=choices[0].alternatives if len(choices) == 1 else (),
            ask_again_in=min((each.ask_again_in for each in choices if each.ask_again_in), default=None),
            given_up=frozenset(node for choice in choices for node in choice.given_up if left[node]),
        )

    return choose


def _in_hand(problem: Problem, choice: Choice) -> Bools:
    """The parcels that leave now, and those that one of these vans is free in time for, and has room for."""
    free_at = np.array([van.available_at for van in problem.vans])
    for van, route in choice.routes.items():
        timing = leaving_now(problem.stops, problem.vans[van], route)
        free_at[van] = timing.back if timing and not problem.vans[van].one_way else np.inf
    in_hand = np.asarray((free_at[:, None] <= screen(problem).last_start + TIME_TOLERANCE).any(axis=0))
    in_hand[list(choice.given_up)], in_hand[choice.sent] = False, True
    return in_hand
