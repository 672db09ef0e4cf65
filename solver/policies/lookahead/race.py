"""How each candidate does in each scenario, measured more closely while it may still win."""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from solver.base.arrays import Floats, Records
from solver.policies.lookahead.candidates import Candidate, Commitment, sent_by
from solver.policies.planning import Planner
from solver.policies.protocol import Outlook
from solver.routing.model import DEPOT, TIME_SLACK, Route, Van
from solver.routing.search import Found, Stored, van_records
from solver.routing.timetable import timetable

OWN = 0
HEAT = 0.15
# A candidate is out once it is this many standard errors, and this share of a parcel, behind the leader.
OUT_ERRORS, OUT_PARCELS = 2.5, 0.03
# Another round is run if stopping is expected to lose more than this share of a parcel.
WORTH_A_ROUND = 0.01
# The share of a trial's moves that each of two starts gets, before the better is searched on.
PROBE_SHARE = 1 / 8


class Handicap(NamedTuple):
    """What the scores leave out. All but `errors` are in typical parcels."""

    errors: float
    margin: float
    """Another candidate must beat the plan's own by this many standard errors, and this much more."""
    waiting: float
    """For sending nothing, so that a tie sends the van."""
    foresight: float
    """For committing to nothing, and so doing in each scenario what suits it."""
    idle: float
    """What a minute until the first trip starts counts as, in minutes of driving."""


@dataclass
class Trial:
    """One candidate in one scenario."""

    first: Outlook
    """Its committed trips."""
    idle: float
    """Minutes until the first of them starts."""
    release: Floats
    vans: Records
    rest: Stored


class Race:
    """Candidate OWN is the plan's own step. It runs to the end, and the others are measured against it."""

    def __init__(
        self, planner: Planner, candidates: list[Candidate], handicap: Handicap, max_wait: float
    ) -> None:
        self.candidates, self._handicap, self._max_wait = candidates, handicap, max_wait
        self._planner, self._problem, self._drive = planner, planner.problem, cache(self._drive_once)
        self._running = list(range(len(candidates)))
        self._trials: list[list[Trial]] = [[] for _ in candidates]
        self._own = np.zeros(len(Outlook._fields))
        # Each candidate's mean outlook, and its scores by scenario, less OWN's in the last round that it ran.
        self._behind: dict[int, Floats] = {}
        self._gains: dict[int, Floats] = {}

    def run_round(self, releases: Floats, plans: list[Stored], moves: float) -> None:
        """Add these scenarios, each with a plan to start from, and search on in all of them."""
        planner, outlooks, scores = self._planner, {}, {}
        for number in self._running:
            trials, days = self._trials[number], []
            trials += (
                self._trial(self.candidates[number], *each) for each in zip(releases, plans, strict=True)
            )
            found = None
            for trial in trials:
                found = self._search_on(trial, found, moves)
                trial.rest = found.stored
                days.append(Outlook.total([trial.first, planner.outlook(found)]))
            idle = (self._handicap.idle * trial.idle for trial in trials)
            outlooks[number] = np.mean(days, axis=0)
            scores[number] = np.array(
                [
                    planner.score(day._replace(driving=day.driving + more))
                    for day, more in zip(days, idle, strict=True)
                ]
            )
        self._own = outlooks[OWN]
        self._behind |= {number: each - outlooks[OWN] for number, each in outlooks.items()}
        self._gains |= {number: each - scores[OWN] for number, each in scores.items()}

    def narrow(self) -> bool:
        """Drop the worse half and all who are clearly behind. Say whether another round is worth its time."""
        leader, ranked = self.leader(), sorted(self._running, key=self.standing, reverse=True)
        close = [each for each in ranked if each != leader and self._may_catch_up(each, leader)]
        rivals = [each for each in close if self.sends(each) != self.sends(leader)]
        # The best of the other kind stays in, since waiting or not is the choice that matters most.
        other_kind = [each for each in rivals if bool(self.sends(each)) != bool(self.sends(leader))]
        self._running = sorted(
            {OWN, leader, *close[: max(len(ranked) // 2 - 2, 1)], *rivals[:1], *other_kind[:1]}
        )
        return any(
            self._regret(each, leader) > WORTH_A_ROUND * self._problem.stops.typical_value for each in rivals
        )

    def leader(self) -> int:
        return max(self._running, key=self.standing)

    def standing(self, number: int) -> float:
        """Its mean score less OWN's, with its handicap."""
        errors, margin, waiting, foresight, _ = self._handicap
        parcels = margin * (number != OWN) + waiting * (not self.sends(number))
        parcels += foresight * (not self.candidates[number])
        doubt = errors * self.standard_error(number, OWN) + parcels * self._problem.stops.typical_value
        return float(self._gains[number].mean()) - doubt

    def standard_error(self, number: int, other: int) -> float:
        """Of the difference between two candidates' scores, over the scenarios that both have run in."""
        shared = min(len(self._gains[number]), len(self._gains[other]))
        gains = self._gains[number][:shared] - self._gains[other][:shared]
        return float(gains.std(ddof=1) / np.sqrt(shared)) if shared > 1 else 0.0

    def outlook(self, number: int) -> Outlook:
        return Outlook(*np.maximum(self._own + self._behind[number], 0).tolist())

    def sends(self, number: int) -> frozenset[int]:
        return frozenset(node for route in sent_by(self.candidates[number]).values() for node in route)

    def _search_on(self, trial: Trial, in_last_scenario: Found | None, moves: float) -> Found:
        """What suited the candidate in the last scenario often suits it better than this one's own plan."""
        search, start = partial(self._planner.search_in, trial.release, trial.vans, heat=HEAT), trial.rest
        if in_last_scenario:
            probes = (search(each, PROBE_SHARE * moves) for each in (start, in_last_scenario.stored))
            start = max(probes, key=self._planner.gain).stored
        return search(start, moves)

    def _may_catch_up(self, number: int, leader: int) -> bool:
        reach = (
            OUT_ERRORS * self.standard_error(number, leader) + OUT_PARCELS * self._problem.stops.typical_value
        )
        return self.standing(leader) - self.standing(number) < reach

    def _regret(self, number: int, leader: int) -> float:
        """What passing this candidate over is expected to lose, given the noise in the scores."""
        error = max(self.standard_error(number, leader), 1e-9)
        behind = (self.standing(leader) - self.standing(number)) / error
        return float(error * (math.exp(-(behind**2) / 2) / math.sqrt(2 * math.pi) - behind * ndtr(-behind)))

    def _trial(self, candidate: Candidate, release: Floats, plan: Stored) -> Trial:
        problem, left, driven, starts = self._problem, release.copy(), [], []
        next_decision = float(release[problem.inbound_nodes].min(initial=self._max_wait))
        vans = [van.at_depot_until(next_decision) if van.available_at == 0 else van for van in problem.vans]
        for each in candidate:
            aboard, start = _loaded(each, release)
            vans[each.van], outlook = self._drive(each.van, aboard, start)
            left[list(aboard) if outlook.trips else []] = np.inf
            driven.append(outlook)
            starts.append(start)
        return Trial(Outlook.total(driven), min(starts, default=next_decision), left, van_records(vans), plan)

    def _drive_once(self, number: int, route: Route, start: float) -> tuple[Van, Outlook]:
        van = self._problem.vans[number]
        slots = timetable(self._problem.stops, van, [route], [start], at_once=start == 0) if route else None
        if not slots:
            return van.at_depot_until(start), Outlook()
        (slot,) = slots
        van = van.at_depot_until(slot.start).back_at(slot.back, rested=slot.rest_after != DEPOT)
        return van, Outlook.of(self._problem.stops, route, slot.standing)


def _loaded(commitment: Commitment, release: Floats) -> tuple[Route, float]:
    """What leaves, and when. It uses nothing of a scenario but what has happened by then."""
    releases = release[list(commitment.route)]
    start = float(min(max(releases.max(), commitment.start), commitment.cutoff))
    return tuple(np.compress(releases <= start + TIME_SLACK, commitment.route).tolist()), start
