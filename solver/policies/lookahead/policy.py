"""From scenarios to candidates to a winner, and what the dispatcher is told about the rest."""

from solver.clock import Clock
from solver.policies.lookahead.candidates import leaving_now, propose
from solver.policies.lookahead.futures import Futures
from solver.policies.lookahead.scoring import Race
from solver.policies.protocol import Choice
from solver.problem import Problem
from solver.schema import Options


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    if len(problem.stops) == 1:
        return Choice({}, 0.0, 0.0, proven=True)
    futures = Futures(problem, options, clock)
    race = Race(futures, propose(futures), options.max_wait)
    winner = race.run()
    candidate = race.candidates[winner]
    return Choice(
        leaving_now(candidate),
        objective=float(race.scores()[winner].mean()),
        expected_deliveries=race.deliveries(winner),
        ask_again_in=min((part.cutoff for part in candidate if part.cutoff > 0), default=None),
    )
