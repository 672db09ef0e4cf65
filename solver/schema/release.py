"""Forecasts of when a parcel reaches the depot."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from solver.base.limits import MAX_SAMPLES
from solver.schema.base import Amount, Label, Model, Time
from solver.schema.errors import Path


class Normal(Model):
    """An ETA, with or without its spread."""

    type: Literal["normal"]
    mean: Time
    """The ETA."""
    sd: Amount | None = None
    """In minutes. If absent, 1.5 times the square root of the minutes still to go, and at least 2."""


class Uniform(Model):
    """Any time in a slot, equally likely."""

    type: Literal["uniform"]
    low: Time
    """The slot's start."""
    high: Time
    """The slot's end."""


class Triangular(Model):
    """A three-point estimate."""

    type: Literal["triangular"]
    low: Time
    """The earliest arrival."""
    mode: Time
    """The most likely arrival."""
    high: Time
    """The latest arrival."""


class Samples(Model):
    """Past arrivals, or another model's draws."""

    type: Literal["samples"]
    values: Annotated[list[Time], Field(min_length=1, max_length=MAX_SAMPLES, fail_fast=True)]
    """Equally likely arrival times."""


class Fixed(Model):
    """An arrival taken as certain."""

    type: Literal["fixed"]
    at: Time
    """The arrival time."""


class Eta(Model):
    """An ETA just as a router or a carrier gives it.

    A `calibration` turns it into past errors' distribution.
    """

    type: Literal["eta"]
    at: Time
    """The ETA. With no calibration it is taken as the `mean` of a `normal` with no `sd`."""
    made_at: Time | None = None
    """When it was given. If absent, now."""
    source: Label | None = None
    """The lane, supplier or carrier."""


Release = Annotated[Normal | Uniform | Triangular | Samples | Fixed | Eta, Field(discriminator="type")]

_TIME_FIELDS = {
    "normal": ("mean",),
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "fixed": ("at",),
    "eta": ("at",),
}


def release_times(release: Release) -> Iterator[tuple[Path, Time]]:
    """Each time in a forecast with its path. Except for samples, they must come in this order."""
    if isinstance(release, Samples):
        return ((("values", number), value) for number, value in enumerate(release.values))
    return (((name,), getattr(release, name)) for name in _TIME_FIELDS[release.type])
