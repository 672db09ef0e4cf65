"""What a request and a recorded day share, and the checks that span several of their fields."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Annotated, TypeVar

import numpy as np
from pydantic import Field

from solver.base.geo import swapped_points
from solver.base.limits import (
    MAX_DEPARTURES,
    MAX_MEASURES,
    MAX_OVERTIME_MINUTES,
    MAX_PAST_DAYS,
    MAX_PAST_PARCELS,
    MAX_VEHICLES,
)
from solver.base.timeline import minutes_between
from solver.schema.base import Amount, Model, Time, addition
from solver.schema.costs import Costs
from solver.schema.errors import Path, format_path, refuse
from solver.schema.location import Euclidean, Haversine, Location, Matrix, Travel
from solver.schema.parcel import Parcel, Vehicle, measures
from solver.schema.past import PastDay, PastParcel
from solver.schema.release import Eta, Release, Samples, release_times
from solver.schema.variation import Variation

AnyParcel = TypeVar("AnyParcel", bound=Parcel)


class Operation(Model):
    """A depot, its roads and its vans."""

    deadline: Time
    """When vehicles must be back, inclusive."""
    depot: Location
    travel: Travel | None = None
    """How travel times are found. If absent, `euclidean` for x/y and `haversine` for lat/lon."""
    loading_time: Amount = 0
    """Minutes between a decision and each departure."""
    vehicles: Annotated[list[Vehicle], Field(min_length=1, max_length=MAX_VEHICLES)] | None = None
    """If absent, one vehicle without limits, called `1`."""
    costs: Costs | None = addition(None)
    """If absent, parcels come first, and default weights keep vans from driving or standing for little."""
    variation: Variation | None = addition(None)
    """How much driving and door times vary. If absent, they are exact."""
    max_overtime: float = addition(0, strict=True, ge=0, le=MAX_OVERTIME_MINUTES)
    """Minutes by which a vehicle may be planned back after its deadline."""
    departures: list[Time] | None = addition(None, max_length=MAX_DEPARTURES, fail_fast=True)
    """If given, loading may start only at one of these times, or up to the option `margin` after it."""
    past_days: list[PastDay] | None = addition(None, max_length=MAX_PAST_DAYS, fail_fast=True)
    """Comparable earlier days. The rest of today's unannounced orders is expected to be like theirs."""

    @property
    def fleet(self) -> list[Vehicle]:
        return self.vehicles or [Vehicle(id="1")]

    @property
    def travel_model(self) -> Travel:
        if self.travel:
            return self.travel
        return Euclidean(type="euclidean") if self.depot.lat is None else Haversine(type="haversine")

    def with_sizes(self, parcels: list[AnyParcel]) -> list[AnyParcel]:
        """Where vehicles name their measures, a parcel with no `size` takes no room."""
        if not any(isinstance(vehicle.capacity, dict) for vehicle in self.fleet):
            return parcels
        return [
            each if "size" in each.model_fields_set else each.model_copy(update={"size": {}})
            for each in parcels
        ]

    def check_consistency(self, origin: str, parcels: Mapping[Path, Parcel]) -> "TimeCheck":
        """Check ids, places, sizes and times. `origin` names the field whose form of time all must share."""
        vehicles: dict[Path, Vehicle] = {
            ("vehicles", number): vehicle for number, vehicle in enumerate(self.vehicles or ())
        }
        _check_unique_ids(parcels.items())
        _check_unique_ids(vehicles.items())
        parcels = {**parcels, **self._past_parcels()}
        self._check_locations(parcels)
        _check_measures(vehicles, parcels)
        times = TimeCheck(origin, getattr(self, origin))
        times.form(("deadline",), self.deadline)
        for number, departure in enumerate(self.departures or ()):
            times.form(("departures", number), departure)
        for path, vehicle in vehicles.items():
            times.form((*path, "available_at"), vehicle.available_at)
            times.form((*path, "deadline"), vehicle.deadline)
            if rest := vehicle.break_:
                times.ascending(
                    (*path, "break"), [(("earliest",), rest.earliest), (("latest",), rest.latest)]
                )
        for path, parcel in parcels.items():
            if isinstance(parcel, PastParcel):
                times.form((*path, "arrival"), parcel.arrival)
            if window := parcel.window:
                ends = [(("earliest",), window.earliest), (("latest",), window.latest)]
                times.ascending((*path, "window"), [(name, end) for name, end in ends if end is not None])
        return times

    def _past_parcels(self) -> dict[Path, Parcel]:
        days = self.past_days or ()
        if (count := sum(len(day.parcels) for day in days)) > MAX_PAST_PARCELS:
            refuse(("past_days",), f"hold {count} parcels, more than the limit of {MAX_PAST_PARCELS}")
        for day in days:
            day.parcels = self.with_sizes(day.parcels)
        return {
            ("past_days", number, "parcels", at): parcel
            for number, day in enumerate(days)
            for at, parcel in enumerate(day.parcels)
        }

    def _check_locations(self, parcels: Mapping[Path, Parcel]) -> None:
        if self.travel is None and self.depot.x is None and self.depot.lat is None:
            refuse(("travel",), "is required when locations are indexes; send a matrix of durations")
        travel = self.travel_model
        _check_usable(("depot",), self.depot, travel)
        if self.depot.lat is not None and abs(self.depot.lat) > 90:
            refuse(("depot", "lat"), "must be between -90 and 90; are lat and lon swapped?")
        for path, parcel in parcels.items():
            place = parcel.location
            _check_usable((*path, "location"), place, travel)
            if place.lat is not None and abs(place.lat) > 90 and not _is_swapped(place, self.depot):
                refuse((*path, "location", "lat"), "must be between -90 and 90")


class TimeCheck:
    """Holds every time to one form, numbers or timestamps."""

    def __init__(self, origin_name: str, origin: Time) -> None:
        self._origin_name = origin_name
        self._timestamps = isinstance(origin, datetime)

    def form(self, path: Path, time: Time | None) -> None:
        if time is not None and isinstance(time, datetime) != self._timestamps:
            found, wanted = ("number", "timestamp") if self._timestamps else ("timestamp", "number")
            refuse(
                path,
                f"is a {found} but {self._origin_name} is a {wanted}; "
                "send all times as numbers of minutes or all as timestamps",
            )

    def ascending(self, path: Path, times: Sequence[tuple[Path, Time]]) -> None:
        for number, (name, time) in enumerate(times):
            self.form((*path, *name), time)
            if number and minutes_between(times[number - 1][1], time) < 0:
                refuse((*path, *name), f"must not be before {format_path(times[number - 1][0])}")

    def release(self, path: Path, release: Release) -> None:
        if isinstance(release, Samples):
            for name, time in release_times(release):
                self.form((*path, *name), time)
        else:
            self.ascending(path, list(release_times(release)))
        if isinstance(release, Eta):
            self.form((*path, "made_at"), release.made_at)


def _is_swapped(place: Location, depot: Location) -> bool:
    points = np.array([(place.lat, place.lon), (depot.lat, depot.lon)], dtype=np.float64)
    return bool(swapped_points(points[:1], points[1])[0])


def _check_unique_ids(items: Iterable[tuple[Path, Parcel | Vehicle]]) -> None:
    first_use: dict[str, Path] = {}
    for path, item in items:
        if first_use.setdefault(item.id, path) != path:
            other = format_path(first_use[item.id])
            refuse((*path, "id"), f"is a duplicate: {other} has the id {item.id!r} too; ids must be unique")


def _check_measures(vehicles: Mapping[Path, Vehicle], parcels: Mapping[Path, Parcel]) -> None:
    capacities = {
        (*path, "capacity"): each.capacity for path, each in vehicles.items() if each.capacity is not None
    }
    names: dict[str, None] = {}
    for path, capacity in capacities.items():
        names |= dict.fromkeys(measures(capacity))
        if len(names.keys() - {""}) > MAX_MEASURES:
            refuse(path, f"brings the fleet to {len(names)} measures, more than the limit of {MAX_MEASURES}")
    listed = ", ".join(repr(name) for name in names if name)
    for path, load in (capacities | {(*path, "size"): each.size for path, each in parcels.items()}).items():
        for name in measures(load):
            if listed and not name:
                refuse(path, f"is a plain number, but vehicles name their measures ({listed}); name it too")
            if name and name not in names:
                advice = f"they name {listed}" if listed else "name it in a capacity, or send plain numbers"
                refuse((*path, name), f"is a measure that no vehicle's capacity names; {advice}")


def _check_usable(path: Path, place: Location, travel: Travel) -> None:
    if isinstance(travel, Matrix):
        size = len(travel.durations)
        if place.index is None:
            refuse((*path, "index"), "is required with matrix travel")
        if place.index >= size:
            refuse((*path, "index"), f"is {place.index}, out of range: the matrix has rows 0 to {size - 1}")
    elif isinstance(travel, Euclidean):
        if place.x is None:
            refuse(path, "needs x and y, since travel is euclidean")
    elif place.lat is None:
        refuse(path, f"needs lat and lon, since travel is {travel.type}")
