"""The feasibility check that every route passes on its way out. It shares no code with any solver."""

from collections.abc import Sequence
from itertools import accumulate

from solver.problem import Manifest, Problem
from solver.routing.model import DEPOT, Lock, Route
from solver.schema.parcel import measures

# Looser than the solver's own, and tighter than the contract.
TIME_TOLERANCE = 9e-7
LOAD_TOLERANCE = 1e-8


class InfeasibleRouteError(RuntimeError):
    """A solver made a route that breaks a limit: a fault in the solver, never in the request."""


# The field that sets a limit, and the node at which it is broken.
Fault = tuple[str, int]


class Driver:
    """Drives one van's trips stop by stop, one trip after another."""

    def __init__(self, problem: Problem, manifest: Manifest, van: int) -> None:
        self._stops, self._parcels, self._vehicle = problem.stops, manifest.parcels, manifest.vehicles[van]
        self._free_at, self._deadline, _, _, self._break = problem.vans[van][:5]
        self._has_gone, self._is_locked, self._faults = self._vehicle.on_duty, False, list[Fault]()

    def drive(
        self,
        route: Route,
        start: float,
        break_leg: int | None,
        stated: Sequence[float],
        lock: Lock | None = None,
    ) -> list[Fault]:
        """A locked trip's faults are returned, and any other's raised.

        Loading begins at `start`. `break_leg` is the number of stops before the break, if any.
        `stated` has the times at which the van is said to leave each stop, and to be back.
        """
        stops, self._is_locked, self._faults = self._stops, lock is not None, []
        _require(len(set(route)) == len(route) > 0 and DEPOT not in route, "is empty or repeats a stop")
        self._check_start(start, route[0])
        self._check_load(route)
        if self._break and self._break.over_at <= start + TIME_TOLERANCE:
            self._break = None
        legs = (self._vehicle.pace * stops.drive[[DEPOT, *route], [*route, DEPOT]]).tolist()
        legs[-1] *= not self._vehicle.one_way
        time = depart = start + stops.loading
        if lock and lock.is_under_way:
            time, legs[0] = start, 0.0
        place = None
        for number, node in enumerate((*route, DEPOT)):
            time += legs[number] + (
                self._take_break(number, time, legs[number]) if number == break_leg else 0
            )
            if node != DEPOT:
                parcel = self._parcels[node - 1]
                time += parcel.service + (0.0 if parcel.location == place else parcel.parking)
                time, place = max(time, float(stops.opens[node])), parcel.location
            _require(time <= stated[number] + TIME_TOLERANCE, "cannot be driven as fast as it is said to be")
            time = stated[number]
            self._keep(time <= stops.closes[node] + TIME_TOLERANCE, "window", node, "misses a window")
        self._check_return(depart, time, route[-1])
        return self._faults

    def _take_break(self, leg: int, leave: float, driving: float) -> float:
        """The minutes that it adds."""
        break_, self._break = self._break, None
        assert break_
        _require(leg > 0 or break_.on_road, "takes its break before any stop")
        _require(leave <= break_.latest + TIME_TOLERANCE, "starts its break too late")
        return max(break_.earliest - leave - (driving if break_.on_road else 0), 0) + break_.duration

    def _check_start(self, start: float, node: int) -> None:
        _require(self._free_at <= start + TIME_TOLERANCE, "leaves before its van is back")
        times, margin = self._stops.departures.times, self._stops.departures.margin
        is_open = times is None or any(
            -TIME_TOLERANCE <= start - time <= margin + TIME_TOLERANCE for time in times
        )
        self._keep(is_open, "departures", node, "starts between two departures")
        self._keep(not (self._vehicle.one_way and self._has_gone), "one_way", node, "is a courier's second")

    def _check_return(self, depart: float, back: float, node: int) -> None:
        self._free_at, self._has_gone, longest = back, True, self._vehicle.max_trip
        self._keep(back <= self._deadline + TIME_TOLERANCE, "deadline", node, "is back too late")
        self._keep(
            longest is None or back - depart <= longest + TIME_TOLERANCE, "max_trip", node, "takes too long"
        )
        if break_ := self._break:
            self._keep(back <= break_.latest + TIME_TOLERANCE, "break", node, "leaves its driver no break")
            self._break = break_._replace(over_at=max(back, break_.earliest) + break_.duration)

    def _check_load(self, route: Route) -> None:
        parcels, vehicle = {node: self._parcels[node - 1] for node in route}, self._vehicle
        for node, parcel in parcels.items():
            self._keep(
                set(parcel.needs) <= set(vehicle.skills), "needs", node, "needs a skill that its van lacks"
            )
            self._keep(parcel.vehicle in (None, vehicle.id), "vehicle", node, "takes another van's parcel")
            self._keep(not (parcel.pickup and vehicle.one_way), "one_way", node, "has a pickup for a courier")
        for name, most in measures(vehicle.capacity).items():
            sizes = [(node, measures(each.size).get(name, 0), each.pickup) for node, each in parcels.items()]
            # The deliveries are loaded one by one, and then the load changes at each stop.
            changes = [(node, size) for node, size, is_pickup in sizes if not is_pickup]
            changes += [(node, size if is_pickup else -size) for node, size, is_pickup in sizes]
            loads = zip(changes, accumulate(size for _, size in changes), strict=True)
            over = [
                node
                for (node, size), load in loads
                if size > 0 and load > most * (1 + 1e-12) + LOAD_TOLERANCE
            ]
            for node in over:
                self._keep(False, "capacity", node, "overloads its van")

    def _keep(self, holds: bool, limit: str, node: int, fault: str) -> None:
        if self._is_locked and not holds:
            self._faults.append((limit, node))
        else:
            _require(holds, fault)


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise InfeasibleRouteError(f"a route {fault}")
