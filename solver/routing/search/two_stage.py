"""Searching for the trips that leave now, together with the rest of the day in many futures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from solver.base.arrays import Bools, Floats
from solver.base.clock import Clock
from solver.routing.model import OFF_DUTY, Van, committed, locked_nodes
from solver.routing.search.futures import Future
from solver.routing.search.kernel import anneal, handover, layers, state
from solver.routing.search.kernel.tuning import TWO_STAGE
from solver.routing.search.network import Network
from solver.routing.search.plans import Stored, until_end
from solver.routing.search.searcher import MOVES_PER_CALL, NOTHING_ADDED, cooling
from solver.routing.trip.departures import NO_DEPARTURE
from solver.routing.trip.rates import Tally
from solver.routing.trip.records import TALLY


class Round(NamedTuple):
    own_moves: int
    shared_moves: int
    routing_rate: float


_ADAPTING = Round(TWO_STAGE.own_moves, shared_moves=0, routing_rate=0.0)
_SENDING = Round(TWO_STAGE.own_moves, TWO_STAGE.shared_moves, TWO_STAGE.routing_rate)
_POLISHING = Round(own_moves=0, shared_moves=10, routing_rate=1.0)
_NO_HEAT = 1e-9


@dataclass(frozen=True)
class Staged:
    """The trips that leave now, and a plan for each future."""

    now: Stored
    later: list[Stored]
    """With the locked trips, which are in every future even if they leave now."""
    tallies: Floats
    """`[future, van, figure]`, as in a `Tally`, of the whole."""
    costs: Floats
    """Of the whole in each future, in minutes of driving, with the parcels that it misses."""

    @property
    def sends(self) -> bool:
        return len(self.now) > 1

    @property
    def all_held(self) -> list[Stored]:
        """The futures' plans, with the trips that leave now as their vans' first."""
        return [np.append(self.now[:-1], plan) for plan in self.later]

    def but_for(self, futures: Bools, other: "Staged") -> "Staged":
        """With the plans of `other`, which sends the same, in these futures."""
        later = [
            theirs if chosen else own
            for own, theirs, chosen in zip(self.later, other.later, futures, strict=True)
        ]
        tally = np.where(futures[:, None, None], other.tallies, self.tallies)
        return replace(self, later=later, tallies=tally, costs=np.where(futures, other.costs, self.costs))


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
        """A van that does not leave now is free again after `wait`, or as soon as a truck is in."""
        self.futures, self.wait = futures, wait
        """Both may be changed before a `load`. A future then keeps its orders, or has none."""
        self._network, self._rng, self._clock = network, rng, clock
        self._state = state.new_searches(len(futures) + 1)
        self._now, *self._later = (self._state[layer : layer + 1] for layer in range(len(self._state)))
        self._vans, self._at_hand = vans, Future(np.where(futures[0].release == 0, 0.0, np.inf))
        self._at_hand.release[locked_nodes(vans)] = np.inf
        self._idle = [
            van if van.is_idle else van._replace(available_at=NO_DEPARTURE, deadline=OFF_DUTY, locks=())
            for van in vans
        ]
        network.lay_out(self._now, self._at_hand.orders, last_start=0.0)
        for layer, future in zip(self._later, futures, strict=True):
            network.lay_out(layer, future.orders)
        self._state["share"][1:] = 1 / len(futures)
        # The futures count the time until the vans are back.
        self._state[0]["setting"]["weights"]["finish"] = 0
        self._scale = network.scale(self._later[0])

    @property
    def has_orders(self) -> bool:
        return any(len(future.orders) for future in self.futures)

    def load(self, now: Stored, later: Sequence[Stored]) -> None:
        """Start from as much of these plans as fits, and fill the futures up.

        Futures with orders may leave a stop until after their horizon, for what it will cost then.
        """
        network = self._network
        for layer, future in zip((self._now, *self._later), (self._at_hand, *self.futures), strict=True):
            network.set_prizes(layer, future.orders, may_wait=self.has_orders)
        network.reset(self._now, self._at_hand, self._idle, self._rng)
        network.load(self._now, now, self._idle, NOTHING_ADDED)
        staying = cache(lambda wait: committed(self._vans, {}, wait))
        for layer, future in zip(self._later, self.futures, strict=True):
            network.reset(layer, future, staying(min(self.wait, future.first_truck)), self._rng)
        handover.hand_over(self._state)
        for layer, plan in zip(self._later, later, strict=True):
            network.load(layer, plan, self._vans, TWO_STAGE.fill_ratio)

    def adapt(self, moves: float, heat: float) -> Staged:
        """Search on in each future, with the trips that leave now as they are."""
        self._anneal(moves, heat, _ADAPTING, self._clock)
        return self._result()

    def send(self, moves: float, heat: float) -> Staged:
        """Search for what should leave now, given that something does."""
        self._anneal((1 - TWO_STAGE.polish) * moves, heat, _SENDING, self._clock)
        # Even a search that the clock has ended does not send routes that are still hot.
        self._anneal(min(TWO_STAGE.polish * moves, MOVES_PER_CALL), _NO_HEAT, _POLISHING, Clock())
        return self._result()

    def _anneal(self, moves: float, heat: float, each: Round, clock: Clock) -> None:
        network, futures = self._network, len(self._later)
        in_futures = futures * TWO_STAGE.time_in_future * (1.1 - each.routing_rate)
        rounds = math.ceil(moves / (each.own_moves * futures + each.shared_moves * (1 + in_futures)))
        calls = max(min(math.ceil(moves / MOVES_PER_CALL), rounds), 1)
        for call, heats in cooling(network, self._state[1:], self._scale, heat, calls, clock):
            count = (call + 1) * rounds // calls - call * rounds // calls
            layers.anneal_layers(
                network.arcs, self._state, network.detours, count, *each, *heats, call == calls - 1
            )

    def _result(self) -> Staged:
        searches, plans = self._state, []
        tallies = np.zeros((len(searches), len(self._vans), len(Tally._fields)))
        buffer, worth = np.zeros(2 * searches["nodes"].max(), np.int32), searches["stops"]["worth"]
        by_trip = np.empty((searches["nodes"].max(), len(Tally._fields)))
        for layer, tally in zip((self._now, *self._later), tallies, strict=True):
            anneal.read_out(self._network.arcs, layer, buffer, by_trip.view(TALLY)[:, 0])
            plans.append(plan := until_end(buffer))
            np.add.at(tally, vans := -1 - plan[plan < 0], by_trip[: len(vans)])
        served = np.array([worth[layer, plan[plan > 0]].sum() for layer, plan in enumerate(plans)])
        whole = np.array([worth[layer, 1:nodes].sum() for layer, nodes in enumerate(searches["nodes"])])
        costs = searches["plan"]["cost"] - served
        return Staged(plans[0], plans[1:], tallies[0] + tallies[1:], (whole + costs + costs[0])[1:])
