"""Trips that a caller sends: the last answer's, and those that the dispatcher has locked."""

from typing import Any

from pydantic import ConfigDict, Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from solver.base.limits import MAX_PLAN_STOPS
from solver.schema.base import Flag, Label, Limit, Model, Time, addition
from solver.schema.decision import PlannedRoute, Stop


def _is_only_a_hint(value: Any, check: ValidatorFunctionWrapHandler) -> Any:
    try:
        return check(value)
    except ValueError:
        if isinstance(value, list) and len(value) > MAX_PLAN_STOPS:
            raise
        return None


class PreviousStop(Model):
    """A stop of an earlier answer's plan. Only the parcel is read."""

    model_config = ConfigDict(extra="ignore", from_attributes=True)

    id: Label
    """The parcel."""


class PreviousTrip(Model):
    """A trip of an earlier answer, as it came. The vehicle and the order of the stops are enough to start
    from."""

    model_config = ConfigDict(extra="ignore", from_attributes=True)

    vehicle: Label | None = None
    """The vehicle's id."""
    stops: list[PreviousStop] = Field(default_factory=list, max_length=MAX_PLAN_STOPS)
    """In driving order."""
    depart_at: Time | None = addition(None)
    """With this and no `waits_for`, it is one of the answer's `routes`, and that advice is in force."""
    waits_for: list[Label] | None = addition(None, max_length=MAX_PLAN_STOPS)
    waits_until: Time | None = addition(None)
    """The advice to wait is in force until then."""

    _hints = field_validator("depart_at", "waits_for", "waits_until", mode="wrap")(_is_only_a_hint)


def _without_answer_fields(data: Any, answer: type[Stop | PlannedRoute], own: type[Model]) -> Any:
    """Any other key is still refused, so that a misspelt one cannot pass in silence."""
    theirs = {field.alias or name for name, field in answer.model_fields.items()} - own.model_fields.keys()
    if isinstance(data, dict):
        return (
            {key: value for key, value in data.items() if key not in theirs} if theirs & data.keys() else data
        )
    return data


class LockedStop(Model):
    """A stop of a locked trip. An answer's stop may be sent as it came."""

    model_config = ConfigDict(from_attributes=True)

    id: Label
    """The parcel. One that has gone is skipped."""

    @model_validator(mode="before")
    @classmethod
    def _may_be_an_answers(cls, data: Any) -> Any:
        return _without_answer_fields(data, Stop, cls)


class LockedTrip(Model):
    """A van's next trip, as the dispatcher has fixed it. An answer's trip may be sent as it came."""

    model_config = ConfigDict(from_attributes=True)

    vehicle: Label
    """The vehicle's id. If it has gone, its parcels are planned like any others."""
    stops: list[LockedStop] = Field(max_length=MAX_PLAN_STOPS)
    """Just these parcels, in just this order."""
    not_before: Limit = None
    """It starts loading as soon as its van and all its parcels are at the depot, but not before this."""
    reorder: Flag = False
    """The service chooses the order of the stops."""
    depart_at: Time | None = addition(None)
    """As an answer gave it. The trip is put off until then only where an earlier start would cost more."""

    _depart_at = field_validator("depart_at", mode="wrap")(_is_only_a_hint)

    @model_validator(mode="before")
    @classmethod
    def _may_be_an_answers(cls, data: Any) -> Any:
        return _without_answer_fields(data, PlannedRoute, cls)


class TripUnderWay(LockedTrip):
    """The van is at its first stop `now`. It is for a policy that makes no plan, and is not in the API."""
