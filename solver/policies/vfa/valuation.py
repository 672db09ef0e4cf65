"""The paper's objective: what route 0 takes now, plus the discounted batches that can follow it."""

import math
from functools import cache, partial

import numpy as np

from solver.base.arrays import Floats
from solver.policies.protocol import Outlook
from solver.policies.vfa.batch_estimate import batch_duration, batch_size
from solver.policies.vfa.batches import batch_starts, form_batches
from solver.policies.vfa.tuning import VFA
from solver.problem import Problem
from solver.problem.screening import screen
from solver.routing.model import DEPOT, Route
from solver.routing.timetable import return_time
from solver.routing.trip.span import TIME_TOLERANCE
from solver.schema import Options


class Valuation:
    """Routes are numbered as in `stops`, which holds the depot and the known parcels alone."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.nodes = np.append(DEPOT, problem.known_nodes)
        self.stops, self.van = problem.stops.subset(self.nodes), problem.vans[0]
        self.return_time = cache(partial(return_time, self.stops))
        self.discount, self.known = options.discount, len(self.nodes) - 1
        self.known_value = float(self.stops.value.sum() / max(self.known, 1))
        """What a known parcel is worth in a batch, which does not say which ones it takes."""
        releases = problem.forecasts.sample(options.scenarios or VFA.scenarios, options.seed)
        deadline, parcels = self.van.deadline, len(problem.stops) - 1
        last_start = (
            np.full(parcels + 1, deadline) if options.paper_batches else screen(problem).last_start[0]
        )
        size = batch_size(problem, options.batch_size)
        duration = batch_duration(problem, size, options, releases <= last_start + TIME_TOLERANCE)
        # The last few batches may start too late for the farthest parcels, which then need others.
        too_late = int(min((deadline - max(last_start[1:].min(), 0)) // duration, parcels))
        starts = batch_starts(deadline, duration, math.ceil(parcels / size) + too_late, self.stops.departures)
        self.batches = form_batches(releases[:, 1:], problem.stops.value[1:], last_start[1:], starts, size)
        self._scores: dict[Route, Floats] = {}

    def scores(self, route: Route) -> Floats:
        """The objective in each scenario."""
        if route not in self._scores:
            self._scores[route] = self.scores_of(self.stops.worth(route), len(route), self.return_time(route))
        return self._scores[route]

    def scores_of(self, worth: float, count: int, back: float) -> Floats:
        usable = self.batches.starts >= back - TIME_TOLERANCE
        later = self.batches.inbound_value @ usable + self.known_value * self._known_later(count, back)
        return worth + self.discount * later

    def later(self, route: Route) -> Outlook:
        """What the batches after this route take."""
        back = self.return_time(route)
        usable, known = self.batches.starts >= back - TIME_TOLERANCE, self._known_later(len(route), back)
        count = float((self.batches.inbound @ usable + known).sum()) / len(known)
        worth = float((self.batches.inbound_value @ usable + self.known_value * known).sum()) / len(known)
        return Outlook(count, worth)

    def outlook(self, route: Route) -> Outlook:
        return Outlook.total([Outlook.counted(self.stops, route), self.later(route)])

    def pays_to_wait(self, fullest: Route) -> bool:
        """Whether it does if the parcels that are here can gain nothing by it, though batches may say so."""
        forgone = self.batches.inbound_value @ (
            self.batches.starts < self.return_time(fullest) - TIME_TOLERANCE
        )
        return bool(self.discount * forgone.mean() > (1 - self.discount) * self.stops.worth(fullest))

    def has_room_after(self, route: Route) -> bool:
        return bool(self._known_later(len(route), self.return_time(route)).any())

    def _known_later(self, count: int, back: float) -> Floats:
        return np.minimum(
            self.known - count, self.batches.spare @ (self.batches.starts >= back - TIME_TOLERANCE)
        )
