"""How a spreadsheet would be read, for the user to check and correct before a replay."""

from contextlib import suppress

from pydantic import Field

from app.errors import RefusalError
from app.intake.forms import SheetBody
from app.intake.moments import moment_in
from app.intake.sheets import SheetQuery
from simulator import Sheet, SheetError, read_sheet
from simulator.sheets.building import NEVER_CAME
from simulator.sheets.findings import Layout
from simulator.sheets.locating import UNPLACED
from simulator.sheets.reader import UNANSWERED
from simulator.sheets.tally import tally
from solver.schema import Location
from solver.schema.base import Answer

MAX_POINTS = 1500
MAX_NOTES = 200


class PreviewQuery(SheetQuery):
    now: str | None = Field(None, max_length=40)
    """For a day that is about to run: the date and the time at which its parcels are counted."""


class DayOutline(Answer):
    date: str | None
    vans: int


class Preview(Answer):
    layout: Layout | None
    """Absent if not even the table could be read."""
    faults: list[str] = Field(default_factory=list)
    address_faults: list[str] = Field(default_factory=list)
    """Those that looking addresses up, or placing them, can cure."""
    tally: str | None = None
    notes: list[str] = Field(default_factory=list)
    days: list[DayOutline] = Field(default_factory=list)
    depot: Location | None = None
    points: list[Location] = Field(default_factory=list)


def preview_of(body: SheetBody, settings: PreviewQuery) -> Preview:
    try:
        sheet = read_sheet(body.data, settings, body.geocodes)
    except SheetError as error:
        return Preview(
            layout=error.layout,
            faults=[fault.message for fault in error.faults if fault.path != UNPLACED],
            address_faults=[fault.message for fault in error.faults if fault.path == UNPLACED],
        )
    points = [parcel.location for each in sheet.days for parcel in each.placed]
    notes = dict.fromkeys(note for each in sheet.days for note in each.notes)
    needless = (UNANSWERED, NEVER_CAME) if settings.now else UNANSWERED
    return Preview(
        layout=Layout(**{name: getattr(sheet, name) for name in Layout.model_fields}),
        tally=_tally(sheet, settings),
        notes=[note for note in notes if not note.startswith(needless)][:MAX_NOTES],
        days=[DayOutline(date=each.date, vans=len(each.day.fleet)) for each in sheet.days],
        depot=sheet.days[0].day.depot,
        points=points[:: len(points) // MAX_POINTS + 1],
    )


def _tally(sheet: Sheet, settings: PreviewQuery) -> str:
    """A sheet's only day can be run whatever its date."""
    for text in (settings.now, settings.now.rpartition("T")[2]) if settings.now else ():
        with suppress(RefusalError, ValueError):
            number, now = moment_in(sheet.days, text, settings.date)
            return tally(sheet, sheet.days[number], now)
    return tally(sheet)
