"""What is delivered, and what delivers it."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from solver.base.limits import MAX_MEASURES, MAX_SKILLS, PACE_RANGE
from solver.schema.base import Amount, Flag, Label, Limit, Model, Time, addition, no_stated_default
from solver.schema.costs import VehicleCosts
from solver.schema.location import Location
from solver.schema.release import Release

Load = Annotated[
    Annotated[Amount, Tag("number")]
    | Annotated[dict[Label, Amount], Field(max_length=MAX_MEASURES), Tag("named")],
    Discriminator(lambda load: "named" if isinstance(load, dict) else "number"),
]


def measures(load: Load | None) -> dict[str, float]:
    """By name. A plain number is the measure with no name."""
    return {} if load is None else load if isinstance(load, dict) else {"": load}


class Window(Model):
    """When service may start. A vehicle that is early waits. A date in the year 1 or 9999 is no limit."""

    earliest: Limit = None
    """No service starts before this."""
    latest: Limit = None
    """No service starts after this, unless `costs` give lateness a price."""
    strict: Flag = addition(False)
    """Keeps `latest` a limit whatever the `costs`. To miss it on the road costs `missed_parcel`."""


class Promise(Model):
    """What the customer was told. It is never a limit, so no parcel is left behind for it."""

    earliest: Time
    """A vehicle that comes sooner stands."""
    latest: Time
    """Lateness is counted from this."""


class Parcel(Model):
    """A parcel and where it goes."""

    id: Label
    """Unique text. An integer is taken as its text."""
    location: Location
    service: Amount = 0
    """Minutes spent at the door."""
    parking: Amount = addition(0)
    """Minutes spent on reaching its address, before any wait and the service. They are not spent again if
    the stop before has the same `location`."""
    size: Load = Field(1.0, json_schema_extra=no_stated_default)
    """Counts against a vehicle's capacity: a number, or named measures such as `{"kg": 12, "litres": 40}`.
    If absent, 1. But where vehicles name their measures, one that a parcel does not name is 0."""
    value: Amount = 1
    """The parcel's weight in the objective."""
    window: Window | None = None
    needs: list[Label] = addition([], max_length=MAX_SKILLS)
    """Only a vehicle that has all of these among its `skills` may take it."""
    pickup: Flag = addition(False)
    """It is collected at its `location` and brought to the depot, so its size is aboard from its stop on. It
    is `known` once it is ready, and counts like a delivery."""
    vehicle: Label | None = addition(None)
    """The id of the only vehicle that may take it."""
    promise: Promise | None = addition(None)
    """Requests only."""


class InboundParcel(Parcel):
    """A parcel still on its way to the depot."""

    release: Release
    """When it reaches the depot."""
    shipment: Label | None = None
    """Parcels with the same label share a truck, and arrive together."""


class Break(Model):
    """A driver's break, taken at the depot or after a stop. Leave it out once it has been taken."""

    earliest: Time
    """It starts no sooner than this."""
    latest: Time
    """It starts no later than this."""
    duration: Amount
    """In minutes."""
    on_road: Flag = addition(False)
    """It may also be taken in the middle of a leg."""


class Vehicle(Model):
    """A van, at the depot or due back."""

    id: Label
    """Unique text. An integer is taken as its text."""
    available_at: Limit = None
    """When it is next at the depot. If absent, it is there now."""
    deadline: Limit = None
    """When it must be back, if that is before the depot's deadline."""
    capacity: Load | None = None
    """The most that the sizes on one trip may add up to: a number, or named measures. A measure that is
    absent has no limit."""
    skills: list[Label] = addition([], max_length=MAX_SKILLS)
    """What it offers to parcels' `needs`: a fridge, a district, or its own name for a load it holds."""
    break_: Break | None = addition(None, alias="break")
    away: Flag = addition(False)
    """Requests only. It is not back yet, whatever `available_at` says, and so gets no route now."""
    pace: float = addition(1, strict=True, ge=PACE_RANGE[0], le=PACE_RANGE[1])
    """Multiplies its driving times."""
    max_trip: Amount | None = addition(None)
    """The most minutes from `depart_at` to `return_at`: a battery, a cool box, or a promise."""
    costs: VehicleCosts | None = addition(None)
    on_duty: Flag = addition(False)
    """Requests only. It has been out today, so its pay runs on from `available_at` if it makes another trip.
    """
    one_way: Flag = addition(False)
    """A courier who makes one trip, takes no pickup, and ends at its last stop. Leave it out of the request
    once it has gone, or mark it `on_duty`."""
