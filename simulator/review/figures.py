"""Runs added up over days, and two ways of running the same days compared day by day."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean

from simulator.results import Run, Saving
from simulator.review.pairing import half_interval
from solver.base.timeline import minutes_between
from solver.schema.base import Answer

POLICY_NAMES = {
    "actual": "What really happened",
    "lookahead": "Look ahead",
    "vfa-2s": "Batch forecast (two-stage)",
    "vfa-cf": "Batch forecast (consensus)",
    "oprd-pe": "Re-plan on ETAs",
    "oprd-sto": "Plan once",
    "myopic-exact": "Leave at once, best route",
    "myopic-heuristic": "Leave at once, nearest stop",
}

_FIGURES: dict[str, Callable[[Run], float | None]] = {
    "served": lambda run: run.served,
    "value": lambda run: run.value,
    "trips": lambda run: len(run.trips),
    "km": lambda run: run.distance_km,
    "driving_hours": lambda run: None if run.driving_time is None else run.driving_time / 60,
    "hours_out": lambda run: run.travel_time / 60,
    "late": lambda run: run.late,
    "late_minutes": lambda run: run.late_minutes,
    "overtime": lambda run: run.overtime,
    "cost": lambda run: run.cost,
    "cut_short": lambda run: run.cut_short,
}


class Totals(Answer):
    """One way of running the days. A figure is `null` if any day lacks it."""

    policy: str
    name: str
    days: int
    served: float
    value: float | None
    trips: float
    km: float | None
    driving_hours: float | None
    hours_out: float
    late: float | None = None
    """Stops."""
    late_minutes: float | None = None
    overtime: float | None = None
    """Minutes."""
    cost: float | None
    cut_short: float | None
    remark: str | None = None


class Difference(Answer):
    """One figure of one way less that of another, over the days that both have."""

    total: float
    share: float | None
    """Of the other's total."""
    per_day: float
    ci95: float | None
    """Half the width of the 95% t interval around `per_day`; `null` for one day."""

    @property
    def is_sure(self) -> bool:
        """Whether the interval leaves out 0."""
        return self.ci95 is not None and self.ci95 < abs(self.per_day)


def adjusted(run: Run, saving: Saving | None, sign: int) -> Run:
    """With the saving added, or with a `sign` of -1 taken off."""
    figures = {name: getattr(run, name) + sign * by for name, by in saving or () if by is not None}
    return run.model_copy(update=figures)


def totals(runs: Sequence[Run], name: str | None = None) -> Totals:
    sums = {
        key: None if None in (each := list(map(figure, runs))) else sum(filter(None, each))
        for key, figure in _FIGURES.items()
    }
    policy = runs[0].policy
    return Totals.model_validate(
        sums | {"policy": policy, "name": name or POLICY_NAMES.get(policy, policy), "days": len(runs)}
    )


def minutes_later(pairs: Sequence[tuple[Run, Run]]) -> float:
    """How much later the first run of each pair reaches the doors that both reach, on average."""
    delays = []
    for pair in pairs:
        ours, theirs = (
            {stop.id: stop.arrive_at for trip in run.trips for stop in trip.stops} for run in pair
        )
        delays += [minutes_between(theirs[id], ours[id]) for id in ours if id in theirs]
    return fmean(delays) if delays else 0


def differences(pairs: Sequence[tuple[Run, Run]]) -> dict[str, Difference]:
    """By figure, for those that all the runs have."""
    found = {}
    for key, figure in _FIGURES.items():
        known = [
            (one, other)
            for one, other in (map(figure, pair) for pair in pairs)
            if one is not None and other is not None
        ]
        if len(known) == len(pairs) > 0:
            gaps, base = [one - other for one, other in known], sum(other for _, other in known)
            interval = half_interval(gaps)
            found[key] = Difference(
                total=sum(gaps),
                share=sum(gaps) / base if base else None,
                per_day=sum(gaps) / len(gaps),
                ci95=None if math.isnan(interval) else interval,
            )
    return found
