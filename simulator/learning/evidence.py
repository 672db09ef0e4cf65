"""A history as arrays, without the ETAs that say nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from simulator.learning.history import Truck
from solver.base.arrays import Bools, Floats, Ints
from solver.schema import Time

NO_SOURCE = 0
_TRUCKS_IN_NOTES = 20


@dataclass(frozen=True)
class Evidence:
    names: list[str | None]
    """The sources by number. The first stands for trucks that name none."""
    source: Ints
    came: Bools
    """These two are by truck."""
    truck: Ints
    lead: Floats
    error: Floats
    """These three are by ETA, for the trucks that came: by truck, and then in the order made.

    All in minutes.
    """

    def of(self, chosen: Bools) -> "Evidence":
        """The chosen trucks alone."""
        kept, number = chosen[self.truck], np.cumsum(chosen) - 1
        by_eta = (number[self.truck[kept]], self.lead[kept], self.error[kept])
        return Evidence(self.names, self.source[chosen], self.came[chosen], *by_eta)

    @property
    def firsts(self) -> Ints:
        """Where each truck's ETAs begin."""
        return np.flatnonzero(np.diff(self.truck, prepend=-1))


def gather(trucks: Sequence[Truck]) -> tuple[Evidence, list[str]]:
    """The evidence, and notes on what was left out of it."""
    numbers: dict[str | None, int] = {None: NO_SOURCE}
    source = np.array([numbers.setdefault(truck.source, len(numbers)) for truck in trucks], dtype=np.int64)
    arrival = np.array([np.nan if truck.arrival is None else _minutes(truck.arrival) for truck in trucks])
    counts = np.array([len(truck.etas) for truck in trucks], dtype=np.int64)
    truck = np.repeat(np.arange(len(trucks)), counts)
    made_at = np.array([_minutes(eta["made_at"]) for each in trucks for eta in each.etas])
    at = np.array([_minutes(eta["at"]) for each in trucks for eta in each.etas])
    usable, came = made_at <= arrival[truck], ~np.isnan(arrival)
    notes = [
        *_notes(trucks, np.flatnonzero(counts == 0), "has no ETA, so it was left out"),
        *_notes(
            trucks,
            np.unique(truck[made_at > arrival[truck]]),
            "has an ETA made after its arrival, which was left out",
        ),
    ]
    order = np.flatnonzero(usable)[np.lexsort((made_at[usable], truck[usable]))]
    everything = Evidence(
        list(numbers), source, came, truck[order], (at - made_at)[order], (arrival[truck] - at)[order]
    )
    return everything.of(np.where(came, np.bincount(truck[usable], minlength=len(trucks)), counts) > 0), notes


def _minutes(time: Time) -> float:
    return time.timestamp() / 60 if isinstance(time, datetime) else time


def _notes(trucks: Sequence[Truck], numbers: Ints, fault: str) -> list[str]:
    def name(number: int) -> str:
        truck = trucks[number]
        return (
            f"Truck {truck.id!r}"
            if truck.id
            else f"trucks[{number}]" + (f" from {truck.source!r}" if truck.source else "")
        )

    more = (
        [f"The same holds for {len(numbers) - _TRUCKS_IN_NOTES} more."]
        if len(numbers) > _TRUCKS_IN_NOTES
        else []
    )
    return [f"{name(number)} {fault}." for number in numbers[:_TRUCKS_IN_NOTES]] + more
