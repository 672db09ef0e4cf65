"""What a request and a recorded day share, and the checks that span several of their fields."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime, timezone
from functools import cache
from typing import Annotated, Any, TypeVar
from zoneinfo import available_timezones

import numpy as np
from pydantic import Field, field_validator

from solver.base.geo import swapped_points
from solver.base.limits import (
    MAX_DEPARTURES,
    MAX_MEASURES,
    MAX_OVERTIME_MINUTES,
    MAX_PAST_DAYS,
    MAX_PAST_PARCELS,
    MAX_VEHICLES,
    SLOT_MINUTES_RANGE,
)
from solver.base.timeline import minutes_between
from solver.schema.base import Amount, Label, Model, Time, addition
from solver.schema.bounds import with_few_in_all
from solver.schema.costs import Costs
from solver.schema.errors import Path, format_path, refuse
from solver.schema.location import Euclidean, Haversine, Location, Matrix, Travel
from solver.schema.parcel import InboundParcel, Load, Parcel, Vehicle, Window, measures
from solver.schema.past import PastDay, PastParcel
from solver.schema.release import Eta, Release, Samples, release_times
from solver.schema.variation import Variation

AnyParcel = TypeVar("AnyParcel", bound=Parcel)
_time_zones = cache(available_timezones)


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
    departures: list[Time] | None = addition(None, max_length=MAX_DEPARTURES)
    """If given, loading may start only at one of these times, or up to the option `margin` after it."""
    past_days: list[PastDay] | None = addition(None, max_length=MAX_PAST_DAYS)
    """Comparable earlier days. The rest of today's unannounced orders is expected to be like theirs."""
    time_zone: Label | None = addition(None)
    """The depot's, such as `Europe/Amsterdam`. With it, `past_days` keep their time of day across a change of
    the clocks. Without it, they are moved onto today by multiples of 24 hours."""
    slot_minutes: float | None = addition(
        None, strict=True, ge=SLOT_MINUTES_RANGE[0], le=SLOT_MINUTES_RANGE[1]
    )
    """The length of the slots that customers are told. With it, each stop of an answer has a `slot`."""

    @field_validator("time_zone")
    @classmethod
    def _is_a_time_zone(cls, name: str | None) -> str | None:
        if name is not None and name not in _time_zones():
            raise ValueError("is no IANA time zone; send a name such as Europe/Amsterdam")
        return name

    @field_validator("past_days", mode="before")
    @classmethod
    def _has_few_enough_parcels(cls, days: Any) -> Any:
        return with_few_in_all(days, "parcels", MAX_PAST_PARCELS)

    @property
    def fleet(self) -> list[Vehicle]:
        return self.vehicles or [Vehicle(id="1")]

    @property
    def has_soft_windows(self) -> bool:
        return self.costs is not None and self.costs.prices_lateness

    @property
    def travel_model(self) -> Travel:
        if self.travel:
            return self.travel
        return Euclidean(type="euclidean") if self.depot.lat is None else Haversine(type="haversine")

    def with_sizes(self, parcels: list[AnyParcel]) -> list[AnyParcel]:
        """Where vehicles name their measures, a parcel with no `size` takes no room."""
        if not any(isinstance(vehicle.capacity, dict) for vehicle in self.vehicles or ()):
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
        for items in (parcels, vehicles):
            check_unique_ids((path, item.id) for path, item in items.items())
        self._check_distances(vehicles)
        self._check_depot()
        times = TimeCheck(origin, getattr(self, origin))
        check_parcel = self.parcel_check(times)
        times.form(("deadline",), self.deadline)
        for number, departure in enumerate(self.departures or ()):
            times.form(("departures", number), departure)
        for path, vehicle in vehicles.items():
            times.form((*path, "available_at"), vehicle.available_at)
            times.form((*path, "deadline"), vehicle.deadline)
            if vehicle.costs and not self.costs:
                refuse(
                    (*path, "costs"), "stand in place of the depot's, so send costs with a missed_parcel too"
                )
            if break_ := vehicle.break_:
                times.ascending(
                    (*path, "break"), [(("earliest",), break_.earliest), (("latest",), break_.latest)]
                )
        for path, parcel in (*parcels.items(), *self._past_parcels().items()):
            check_parcel(path, parcel)
        return times

    def parcel_check(self, times: "TimeCheck") -> Callable[[Path, Parcel], None]:
        """For all that can be wrong with one parcel at this depot, whatever the other parcels are."""
        check_usable, check_load = _usability_check(self.travel_model), _load_check(self.vehicles or ())
        names = {None, *(vehicle.id for vehicle in self.fleet)}

        def check(path: Path, parcel: Parcel) -> None:
            if isinstance(parcel, PastParcel):
                times.form(path, parcel.arrival, "arrival")
            elif parcel.vehicle not in names:
                refuse(
                    (*path, "vehicle"), f"is {parcel.vehicle!r}, which is the id of no vehicle in the fleet"
                )
            check_usable(path, "location", place := parcel.location)
            if place.lat is not None and abs(place.lat) > 90 and not _is_swapped(place, self.depot):
                refuse((*path, "location", "lat"), "must be between -90 and 90")
            check_load(path, "size", parcel.size)
            if parcel.window:
                times.window(path, parcel.window)
            if told := parcel.promise:
                times.ascending(
                    (*path, "promise"), [(("earliest",), told.earliest), (("latest",), told.latest)]
                )
            if isinstance(parcel, InboundParcel):
                times.release((*path, "release"), parcel.release)

        return check

    def _check_distances(self, vehicles: Mapping[Path, Vehicle]) -> None:
        travel = self.travel_model
        if isinstance(travel, Euclidean) or (isinstance(travel, Matrix) and travel.distances is None):
            for path, costs in [((), self.costs), *((path, each.costs) for path, each in vehicles.items())]:
                if costs and costs.km:
                    advice = "send lat and lon, or a matrix with distances"
                    refuse((*path, "costs", "km"), f"needs distances, and none are known; {advice}")

    def _past_parcels(self) -> dict[Path, PastParcel]:
        days = self.past_days or ()
        for day in days:
            day.parcels = self.with_sizes(day.parcels)
        return {
            ("past_days", number, "parcels", at): parcel
            for number, day in enumerate(days)
            for at, parcel in enumerate(day.parcels)
        }

    def _check_depot(self) -> None:
        if self.travel is None and self.depot.x is None and self.depot.lat is None:
            refuse(("travel",), "is required when locations are indexes; send a matrix of durations")
        _usability_check(self.travel_model)((), "depot", self.depot)
        if self.depot.lat is not None and abs(self.depot.lat) > 90:
            refuse(("depot", "lat"), "must be between -90 and 90; are lat and lon swapped?")


class TimeCheck:
    """Holds every time to one form, numbers or timestamps."""

    def __init__(self, origin_name: str, origin: Time) -> None:
        self._origin_name = origin_name
        self._timestamps = isinstance(origin, datetime)
        self._kind = datetime if self._timestamps else float

    def form(self, path: Path, time: Time | None, field: str | None = None) -> None:
        """`field` ends the path. Given apart, it saves making a path for each of many times."""
        if time is not None and isinstance(time, datetime) != self._timestamps:
            found, wanted = ("number", "timestamp") if self._timestamps else ("timestamp", "number")
            refuse(
                (*path, field) if field else path,
                f"is a {found} but {self._origin_name} is a {wanted}; "
                "send all times as numbers of minutes or all as timestamps",
            )

    def ascending(self, path: Path, times: Sequence[tuple[Path, Time]]) -> None:
        for number, (name, time) in enumerate(times):
            self.form((*path, *name), time)
            if number and minutes_between(times[number - 1][1], time) < 0:
                refuse((*path, *name), f"must not be before {format_path(times[number - 1][0])}")

    def window(self, parcel: Path, window: Window) -> None:
        earliest, latest = window.earliest, window.latest
        if type(earliest) is type(latest) is self._kind and _is_plainly_ascending(earliest, latest):
            return
        ends = [(("earliest",), earliest), (("latest",), latest)]
        self.ascending((*parcel, "window"), [(name, end) for name, end in ends if end is not None])

    def release(self, path: Path, release: Release) -> None:
        if isinstance(release, Samples):
            for name, time in release_times(release):
                self.form((*path, *name), time)
        else:
            self.ascending(path, list(release_times(release)))
        if isinstance(release, Eta):
            self.form((*path, "made_at"), release.made_at)


def _is_plainly_ascending(first: Any, second: Any) -> bool:
    """Timestamps in a zone whose clocks change take more care."""
    return (isinstance(first, float) or isinstance(first.tzinfo, timezone)) and bool(first <= second)


def _is_swapped(place: Location, depot: Location) -> bool:
    points = np.array([(place.lat, place.lon), (depot.lat, depot.lon)], dtype=np.float64)
    return bool(swapped_points(points[:1], points[1])[0])


def check_unique_ids(ids: Iterable[tuple[Path, str | None]]) -> None:
    first_use: dict[str, Path] = {}
    for path, id in ids:
        if id is not None and first_use.setdefault(id, path) != path:
            other = format_path(first_use[id])
            refuse((*path, "id"), f"is a duplicate: {other} has the id {id!r} too; ids must be unique")


def _load_check(vehicles: Sequence[Vehicle]) -> Callable[[Path, str, Load | None], None]:
    """For the load in a field of the object at a path. The vehicles' own capacities are checked here."""
    names: dict[str, None] = {}
    for number, vehicle in enumerate(vehicles):
        names |= dict.fromkeys(measures(vehicle.capacity))
        if len(names.keys() - {""}) > MAX_MEASURES:
            excess = f"{len(names)} measures, more than the limit of {MAX_MEASURES}"
            refuse(("vehicles", number, "capacity"), f"brings the fleet to {excess}")
    listed = ", ".join(repr(name) for name in names if name)

    def check(owner: Path, field: str, load: Load | None) -> None:
        for name in measures(load) if listed or isinstance(load, dict) else ():
            if listed and not name:
                advice = f"vehicles name their measures ({listed}); name it too"
                refuse((*owner, field), f"is a plain number, but {advice}")
            if name and name not in names:
                advice = f"they name {listed}" if listed else "name it in a capacity, or send plain numbers"
                refuse((*owner, field, name), f"is a measure that no vehicle's capacity names; {advice}")

    for number, vehicle in enumerate(vehicles):
        check(("vehicles", number), "capacity", vehicle.capacity)
    return check


def _usability_check(travel: Travel) -> Callable[[Path, str, Location], None]:
    """For the location in a field of the object at a path."""
    size = len(travel.durations) if isinstance(travel, Matrix) else None
    is_euclidean = isinstance(travel, Euclidean)

    def check(owner: Path, field: str, place: Location) -> None:
        if size is not None:
            if place.index is None:
                refuse((*owner, field, "index"), "is required with matrix travel")
            if place.index >= size:
                rows = f"the matrix has rows 0 to {size - 1}"
                refuse((*owner, field, "index"), f"is {place.index}, out of range: {rows}")
        elif is_euclidean:
            if place.x is None:
                refuse((*owner, field), "needs x and y, since travel is euclidean")
        elif place.lat is None:
            refuse((*owner, field), f"needs lat and lon, since travel is {travel.type}")

    return check
