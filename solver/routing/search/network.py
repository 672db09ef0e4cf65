"""A set of stops as the kernel reads it, prepared once for all the searches of a decision."""

from collections.abc import Sequence

import numpy as np

from solver.base.arrays import Floats, Ints, Records
from solver.routing.model import DEPOT, NO_ROAD, Customers, Stops, Van, locked_trips
from solver.routing.reach import detours, shortest_times
from solver.routing.search.futures import Future, Orders
from solver.routing.search.kernel import anneal, network, state
from solver.routing.search.kernel.tuning import SEARCH
from solver.routing.search.objective import Objective
from solver.routing.search.plans import Stored, stored
from solver.routing.timetable import van_record
from solver.routing.trip.records import FREE, VAN
from solver.routing.trip.span import TIME_TOLERANCE
from solver.routing.trip.tuning import EVALUATOR

# A price of standing below this only settles ties. Spans can then price a trip despite the departures.
_LEAST_PRICE = 0.01
_NODE_BITS = np.uint32(2**12 - 1)


class Network:
    def __init__(
        self,
        stops: Stops,
        vans: Sequence[Van],
        release: Floats,
        objective: Objective,
        trucks: Ints | None = None,
        orders: Orders | None = None,
    ) -> None:
        """`vans` and `release` are typical of the searches to come; they only guide the moves.

        Nodes with the same number in `trucks` arrive together. There must be at least one stop.
        """
        self.stops, self.objective, self._orders, self._release = stops, objective, orders, release
        self._records_of: dict[tuple[Van, ...], Records] = {}
        self.arcs = _arcs(stops, orders)
        out, back = shortest_times(stops)
        direct = stops.drive[DEPOT] + stops.drive[:, DEPOT]
        alone = np.where(direct < NO_ROAD, direct, np.minimum(out + back, NO_ROAD))
        per_trip = min(objective.rates_of(van).trip for van in vans)
        self._usual_trip = _usual(alone) + per_trip
        self.typical_prize = objective.typical_prize(stops.typical_value, self._usual_trip)
        self.per_value = objective.prize or self.typical_prize / stops.typical_value
        """The minutes of driving that a unit of value is worth."""
        self._terminal = orders.terminal if orders else None
        van_minute = self.per_value * self._terminal.van_minute.max() if self._terminal else 0.0
        self._surcharge = objective.surcharge(stops, vans, self._usual_trip, van_minute)
        self._table = self._records(stops, out, back, alone + per_trip)
        self._table["shipment_size"] = 1 if trucks is None else np.bincount(trucks)[trucks]
        self.worth = self._table["worth"]
        """By node: what leaving it out costs."""
        if orders:
            way = self.arcs[DEPOT, orders.row]
            out = stops.loading + way["there"] + orders.parking + orders.service
            self._order_table = self._records(orders, out, way["back"], way["there"] + way["back"] + per_trip)
        self._setting, rates = self._setting_for(), [objective.rates_of(van) for van in vans]
        stands_for_departures = stops.departures.times is not None and stops.has_windows
        self._is_plain = stops.by_spans and not any(
            each.weighs_lateness
            or each.duty
            or each.held
            or (stands_for_departures and each.standing > _LEAST_PRICE)
            for each in rates
        )
        loops = detours(stops, vans, release)
        self.detours = np.zeros((len(loops), max(map(len, loops), default=0)), np.int32)
        for row, loop in zip(self.detours, loops, strict=True):
            row[: len(loop)] = loop
        self._nearest: Ints | None = None

    def lay_out(self, searches: Records, orders: Ints, last_start: float = np.inf) -> None:
        """Give one search the stops, and these of the orders. With a `last_start`, no van is free sooner."""
        search, parcels = searches[0], len(self.stops)
        nodes, release = parcels + len(orders), self._release
        search["nodes"], search["neighbours"] = nodes, min(state.NEIGHBOURS, nodes - 1)
        search["setting"] = self._setting
        search["share"] = 1.0
        departures = self.stops.departures.sure_windows
        search["last_start"], search["has_one_trip"] = last_start, last_start < np.inf
        search["departure_count"], search["departures"][: len(departures)] = len(departures), departures
        table, rows, nearest = (search[name][:nodes] for name in ("stops", "rows", "nearest"))
        table[:parcels], rows[:parcels] = self._table, np.arange(parcels)
        if self._orders and len(orders):
            table[parcels:], rows[parcels:] = self._order_table[orders], self._orders.row[orders]
            release = np.append(release, self._orders.arrival[orders])
        elif self._nearest is not None:
            nearest[:] = self._nearest
            return
        opens = np.maximum(table["opens"], np.minimum(release, NO_ROAD) + table["out"])
        gaps = np.empty((nodes, nodes - 1), np.float32)
        network.fill_gaps(gaps, self.arcs, rows, opens, table["due"].copy(), table["service"].copy())
        nearest[:, : search["neighbours"]] = _nearest(gaps, search["neighbours"])
        if not len(orders):
            self._nearest = nearest

    def set_prizes(self, searches: Records, orders: Ints, may_wait: bool) -> None:
        """With `may_wait`, leaving a stop out costs no more than serving it after the horizon."""
        if not self._terminal:
            return
        nodes = np.append(np.arange(len(self.stops)), len(self.stops) + orders)
        later = self._terminal.later_cost[nodes] + self.per_value * self._terminal.later_time[nodes]
        table, whole = searches[0]["stops"][: len(nodes)], np.append(self._table, self._order_table[orders])
        table["can_wait"] = may_wait & (later < whole["worth"])
        for name in ("base_prize", "worth"):
            table[name] = np.where(table["can_wait"], later, whole[name])

    def reset(self, searches: Records, future: Future, vans: Sequence[Van], rng: np.random.Generator) -> None:
        """Ready a search that was laid out for this future's orders. A future may also have none of them."""
        search, release = searches[0], future.release.copy()
        table = search["stops"][: len(release)]
        table["lock"], table["not_before"] = FREE, 0.0
        for deadline, lock in ((van.deadline, lock) for van in vans for lock in van.locks):
            nodes = list(lock.route)
            table["lock"][nodes], table["not_before"][nodes], table["until"][nodes] = lock.kind, *lock[1:3]
            # A van that waits for ever loses the same parcels as one that waits until its day is over.
            release[nodes] = np.minimum(release[nodes], max(deadline, self._release[nodes].max()))
        safe = release if future.safe is None else future.safe
        if self._orders:
            arrival = np.full(search["nodes"] - len(release), np.inf)
            arrival[: len(future.orders)] = self._orders.arrival[future.orders]
            release, safe = np.append(release, arrival), np.append(safe, arrival)
        search["is_plain"] = self._is_plain
        anneal.reset(searches, release, safe, self._van_records(tuple(vans)), int(rng.integers(2**63)))

    def load(self, searches: Records, plan: Stored, vans: Sequence[Van], max_cost_ratio: float) -> None:
        """Start a search that was reset from the vans' locked trips, and from as much of the plan as fits.

        It is filled with the stops that add less than `max_cost_ratio` times their worth.
        """
        plan = np.append(stored(locked_trips(vans))[:-1], plan)
        anneal.load(self.arcs, searches, plan, max_cost_ratio)

    def add_worth(self, more: Floats) -> None:
        """By node. It holds for the searches that are laid out from now on."""
        for name in ("base_prize", "worth"):
            self._table[name] += more

    def scale(self, searches: Records) -> float:
        """The unit of temperature. Values play no part in it, however far apart they are."""
        search = searches[0]
        nodes, rows = search["nodes"], search["rows"]
        neighbour = search["nearest"][:nodes, min(SEARCH.scale_neighbour, nodes - 2)]
        # Stops that share a few addresses have neighbours no drive away.
        return max(_usual(self.arcs[rows[:nodes], rows[neighbour]]["there"]), self._usual_trip / 50)

    def _van_records(self, vans: tuple[Van, ...]) -> Records:
        if vans not in self._records_of:
            kinds: dict[object, int] = {}
            records = self._records_of[vans] = np.empty(len(vans), VAN)
            for number, van in enumerate(vans):
                priced = van._replace(rates=self.objective.rates_of(van), locks=())
                records[number] = van_record(self.stops, priced, EVALUATOR.search_work)[0]
                alike = van._replace(available_at=0.0, break_=None, paid_from=0.0)
                records["kind"][number] = kinds.setdefault(self.stops.kind_of(alike), len(kinds))
            # The departures that a plan counts on have the margin in them.
            records["margin"] *= self.stops.departures.times is None
        return self._records_of[vans]

    def _records(self, customers: Customers, out: Floats, back: Floats, alone: Floats) -> Records:
        table, pickup = np.zeros(len(customers), state.STOP), customers.pickup[:, None]
        for name in (
            "opens",
            "due",
            "at_stake",
            "service",
            "parking",
            "address",
            "vans",
            "previous_van",
            "value",
        ):
            table[name] = getattr(customers, name)
        table["closes"], table["out"], table["back"], table["shipment_size"] = (
            customers.closes + TIME_TOLERANCE,
            out,
            back,
            1,
        )
        measures = customers.size.shape[1]
        table["size"][:, :measures], table["collected"][:, :measures] = (
            customers.size * ~pickup,
            customers.size * pickup,
        )
        table["base_prize"], table["worth"] = self.objective.prizes(
            customers.value, self.stops.typical_value, alone, self._usual_trip, self._surcharge
        )
        return table

    def _setting_for(self) -> Records:
        setting, stops, weights = np.zeros((), state.SETTING), self.stops, self.objective.weights
        everything = [stops, self._orders] if self._orders else [stops]
        setting["measures"] = stops.size.shape[1]
        setting["loading"], setting["has_departures"] = stops.loading, stops.departures.times is not None
        setting["has_windows"] = any(customers.has_windows for customers in everything)
        setting["has_pickups"] = any(customers.pickup.any() for customers in everything)
        setting["km_row"] = len(self.arcs) - self.arcs.shape[1]
        setting["weights"] = tuple(weights._replace(risk=weights.risk * self.typical_prize))
        if terminal := self._terminal:
            setting["periods_per_minute"] = 1 / terminal.period
            setting["value_until"][1:] = self.per_value * terminal.period * terminal.van_minute.cumsum()
        return setting


def _arcs(stops: Stops, orders: Orders | None) -> Records:
    """Orders are only imagined, so their distances are taken at the day's mean speed."""
    nodes = len(stops)
    matrices = [(stops.drive, 1.0)] + [(stops.km, stops.km_per_minute)] * (stops.km is not None)
    rows = nodes + (len(orders.there) if orders else 0)
    arcs = np.empty((len(matrices) * rows, rows), state.ARC)
    for block, (matrix, scale) in zip(np.split(arcs, len(matrices)), matrices, strict=True):
        matrix = np.ascontiguousarray(matrix)
        network.fill_arcs(block, 0, 0, matrix, matrix)
        if orders:
            there = np.ascontiguousarray(scale * orders.there)
            back = np.ascontiguousarray(scale * orders.back)
            network.fill_arcs(block, nodes, 0, there, back)
            network.fill_arcs(block, 0, nodes, back[:nodes], np.ascontiguousarray(there[:, :nodes]))
    return arcs


def _nearest(gaps: Records, count: int) -> Records:
    """The stops with the least gaps in each row."""
    # Values sort much faster than indexes do, so each stop's number takes the last bits of its gap.
    keys = gaps.view(np.uint32)
    keys &= ~_NODE_BITS
    keys |= np.arange(1, len(gaps), dtype=np.uint32)
    keys.partition(count - 1, axis=1)
    return np.sort(keys[:, :count], axis=1) & _NODE_BITS


def _usual(minutes: Floats) -> float:
    """The mean for the stops, of those that have a road."""
    usable = minutes[1:][minutes[1:] < NO_ROAD]
    return max(float(usable.mean()), 1e-6) if len(usable) else 1.0
