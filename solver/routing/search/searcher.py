"""The search as Python sees it: a set of stops prepared once, then searched under many conditions."""

import math
from collections.abc import Sequence

import numpy as np

from solver.base.arrays import Floats, Ints, Records
from solver.base.clock import Clock
from solver.routing.model import DEPOT, NO_ROAD, TIME_SLACK, Stops, Van
from solver.routing.reach import detours, shortest_times
from solver.routing.search.kernel import anneal, network, state
from solver.routing.search.objective import Objective
from solver.routing.search.plans import Found, Stored

# Temperatures, in mean drives from a stop to its tenth neighbour. Values play no part, however far apart.
HOT, COLD, SCALE_NEIGHBOUR = 6.0, 0.05, 10
# A plan that leaves out this share of the stops, or more, is wholly short of time. To trade parcels, the walk
# then runs at least as hot as these shares of a prize, and pays more for finishing late.
SHORT_SHARE = 1 / 3
SHORT_HOT, SHORT_COLD, SHORT_FINISH = 0.4, 0.03, 0.3
# Between two looks at the clock: some tens of milliseconds at most.
_MOVES_PER_CALL = 2000
_GO_ON = np.zeros(0, np.int32)


class Searcher:
    def __init__(
        self,
        stops: Stops,
        vans: Sequence[Van],
        release: Floats,
        objective: Objective,
        *,
        single_trip: bool = False,
        trucks: Ints | None = None,
    ) -> None:
        """`vans` and `release` are typical of the searches to come; they only guide the moves.

        Nodes with the same number in `trucks` arrive together. There must be at least one stop.
        """
        nodes = len(stops)
        self._state, self._arcs = np.zeros(1, state.SEARCH), np.empty((nodes, nodes), state.ARC)
        self._search = search = self._state[0]
        search["nodes"], search["neighbours"] = nodes, min(state.NEIGHBOURS, nodes - 1)
        search["has_windows"], search["single_trip"] = stops.has_windows, single_trip
        records = search["stops"][:nodes]
        records["opens"], records["closes"] = stops.opens, stops.closes + TIME_SLACK
        records["size"][:, : stops.size.shape[1]], records["vans"] = stops.size, stops.vans
        records["out"], records["back"] = out, back = shortest_times(stops)
        records["company"] = 1 if trucks is None else np.bincount(trucks)[trucks]
        opens = np.maximum(stops.opens, np.minimum(release, NO_ROAD) + out)
        network.prepare(stops.legs, stops.drive, opens, stops.closes, self._arcs, self._state)
        direct = stops.drive[DEPOT] + stops.drive[:, DEPOT]
        alone = np.where(direct < NO_ROAD, direct, np.minimum(out + back, NO_ROAD))
        self.prizes = objective.prizes(stops, alone, _usual(alone))
        records["base_prize"], records["worth"] = self.prizes.walk, self.prizes.worth
        search["weights"] = tuple(
            objective.weights._replace(risk=objective.weights.risk * self.prizes.typical)
        )
        neighbour = search["nearest"][:nodes, min(SCALE_NEIGHBOUR, nodes - 2)]
        # Stops that share a few addresses have neighbours no drive away.
        self._scale = max(
            _usual(stops.drive[np.arange(nodes), neighbour]), _usual(alone + objective.weights.trip) / 50
        )
        loops = detours(stops, vans, release)
        self._detours = np.zeros((len(loops), max(map(len, loops), default=0)), np.int32)
        for row, loop in zip(self._detours, loops, strict=True):
            row[: len(loop)] = loop

    def gain(self, found: Found) -> float:
        """What the plan's parcels are worth, less its cost."""
        return float(self.prizes.worth[found.nodes].sum()) - found.cost

    def improve(
        self,
        start: Stored,
        release: Floats,
        vans: Records,
        *,
        moves: float,
        rng: np.random.Generator,
        clock: Clock,
        heat: float = 1.0,
        safe: Floats | None = None,
        patience: float = math.inf,
    ) -> Found:
        """The best plan met on a walk from `start`, which need not fit. An infinite release is no stop.

        The start is first repaired, and filled with the stops that add less than `patience` times their
        worth. That much is done even if the clock has run out. `heat` is 1 for a search from nothing, and
        less to stay near the start. `safe` is when each parcel is all but sure to be at the depot.
        """
        search, kernel_state = self._search, (self._arcs, self._state, self._detours)
        anneal.reset(self._state, release, release if safe is None else safe, vans, int(rng.integers(2**63)))
        anneal.anneal(*kernel_state, start, patience, 0, 1.0, 1.0, 0.0)
        calls, fewest_left_out = math.ceil(moves / _MOVES_PER_CALL), search["live"]["count"]
        for call in range(calls):
            if clock.expired():
                break
            fewest_left_out = min(fewest_left_out, search["unserved"]["count"])
            short = min(float(fewest_left_out / max(search["live"]["count"], 1)) / SHORT_SHARE, 1.0)
            hot = heat * max(HOT * self._scale, SHORT_HOT * short * self.prizes.typical)
            cold = min(max(COLD * self._scale, SHORT_COLD * short * self.prizes.typical), hot)
            first, last = (hot * (cold / hot) ** (done / calls) for done in (call, call + 1))
            anneal.anneal(*kernel_state, _GO_ON, 0.0, int(moves / calls), first, last, SHORT_FINISH * short)
        best = search["best"][: 2 * search["nodes"]]
        return Found(
            best[: int((best == 0).argmax()) + 1].copy(),
            float(search["best_cost"]),
            float(search["best_standing"]),
        )


def _usual(minutes: Floats) -> float:
    """The mean for the stops, of those that have a road."""
    usable = minutes[1:][minutes[1:] < NO_ROAD]
    return max(float(usable.mean()), 1e-6) if len(usable) else 1.0
