"""From a day and a time to a request. Nothing that the day dates after that time gets into it."""

import bisect
import math
from collections.abc import Container, Mapping
from typing import Any, NamedTuple

from simulator.days.day import Day
from simulator.days.timeline import Timeline
from solver import DecisionRequest
from solver.schema import InboundParcel, Matrix, Operation, Parcel, Promise, Travel, Vehicle
from solver.schema.location import Cells


class VanState(NamedTuple):
    """What a dispatcher knows of a vehicle."""

    available_at: float
    """When it came back, or is expected to."""
    away: bool = False
    rested: bool = False
    """Its break is over, or is part of the trip that it is on."""
    went_out: bool = False
    """It has made a trip today, so its day is paid for and its driver is on duty."""


class RequestBuilder(Timeline):
    """The dispatcher's view of a day. It keeps no state, and needs no road times."""

    def __init__(self, day: Day) -> None:
        super().__init__(day)
        self._shared = {name: getattr(day, name) for name in Operation.model_fields}
        self._shared["travel"] = _read_once(day.travel)
        self._parcels = [
            (
                each,
                {name: getattr(each, name) for name in Parcel.model_fields},
                self.minutes_or(each.arrival, math.inf),
                self.minutes_or(each.cancelled_at, math.inf),
                [self.minutes(made.at) for made in each.forecasts],
            )
            for each in day.parcels
        ]

    def request(
        self,
        now: float,
        left: Container[str],
        vans: Mapping[str, VanState],
        promises: Mapping[str, Promise] | None = None,
        **fields: Any,
    ) -> DecisionRequest:
        """`left` has the ids of the parcels that have not gone out. A vehicle that `vans` does not name is as
        the day gives it. `promises` are by parcel. `fields` are any others of the request, such as `policy`.

        The day is valid, so its parts are not checked again.
        """
        known, inbound = [], []
        for parcel, plain, arrival, cancelled_at, forecast_times in self._parcels:
            if parcel.id not in left or cancelled_at <= now:
                continue
            told = plain | {"promise": promises[parcel.id]} if promises and parcel.id in promises else plain
            if arrival <= now:
                known.append(Parcel.model_construct(**told))
            elif made := bisect.bisect_right(forecast_times, now):
                release = parcel.forecasts[made - 1].release_as_made
                inbound.append(
                    InboundParcel.model_construct(**told, release=release, shipment=parcel.shipment)
                )
        vehicles = [
            self._as_seen(each, vans[each.id]) if each.id in vans else each for each in self.day.fleet
        ]
        state = {"now": self.time(now), "vehicles": vehicles, "known": known, "inbound": inbound}
        return DecisionRequest.model_construct(**self._shared | state | fields)

    def _as_seen(self, vehicle: Vehicle, state: VanState) -> Vehicle:
        seen: dict[str, Any] = {"available_at": self.time(state.available_at), "away": state.away}
        seen["on_duty"] = state.went_out
        if state.rested:
            seen["break_"] = None
        if state.went_out and vehicle.costs:
            seen["costs"] = vehicle.costs.model_copy(update={"day": None})
        return vehicle.model_copy(update=seen)


def _read_once(travel: Travel | None) -> Travel | None:
    """A matrix with its arrays, so that no decision of the day has to make those again."""
    if not isinstance(travel, Matrix):
        return travel
    tables = {"durations": travel.durations, "distances": travel.distances}
    return travel.model_copy(
        update={
            name: Cells.checked(rows) or rows
            for name, rows in tables.items()
            if rows and not isinstance(rows, Cells)
        }
    )
