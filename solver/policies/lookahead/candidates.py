"""The first steps worth weighing. The plan's own comes first."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from solver.policies.planning import PlannedDay
from solver.problem import Problem
from solver.routing.model import Route
from solver.routing.timetable import leaving_now

MAX_SENDING, MAX_WAITING = 8, 5
_NEGLIGIBLE_STANDING = 1.0


class Commitment(NamedTuple):
    """A van's next trip, the same in every scenario.

    It starts at `start` or once all its parcels are here, or else at `cutoff` with those that are. A cutoff
    of 0 is now.
    """

    van: int
    route: Route
    start: float = 0.0
    cutoff: float = 0.0


# Vans at the depot that have no commitment wait for the next decision, and then do as suits the scenario.
Candidate = tuple[Commitment, ...]


def sent_by(candidate: Candidate) -> dict[int, Route]:
    return {each.van: each.route for each in candidate if each.cutoff == 0}


def near_the_plan(day: PlannedDay) -> list[Candidate]:
    """The plan's departures, none at all, and one more that does not wait for its truck."""
    steps = (_as_planned(day), (), _without_waiting(day.problem, _as_planned(day)))
    return _distinct(tuple(each for each in step if each.cutoff == 0) for step in steps)


def from_scenarios(day: PlannedDay, futures: Iterable[PlannedDay], max_wait: float) -> list[Candidate]:
    """Also the scenarios' own first trips, as planned and with only what is here, the commonest first.

    A wait commits to a trip, so that it cannot profit from seeing its scenario. Only the last does not, since
    with several trucks due the van would leave with whichever came first.
    """
    own, steps = _as_planned(day), [_as_planned(future) for future in futures]
    put_off = tuple(
        each._replace(start=max_wait, cutoff=max_wait) if each.cutoff == 0 else each for each in own
    )
    steps += [_without_waiting(day.problem, step) for step in steps]
    votes = Counter(map(_identity, steps))
    steps.sort(key=lambda step: -votes[_identity(step)])
    _, *others = _distinct([own, put_off, _without_waiting(day.problem, own), *steps])
    sending, waiting = ([each for each in others if bool(sent_by(each)) == sends] for sends in (True, False))
    return _distinct([own, *sending[:MAX_SENDING], *waiting[:MAX_WAITING], ()])


def _as_planned(day: PlannedDay) -> Candidate:
    return tuple(
        Commitment(
            van, day.shifts[van][0], cutoff=0 if van in day.ready else max(day.slots[van][0].latest, 1e-9)
        )
        for van in day.problem.idle_vans
        if day.shifts[van]
    )


def _without_waiting(problem: Problem, candidate: Candidate) -> Candidate:
    """The same step, but that the trip which can wait least leaves now with what is here."""
    for each in sorted(candidate, key=lambda each: each.cutoff):
        here = tuple(node for node in each.route if problem.known[node])
        if here and here != each.route:
            slot = leaving_now(problem.stops, problem.vans[each.van], here)
            if slot and slot.standing < _NEGLIGIBLE_STANDING:
                return tuple(Commitment(each.van, here) if other is each else other for other in candidate)
    return candidate


def _identity(candidate: Candidate) -> frozenset[tuple[frozenset[int], bool]]:
    return frozenset((frozenset(each.route), each.cutoff > 0) for each in candidate)


def _distinct(candidates: Iterable[Candidate]) -> list[Candidate]:
    first: dict[object, Candidate] = {}
    for candidate in candidates:
        first.setdefault(_identity(candidate), candidate)
    return list(first.values())
