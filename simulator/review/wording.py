"""Differences in a manager's words."""

from collections.abc import Mapping

from simulator.review.figures import Difference

Differences = Mapping[str, Difference]


def parcels(change: Difference) -> str:
    if not change.total:
        return "as many parcels"
    return (
        f"{abs(change.total):,.0f} {'more' if change.total > 0 else 'fewer'} "
        f"parcel{'' if abs(change.total) == 1 else 's'}"
    )


def distance(changes: Differences) -> str:
    """In kilometres where they are known, and else in hours."""
    if "km" in changes:
        return f"{_more_or_less(changes['km'], '{:,.0f} km')} driving"
    return (
        f"{_more_or_less(changes['driving_hours'], '{:,.1f} hours')} driving"
        if "driving_hours" in changes
        else "unknown driving"
    )


def trade(changes: Differences) -> str:
    """Such as: 12 more parcels, with 40 km (5%) less driving, and costs 300 (8%) less."""
    money = f", and costs {_more_or_less(changes['cost'], '{:,.0f}')}" if "cost" in changes else ""
    return f"{parcels(changes['served'])}, with {distance(changes)}{money}"


def effort(changes: Differences) -> str:
    trips = changes["trips"].total
    parts = [
        f"{abs(trips):,.0f} {'more' if trips > 0 else 'fewer'} trip{'' if abs(trips) == 1 else 's'}"
        if trips
        else "as many trips"
    ]
    parts += [distance(changes)] if "km" in changes else []
    parts += (
        [f"{_more_or_less(changes['driving_hours'], '{:,.1f} hours')} at the wheel"]
        if "driving_hours" in changes
        else []
    )
    return (
        f"{', '.join(parts)} and {_more_or_less(changes['hours_out'], '{:,.1f} hours')} away from the depot"
    )


def per_day(change: Difference, unit: str = "", sign: int = 1) -> str:
    """With its interval, and whether chance alone could explain it.

    A `sign` of -1 speaks of it as a saving.
    """
    if change.ci95 is None:
        return ""
    doubt = ", so the difference may be chance" if change.ci95 >= abs(change.per_day) > 0 else ""
    mean, low, high = (f"{sign * change.per_day + each * change.ci95:z,.1f}" for each in (0, -1, 1))
    return f" That is {mean}{unit} a day, with a 95% interval of {low} to {high}{doubt}."


def _more_or_less(change: Difference, form: str) -> str:
    if form.format(abs(change.total)) == form.format(0):
        return "no more"
    share = f" ({abs(change.share):.0%})" if change.share else ""
    return f"{form.format(abs(change.total))}{share} {'more' if change.total > 0 else 'less'}"
