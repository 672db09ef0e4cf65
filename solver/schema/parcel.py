"""What is delivered, and what delivers it."""

from solver.schema.base import Amount, Label, Model, Time
from solver.schema.location import Location
from solver.schema.release import Release


class Window(Model):
    """When service may start. A vehicle that is early waits."""

    earliest: Time | None = None
    """No service starts before this."""
    latest: Time | None = None
    """No service starts after this."""


class Parcel(Model):
    """A parcel and where it goes."""

    id: Label
    """Unique text. An integer is taken as its text."""
    location: Location
    service: Amount = 0
    """Minutes spent at the door."""
    size: Amount = 1
    """Counts against a vehicle's capacity."""
    value: Amount = 1
    """The parcel's weight in the objective."""
    window: Window | None = None


class InboundParcel(Parcel):
    """A parcel still on its way to the depot."""

    release: Release
    """When it reaches the depot."""
    shipment: Label | None = None
    """Parcels with the same label share a truck, and arrive together."""


class Vehicle(Model):
    """A van, at the depot or due back."""

    id: Label
    """Unique text. An integer is taken as its text."""
    available_at: Time | None = None
    """When it is next at the depot. If absent, it is there now."""
    deadline: Time | None = None
    """When it must be back, if that is before the depot's deadline."""
    capacity: Amount | None = None
    """The most that the sizes on one trip may add up to. If absent, there is no limit."""
