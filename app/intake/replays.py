"""The replays that one body or file asks for: a day, or each day of a spreadsheet."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import simulator
from app.errors import refusing
from app.intake.bodies import read, validated
from app.intake.defaults import Defaults
from app.intake.places import Places, places_of
from app.intake.sheets import SheetQuery, picked, refusing_sheets
from simulator import Progress, SheetDay, SimulationRequest, SimulationResult
from simulator.replay import Decide
from solver import RoadTable


@dataclass(frozen=True)
class Replays:
    days: Sequence[SheetDay]
    numbers: Sequence[int]
    """The days to replay. The others only supply past ETAs."""
    request: SimulationRequest
    defaults: Defaults

    @classmethod
    def of(
        cls, days: Sequence[SheetDay], date: str | None, fields: dict[str, Any], defaults: Defaults
    ) -> "Replays":
        """`fields` are those of a `SimulationRequest`, but for its day."""
        return cls(
            days, picked(days, date), validated(SimulationRequest, fields | {"day": days[0].day}), defaults
        )

    def places(self) -> list[Places]:
        """For each day, or for none."""
        return [places for number in self.numbers for places in places_of(self.days[number].day)]

    def results(
        self,
        roads: Sequence[RoadTable],
        decide: Decide | None = None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> Iterator[SimulationResult]:
        request = self.request.model_copy(
            update={"calibration": self.request.calibration or self.defaults.calibration}
        )
        for done, number in enumerate(self.numbers):

            def report(progress: Progress, done: int = done) -> None:
                day = f"day {done + 1} of {len(self.numbers)}, " * (len(self.numbers) > 1)
                if on_progress:
                    on_progress(Progress((done + progress.done) / len(self.numbers), day + progress.doing))

            with refusing(simulator.ReplayError, "day"):
                result = simulator.simulate_sheet_day(
                    self.days,
                    number,
                    request,
                    roads=roads[done] if roads else None,
                    decide=decide,
                    default_policy=self.defaults.policy,
                    on_progress=report,
                )
            yield result


def read_replays(body: bytes, query: dict[str, Any] | None, defaults: Defaults) -> Replays:
    """With a `query`, the body is a spreadsheet."""
    if query is None:
        request = read(SimulationRequest, body)
        day = request.day or simulator.generate(request.generate or simulator.Recipe())
        return Replays([SheetDay(day=day, clock=False, notes=[])], [0], request, defaults)
    settings = validated(SheetQuery, query)
    with refusing_sheets():
        days = simulator.read_sheet(body, settings).days
    return Replays.of(days, settings.date, settings.as_fields(), defaults)
