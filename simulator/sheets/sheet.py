"""A spreadsheet, as it was read."""

from typing import Literal

from pydantic import Field

from simulator.days.day import Day, DayParcel
from simulator.sheets.findings import Layout
from solver.schema.base import Answer

Origin = Literal["given", "sheet", "measured", "default"]


class Doorstep(Answer):
    """What a driver's list says of a parcel, in the sheet's own words. What the sheet lacks is empty."""

    recipient: str = ""
    address: str = ""
    phone: str = ""
    notes: str = ""
    doubt: str | None = None
    """Why its place should be checked, or is not known."""


class SheetDay(Answer):
    """One day of a spreadsheet."""

    day: Day
    clock: bool
    """The file had clock times, so the day's times are minutes from midnight."""
    notes: list[str]
    """What was ignored, guessed or unreadable."""
    date: str | None = None
    """Such as 2026-03-31, or the name of its worksheet; `null` if the file has neither."""
    origins: dict[str, Origin] = Field(default_factory=dict)
    """Whether each of the depot's settings was `given`, read from the `sheet`, `measured` from what the depot
    did, or is a `default`; and likewise `arrival`, `eta` and `size`."""
    suspects: dict[str, str] = Field(default_factory=dict)
    """By parcel id, why its row cannot be trusted to say what became of it."""
    doorsteps: dict[str, Doorstep] = Field(default_factory=dict)
    """By parcel id, where the sheet has any."""
    delivered: list[str] = Field(default_factory=list)
    """The ids of the parcels whose status says delivered, with no time. On a running day they have gone."""
    unplaced: dict[str, DayParcel] = Field(default_factory=dict)
    """By id, the parcels that lack only a place, as they would be at the depot's. In `day` none comes."""
    unreadable: dict[str, str | None] = Field(default_factory=dict)
    """By parcel id, the header over the first cell that cannot be read. In `day` these never come either."""
    renamed: dict[str, str] = Field(default_factory=dict)
    """By parcel id, what its row has instead, where that is blank or repeats another row's."""

    @classmethod
    def of_day_file(cls, day: Day) -> "SheetDay":
        date = day.date and day.date.isoformat()
        return cls(day=day, clock=date is not None and isinstance(day.start, float), date=date, notes=[])

    @property
    def placed(self) -> list[DayParcel]:
        return [
            each
            for each in self.day.parcels
            if each.id not in self.unplaced and each.id not in self.unreadable
        ]


class Sheet(Layout):
    """A spreadsheet, as it was read."""

    days: list[SheetDay]
    """One for each date, in order."""
    other_rows: dict[str, int] = Field(default_factory=dict)
    """How many rows are no parcels, by what they are instead."""
    cancelled: list[str] = Field(default_factory=list)
    """The ids of the orders that were left out for their status."""
