"""The first steps worth weighing, drawn from the scenarios' plans."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.policies.lookahead import tuning
from solver.policies.lookahead.futures import Futures
from solver.problem import Problem
from solver.routing.model import Route, Trip
from solver.routing.search import trips_of

CONSENSUS_LEVELS = (0.25, 0.5, 0.75)
_ROUTING_ITERATIONS = 150


class Commitment(NamedTuple):
    """A van's next trip, the same in every scenario.

    It leaves once all its parcels are here, or at `cutoff` with those that are. A cutoff of 0 is now.
    """

    van: int
    route: Route
    cutoff: float = 0.0


# Vans at the depot that have no commitment wait for the next decision, and then do as suits the scenario.
Candidate = tuple[Commitment, ...]


def leaving_now(candidate: Candidate) -> dict[int, Route]:
    return {van: route for van, route, cutoff in candidate if cutoff == 0}


def propose(futures: Futures) -> list[Candidate]:
    """Distinct candidates, the likeliest first. Plain waiting, with no commitment, is not among them."""
    problem = futures.problem
    as_planned = [_first_commitments(problem, trips_of(plan)) for plan in futures.planned.plans]
    at_once = [_without_waiting(problem, candidate) for candidate in as_planned]
    if not len(problem.inbound_nodes):
        return [candidate for candidate in as_planned if candidate]
    proposals = [*_by_consensus(futures, at_once), *as_planned, *at_once]
    if len(problem.idle_vans) > 1:
        proposals += [(commitment,) for candidate in at_once for commitment in candidate]
    votes = Counter(_identity(candidate) for candidate in proposals if candidate)
    distinct = {_identity(candidate): candidate for candidate in reversed(proposals)}
    ranked = [distinct[identity] for identity, _ in votes.most_common()]
    sending = [candidate for candidate in ranked if leaving_now(candidate)]
    waiting = [candidate for candidate in ranked if not leaving_now(candidate)]
    return sending[: tuning.MAX_SENDING] + waiting[: tuning.MAX_WAITING]


def _identity(candidate: Candidate) -> frozenset[tuple[int, frozenset[int]]]:
    return frozenset((van, frozenset(route)) for van, route, _ in candidate)


def _first_commitments(problem: Problem, plan: list[Trip]) -> Candidate:
    commitments = []
    for van in problem.idle_vans:
        routes = [trip.route for trip in plan if trip.van == van]
        if not routes:
            continue
        cutoff = 0.0
        if not problem.known[list(routes[0])].all():
            cutoff = problem.vans[van].deadline
            for route in reversed(routes):
                cutoff = max(problem.stops.latest_start(route, cutoff), 1e-9)
        commitments.append(Commitment(van, routes[0], cutoff))
    return tuple(commitments)


def _without_waiting(problem: Problem, candidate: Candidate) -> Candidate:
    parts = [
        Commitment(van, tuple(node for node in route if problem.known[node])) for van, route, _ in candidate
    ]
    return tuple(
        part for part in parts if part.route and problem.stops.fits(part.route, problem.vans[part.van])
    )


def _by_consensus(futures: Futures, at_once: list[Candidate]) -> Iterator[Candidate]:
    """For each van alone: the parcels that enough scenarios give it, and everything that fits."""
    problem = futures.problem
    for van in problem.idle_vans[:2]:
        taken = [
            node for candidate in at_once for part in candidate if part.van == van for node in part.route
        ]
        share = np.bincount(taken, minlength=len(problem.stops)) / len(at_once)
        chosen = np.unique(problem.known & (share >= np.array([0, *CONSENSUS_LEVELS])[:, None]), axis=0)
        work = _ROUTING_ITERATIONS * len(chosen)
        releases = np.where(chosen, 0, np.inf)
        found = futures.search(futures.searcher.stored(), releases, futures.vans[[van]], work, 0.5, True)
        yield from ((Commitment(van, trip.route),) for plan in found.plans for trip in trips_of(plan))
