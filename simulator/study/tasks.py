"""One cell of a study's grid, and how it is run."""

import hashlib
import json
import time
from dataclasses import dataclass
from typing import Any, Literal

from simulator.days.day import Day
from simulator.hindsight import hindsight
from simulator.replay import ReplayPolicy, replay, replay_options
from simulator.replay.driving import ReplayError
from solver import Options, RoadTable, warm_up
from solver.schema import Calibration
from solver.schema.base import Answer

HINDSIGHT: Literal["hindsight"] = "hindsight"
AS_IN_THE_PAPER = {"margin": 0.0, "paper_batches": True}


class Record(Answer):
    """One line of the journal."""

    format_version: int = 1
    key: str
    day: str
    day_key: str
    factors: dict[str, float]
    """β, δ and c, for a generated day."""
    policy: str
    variant: str
    """The policy, with the option values that the study varies."""
    served: int = 0
    upper_bound: int | None = None
    driving: float | None = None
    """Minutes."""
    late: int | None = None
    """Stops. Like the next, `null` in journals written before it was counted."""
    overtime: float | None = None
    """Minutes."""
    cost: float | None = None
    cut_short: int = 0
    epochs: int = 0
    seconds: float = 0
    error: str | None = None


@dataclass(frozen=True)
class Subject:
    """A day as JSON, which is far smaller in memory and on the wire than its model."""

    name: str
    text: str
    factors: dict[str, float]
    roads: RoadTable | None = None


@dataclass(frozen=True)
class Task:
    subject: Subject
    policy: ReplayPolicy | Literal["hindsight"]
    options: Options
    variant: str
    calibration: Calibration | None = None

    @property
    def settings(self) -> Options:
        """The options, with the paper's settings for those that were not set."""
        unset = {
            name: AS_IN_THE_PAPER[name] for name in AS_IN_THE_PAPER.keys() - self.options.model_fields_set
        }
        return replay_options(self.options.model_copy(update=unset))

    def blank(self) -> Record:
        """Its key covers all that decides the result, so a changed day or option is run anew."""
        day_key = _digest(self.subject.text)
        learned = [self.calibration.model_dump()] if self.calibration and self.policy != HINDSIGHT else []
        # Journals from before these options hold runs with the paper's settings, so those are not named.
        options = self.options.model_dump(exclude=set(AS_IN_THE_PAPER))
        options |= {
            name: value
            for name, usual in AS_IN_THE_PAPER.items()
            if (value := getattr(self.settings, name)) != usual
        }
        key = _digest([day_key, self.policy, options, *learned])
        name, factors = self.subject.name, self.subject.factors
        return Record(
            key=key, day=name, day_key=day_key, factors=factors, policy=self.policy, variant=self.variant
        )


def run(task: Task) -> Record:
    warm_up()
    record, day, roads = task.blank(), Day.model_validate_json(task.subject.text), task.subject.roads
    started = time.perf_counter()
    if task.policy == "hindsight":
        options = task.settings
        best = hindsight(day, roads=roads, time_limit_ms=options.time_limit_ms, margin=options.margin)
        record.served, record.upper_bound = best.served, best.upper_bound
        record.cost = best.cheapest.cost if best.cheapest else None
    else:
        try:
            played = replay(day, task.policy, task.settings, roads=roads, calibration=task.calibration)
            record.served, record.epochs = played.served, played.epochs
            record.late, record.overtime = played.late, played.overtime
            record.driving, record.cost, record.cut_short = (
                played.driving_time,
                played.cost,
                played.cut_short or 0,
            )
        except ReplayError as error:
            record.error = str(error)
    record.seconds = time.perf_counter() - started
    return record


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:20]
