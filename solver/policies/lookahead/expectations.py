"""What the rest of the day is expected to bring: for the request's own parcels, on the forecasts as given."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Floats
from solver.policies.protocol import Outlook
from solver.problem import Problem
from solver.routing.search import Future, Staged, TwoStage, trips_of
from solver.routing.timetable import leaving_now
from solver.routing.trip.rates import Tally


@dataclass(frozen=True)
class Expectations:
    problem: Problem
    stage: TwoStage
    as_given: Floats
    """The futures' releases, without any delay that the forecasts do not state."""
    moves: float
    heat: float
    score: Callable[[Outlook], float]

    def of(self, send: Staged | None, wait: Staged, sends: bool) -> tuple[Outlook | None, Outlook]:
        """The whole day's outlook for sending, and for waiting."""
        searched = self.stage.futures
        is_doubted = any(
            (each.release != given).any() for each, given in zip(searched, self.as_given, strict=True)
        )
        has_orders = self.stage.has_orders
        self.stage.futures = [Future(release) for release in self.as_given]

        def outlook(staged: Staged, search_on: bool = is_doubted) -> Outlook:
            if search_on or has_orders:
                self.stage.load(staged.now, staged.later)
                staged = self.stage.adapt(self.moves * search_on, self.heat)
            return self._mean(staged)

        if not send:
            return None, outlook(wait)
        sending = outlook(send)
        if sends or has_orders or self.problem.stops.departures.times is not None:
            return sending, outlook(wait)
        # A future's plan knows whether its truck is worth waiting for, and a van at the depot does not. So it
        # is counted on to stay until a truck is in or its trip's last chance has come, or to go after all.
        self.stage.wait = max(self.stage.wait, self._last_chance(send))
        return sending, max(outlook(wait, search_on=True), sending, key=self.score)

    def _last_chance(self, send: Staged) -> float:
        stops, vans = self.problem.stops, self.problem.vans
        timings = (leaving_now(stops, vans[van], route) for van, route in trips_of(send.now))
        return min((timing.latest for timing in timings if timing), default=0.0)

    def _mean(self, staged: Staged) -> Outlook:
        stops, tariffs = self.problem.stops, np.array([van.tariff for van in self.problem.vans])

        nodes = np.concatenate([staged.now, *staged.later])
        share = np.where(np.arange(len(nodes)) < len(staged.now), 1, 1 / len(staged.later))
        is_parcel = (nodes > 0) & (nodes < len(stops))
        tally = staged.tallies.mean(axis=0)
        lost = Tally(*tally.sum(axis=0)).lost
        deliveries = max(share[is_parcel].sum() - lost / stops.typical_value, 0)
        value = share[is_parcel] @ stops.value[nodes[is_parcel]] - lost
        return Outlook(float(deliveries), float(value), float((tariffs * tally).sum()))
