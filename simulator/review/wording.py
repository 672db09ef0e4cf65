"""Differences in a manager's words."""

from simulator.review.figures import Difference, Totals
from simulator.review.verdict import Differences, differs, driving

_NOTICED_MINUTES = 15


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
    late = f" and {_more_or_fewer(changes['late'], 'late stop')}" if differs(changes, "late") else ""
    return f"{parcels(changes['served'])}, with {distance(changes)}{late}{money}"


def saving(changes: Differences) -> str:
    """Such as: saves 40 km (5%) of driving and 60 (3%) of the cost."""
    forms = {"km": "{:,.0f} km", "driving_hours": "{:,.1f} hours", "cost": "{:,.0f}"}
    parts = [
        f"{_amount(changes[figure], forms[figure])} of {name}"
        for figure, name in ((driving(changes), "the driving"), ("cost", "the cost"))
        if differs(changes, figure) and changes[figure].total < 0
    ]
    return f"saves {' and '.join(parts) or 'nothing'}"


def chance(changes: Differences) -> str:
    """A sentence on what of a `trade` chance could explain, or nothing."""
    names = {"served": "parcels", driving(changes): "driving", "late": "late stops", "cost": "cost"}
    differing = [figure for figure in names if differs(changes, figure)]
    if not (unsure := [names[figure] for figure in differing if not changes[figure].is_sure]):
        return ""
    if changes["served"].ci95 is None:
        return "One day cannot tell that from chance."
    if len(unsure) == len(differing):
        return "The difference may be chance."
    return f"The difference in {' and in '.join(unsure)} may be chance."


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
    if best.late or differs(changes, "late"):
        against = f", which is {_more_or_fewer(changes['late'])}" if "late" in changes else ""
        text += f" It is late at {best.late:,.0f} stop{'' if best.late == 1 else 's'}{against}."
    if round(best.overtime or 0) or differs(changes, "overtime"):
        against = (
            f", which is {_more_or_less(changes['overtime'], '{:,.0f}')}" if "overtime" in changes else ""
        )
        text += f" Its minutes of overtime come to {best.overtime:,.0f}{against}."
    return text


def delay(minutes: float) -> str:
    """A sentence on when parcels reach the door, if that is much changed."""
    if abs(minutes) < _NOTICED_MINUTES:
        return ""
    when = "later" if minutes > 0 else "sooner"
    return f" Parcels reach the door {abs(minutes):,.0f} minutes {when} on average."


def per_day(change: Difference, unit: str = "", sign: int = 1) -> str:
    """With its interval, and whether chance alone could explain it.

    A `sign` of -1 speaks of it as a saving.
    """
    if change.ci95 is None or change.ci95 == change.total == 0:
        return ""
    doubt = ", so the difference may be chance" if change.total and not change.is_sure else ""
    mean, low, high = (f"{sign * change.per_day + each * change.ci95:z,.1f}" for each in (0, -1, 1))
    return f" That is {mean}{unit} a day, with a 95% interval of {low} to {high}{doubt}."


def _more_or_fewer(change: Difference, noun: str = "") -> str:
    size = abs(change.total)
    amount = f"{size:,.0f} {'more' if change.total > 0 else 'fewer'}" if size else "as many"
    return f"{amount} {noun}{'' if size == 1 else 's'}" if noun else amount


def _more_or_less(change: Difference, form: str) -> str:
    if form.format(abs(change.total)) == form.format(0):
        return "no more"
    return f"{_amount(change, form)} {'more' if change.total > 0 else 'less'}"


def _amount(change: Difference, form: str) -> str:
    share = abs(change.share or 0)
    return form.format(abs(change.total)) + (f" ({share:.{int(share < 0.01)}%})" if share else "")
