"""What each candidate delivers in each scenario, measured more closely while it stays in the race."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.policies.lookahead import tuning
from solver.policies.lookahead.candidates import Candidate, Commitment, leaving_now
from solver.policies.lookahead.futures import Futures
from solver.routing.model import DEPOT, TIME_SLACK

PLAIN_WAIT = 0


@dataclass(frozen=True)
class FirstTrip:
    """How one commitment turns out in each scenario."""

    taken: Bools
    """`[scenario, place in the route]`"""
    back: Floats


class Race:
    """Arrays are `[candidate, scenario]`. Candidate 0 is plain waiting."""

    def __init__(self, futures: Futures, candidates: list[Candidate], max_wait: float) -> None:
        self.futures = futures
        self.candidates: list[Candidate] = [(), *candidates]
        self.sends = np.array([bool(leaving_now(candidate)) for candidate in self.candidates])
        problem, shape = futures.problem, (len(self.candidates), len(futures))
        self._releases = np.tile(futures.releases, (shape[0], 1, 1))
        self._vans = np.tile(futures.vans, (*shape, 1))
        self._first_value, self._first_count, self._first_time = np.zeros((3, *shape))
        next_decision = futures.releases[:, problem.inbound_nodes].min(axis=1, initial=max_wait)
        self._vans["available_at"][:, :, problem.idle_vans] = next_decision[:, None]
        for number, candidate in enumerate(self.candidates):
            self._first_time[number] = next_decision * (len(problem.idle_vans) - len(candidate))
            for commitment in candidate:
                self._commit(number, commitment)
        self.plans = np.tile(futures.planned.plans, (shape[0], 1, 1))
        self.value, self._time = np.zeros((2, *shape))
        self.standings: dict[int, Floats] = {}
        """Each candidate's scores less the leader's, in the last round that it ran."""
        self.deliveries_behind = np.zeros(shape[0])
        """The same for its mean number of parcels."""

    def run(self) -> int:
        """Search on for the better half, round by round, and return the winner."""
        running = np.arange(len(self.candidates))
        work = self.futures.budget.scoring / tuning.ROUNDS
        for number in range(tuning.ROUNDS):
            self._search(running, min(work, work * len(running) / 3) / (1 if len(self.futures) > 1 else 2))
            scores = self.scores()
            running = running[np.argsort(-scores[running].mean(axis=1), kind="stable")]
            leader = int(running[0])
            self.standings |= {int(each): scores[each] - scores[leader] for each in running}
            counts = (self._first_count[running] + (self.plans[running] > 0).sum(axis=2)).mean(axis=1)
            self.deliveries_behind[running] = counts - counts[0]
            rivals = self._rivals(running, scores)
            if not len(rivals) or (number + 1 < tuning.ROUNDS and self.futures.clock.expired()):
                break
            keep = {leader, *rivals[: max(len(running) // 2 - 1, 1)].tolist()}
            # The best of the other kind stays in, since waiting or not is the choice that matters most.
            keep |= set(rivals[self.sends[rivals] != self.sends[leader]][:1].tolist())
            running = np.array(sorted(keep))
        return leader

    def scores(self) -> Floats:
        """Value delivered, less a small charge for the vans' time, with waiting put on a fair footing."""
        parcel = self.futures.problem.stops.value[1:].mean() or 1.0
        time = self._time.copy()
        time[PLAIN_WAIT] = time.max(axis=0)
        scores = self.value - tuning.TIME_WEIGHT * parcel * time / self.futures.searcher.stop_prize
        scores[~self.sends] -= tuning.WAIT_PENALTY * parcel
        scores[PLAIN_WAIT] -= tuning.FREE_WAIT_PENALTY * parcel
        return scores

    def deliveries(self, number: int) -> float:
        """The mean number delivered, with the trucks' times as drawn and not made cautious."""
        futures = self.futures
        releases, work = self._releases[number] - futures.caution, futures.budget.scoring / 30
        plans = futures.search(
            self.plans[number], releases, self._vans[number], work, tuning.SCORING_HEAT
        ).plans
        return float((self._first_count[number] + (plans > 0).sum(axis=1)).mean())

    def _rivals(self, running: Ints, scores: Floats) -> Ints:
        """Those who would act otherwise than the leader, `running[0]`, and are not clearly behind."""
        leader, others = running[0], running[1:]
        behind = scores[leader] - scores[others]
        error = np.sqrt((behind.var(axis=1) + 0.05) / behind.shape[1])
        close = behind.mean(axis=1) < tuning.CLEAR_LEAD * error
        contested = (close & (self.sends[others] | self.sends[leader])).any()
        return others[close] if contested else others[:0]

    def _search(self, running: Ints, work: float) -> None:
        plans, releases = np.vstack(list(self.plans[running])), np.vstack(list(self._releases[running]))
        found = self.futures.search(
            plans, releases, np.vstack(list(self._vans[running])), work, tuning.SCORING_HEAT
        )
        shape = (len(running), len(self.futures))
        self.plans[running] = found.plans.reshape(*shape, -1)
        self.value[running] = self._first_value[running] + found.value.reshape(shape)
        self._time[running] = self._first_time[running] + found.duration.reshape(shape)

    def _commit(self, number: int, commitment: Commitment) -> None:
        trip, route = _drive(self.futures, commitment), list(commitment.route)
        self._vans["available_at"][number, :, commitment.van] = trip.back
        self._releases[number][:, route] = np.where(trip.taken, np.inf, self.futures.releases[:, route])
        self._first_value[number] += trip.taken @ self.futures.problem.stops.value[route]
        self._first_count[number] += trip.taken.sum(axis=1)
        self._first_time[number] += trip.back


def _drive(futures: Futures, commitment: Commitment) -> FirstTrip:
    """Uses nothing of a scenario but what has happened by the time the van leaves."""
    stops, van = futures.problem.stops, futures.problem.vans[commitment.van]
    releases = futures.releases[:, list(commitment.route)]
    if commitment.cutoff == 0:
        return FirstTrip(releases == 0, np.full(len(releases), stops.return_time(commitment.route)))
    start = np.minimum(releases.max(axis=1), commitment.cutoff + TIME_SLACK)
    taken = releases <= start[:, None]
    time, at, fits = start, np.full(len(start), DEPOT), np.ones(len(start), dtype=bool)
    for node, aboard in zip(commitment.route, taken.T, strict=True):
        time = np.where(aboard, np.maximum(time + stops.legs[at, node], stops.opens[node]), time)
        fits &= ~aboard | (time <= stops.closes[node] + 2 * TIME_SLACK)
        at = np.where(aboard, node, at)
    back = time + stops.legs[at, DEPOT]
    fits &= back <= van.deadline + 2 * TIME_SLACK
    return FirstTrip(taken & fits[:, None], np.where(fits, back, start))
