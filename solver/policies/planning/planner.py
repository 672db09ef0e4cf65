"""Searching on from the carried plan, with most of the work kept for when a van is about to leave."""

import numpy as np

from solver.base.clock import Clock
from solver.policies.advice import Advice, last_advice
from solver.policies.planning.day import PlannedDay
from solver.policies.planning.plan_search import PlanSearch
from solver.policies.planning.promises import certain_lateness, lateness_that_drops
from solver.policies.planning.ties import onto_previous_vans
from solver.policies.protocol import Choice, Outlook, Routes
from solver.policies.tuning import ADVICE, PLAN
from solver.problem import Problem
from solver.routing.model import committed, locked_nodes, locked_trips
from solver.routing.search import Future, Orders, Stored, stored
from solver.schema import Options


class Planner:
    def __init__(
        self,
        problem: Problem,
        options: Options,
        clock: Clock,
        future: Future,
        orders: Orders | None = None,
        share: float = 1.0,
    ) -> None:
        """It plans for `future`, with `share` of the usual work. There must be at least one stop."""
        self.problem, self.clock, self._options, self._share = problem, clock, options, share
        self.search = PlanSearch(problem, options, clock, future, orders)
        self.network = self.search.network
        self.advice: Advice | None = None
        """The last advice, if the plan keeps it."""
        self.price_of_differing = 0.0
        """The minutes of driving that any other plan must then gain."""

    def plan(self) -> PlannedDay:
        problem, search, start = self.problem, self.search, stored(self.problem.previous.trips)
        if not (problem.costs and problem.stops.is_promised.any()):
            return self._plan_from(start, self._share)
        search.add_worth(certain_lateness(problem, search.future.release))
        day = self._plan_from(start, self._share)
        if not (lateness := lateness_that_drops(search, day, self._options)).any():
            return day
        search.add_worth(lateness)
        return self._plan_from(stored(day.trips), self._share * PLAN.carried_share)

    def _plan_from(self, start: Stored, share: float) -> PlannedDay:
        search, advice = self.search, last_advice(self.problem)
        has_news = bool(advice.routes or advice.wait) and self._has_news()
        advice, self.advice, self.price_of_differing = (
            Advice(advice.routes, advice.wait * (not has_news)),
            None,
            0.0,
        )
        if advice.routes or advice.wait:
            kept = search.after(*advice, start, ADVICE.kept_share * share)
            # Without news the challenge is brief and cool, unless a wait would leave a parcel behind.
            is_doubtful = has_news or not (
                advice.routes or np.isin(self.problem.known_nodes, kept.nodes).all()
            )
            effort = (
                (PLAN.carried_share, PLAN.carried_heat)
                if is_doubtful
                else (ADVICE.challenge_share, ADVICE.challenge_heat)
            )
            other = search.challenger(kept.stored, effort[0] * share, effort[1])
            noise = min(ADVICE.cost_share * other.cost, ADVICE.parcel_share * self.network.typical_prize)
            price = ADVICE.least_minutes + noise * (not search.is_small)
            if search.gain(other) - price <= search.gain(kept):
                self.advice, self.price_of_differing = advice, price
                return search.day_after(*advice, kept.stored)
            start = other.stored
        if search.is_small and not self.clock.expired():
            return search.day_of(search.cheapest().trips)
        if len(start) == 1:
            return onto_previous_vans(search.day_found(search.improve(start, share, heat=1.0)))
        carried = PLAN.carried_share_of_few if search.moves_per_stop < PLAN.few_moves else PLAN.carried_share
        found = search.improve(start, share * carried, PLAN.carried_heat)
        if (day := search.day_found(found)).ready:
            day = search.day_found(search.improve(found.stored, share * (1 - carried), PLAN.carried_heat))
        return onto_previous_vans(day)

    def plan_after(self, routes: Routes, wait: float, start: Stored, share: float = 0.0) -> PlannedDay:
        """The plan if just these routes leave now, and the other vans at the depot are asked after `wait`."""
        plan = self.search.after(routes, wait, start, share).stored
        return onto_previous_vans(self.search.day_after(routes, wait, plan))

    def score(self, outlook: Outlook) -> float:
        """The value delivered, less what delivering it costs in the same unit."""
        return outlook.value - outlook.cost / self.problem.minute / self.network.per_value

    def is_better(self, outlook: Outlook, than: Outlook) -> bool:
        """With no prices, only by its parcels, since the plan's weights are not all in an outlook."""
        lead = self.score(outlook) - self.score(than) if self.problem.costs else outlook.value - than.value
        return (
            lead > 1e-9 * self.problem.stops.typical_value + self.price_of_differing / self.network.per_value
        )

    def choice(self, day: PlannedDay) -> Choice:
        """Send what is ready."""
        routes = day.ready
        if self.search.orders and self.problem.costs and self.score(day.outlook(routes, later_only=True)) < 0:
            # Trips that pay only with orders that may never come are no plan for the parcels that there are.
            day = PlannedDay.of(
                self.problem, day.release, locked_trips(committed(self.problem.vans, routes, wait=0.0))
            )
        left = day.left_behind
        return Choice(
            routes,
            objective=self.score(day.outlook(routes)),
            later=None,
            ask_again_in=day.next_moment(routes),
            given_up=left,
            not_worth_it=left & self.search.with_room(day) if left and self.problem.costs else frozenset(),
            plan=day.after(routes),
        )

    def _has_news(self) -> bool:
        """Whether the last plan has lost a parcel, or has room for one at the depot that it does not name."""
        named = {node for _, route in self.problem.previous.trips for node in route}
        planned = set(self.search.fill(stored(self.problem.previous.trips)).nodes.tolist())
        here = set(self.problem.known_nodes.tolist()) - set(locked_nodes(self.problem.vans))
        return not planned & here <= named <= planned
