"""Sending and waiting, each searched over the same futures.

One anneal cannot cross between the two, since every future has fitted itself to the one that it has.
"""

import math
from dataclasses import dataclass
from functools import partial
from statistics import fmean

from solver.base.clock import Clock
from solver.policies.lookahead.tuning import LOOKAHEAD, Work
from solver.routing.search import Staged, TwoStage, stored


@dataclass(frozen=True)
class Choices:
    send: Staged | None
    """None if no van can leave."""
    wait: Staged | None
    """None if the plan sends a van, and there was no time to look at waiting."""
    parcel: float
    """What a typical one is worth, in the unit of their costs."""
    least_gain: float
    """What waiting must gain, in such parcels."""
    has_orders: bool

    @property
    def lead(self) -> float:
        """Of sending over waiting, in typical parcels."""
        if not (self.send and self.wait):
            return math.inf if self.send else -math.inf
        # A tie is no reason to send what waiting would give up.
        lead = self.saving + self.least_gain * fmean(len(plan) > 1 for plan in self.wait.later)
        # A van that waits for orders is asked many times, so sooner or later it would leave on mere noise.
        return lead - self.has_orders * min(self.standard_error, LOOKAHEAD.least_gain)

    @property
    def saving(self) -> float:
        """What sending saves over waiting, in typical parcels."""
        assert self.send
        assert self.wait
        return float((self.wait.costs - self.send.costs).mean()) / self.parcel

    @property
    def best(self) -> Staged:
        best = self.send if self.lead > 0 else self.wait
        assert best, "a choice that was not searched does not lead"
        return best

    @property
    def standard_error(self) -> float:
        """Of the lead, over the futures."""
        if not (self.send and self.wait) or len(self.wait.costs) == 1:
            return 0.0
        gains = (self.wait.costs - self.send.costs) / self.parcel
        return float(gains.std(ddof=1) / math.sqrt(len(gains)))

    def overrule(self, plan_sends: bool, by: float) -> bool:
        """Whether what was searched here takes the place of the plan's own step."""
        return not by or (-self.lead if plan_sends else self.lead) > by + 2 * self.standard_error


def weigh(
    stage: TwoStage,
    work: Work,
    moves: float,
    parcel: float,
    least_gain: float,
    clock: Clock,
    is_advised: bool,
) -> Choices:
    """The stage has been loaded with the plan. Most of the work is done only if a van may well leave.

    If sending the plan's routes `is_advised` already, no others are sought.
    """
    choices = partial(Choices, parcel=parcel, least_gain=least_gain, has_orders=stage.has_orders)
    trial, heat = LOOKAHEAD.trying * moves, work.heat
    start = stage.adapt(work.adapting * moves, heat)
    if not start.sends:
        start = start if work.adapting else stage.adapt(trial, heat)
        send = stage.send(trial, heat)
        first_look = choices(send if send.sends else None, start)
        if first_look.lead < -LOOKAHEAD.sending_in_reach:
            return first_look
    search = stage.adapt if is_advised and start.sends else stage.send
    send = search((1 - work.adapting - 2 * LOOKAHEAD.trying * (not start.sends)) * moves, heat)
    if clock.expired():
        return choices(send, None if start.sends else start)
    stage.load(stored(), send.all_held)
    wait = stage.adapt(trial / 3, heat)
    if choices(send, wait).lead < LOOKAHEAD.waiting_in_reach and not clock.expired():
        # Both get the same further work, so that neither wins by having had more.
        wait = stage.adapt(trial, heat)
        stage.load(send.now, send.later)
        send = stage.adapt(trial * 4 / 3, heat)
    return choices(send, wait if start.sends else wait.but_for(start.costs < wait.costs, start))
