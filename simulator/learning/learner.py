"""A calibration, with a record of each source and a test on trucks that it has not seen."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from simulator.days.day import Day
from simulator.learning.evidence import Evidence, gather
from simulator.learning.fitting import fit
from simulator.learning.history import LearnRequest, trucks_of
from simulator.learning.roads import Roads, learn_roads
from solver import RoadTable
from solver.forecast.calibrated import CHANCES, error_quantiles
from solver.schema import Calibration
from solver.schema.base import Answer

FOLDS = 5
MIN_TESTED, MAX_TESTED = 10, 2000
MAX_TRUCKS_IN_TEST = 20_000


class NothingToLearnError(ValueError):
    """The history holds no truck with a usable ETA, and no recorded delivery."""


class SourceRecord(Answer):
    """How one source's trucks kept their first ETA. Minutes are positive when late."""

    source: str | None
    """`null` for the trucks that name none."""
    trucks: int
    """How many were seen."""
    never_came: int
    typical_error: float | None
    """The median. Like the range, it is `null` if no truck came."""
    error_low: float | None
    error_high: float | None
    """Nine in ten of those that came lay between these two."""


class Validation(Answer):
    """How ETAs were predicted by calibrations that had not seen their trucks."""

    trucks: int
    """How many were tested, on one ETA each."""
    within_80: float
    """The share that came within the range predicted for 80%."""
    mean_miss: float
    """Minutes between the predicted median and the arrival."""
    mean_miss_of_bare_eta: float
    """The same for the ETA as it was given."""


class Learned(Answer):
    """What a history of trucks and deliveries shows."""

    calibration: Calibration | None
    """`null` if no truck has a usable ETA, and so only the roads were learned."""
    sources: list[SourceRecord]
    """For people, with the latest first."""
    validation: Validation | None = None
    """`null` with fewer than ten trucks."""
    roads: Roads | None = None
    """`null` unless days record `departed` and `delivered`."""
    notes: list[str] = Field(default_factory=list)
    """What was left out."""


def learn(request: LearnRequest, tables: Sequence[RoadTable | None] = ()) -> Learned:
    """Learn each source's errors by lead time, and the roads. Raises a `ValueError` if there are neither.

    `tables` are as for `learn_roads`.
    """
    evidence, notes = gather([*request.trucks, *(truck for day in request.days for truck in trucks_of(day))])
    roads, road_notes = learn_roads(request.days, tables)
    if not len(evidence.source) and roads is None:
        lack = (
            "No truck has an ETA that was made before it arrived, and no parcel has departed and delivered."
        )
        raise NothingToLearnError(" ".join([lack, *notes]))
    return Learned(
        calibration=fit(evidence) if len(evidence.source) else None,
        sources=_records(evidence),
        validation=_validate(evidence),
        roads=roads,
        notes=notes + road_notes,
    )


def sources_of(days: Sequence[Day]) -> list[SourceRecord]:
    return _records(gather([truck for day in days for truck in trucks_of(day)])[0])


def _records(evidence: Evidence) -> list[SourceRecord]:
    firsts, count = evidence.firsts, len(evidence.names)
    source, error = evidence.source[evidence.truck[firsts]], evidence.error[firsts]
    seen, came = np.bincount(evidence.source, minlength=count), np.bincount(source, minlength=count)
    # With errors sorted by source and then by size, a source's quantile is a position in its own stretch.
    places = (np.cumsum(came) - came)[:, None] + (came - 1)[:, None] * np.array([0.5, 0.05, 0.95])
    ordered = np.append(error[np.lexsort((error, source))], 0)
    figures = np.interp(places, np.arange(len(ordered)), ordered).round(1).tolist()
    records = [
        SourceRecord(
            source=name,
            trucks=seen[number],
            never_came=seen[number] - came[number],
            **dict(
                zip(
                    ("typical_error", "error_low", "error_high"),
                    figures[number] if came[number] else [None] * 3,
                    strict=True,
                )
            ),
        )
        for number, name in enumerate(evidence.names)
        if seen[number]
    ]
    return sorted(records, key=lambda each: -np.inf if each.typical_error is None else -each.typical_error)


def _validate(evidence: Evidence) -> Validation | None:
    if evidence.came.sum() < MIN_TESTED:
        return None
    rng = np.random.default_rng(0)
    evidence = evidence.of(rng.permutation(len(evidence.source)) < MAX_TRUCKS_IN_TEST)
    folds, rows = rng.permutation(len(evidence.source)) % FOLDS, []
    for fold in range(FOLDS):
        calibration, unseen = fit(evidence.of(folds != fold)), evidence.of(folds == fold)
        firsts = unseen.firsts
        for eta in rng.permutation(rng.integers(firsts, np.append(firsts, len(unseen.truck))[1:]))[
            : MAX_TESTED // FOLDS
        ]:
            errors, _ = error_quantiles(
                calibration, unseen.lead[eta], unseen.names[unseen.source[unseen.truck[eta]]]
            )
            low, middle, high = np.interp([0.1, 0.5, 0.9], CHANCES, errors)
            rows.append(
                (low <= unseen.error[eta] <= high, abs(unseen.error[eta] - middle), abs(unseen.error[eta]))
            )
    if len(rows) < MIN_TESTED:
        return None
    within, miss, bare = np.mean(rows, axis=0).tolist()
    return Validation(
        trucks=len(rows),
        within_80=round(within, 3),
        mean_miss=round(miss, 1),
        mean_miss_of_bare_eta=round(bare, 1),
    )
