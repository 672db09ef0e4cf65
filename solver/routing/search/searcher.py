"""Searching for one plan, in one future."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solver.base.arrays import Ints, Records
from solver.base.clock import Clock
from solver.routing.model import Van
from solver.routing.search.futures import Future
from solver.routing.search.kernel import anneal, state
from solver.routing.search.kernel.tuning import SEARCH
from solver.routing.search.network import Network
from solver.routing.search.plans import Found, Stored, until_end

# Between two looks at the clock: some tens of milliseconds at most.
MOVES_PER_CALL = 2000
# The ends of the range of what a stop may add to a starting plan, as a multiple of its worth.
NOTHING_ADDED, ALL_THAT_FITS = -math.inf, math.inf


class Searcher:
    def __init__(self, network: Network, last_start: float = math.inf) -> None:
        """With a `last_start`, the vans are free just then, and each has one trip at most."""
        self.network, self._last_start, self._state = network, last_start, state.new_searches(1)
        self._orders: Ints | None = None

    @property
    def shortage(self) -> float:
        return shortage(self._state)

    def gain(self, found: Found) -> float:
        """What the plan's parcels are worth, less its cost."""
        return float(self._state[0]["stops"]["worth"][found.nodes].sum()) - found.cost

    def load(
        self,
        start: Stored,
        future: Future,
        vans: Sequence[Van],
        rng: np.random.Generator,
        max_cost_ratio: float,
    ) -> Found:
        """As much of `start` as fits, with the stops that add less than that many times their worth."""
        network = self.network
        if self._orders is None or not np.array_equal(self._orders, future.orders):
            network.lay_out(self._state, future.orders, self._last_start)
            self._orders, self._scale = future.orders, network.scale(self._state)
        network.reset(self._state, future, vans, rng)
        network.load(self._state, start, vans, max_cost_ratio)
        return self._best()

    def improve(
        self,
        start: Stored,
        future: Future,
        vans: Sequence[Van],
        *,
        moves: float,
        rng: np.random.Generator,
        clock: Clock,
        heat: float = 1.0,
        max_cost_ratio: float = ALL_THAT_FITS,
    ) -> Found:
        """The best plan met in annealing from `start`, which is loaded even if the clock has run out.

        `heat` is 1 for a search from nothing, and less to stay near the start.
        """
        self.load(start, future, vans, rng, max_cost_ratio)
        network, calls = self.network, math.ceil(moves / MOVES_PER_CALL)
        for _, heats in cooling(network, self._state, self._scale, heat, calls, clock):
            anneal.anneal(network.arcs, self._state, network.detours, int(moves / calls), *heats)
        return self._best()

    def _best(self) -> Found:
        search = self._state[0]
        return Found(until_end(search["best"][: 2 * search["nodes"]]), float(search["best_cost"]))


def shortage(searches: Records) -> float:
    """From 0 where these searches' plans serve every stop, to 1 where they are wholly short of time."""
    live = int(searches["live"]["count"].sum())
    return min(anneal.count_missed(searches) / max(live, 1) / SEARCH.short_share, 1.0)


def cooling(
    network: Network, searches: Records, scale: float, heat: float, calls: int, clock: Clock
) -> Iterator[tuple[int, tuple[float, float, float]]]:
    """For each call of an anneal: its number, its two temperatures and its weight on finishing late."""
    short = 1.0
    for call in clock.steps(calls):
        short = min(short, shortage(searches))
        prize = short * network.typical_prize
        hot = heat * max(SEARCH.hot * scale, SEARCH.short_hot * prize)
        cold = min(max(SEARCH.cold * scale, SEARCH.short_cold * prize), hot)
        first, last = (hot * (cold / hot) ** (done / calls) for done in (call, call + 1))
        yield call, (first, last, SEARCH.short_finish * short)
