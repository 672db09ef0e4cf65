"""What a sheet does not say. Each setting is text as a user types it, in a flag, a query or a form."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from simulator.sheets.names import gist_of
from solver.base.limits import (
    MAX_ADDRESS_LENGTH,
    MAX_DEPARTURES,
    MAX_MAGNITUDE,
    MAX_OVERTIME_MINUTES,
    MAX_VEHICLES,
    SLOT_MINUTES_RANGE,
)
from solver.schema import Costs, Variation, Vehicle, VehicleCosts, explain

Minutes = Annotated[float, Field(ge=0, le=MAX_MAGNITUDE)]
Named = TypeVar("Named", Costs, Variation, Vehicle)
_OWN_TERMS = ("capacity", "pace", "max_trip", "one_way")
_FLAGS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_NUMBER = r"\s*([+-]?\d+(?:\.\d+)?)\s*"


def _point(text: str) -> tuple[float, float] | None:
    """None for an address."""
    if match := re.fullmatch(f"{_NUMBER}[,; ]{_NUMBER}", text):
        return float(match[1]), float(match[2])
    if len(text) > MAX_ADDRESS_LENGTH or not re.search(r"[^\W\d_]{2}", text):
        raise ValueError(
            "must be a latitude and a longitude with decimal points, as in 52.0985,5.0785, or an address of "
            f"up to {MAX_ADDRESS_LENGTH} characters"
        )
    return None


def _break(text: str) -> tuple[str, float]:
    if not (match := re.fullmatch(f"(.+),{_NUMBER}", text)):
        raise ValueError("must be when it may start and its minutes, as in 11:30-13:00,30")
    return match[1], float(match[2])


def _pairs(texts: list[str]) -> dict[str, str]:
    parts = [text.partition("=") for text in texts]
    for name, equals, _ in parts:
        if not equals or not name.strip():
            raise ValueError(f"needs a name, an equals sign and a value, and {name[:80]!r} has not")
    return {name.strip(): value.strip() for name, _, value in parts}


def _amount(text: str) -> float:
    if not re.fullmatch(_NUMBER, text) or not 0 <= float(text) <= MAX_MAGNITUDE:
        raise ValueError(
            f"needs a number that is not negative, with a decimal point if any, in place of {text[:80]!r}"
        )
    return float(text)


def read_capacity(text: str) -> float | dict[str, float]:
    if "=" not in text:
        return _amount(text)
    return {name: _amount(most) for name, most in _pairs(text.split(",")).items()}


def read_costs(texts: list[str]) -> Costs | None:
    return _costs(_pairs(texts)) if texts else None


def _costs(texts: dict[str, str]) -> Costs:
    terms = {name: text if name == "currency" else _term(name, text) for name, text in texts.items()}
    return _validated(Costs, terms)


def _term(name: str, text: str) -> float | bool:
    if name == "one_way":
        if text.lower() not in _FLAGS:
            raise ValueError(f"one_way needs yes or no in place of {text[:80]!r}")
        return _FLAGS[text.lower()]
    try:
        return _amount(text)
    except ValueError as error:
        raise ValueError(f"{name[:80]} {error}") from None


def _depots_costs(texts: list[str]) -> tuple[Costs | None, float | None]:
    """And what each van costs by the day, which is no field of `costs`."""
    prices = _pairs(texts)
    day = prices.pop("day", None)
    return _costs(prices) if texts else None, None if day is None else _term("day", day)


class VanTerms(NamedTuple):
    """What is said of one van."""

    name: str
    hours: str | None
    fields: dict[str, Any]
    """Those of a `Vehicle`."""


def _van(text: str) -> VanTerms:
    name, colon, terms = text.partition(":")
    if not name.strip() or "=" in name:
        raise ValueError("needs a name, a colon and its terms, as in Bike:capacity=12,pace=1.4")
    try:
        pairs = _pairs(terms.split(",") if colon and terms.strip() else [])
        hours = pairs.pop("hours", None)
        fields = _van_fields({term: _term(term, value) for term, value in pairs.items()})
        return VanTerms(name.strip(), hours, fields)
    except ValueError as error:
        raise ValueError(f"{name.strip()[:80]!r}: {error}") from None


def _van_fields(amounts: dict[str, float | bool]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for term, amount in amounts.items():
        if term in VehicleCosts.model_fields:
            fields.setdefault("costs", {})[term] = amount
        elif term.startswith("capacity.") and "capacity" not in amounts:
            fields.setdefault("capacity", {})[term.removeprefix("capacity.")] = amount
        elif term in _OWN_TERMS:
            fields[term] = amount
        else:
            known = ", ".join(("hours", *_OWN_TERMS, *VehicleCosts.model_fields))
            raise ValueError(f"{term[:80]!r} is none of {known}; or name measures alone, as in capacity.kg")
    _validated(Vehicle, fields | {"id": "van"})
    return fields


def _vans(texts: list[str]) -> list[VanTerms]:
    if len(texts) > MAX_VEHICLES:
        raise ValueError(f"describes more than the limit of {MAX_VEHICLES} vans")
    vans: dict[tuple[str, ...], VanTerms] = {}
    for van in map(_van, texts):
        if vans.setdefault(gist_of(van.name), van) is not van:
            raise ValueError(f"describes {van.name[:80]!r} twice; give all its terms at once")
    return list(vans.values())


def read_variation(text: str | None) -> Variation | None:
    if text is None:
        return None
    spreads = _pairs([] if text.strip() == "typical" else text.split(","))
    return _validated(Variation, {name: _amount(spread) for name, spread in spreads.items()})


def read_departures(text: str | None) -> tuple[str, ...]:
    times = () if text is None else tuple(time.strip() for time in text.split(","))
    if not all(times) or len(times) > MAX_DEPARTURES:
        raise ValueError(f"must be up to {MAX_DEPARTURES} times with commas between them, as in 08:00,12:30")
    return times


def _validated(model: type[Named], fields: dict[str, Any]) -> Named:
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise ValueError(explain(error, fields)[0].message) from None


def _readable(read: Callable[[Any], object]) -> AfterValidator:
    def check(text: Any) -> Any:
        read(text)
        return text

    return AfterValidator(check)


class SheetSettings(BaseModel):
    """Settings for reading a spreadsheet. All are optional."""

    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, validate_by_name=True, use_attribute_docstrings=True
    )

    name: str = "day"
    """The day's name."""
    depot: Annotated[str, _readable(_point)] | None = None
    """LAT,LON or an address, in place of a depot row."""
    shift: str | None = None
    """Such as 08:00-16:30, in place of a depot row."""
    column: Annotated[list[str], _readable(_pairs)] = Field(default_factory=list)
    """FIELD=HEADER, where the guess is wrong; FIELD= for none. May be repeated."""
    ignore: list[str] = Field(default_factory=list)
    """A needless column's header. May be repeated."""
    worksheet: str | None = None
    """The one that lists the parcels, where that is in doubt."""
    at_depot: Literal["depot", "parcel"] | None = None
    """What a row at the depot's place is."""
    vehicles: Annotated[int, Field(ge=1, le=MAX_VEHICLES)] | None = None
    """Identical vans. If absent, those that the sheet says went out, or else one."""
    capacity: Annotated[str, _readable(read_capacity)] | None = None
    """Of each van: a number, or measures such as kg=800,litres=4000."""
    van: Annotated[list[str], _readable(_vans)] = Field(default_factory=list)
    """One van's own terms, as in Bike:capacity=12,hours=08:00-12:00,pace=1.4,max_trip=90,day=40,one_way=yes.
    May be repeated."""
    skill: Annotated[list[str], _readable(_pairs)] = Field(default_factory=list)
    """NEED=VAN,VAN: the vans that meet a need. May be repeated."""
    break_: Annotated[str, _readable(_break)] | None = Field(None, alias="break")
    """When each driver's break may start, and its minutes: 11:30-13:00,30."""
    loading_time: Minutes | None = None
    """Minutes before each departure."""
    service: Minutes | None = None
    """Minutes at each door, where the sheet gives none."""
    parking: Minutes | None = None
    """Minutes on reaching each address, where the sheet gives none."""
    speed_kmh: float | None = Field(None, ge=1, le=1000)
    """Unless x and y are minutes; 25 if absent."""
    travel: Literal["haversine", "osrm"] | None = None
    """osrm for road times."""
    cost: Annotated[list[str], _readable(_depots_costs)] = Field(default_factory=list)
    """NAME=VALUE, for a field of costs, or day for each van that goes out. May be repeated."""
    variation: Annotated[str, _readable(read_variation)] | None = None
    """How much times vary: typical, or such as driving=0.3,service=0.6,trip=0.15."""
    max_overtime: float | None = Field(None, ge=0, le=MAX_OVERTIME_MINUTES)
    """Minutes by which a van may be planned back late."""
    departures: Annotated[str, _readable(read_departures)] | None = None
    """The only times at which loading may start, such as 08:00,12:30."""
    slot_minutes: float | None = Field(None, ge=SLOT_MINUTES_RANGE[0], le=SLOT_MINUTES_RANGE[1])
    """The length of the slots that customers are promised."""
    encoding: str | None = None
    """For a code page other than Windows-1252, such as cp1251."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where it is in doubt."""
    dates: Literal["dmy", "mdy"] | None = None
    """Day or month first, where it is in doubt."""
    times: Literal["minutes", "clock", "hours", "seconds", "elapsed"] | None = None
    """What numbers in time columns are: minutes, 830 or 8.30 on the clock, 8.5 hours, seconds after midnight,
    or minutes elapsed since the shift began."""
    xy: Literal["minutes", "metres", "km"] | None = None
    """What x and y are: minutes of driving, or distances on a map's grid."""

    @property
    def depot_point(self) -> tuple[float, float] | None:
        return None if self.depot is None else _point(self.depot)

    @property
    def depot_address(self) -> str | None:
        return None if self.depot_point else self.depot

    @property
    def chosen_columns(self) -> dict[str, str]:
        return _pairs(self.column)

    @property
    def load(self) -> float | dict[str, float] | None:
        return None if self.capacity is None else read_capacity(self.capacity)

    @property
    def vans(self) -> list[VanTerms]:
        return _vans(self.van)

    @property
    def measures(self) -> list[str]:
        """Those that any capacity names."""
        loads = (self.load, *(each.fields.get("capacity") for each in self.vans))
        return list({name: None for load in loads if isinstance(load, dict) for name in load})

    @property
    def has_capacity(self) -> bool:
        return self.capacity is not None or any("capacity" in each.fields for each in self.vans)

    @property
    def costs(self) -> Costs | None:
        return _depots_costs(self.cost)[0]

    @property
    def day_cost(self) -> float | None:
        return _depots_costs(self.cost)[1]

    @property
    def vans_by_need(self) -> dict[str, list[str]]:
        return {need: [van.strip() for van in vans.split(",")] for need, vans in _pairs(self.skill).items()}

    @property
    def break_terms(self) -> tuple[str, float] | None:
        return None if self.break_ is None else _break(self.break_)
