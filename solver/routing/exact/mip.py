"""Route 0 as the paper's integer program, solved by SCIP with a loop of generalized subtour cuts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.linear_solver import pywraplp

from solver.base.arrays import Floats
from solver.base.clock import Clock
from solver.routing.exact.circuit import follow
from solver.routing.folding import back_by, end_loads, peaks_on_the_way
from solver.routing.model import DEPOT, Route, Stops, Van, usable_arcs
from solver.routing.timetable import fits, return_time
from solver.routing.trip.span import TIME_TOLERANCE

MAX_VARIABLES = 60_000
_BUILD_SECONDS_PER_VARIABLE = 2e-4
# Small enough to decide nothing but ties, which go to the route with more parcels.
_TIE_BREAK = 1e-5


def affordable(variables: int, clock: Clock) -> bool:
    """Whether a model of this size can be built and leave time to solve it."""
    if variables > MAX_VARIABLES:
        return False
    clock.struck |= variables * _BUILD_SECONDS_PER_VARIABLE > clock.remaining_seconds()
    return not clock.struck


class RouteModel:
    """The first stage, at a pace of 1. Callers add variables through `solver`, then call `maximize`."""

    def __init__(self, stops: Stops, van: Van) -> None:
        self._stops, self._van = stops, van
        self.solver: Any = pywraplp.Solver.CreateSolver("SCIP")
        self.solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE\nnumerics/feastol = 1e-8\n")
        add, total = self.solver.Add, self.solver.Sum
        self.visits = [self.solver.BoolVar("") for _ in range(len(stops))]
        self._arcs = {arc: self.solver.BoolVar("") for arc in usable_arcs(stops, van)}
        self.back = self.solver.NumVar(0, back_by(stops, van) + TIME_TOLERANCE, "")
        self.worth = self._sum_over_visits(stops.value)
        self._driving = total(float(stops.legs[arc]) * used for arc, used in self._arcs.items())
        nodes = range(len(stops))
        for node, visit in enumerate(self.visits):
            add(total(self._arcs.get((node, other), 0) for other in nodes) == visit)
            add(total(self._arcs.get((other, node), 0) for other in nodes) == visit)
            if node != DEPOT:
                add(visit <= self.visits[DEPOT])
        for (origin, to), used in self._arcs.items():
            if DEPOT not in (origin, to) and (to, origin) in self._arcs:
                add(used + self._arcs[to, origin] <= self.visits[origin])
        add(self.back >= self._driving)
        sizes, rooms = end_loads(stops, van)
        for size, room in zip(sizes.T, rooms.tolist(), strict=True):
            if room < size.sum():
                add(self._sum_over_visits(size) <= room)
        for measure in peaks_on_the_way(stops, van):
            self._keep_load(stops.size[:, measure], float(stops.room(van)[measure]))
        if stops.has_windows:
            self._keep_windows()

    def maximize(self, objective: Any, clock: Clock) -> tuple[list[Route], bool]:
        """The feasible routes that were met, and whether the last of them is proven optimal."""
        self.solver.Maximize(objective + _TIE_BREAK * self.solver.Sum(self.visits[1:]))
        return self._cut_loop(clock)

    def shortest_tour(self, clock: Clock) -> tuple[list[Route], bool]:
        """The same for the travelling salesman problem over all the stops."""
        for visit in self.visits:
            visit.SetLb(1)
        self.solver.Minimize(self.back)
        return self._cut_loop(clock)

    def _cut_loop(self, clock: Clock) -> tuple[list[Route], bool]:
        parameters: Any = pywraplp.MPSolverParameters()
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
        routes: list[Route] = []
        while not clock.expired():
            self.solver.SetTimeLimit(int(min(clock.remaining_seconds(), 1e6) * 1000) + 1)
            status = self.solver.Solve(parameters)
            if status not in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE):
                clock.expired()
                break
            successor = {
                origin: to for (origin, to), used in self._arcs.items() if used.solution_value() > 0.5
            }
            clock.struck |= status == pywraplp.Solver.FEASIBLE
            route = follow(successor)
            subtours = list(_subtours(successor, route))
            if not route or fits(self._stops, self._van, route):
                routes.append(route)
                if not subtours and status == pywraplp.Solver.OPTIMAL:
                    return routes, True
            else:
                # The solver's tolerance let through a route that is a hair too long.
                arcs = zip((DEPOT, *route), (*route, DEPOT), strict=True)
                self.solver.Add(self.solver.Sum(self._arcs[arc] for arc in arcs) <= len(route))
            for subtour in subtours:
                self._forbid(subtour)
        return routes, False

    def _forbid(self, subtour: list[int]) -> None:
        inside = self.solver.Sum(self._arcs.get((origin, to), 0) for origin in subtour for to in subtour)
        visited = self.solver.Sum(self.visits[node] for node in subtour)
        for spared in subtour:
            self.solver.Add(inside <= visited - self.visits[spared])

    def _sum_over_visits(self, amounts: Floats) -> Any:
        return self.solver.Sum(
            each * visit for each, visit in zip(amounts.tolist(), self.visits, strict=True)
        )

    def _keep_load(self, size: Floats, room: float) -> None:
        """After every stop."""
        pickup, aboard = self._stops.pickup, [self.solver.NumVar(0, room, "") for _ in size]
        self.solver.Add(aboard[DEPOT] == self._sum_over_visits(size * ~pickup))
        change = np.where(pickup, size, -size).tolist()
        for (origin, to), used in self._arcs.items():
            if to != DEPOT:
                self.solver.Add(aboard[to] >= aboard[origin] + change[to] * used - room * (1 - used))

    def _keep_windows(self) -> None:
        stops, horizon = self._stops, self._van.deadline + TIME_TOLERANCE
        leave = [self.solver.NumVar(0, horizon, "") for _ in range(len(stops))]
        for node in range(1, len(stops)):
            self.solver.Add(leave[node] >= float(stops.opens[node]) * self.visits[node])
            leave[node].SetUb(max(min(float(stops.closes[node]) + TIME_TOLERANCE, horizon), 0))
        for (origin, to), used in self._arcs.items():
            before, after = leave[origin] if origin else 0, leave[to] if to else self.back
            self.solver.Add(after >= before + float(stops.legs[origin, to]) * used - horizon * (1 - used))


def _subtours(successor: dict[int, int], route: Route) -> Iterator[list[int]]:
    left = successor.keys() - {DEPOT, *route}
    while left:
        cycle = [min(left)]
        while successor[cycle[-1]] != cycle[0]:
            cycle.append(successor[cycle[-1]])
        left -= set(cycle)
        yield cycle


def best_route(stops: Stops, van: Van, clock: Clock) -> tuple[Route, bool]:
    """Orienteering, then the shortest tour through the chosen stops."""
    if not affordable(len(stops) ** 2, clock):
        return (), False
    model = RouteModel(stops, van)
    routes, proven = model.maximize(model.worth, clock)
    return shortened(max(reversed(routes), key=stops.worth, default=()), stops, van, clock), proven


def shortened(route: Route, stops: Stops, van: Van, clock: Clock) -> Route:
    if len(route) < 2 or not affordable(len(route) ** 2, clock):
        return route
    nodes = np.array([DEPOT, *sorted(route)])
    tours, _ = RouteModel(stops.subset(nodes), van).shortest_tour(clock)
    whole = [tuple(nodes[list(tour)].tolist()) for tour in tours if len(tour) == len(route)]
    return min([*whole, route], key=lambda each: return_time(stops, each))
