"""Plan the rest of the day on mean releases, and send each first trip whose parcels are all here."""

from solver.arrays import Floats
from solver.clock import Clock
from solver.policies.protocol import Choice
from solver.problem import Problem
from solver.routing.model import Route, Trip
from solver.routing.search import first_trips, plan_trips
from solver.schema import Options

ITERATIONS = 10_000


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    release = problem.forecasts.expected()
    plan = plan_on(release, problem, options, clock)
    first = first_trips(plan, problem.idle_vans)
    routes: dict[int, Route] = {
        van: route for van, route in first.items() if problem.known[list(route)].all()
    }
    planned = [node for trip in plan for node in trip.route]
    return Choice(
        routes,
        objective=problem.stops.worth(planned),
        expected_deliveries=len(planned),
        ask_again_in=min((release[list(first[van])].max() for van in first.keys() - routes), default=None),
        given_up=frozenset(problem.known_nodes.tolist()) - set(planned),
    )


def plan_on(release: Floats, problem: Problem, options: Options, clock: Clock) -> list[Trip]:
    iterations = round(ITERATIONS * options.effort)
    return plan_trips(
        problem.stops, problem.vans, release, iterations=iterations, seed=options.seed, clock=clock
    )
