"""A sheet's row as it is seen at one time, and a parcel's ETAs."""

from typing import Any

from simulator.days.day import DayParcel, Forecast
from solver.base.limits import MAX_FORECASTS
from solver.schema import Eta, Normal, Release
from today.events import Event, minutes


def as_listed(row: DayParcel, event: Event, start: float) -> DayParcel:
    """A sheet's ETAs date from the start of the shift, unless it was read before that."""
    forecasts = [
        _forecast(event.at, each.release) if event.at < minutes(each.at) <= start else each
        for each in row.forecasts
    ]
    is_here = not row.forecasts and row.arrival is not None
    arrival = row.arrival if event.has_arrivals else min(start, event.at) if is_here else None
    return as_of(row.model_copy(update={"forecasts": forecasts, "arrival": arrival}), event.at)


def as_of(row: DayParcel, time: float) -> DayParcel:
    seen: dict[str, Any] = {"forecasts": [each for each in row.forecasts if minutes(each.at) <= time]}
    moments = ("arrival", "delivered", "cancelled_at")
    seen |= {name: None for name in moments if minutes(getattr(row, name)) > time}
    if minutes(row.departed) > time:
        seen |= {"van": None, "departed": None}
    has_outcome = minutes(row.delivered, minutes(row.departed)) <= time
    return row.model_copy(update=seen | {"failed": row.failed and has_outcome})


def last_eta(row: DayParcel) -> dict[str, Any] | None:
    """To compare with another's, whenever each was made."""
    return row.forecasts[-1].release.model_dump(exclude={"made_at"}) if row.forecasts else None


def with_eta(parcel: DayParcel, eta: float) -> Release:
    match last := parcel.forecasts[-1].release if parcel.forecasts else None:
        case Normal():
            return last.model_copy(update={"mean": eta})
        case Eta():
            return last.model_copy(update={"at": eta})
    return Eta(type="eta", at=eta, source=parcel.shipment)


def foretell(parcel: DayParcel, at: float, release: Release) -> None:
    earlier = [each for each in parcel.forecasts if minutes(each.at) <= at]
    parcel.forecasts = [*earlier[: MAX_FORECASTS - 1], _forecast(at, release)]


def _forecast(at: float, release: Release) -> Forecast:
    dated = release.model_copy(update={"made_at": at}) if isinstance(release, Eta) else release
    return Forecast.model_construct(at=at, release=dated)
