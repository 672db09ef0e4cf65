"""Differences in a manager's words."""

from collections.abc import Mapping

from simulator.review.figures import Difference, Totals

Differences = Mapping[str, Difference]


def parcels(change: Difference) -> str:
    return _more_or_fewer(change, "parcel")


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
    late = f" and {_more_or_fewer(changes['late'], 'late stop')}" if _differs(changes, "late") else ""
    return f"{parcels(changes['served'])}, with {distance(changes)}{late}{money}"


def effort(changes: Differences) -> str:
    parts = [_more_or_fewer(changes["trips"], "trip")]
    parts += [distance(changes)] if "km" in changes else []
    parts += (
        [f"{_more_or_less(changes['driving_hours'], '{:,.1f} hours')} at the wheel"]
        if "driving_hours" in changes
        else []
    )
    return (
        f"{', '.join(parts)} and {_more_or_less(changes['hours_out'], '{:,.1f} hours')} away from the depot"
    )


def punctuality(best: Totals, changes: Differences) -> str:
    """Sentences on late stops and overtime, for each that either side has."""
    text = ""
    if best.late or _differs(changes, "late"):
        against = f", which is {_more_or_fewer(changes['late'])}" if "late" in changes else ""
        text += f" It is late at {best.late:,.0f} stop{'' if best.late == 1 else 's'}{against}."
    if round(best.overtime or 0) or _differs(changes, "overtime"):
        against = (
            f", which is {_more_or_less(changes['overtime'], '{:,.0f}')}" if "overtime" in changes else ""
        )
        text += f" Its minutes of overtime come to {best.overtime:,.0f}{against}."
    return text


def per_day(change: Difference, unit: str = "", sign: int = 1) -> str:
    """With its interval, and whether chance alone could explain it.

    A `sign` of -1 speaks of it as a saving.
    """
    if change.ci95 is None:
        return ""
    doubt = ", so the difference may be chance" if change.ci95 >= abs(change.per_day) > 0 else ""
    mean, low, high = (f"{sign * change.per_day + each * change.ci95:z,.1f}" for each in (0, -1, 1))
    return f" That is {mean}{unit} a day, with a 95% interval of {low} to {high}{doubt}."


def _differs(changes: Differences, figure: str) -> bool:
    return figure in changes and round(changes[figure].total) != 0


def _more_or_fewer(change: Difference, noun: str = "") -> str:
    size = abs(change.total)
    amount = f"{size:,.0f} {'more' if change.total > 0 else 'fewer'}" if size else "as many"
    return f"{amount} {noun}{'' if size == 1 else 's'}" if noun else amount


def _more_or_less(change: Difference, form: str) -> str:
    if form.format(abs(change.total)) == form.format(0):
        return "no more"
    share = f" ({abs(change.share):.0%})" if change.share else ""
    return f"{form.format(abs(change.total))}{share} {'more' if change.total > 0 else 'less'}"
