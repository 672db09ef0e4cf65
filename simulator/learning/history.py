"""Past trucks, given as such or found in recorded days."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator, with_config
from typing_extensions import TypedDict

from simulator.days.day import Day, DayParcel
from solver.base.limits import MAX_FORECASTS, MAX_HISTORY_DAYS, MAX_TRUCKS
from solver.base.timeline import minutes_between
from solver.schema import Eta, Fixed, Normal, Time
from solver.schema.base import Label, Model
from solver.schema.bounds import without_most_unknown_keys
from solver.schema.errors import refuse
from solver.schema.operation import TimeCheck

EXAMPLE: dict[str, Any] = {
    "trucks": [
        {
            "source": "north-hub",
            "etas": [{"made_at": 0, "at": 120}, {"made_at": 100, "at": 135}],
            "arrival": 161,
        }
    ]
}


# A history has millions of these, and a dictionary is several times quicker to make than a model.
@with_config(Model.model_config)
class PastEta(TypedDict):
    """An ETA that a truck gave on its way."""

    made_at: Time
    """When it was given."""
    at: Time
    """The arrival that it promised."""


def _with_few_keys(eta: Any) -> Any:
    return without_most_unknown_keys(eta, PastEta.__annotations__)


class Truck(Model):
    """A truck that was expected at the depot."""

    id: Label | None = None
    """Any text, to name it in messages."""
    source: Label | None = None
    """Its lane, supplier or carrier."""
    etas: list[Annotated[PastEta, BeforeValidator(_with_few_keys)]] = Field(max_length=MAX_FORECASTS)
    """In any order. However many there are, they count as one truck."""
    arrival: Time | None
    """When it really came; `null` for never."""


class LearnRequest(Model):
    """Past trucks, recorded days, or both."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE]})

    trucks: list[Truck] = Field(default_factory=list, max_length=MAX_TRUCKS)
    days: list[Day] = Field(default_factory=list, max_length=MAX_HISTORY_DAYS)
    """Each shipment in a day, and each parcel that has none, is a truck."""

    @model_validator(mode="after")
    def _has_one_form_of_time(self) -> Self:
        if not self.trucks and not self.days:
            refuse(("trucks",), "or days must hold at least one truck: there is nothing to learn from")
        first = next((number for number, truck in enumerate(self.trucks) if truck.etas), None)
        if first is None:
            return self
        origin = self.trucks[first].etas[0]["made_at"]
        times, kind = (
            TimeCheck(f"trucks[{first}].etas[0].made_at", origin),
            datetime if isinstance(origin, datetime) else float,
        )
        for number, truck in enumerate(self.trucks):
            times.form(("trucks", number, "arrival"), truck.arrival)
            for at, eta in enumerate(truck.etas):
                if not (isinstance(eta["at"], kind) and isinstance(eta["made_at"], kind)):
                    times.form(("trucks", number, "etas", at, "made_at"), eta["made_at"])
                    times.form(("trucks", number, "etas", at, "at"), eta["at"])
        return self


def trucks_of(day: Day) -> Iterator[Truck]:
    """Those that were still on their way when a forecast for them was made."""
    loads: dict[tuple[object, ...], list[DayParcel]] = defaultdict(list)
    for parcel in day.parcels:
        if etas := _etas(parcel):
            # One supplier's name may stand for several runs in a day, and their ETAs tell them apart.
            loads[parcel.shipment, parcel.shipment is None and parcel.id, etas[0]["at"]].append(parcel)
    for first, *others in loads.values():
        arrivals = [parcel.arrival for parcel in (first, *others) if parcel.arrival is not None]
        arrival = max(arrivals, key=lambda time: minutes_between(day.start, time), default=None)
        if arrival is None or minutes_between(day.start, arrival) > 0:
            named = (each.release.source for each in first.forecasts if isinstance(each.release, Eta))
            source, name = (
                next(filter(None, named), first.shipment),
                f"{first.shipment or first.id} of {day.name}",
            )
            yield Truck.model_construct(id=name, source=source, etas=_etas(first), arrival=arrival)


def _etas(parcel: DayParcel) -> list[PastEta]:
    """The forecasts that promise one time."""
    etas = []
    for forecast in parcel.forecasts:
        match forecast.release_as_made:
            case Eta(at=at, made_at=made_at) if made_at is not None:
                etas.append(PastEta(made_at=made_at, at=at))
            case Normal(mean=at) | Fixed(at=at):
                etas.append(PastEta(made_at=forecast.at, at=at))
    return etas
