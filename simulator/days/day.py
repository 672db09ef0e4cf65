"""A recorded day: what was forecast, and what really happened."""

from collections.abc import Sequence
from datetime import date as Date
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from simulator.days.driven import Tally
from solver.base.limits import MAX_FORECASTS, MAX_PARCELS, MAX_PLAN_STOPS, MAX_TEXT_LENGTH
from solver.base.timeline import minutes_between
from solver.schema import Eta, Location, Operation, Parcel, Release, Route, Time, Vehicle
from solver.schema.base import Flag, Label, Model, addition, readable_version
from solver.schema.bounds import with_few_in_all
from solver.schema.errors import Path, refuse

FORMAT_VERSION = 1


class Forecast(Model):
    """What was believed about a parcel's arrival from one moment on."""

    at: Time
    """When the forecast was made."""
    release: Release

    @property
    def release_as_made(self) -> Release:
        """An `eta` that does not say when it was made dates from this forecast."""
        undated = isinstance(self.release, Eta) and self.release.made_at is None
        return self.release.model_copy(update={"made_at": self.at}) if undated else self.release


class DayParcel(Parcel):
    """A parcel, with the story of its way to the depot."""

    arrival: Time | None
    """When it really reached the depot; `null` for never."""
    forecasts: list[Forecast] = Field(default_factory=list, max_length=MAX_FORECASTS)
    """In time order. With none made yet, the parcel is unseen until it arrives."""
    shipment: Label | None = None
    """Parcels with the same label share a truck."""
    van: Label | None = addition(None)
    """The vehicle that really took it. No policy sees this or the next two."""
    departed: Time | None = addition(None)
    """When that vehicle really left with it."""
    delivered: Time | None = addition(None)
    """When it was really handed over."""
    failed: Flag = addition(False)
    """It failed at the door or was returned. No policy sees that, and whoever takes it there fails too."""
    cancelled_at: Time | None = addition(None)
    """When the order, or its truck, was cancelled. From then on no policy sees it. Unless its loading has
    started by then, it costs nothing and is not missed."""


class RecordedStop(Model):
    """A door that a van really went to."""

    id: Label
    """The parcel."""
    missed: Flag = addition(False)
    """It was not handed over this time. A later trip may have it again."""


class RecordedTrip(Model):
    """A trip as it was really driven."""

    van: Label
    departed: Time
    stops: list[RecordedStop] = Field(max_length=MAX_PARCELS)
    """In driving order."""


class Day(Operation):
    """One shift at one depot."""

    format_version: int = FORMAT_VERSION
    """A day without one is version 1."""
    name: Annotated[str, Field(strict=True, max_length=MAX_TEXT_LENGTH)] = "day"
    """For reports."""
    start: Time
    """When the shift begins. Every other time takes the same form."""
    parcels: list[DayParcel] = Field(max_length=MAX_PARCELS)
    """All that were expected or came."""
    date: Date | None = addition(None)
    """With this, times that are numbers are minutes from its midnight, and are shown on the clock."""
    trips: list[RecordedTrip] | None = addition(None, max_length=MAX_PLAN_STOPS)
    """What really happened, in place of the parcels' `van` and `departed`, which can tell neither the order
    of the stops nor a second attempt. No policy sees it."""

    @field_validator("trips", mode="before")
    @classmethod
    def _has_few_enough_stops(cls, trips: Any) -> Any:
        return with_few_in_all(trips, "stops", MAX_PLAN_STOPS)

    @field_validator("format_version", mode="before")
    @classmethod
    def _is_readable(cls, version: Any) -> Any:
        return readable_version(version, FORMAT_VERSION)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for at, vehicle in enumerate(self.fleet):
            if vehicle.away:
                refuse(("vehicles", at, "away"), "is for requests only; in a day, give its available_at")
            if vehicle.on_duty:
                refuse(("vehicles", at, "on_duty"), "is for requests only; a replay sets it")
        self.parcels = self.with_sizes(self.parcels)
        parcels: dict[Path, Parcel] = {("parcels", at): parcel for at, parcel in enumerate(self.parcels)}
        times = self.check_consistency("start", parcels)
        for at, parcel in enumerate(self.parcels):
            if parcel.promise:
                refuse(("parcels", at, "promise"), "is for requests only; in a day, give slot_minutes")
            for name in ("arrival", "departed", "delivered", "cancelled_at"):
                times.form(("parcels", at, name), getattr(parcel, name))
            made: list[tuple[Path, Time]] = []
            for number, forecast in enumerate(parcel.forecasts):
                made.append((("forecasts", number, "at"), forecast.at))
                times.release(("parcels", at, "forecasts", number, "release"), forecast.release)
            times.ascending(("parcels", at), made)
        ids = {parcel.id for parcel in self.parcels}
        for at, trip in enumerate(self.trips or ()):
            times.form(("trips", at, "departed"), trip.departed)
            for number, stop in enumerate(trip.stops):
                if stop.id not in ids:
                    refuse(("trips", at, "stops", number, "id"), f"is {stop.id!r}, which is no parcel's id")
        return self

    def with_fleet(self, vehicles: list[Vehicle]) -> Self:
        """Any of these vehicles may take a parcel that was pinned to one that is not among them."""
        ids = {None, *(each.id for each in vehicles)}
        parcels = [
            each if each.vehicle in ids else each.model_copy(update={"vehicle": None})
            for each in self.parcels
        ]
        return self.model_copy(update={"vehicles": vehicles, "parcels": parcels})

    def duty_of(self, trips: Sequence[Route]) -> float:
        """Minutes from the start of each vehicle's first loading to its last return, summed."""
        return sum(
            self.loading_time
            + max(minutes_between(self.start, trip.return_at) for trip in its_trips)
            - min(minutes_between(self.start, trip.depart_at) for trip in its_trips)
            for its_trips in _by_vehicle(trips).values()
        )

    def held_of(self, trips: Sequence[Route]) -> float:
        """Minutes that these trips' parcels waited at the depot during the shift, until their loading."""
        came = {
            each.id: max(minutes_between(self.start, each.arrival), 0)
            for each in self.parcels
            if each.arrival is not None
        }
        return sum(
            max(minutes_between(self.start, trip.depart_at) - self.loading_time - came[stop.id], 0)
            for trip in trips
            for stop in trip.stops
            if stop.id in came
        )

    def cancelled_in_time(self, trips: Sequence[Route]) -> set[str]:
        """The ids of the parcels that were cancelled before any of these trips loaded them."""
        cancelled = {each.id: each.cancelled_at for each in self.parcels if each.cancelled_at is not None}
        return cancelled.keys() - {
            stop.id
            for trip in trips
            for stop in trip.stops
            if stop.id in cancelled
            and minutes_between(cancelled[stop.id], trip.depart_at) < self.loading_time
        }

    def cost_of(self, trips: Sequence[Route], changes: int = 0) -> float | None:
        """Of driving these trips and missing every other parcel that is wanted. None without `costs`."""
        if not self.costs:
            return None
        own_costs, delivered, cost = {each.id: each.costs for each in self.fleet}, set[str](), 0.0
        for vehicle, its_trips in _by_vehicle(trips).items():
            tally, own = Tally.of(its_trips), own_costs.get(vehicle)
            delivered |= tally.delivered
            cost += (own and own.day) or 0
            cost += self.costs.with_own(own).total(
                0,
                tally.driving,
                tally.standing,
                len(its_trips),
                tally.late,
                tally.late_minutes,
                tally.overtime,
                duty=self.duty_of(its_trips),
                km=tally.km,
            )
        settled = delivered | self.cancelled_in_time(trips)
        missed = sum(parcel.value for parcel in self.parcels if parcel.id not in settled)
        return cost + self.costs.total(missed, 0, 0, 0, held=self.held_of(trips), changes=changes)

    @property
    def locations(self) -> list[Location]:
        return [self.depot, *(parcel.location for parcel in self.parcels)]


def _by_vehicle(trips: Sequence[Route]) -> dict[str, list[Route]]:
    grouped: dict[str, list[Route]] = {}
    for trip in trips:
        grouped.setdefault(trip.vehicle, []).append(trip)
    return grouped
