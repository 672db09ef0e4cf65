"""The question: everything that a dispatcher knows at one moment."""

from typing import Any, Self

from pydantic import ConfigDict, Field, ModelWrapValidatorHandler, field_validator, model_validator

from solver.base.limits import MAX_PARCELS, MAX_PLAN_STOPS
from solver.schema.bad_parcels import parcels_to_sift, sift
from solver.schema.base import Time, addition
from solver.schema.bounds import with_few_in_all
from solver.schema.calibration import Calibration
from solver.schema.decision import SetAside
from solver.schema.errors import Path, format_path, refuse
from solver.schema.location import Location
from solver.schema.operation import Operation, TimeCheck
from solver.schema.options import Options, PolicyName
from solver.schema.parcel import InboundParcel, Parcel
from solver.schema.trips import LockedTrip, PreviousTrip

EXAMPLE_REQUEST: dict[str, Any] = {
    "now": 300,
    "deadline": 420,
    "depot": {"x": 0, "y": 0},
    "known": [{"id": "a", "location": {"x": 30, "y": 20}}, {"id": "b", "location": {"x": -4, "y": 3}}],
    "inbound": [
        {"id": "c", "location": {"x": 32, "y": 21}, "release": {"type": "normal", "mean": 312, "sd": 4}}
    ],
}


class DecisionRequest(Operation):
    """The state of a depot. Nothing is remembered between requests, so each one says it all."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE_REQUEST | {"policy": "lookahead"}]})

    now: Time
    """The time: minutes from any origin, or a timestamp. Every other time takes the same form."""
    known: list[Parcel] = Field(default_factory=list, max_length=MAX_PARCELS)
    """Parcels at the depot."""
    inbound: list[InboundParcel] = Field(default_factory=list, max_length=MAX_PARCELS)
    """Parcels still on their way to it."""
    policy: PolicyName | None = None
    """If absent, the service's default, which is `vfa-2s` unless set otherwise."""
    options: Options = Field(default_factory=Options)
    previous_plan: list[PreviousTrip] | None = addition(None, max_length=MAX_PLAN_STOPS)
    """The last answer's `plan`, unchanged, after any of its `routes` that have not been sent. The search
    starts from it, keeps parcels on their vans, and skips whatever no longer holds."""
    locked: list[LockedTrip] | None = addition(None, max_length=MAX_PARCELS)
    """Trips that the dispatcher has fixed, each van's in order. The rest of the day is planned around them.
    """
    calibration: Calibration | None = addition(None)
    """From `/learn`, for releases of type `eta`. If absent, the service's default, if it has one."""

    _set_aside: tuple[SetAside, ...] = ()

    @field_validator("policy", mode="before")
    @classmethod
    def _needs_no_memory(cls, policy: Any) -> Any:
        if policy == "oprd-sto":
            raise ValueError("oprd-sto must remember its plan, so only /simulate offers it; try oprd-pe")
        return policy

    @field_validator("previous_plan", "locked", mode="before")
    @classmethod
    def _has_few_enough_stops(cls, trips: Any) -> Any:
        return with_few_in_all(trips, "stops", MAX_PLAN_STOPS)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        count = len(self.known) + len(self.inbound)
        if count > MAX_PARCELS:
            refuse(("inbound",), f"and known hold {count} parcels, more than the limit of {MAX_PARCELS}")
        self.known, self.inbound = self.with_sizes(self.known), self.with_sizes(self.inbound)
        parcels: dict[Path, Parcel] = {("known", at): parcel for at, parcel in enumerate(self.known)}
        parcels |= {("inbound", at): parcel for at, parcel in enumerate(self.inbound)}
        self._check_locks(self.check_consistency("now", parcels))
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _without_bad_parcels(cls, data: Any, check: ModelWrapValidatorHandler[Self]) -> Self:
        if not (given := parcels_to_sift(data)):
            return check(data)
        request = check(data | {"known": [], "inbound": []})
        good, request._set_aside = sift(given, request, TimeCheck("now", request.now), data)
        request.known, request.inbound = good["known"], good["inbound"]
        # With a fault in every parcel, it is the caller's program that is wrong.
        return request if request.known or request.inbound else check(data)

    def _check_locks(self, times: TimeCheck) -> None:
        first_use: dict[str, Path] = {}
        for number, trip in enumerate(self.locked or ()):
            times.form(("locked", number, "not_before"), trip.not_before)
            for at, stop in enumerate(trip.stops):
                path = ("locked", number, "stops", at)
                if first_use.setdefault(stop.id, path) != path:
                    other = format_path(first_use[stop.id])
                    refuse((*path, "id"), f"locks the parcel {stop.id!r} again: {other} has it already")

    @property
    def set_aside(self) -> list[SetAside]:
        """The parcels that the option `bad_parcels` left out when this request was read."""
        return list(self._set_aside)

    @property
    def locations(self) -> list[Location]:
        return [self.depot, *(parcel.location for parcel in (*self.known, *self.inbound))]
