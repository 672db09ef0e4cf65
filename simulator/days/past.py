"""Earlier days' unannounced orders, as the `past_days` of a later day or of a request."""

from collections.abc import Iterable
from itertools import accumulate, islice

from simulator.days.day import Day, DayParcel
from solver.base.limits import MAX_PAST_DAYS, MAX_PAST_PARCELS
from solver.base.timeline import minutes_between
from solver.schema import PastDay, PastParcel


def orders_of(day: Day) -> PastDay:
    """The parcels that came during the shift, with no forecast before, and were not cancelled."""

    def is_order(parcel: DayParcel) -> bool:
        came = parcel.arrival
        if came is None or parcel.cancelled_at is not None:
            return False
        if parcel.forecasts and minutes_between(parcel.forecasts[0].at, came) > 0:
            return False
        return (
            minutes_between(day.start, came) > 0 and minutes_between(day.deadline, came) <= day.max_overtime
        )

    # A later day may have other vans.
    names = PastParcel.model_fields.keys() - {"id", "vehicle"}
    orders = [
        PastParcel.model_construct(**{name: getattr(each, name) for name in names & each.model_fields_set})
        for each in day.parcels
        if is_order(each)
    ]
    return PastDay.model_construct(parcels=orders)


def within_limits(latest_first: Iterable[PastDay]) -> list[PastDay] | None:
    """As many whole days as a request takes, the earliest first. None if they hold no order."""
    days = list(islice(latest_first, MAX_PAST_DAYS))
    totals = accumulate(len(day.parcels) for day in days)
    kept = [day for day, total in zip(days, totals, strict=True) if total <= MAX_PAST_PARCELS]
    return kept[::-1] if any(day.parcels for day in kept) else None
