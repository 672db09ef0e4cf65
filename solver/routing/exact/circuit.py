"""One trip as a CP-SAT circuit, and the orienteering problem built on it.

CP-SAT takes integers. Times and sizes are rounded towards "fits", so the model loses no feasible route and
its bounds are valid. Breaks are left out to the same effect. A route that it returns must be checked in exact
arithmetic.
"""

import math
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from solver.base.arrays import Floats
from solver.base.clock import Clock
from solver.routing.folding import end_loads, peaks_on_the_way
from solver.routing.model import DEPOT, Route, Stops, Van, usable_arcs
from solver.routing.timetable import fits
from solver.routing.trip.span import TIME_TOLERANCE

_RESOLUTION = 1e7


def scale_for(limit: float) -> float:
    """A power of ten that gives `limit` about seven digits, so that short decimals stay exact."""
    return float(10.0 ** math.floor(math.log10(_RESOLUTION / max(limit, 1e-3))))


class Circuit:
    """A trip that may be empty, at a pace of 1. `start` and `back` are in units of 1 / `scale` minutes."""

    def __init__(self, model: cp_model.CpModel, stops: Stops, van: Van, scale: float) -> None:
        self._model, self._stops, self._scale = model, stops, scale
        self._horizon = math.ceil((van.deadline + TIME_TOLERANCE) * scale)
        self.start = model.new_int_var(self.ticks(van.available_at), self._horizon, "")
        self.back = model.new_int_var(0, self._horizon, "")
        self.visits = [model.new_bool_var("") for _ in range(len(stops))]
        self._arcs = {arc: model.new_bool_var("") for arc in usable_arcs(stops, van)}
        skips = [(node, node, ~visit) for node, visit in enumerate(self.visits)]
        model.add_circuit([*((*arc, used) for arc, used in self._arcs.items()), *skips])
        for visit in self.visits[1:]:
            model.add_implication(visit, self.visits[DEPOT])
        legs = stops.legs.tolist()
        lengths = [self.ticks(legs[origin][to]) for origin, to in self._arcs]
        driving = cp_model.LinearExpr.weighted_sum(list(self._arcs.values()), lengths)
        model.add(self.back >= self.start + driving)
        if van.max_trip < van.deadline:
            model.add(
                self.back <= self.start + math.ceil((stops.loading + van.max_trip + TIME_TOLERANCE) * scale)
            )
        sizes, rooms = end_loads(stops, van)
        for size, room in zip(sizes.T, rooms, strict=True):
            if room < size.sum():
                unit = scale_for(size.sum())
                load = cp_model.LinearExpr.weighted_sum(self.visits, (size * unit).astype(int).tolist())
                model.add(load <= math.ceil(room * unit))
        for measure in peaks_on_the_way(stops, van):
            self._keep_load(stops.size[:, measure], stops.room(van)[measure])
        if stops.has_windows:
            self._keep_windows()

    def ticks(self, minutes: float) -> int:
        return max(math.floor(minutes * self._scale), 0)

    def hint(self, route: Route) -> None:
        driven = set(zip((DEPOT, *route), (*route, DEPOT), strict=True))
        for arc, used in self._arcs.items():
            self._model.add_hint(used, arc in driven)

    def route(self, solver: cp_model.CpSolver) -> Route:
        return follow({origin: to for (origin, to), used in self._arcs.items() if solver.value(used)})

    def _keep_load(self, size: Floats, room: float) -> None:
        """After every stop."""
        model, pickup, unit = self._model, self._stops.pickup, scale_for(size.sum())
        size = (size * unit).astype(int)
        aboard = [model.new_int_var(0, math.ceil(room * unit), "") for _ in size]
        model.add(aboard[DEPOT] == cp_model.LinearExpr.weighted_sum(self.visits, (size * ~pickup).tolist()))
        change = np.where(pickup, size, -size).tolist()
        for (origin, to), used in self._arcs.items():
            if to != DEPOT:
                model.add(aboard[to] >= aboard[origin] + change[to]).only_enforce_if(used)

    def _keep_windows(self) -> None:
        model, stops = self._model, self._stops
        leave = [model.new_int_var(0, self._horizon, "") for _ in range(len(stops))]
        for node in range(1, len(stops)):
            closes = min(math.ceil((stops.closes[node] + TIME_TOLERANCE) * self._scale), self._horizon)
            within = model.add_linear_constraint(leave[node], self.ticks(stops.opens[node]), closes)
            within.only_enforce_if(self.visits[node])
        for (origin, to), used in self._arcs.items():
            before, after = leave[origin] if origin else self.start, leave[to] if to else self.back
            model.add(after >= before + self.ticks(stops.legs[origin, to])).only_enforce_if(used)


def follow(successor: dict[int, int]) -> Route:
    """The stops on the depot's own cycle."""
    route = [DEPOT]
    while node := successor.get(route[-1], DEPOT):
        route.append(node)
    return tuple(route[1:])


def solve(model: cp_model.CpModel, work: float, clock: Clock) -> tuple[cp_model.CpSolver, Any]:
    """Repeatably, for `work` units of deterministic time, with the clock as a backstop."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.linearization_level = 2
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    solver.parameters.max_deterministic_time = work
    solver.parameters.max_time_in_seconds = min(clock.remaining_seconds(), 1e6)
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        clock.expired()
    return solver, status


def better_route(
    stops: Stops, van: Van, above: float, work: float, clock: Clock
) -> tuple[Route, bool, float]:
    """The best route worth more than `above`, or none; whether that is proven; and the work spent."""
    model = cp_model.CpModel()
    circuit = Circuit(model, stops, van, scale_for(van.deadline))
    unit = 1 / stops.value.max() if stops.has_equal_values else scale_for(stops.value.sum())
    prizes = np.round(stops.value * unit).astype(int)
    worth = cp_model.LinearExpr.weighted_sum(circuit.visits, prizes.tolist())
    model.add(worth >= math.floor(above * unit + 1e-6) + 1)
    model.maximize(worth)
    solver, status = solve(model, work, clock)
    route = circuit.route(solver) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else ()
    if route and not fits(stops, van, route):
        return (), False, solver.deterministic_time
    exact_prizes = np.allclose(prizes, stops.value * unit, rtol=1e-12, atol=0)
    return (
        route,
        exact_prizes and status in (cp_model.OPTIMAL, cp_model.INFEASIBLE),
        solver.deterministic_time,
    )


def proven_ceiling(solver: cp_model.CpSolver, status: Any, at_worst: int) -> int:
    """The bound on a maximised count. Before a first solution the solver's figure is no bound at all."""
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return at_worst
    return min(math.floor(solver.best_objective_bound + 1e-6), at_worst)
