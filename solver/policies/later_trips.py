"""For policies that make no plan: trips that could follow their routes, and so what the day is to bring."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Bools
from solver.base.clock import Clock
from solver.policies.myopic_heuristic import nearest_neighbour
from solver.policies.planning.plan_search import PlanSearch
from solver.policies.protocol import MAX_ALTERNATIVES, Choice, Outlook, Routes
from solver.policies.tuning import PLAN
from solver.problem import Problem
from solver.routing.model import DEPOT, committed
from solver.routing.search import Future, stored
from solver.routing.timetable import after_locks, leaving_now
from solver.routing.trip.driving import visit
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import Options

# A van that finds no trip waits this often, for its break to be over or for a window to come within reach.
_WAITS = 3


def with_held_parcels(problem: Problem, choice: Choice, options: Options, clock: Clock) -> Choice:
    """Plain trips show what fits of the parcels that it holds, if it expects less or needs a price."""
    held = problem.known.copy()
    held[choice.sent] = False
    # A parcel that is given up for a window that the policy takes as a limit can still be delivered late.
    given_up = frozenset(
        node for node in choice.given_up if problem.stops.closes[node] <= problem.stops.due[node]
    )
    own = choice.later or Outlook()
    if not problem.costs and own.deliveries >= held.sum() - held[list(given_up)].sum():
        return replace(choice, given_up=given_up)
    later = _delivered(problem, choice.routes, held)
    if not problem.costs and (later.value, later.deliveries) < (own.value, own.deliveries):
        return replace(choice, given_up=given_up)
    return replace(choice, later=later, given_up=frozenset(np.flatnonzero(held).tolist()))


def with_all_parcels(problem: Problem, choice: Choice, options: Options, clock: Clock) -> Choice:
    """Batches have no routes to put a price on, so with `costs` a quick plan stands for each action's day.

    It also does while no van is at the depot, when the paper's method has nothing to decide.
    """
    if len(problem.stops) == 1 or (problem.idle_vans and not problem.costs):
        return with_held_parcels(problem, choice, options, clock)
    search = PlanSearch(replace(problem, costs=None), options, clock, Future(problem.forecasts.expected()))
    wait = problem.stops.departures.after_now() if problem.stops.departures.times is not None else 0.0
    plan = search.after(choice.routes, wait, stored(), PLAN.estimate_share).stored
    day, others = search.day_after(choice.routes, wait, plan), []
    for other in choice.alternatives[:MAX_ALTERNATIVES]:
        its_plan = search.fill(plan, committed(problem.vans, other.routes, wait)).stored
        others.append(
            replace(other, outlook=search.day_after(other.routes, wait, its_plan).outlook(other.routes))
        )
    later = day.outlook(choice.routes, later_only=True)
    return replace(choice, later=later, alternatives=others, given_up=day.left_behind)


def _delivered(problem: Problem, routes: Routes, left: Bools) -> Outlook:
    """Each van leaves again as it is free. The parcels that it takes are no longer `left`."""
    stops, departures, here = problem.stops, problem.stops.departures, np.zeros(len(problem.stops))
    vans = committed(problem.vans, routes, 0.0 if departures.times is None else departures.after_now())
    vans = [after_locks(stops, van, here)[0] for van in vans if left.any()]
    outlooks, waits = [Outlook()], dict.fromkeys(range(len(vans)), _WAITS)
    window_ends = np.where(stops.is_promised, stops.closes, stops.due)
    while waits and left.any():
        number = min(waits, key=lambda each: (vans[each].rates.day, vans[each].available_at))
        van = vans[number].at_first_departure(departures)
        sets_off, at_door = van.available_at + stops.loading, stops.parking + stops.service
        _, there = visit(sets_off, van.pace * stops.drive[DEPOT], at_door, 0.0)
        # As the policies do, it keeps each window that it can, and is late for one that is missed already.
        closes = np.where(there <= window_ends + TIME_TOLERANCE, window_ends, stops.closes)
        route = nearest_neighbour(replace(stops, closes=closes), van, left)
        if timing := route and leaving_now(stops, van, route):
            outlooks.append(Outlook.of(stops, van, route, timing.tally))
            vans[number], left[list(route)] = van.back_at(timing.back, timing.break_leg is not None), False
            continue
        until = np.append(
            (stops.opens - there)[left], van.break_.over_at - van.available_at if van.break_ else 0
        )
        wait, waits[number] = until.min(where=until > TIME_TOLERANCE, initial=np.inf), waits[number] - 1
        vans[number] = van.at_depot_until(van.available_at + float(wait))
        if not waits[number] or vans[number].available_at > van.deadline:
            del waits[number]
    return Outlook.total(outlooks)
