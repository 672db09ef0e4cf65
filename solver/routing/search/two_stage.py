"""Searching for the trips that leave now, together with the rest of the day in many futures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from solver.base.arrays import Floats
from solver.base.clock import Clock
from solver.routing.model import Van, staying
from solver.routing.rates import Tally
from solver.routing.search.futures import Future
from solver.routing.search.kernel import anneal, handover, layers, state
from solver.routing.search.network import Network
from solver.routing.search.plans import Stored, until_end
from solver.routing.search.searcher import MOVES_PER_CALL, SHORT_FINISH, shortage, temperatures

# burst, shared heat, whole trip rate, no-hold rate, pulled, split, give-up, patience now
KNOBS = [12, 1, 2, 0.3, 5, 0.05, 2.5, 1.0]
SHARED = 0.2


@dataclass(frozen=True)
class Staged:
    """The trips that leave now, and a plan for each future."""

    now: Stored
    later: list[Stored]
    costs: Floats
    """Of the whole in each future, in minutes of driving, with the parcels that it misses."""
    tallies: Floats
    """`[layer, van, figure]`, with the trips that leave now first."""

    @property
    def sends(self) -> bool:
        return len(self.now) > 1


class TwoStage:
    def __init__(
        self,
        network: Network,
        futures: Sequence[Future],
        vans: Sequence[Van],
        wait: float,
        rng: np.random.Generator,
        clock: Clock,
    ) -> None:
        """A van that does not leave now is asked again after `wait`, or as soon as a truck is in."""
        self._network, self._futures, self._rng, self._clock = network, futures, rng, clock
        self._state = state.new_searches(len(futures) + 1)
        self._layers = [self._state[layer : layer + 1] for layer in range(len(self._state))]
        self._wait = wait + network.stops.departures.margin
        self._staying = cache(lambda until: network.van_records(staying(vans, until)))
        self._idle = network.van_records(
            [van if van.available_at == 0 else van._replace(deadline=-1) for van in vans]
        )
        self._at_hand = Future(np.where(futures[0].release == 0, 0.0, np.inf))
        network.lay_out(self._layers[0], self._at_hand.orders, leaves_now=True)
        # The futures count the time until the vans are back.
        self._state[0]["setting"]["weights"]["finish"] = 0
        for layer, future in zip(self._layers[1:], futures, strict=True):
            network.lay_out(layer, future.orders)
        self._scale = network.scale(self._layers[1])

    def load(
        self, now: Stored, later: Sequence[Stored], futures: Sequence[Future] = (), patience: float = 2.0
    ) -> None:
        """Start from as much of these plans as fits. The futures are filled up as for `Searcher.improve`.

        Other `futures` take the place of the first ones, with the same orders or with none.
        """
        network, self._futures = self._network, futures or self._futures
        network.reset(self._layers[0], self._at_hand, self._idle, self._rng)
        anneal.anneal(network.arcs, self._layers[0], network.detours, now, -math.inf, 0, 1.0, 1.0, 0.0)
        for layer, future in zip(self._layers[1:], self._futures, strict=True):
            first_truck = future.release.min(where=future.release > 0, initial=math.inf)
            network.reset(layer, future, self._staying(min(self._wait, float(first_truck))), self._rng)
        handover.hand_over(self._state)
        for layer, plan in zip(self._layers[1:], later, strict=True):
            anneal.anneal(network.arcs, layer, network.detours, plan, patience, 0, 1.0, 1.0, 0.0)

    def improve(
        self,
        moves: float,
        heat: float,
        weight: float = 1.0,
        shared: float | None = None,
        must_go: bool = False,
        knobs: Any = None,
        chill: float = 1.0,
    ) -> None:
        """`weight` is that of all futures together."""
        network, futures, knobs = self._network, len(self._futures), np.array(knobs or KNOBS, float)
        shared = SHARED if shared is None else shared
        self._state["share"][1:] = weight / futures
        burst = knobs[0] * futures
        shared_moves = round(burst * shared / (1 - shared)) if shared < 1 else 10
        if shared == 1:
            knobs[0] = burst = 0
        rounds = math.ceil(moves / (burst + shared_moves * (1 + futures * (0.4 if shared < 1 else 0.1))))
        calls, short = min(math.ceil(moves / MOVES_PER_CALL), rounds), 1.0
        for call in range(calls):
            if self._clock.expired():
                break
            short = min(short, shortage(self._state[1:]))
            hot, cold = temperatures(self._scale, short * network.typical_prize, heat)
            cold *= chill
            first, last = (hot * (cold / hot) ** (done / calls) for done in (call, call + 1))
            count = (call + 1) * rounds // calls - call * rounds // calls
            layers.anneal_layers(
                network.arcs,
                self._state,
                network.detours,
                count,
                shared_moves,
                first,
                last,
                SHORT_FINISH * short,
                must_go,
                knobs,
            )

    def result(self) -> Staged:
        state, plans = self._state, []
        tallies = np.zeros((len(state), len(self._idle), len(Tally._fields)))
        buffer = np.zeros(2 * state["nodes"].max(), np.int32)
        for layer, tally in zip(self._layers, tallies, strict=True):
            anneal.read_out(layer, buffer, tally)
            plans.append(until_end(buffer))
        worth = state["stops"]["worth"]
        served = np.array([worth[layer, plan[plan > 0]].sum() for layer, plan in enumerate(plans)])
        whole = np.array([worth[layer, 1:nodes].sum() for layer, nodes in enumerate(state["nodes"])])
        costs = state["plan"]["cost"] - served
        return Staged(plans[0], plans[1:], (whole + costs + costs[0])[1:], tallies)
