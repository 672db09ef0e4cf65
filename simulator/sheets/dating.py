"""Sorting rows into days, whose times are minutes from the midnight before their shift."""

import bisect
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from simulator.sheets.contents import TIME_FIELDS
from simulator.sheets.findings import Findings, counted, quoted, set_with
from simulator.sheets.numerals import DAY, Stamp, on_the_clock
from simulator.sheets.places import PLACE_FIELDS
from simulator.sheets.records import Records
from simulator.sheets.rows import Record

NOON = 12 * 60
# Hours that are taken from the records are rounded outwards to this many minutes.
ROSTER_STEP = 30
# The minutes allowed for a trip whose deliveries have no times.
_UNTIMED_TRIP = 120
# The time that says best on which day a parcel was to go out.
_TELLING = ("departed", "latest", "earliest", "eta", "arrival", "delivered")
# A parcel that comes after its shift belongs to the file's next day, if at most a long weekend lies between.
_NEXT_DAY_WITHIN = 4

# A date's ordinal, or the name of a day or worksheet that has no date, or nothing for a file of one day.
Key = int | str | None


@dataclass(frozen=True)
class Shift:
    start: Stamp
    end: Stamp
    day: int | None
    clock: bool
    afternoon_until: float = 0
    """On a 12-hour clock with no AM or PM, the times before this are in the afternoon."""

    @cached_property
    def ends(self) -> tuple[float, float]:
        opens, closes = self._as_read(self.start), self._as_read(self.end)
        return opens, closes + (DAY if self.clock and closes <= opens and not self._is_dated(self.end) else 0)

    @cached_property
    def next_day_before(self) -> float:
        """In a shift that passes midnight, a bare time takes the day that puts it nearer to the shift."""
        opens, closes = self.ends
        return (closes - DAY + opens) / 2 if self.clock and closes >= DAY else 0

    def minutes(self, stamp: Stamp) -> float:
        minutes = self._as_read(stamp)
        is_next_day = self.next_day_before and minutes < self.next_day_before and not self._is_dated(stamp)
        return minutes + DAY if is_next_day else minutes

    def _is_dated(self, stamp: Stamp) -> bool:
        return stamp.day is not None and self.day is not None

    def _as_read(self, stamp: Stamp) -> float:
        if stamp.is_elapsed:
            return self._as_read(self.start._replace(is_elapsed=False)) + stamp.minutes
        minutes = stamp.minutes + (NOON if stamp.may_be_pm and stamp.minutes < self.afternoon_until else 0)
        if stamp.offset is not None and self.start.offset is not None:
            minutes += self.start.offset - stamp.offset
        return minutes if stamp.day is None or self.day is None else minutes + DAY * (stamp.day - self.day)


@dataclass(frozen=True)
class Group:
    key: Key
    depot: Record | None
    shift: Shift
    parcels: list[Record]
    is_shift_measured: bool
    """Nothing gave the shift, so it spans the times at which vans were out."""


def into_days(records: Records, is_depot_given: bool, findings: Findings) -> list[Group]:
    """In order of date. It is empty, with a fault, if the shift is not known."""
    values = (value for each in (*records.depots, *records.parcels) for value in each.values.values())
    stamps = [value for value in values if isinstance(value, Stamp)]
    depots = _depots_by_day(records, is_depot_given, findings)
    usual = depots.get(None) or next(iter(depots.values()), None)
    stated_ends = _ends(records, usual)
    if not stated_ends and usual and usual.faults:
        return []
    if not (usual_ends := stated_ends or _hours_out(records, findings)):
        findings.fail(
            "the shift is not known: give it as the window of a row with the id depot, or say when it "
            f"starts and ends {set_with('shift', '08:00-16:30')}",
            "shift",
        )
        return []
    afternoon_until = _afternoon_until(usual_ends, stamps, records.clock, findings)
    _note_offsets(usual_ends[0], stamps, findings)

    def group_on(key: Key, parcels: list[Record]) -> Group:
        own_ends = _ends(records, depots.get(key))
        start, end = own_ends or usual_ends
        day = key if isinstance(key, int) else start.day
        if start.day is not None and day is not None and start.day != day:
            end = end._replace(day=end.day and end.day + day - start.day)
            start = start._replace(day=day)
        shift = Shift(start, end, day, records.clock, afternoon_until)
        return Group(key, depots.get(key, usual), shift, parcels, not (stated_ends or own_ends))

    is_one_dated_shift = len(depots) <= 1 and usual_ends[0].day is not None
    keys = _stated_keys(records, findings) or (
        [usual_ends[0].day] * len(records.parcels)
        if is_one_dated_shift
        else _keys_by_time(records.parcels, group_on(None, []).shift, findings)
    )
    parcels: dict[Key, list[Record]] = defaultdict(list)
    for key, record in zip(keys, records.parcels, strict=True):
        parcels[key].append(record)
    order = sorted(parcels, key=_place_in_order) or [usual_ends[0].day]
    return [group_on(key, parcels[key]) for key in order]


def _hours_out(records: Records, findings: Findings) -> tuple[Stamp, ...]:
    """From the first departure on any day until the last van may be back. Empty if no van is known to go."""
    trips: dict[tuple[str, Stamp], list[float]] = defaultdict(list)
    for values in (each.values for each in records.parcels if not each.faults):
        if values.keys() >= {"van", "departed"}:
            left = values["departed"]
            took = values.get("delivered", left).minutes - left.minutes
            took = took % DAY if records.clock else took
            trips[values["van"], left] += [took] * (0 < took < NOON)
    if not trips:
        return ()
    opens = _first_departure([left.minutes for _, left in trips], records.clock)
    # The way home is taken to be as long as the way to the first door.
    closes = max(
        left.minutes + DAY * (left.minutes < opens) + (max(took) + min(took) if took else _UNTIMED_TRIP)
        for (_, left), took in trips.items()
    )
    opens = opens // ROSTER_STEP * ROSTER_STEP
    closes = math.ceil(closes / ROSTER_STEP) * ROSTER_STEP
    findings.note(
        "The file does not give the shift, so it was taken from when vans were out "
        f"{set_with('shift', '08:00-16:30')}."
    )
    offset = next(iter(trips))[1].offset
    closes = min(closes, opens + DAY) if records.clock else closes
    return Stamp(opens, offset=offset), Stamp(closes, offset=offset)


def _first_departure(times: list[float], clock: bool) -> float:
    """On the clock it is the one after the longest pause, since a shift may pass midnight."""
    times = sorted(times)
    pauses = ((after - before, after) for before, after in pairwise([times[-1] - DAY, *times]))
    return max(pauses)[1] if clock else times[0]


def _place_in_order(key: Key) -> int:
    """Days with neither a date nor a number keep the file's order."""
    number = str(key).removeprefix("day ")
    return int(number) if number.isdecimal() and number != key else 0


def _ends(records: Records, depot: Record | None) -> tuple[Stamp, ...]:
    if records.shift or not depot or not {"earliest", "latest"} <= depot.values.keys():
        return records.shift
    return depot.values["earliest"], depot.values["latest"]


def _depots_by_day(records: Records, is_depot_given: bool, findings: Findings) -> dict[Key, Record]:
    depots: dict[Key, Record] = {}
    for each in records.depots:
        key = each.values.get("date") or each.values.get("earliest", Stamp(0)).day or each.row.tab or None
        first = depots.setdefault(key, each)
        differs = {name for name, _ in first.values.items() ^ each.values.items()}
        if differs & {"earliest", "latest"} or (differs & set(PLACE_FIELDS) and not is_depot_given):
            setting = ("shift", "08:00-16:30") if differs & {"earliest", "latest"} else ("depot", "LAT,LON")
            each.fault(
                records.headers.get("id"),
                f"a day has one depot, and {first.row.place} is another; keep one, give each a date, or say "
                f"which {setting[0]} holds {set_with(*setting)}",
            )
        elif differs & set(PLACE_FIELDS):
            findings.note(
                "The file has several depots. Every van was taken to leave from the one that was given."
            )
        findings.faults += each.errors
    return depots


def _stated_keys(records: Records, findings: Findings) -> list[Key]:
    """By the column of dates, or by worksheets that have no dates in them. Empty if there is neither."""
    parcels = records.parcels
    if any("date" in each.values for each in parcels):
        return _filled_down([each.values.get("date") for each in parcels], findings)
    if any(each.row.tab for each in parcels) and not any(map(_telling_stamp, parcels)):
        findings.note("Each worksheet was taken as one day.")
        return [each.row.tab for each in parcels]
    return []


def _telling_stamp(record: Record) -> Stamp | None:
    return next((stamp for name in _TELLING if (stamp := record.values.get(name)) and stamp.day), None)


def _keys_by_time(parcels: list[Record], shift: Shift, findings: Findings) -> list[Key]:
    """The day of the shift that each parcel's own times point to."""
    times = [(stamp.day or 0, stamp.minutes) if (stamp := _telling_stamp(each)) else None for each in parcels]
    if not any(times):
        return [None] * len(parcels)
    times = [
        time and ((time[0] - 1, time[1] + DAY) if time[1] < shift.next_day_before else time) for time in times
    ]
    closes = shift.ends[1]
    worked = sorted({time[0] for time in times if time and time[1] <= closes})

    def key(day: int, minutes: float) -> int:
        following = worked[bisect.bisect_right(worked, day) :][:1] if minutes > closes else []
        return following[0] if following and following[0] - day <= _NEXT_DAY_WITHIN else day

    keys = [time and key(*time) for time in times]
    if moved := sum(time is not None and time[0] != its for time, its in zip(times, keys, strict=True)):
        findings.note(f"Came after one day's shift, and counted on the next day: {counted(moved, 'parcel')}.")
    return _filled_down(keys, findings)


def _filled_down(keys: Sequence[Key], findings: Findings) -> list[Key]:
    filled: list[Key] = []
    for key in keys:
        filled.append(key or (filled[-1] if filled else next(each for each in keys if each)))
    if None in keys and len(set(filled)) > 1:
        findings.note(
            "Taken to be on the day of the row above, for want of a date: "
            f"{counted(keys.count(None), 'row')}."
        )
    return filled


def _afternoon_until(ends: tuple[Stamp, ...], stamps: list[Stamp], clock: bool, findings: Findings) -> float:
    """Detects a 12-hour clock with no AM or PM, by a shift that would otherwise run through the night."""
    start, end = ends
    if not clock or not all(stamp.may_be_pm for stamp in stamps):
        return 0
    seems_overnight = end.minutes < start.minutes and (end.day or 0) <= (start.day or 0)
    if start.may_be_pm and end.may_be_pm and seems_overnight:
        until = min((end.minutes + start.minutes) / 2, NOON)
        if end.minutes < until:
            findings.note(
                f"No time says AM or PM, so those before {on_the_clock(until)} were read as PM: the shift is "
                f"{on_the_clock(start.minutes)} to {on_the_clock(end.minutes + NOON)}."
            )
            return until
    if early := [stamp for stamp in stamps if stamp.minutes < min(end.minutes - NOON, 5 * 60)]:
        findings.note(
            f"{on_the_clock(early[0].minutes)} was read as a time at night. If such times are in the "
            "afternoon, add PM to them."
        )
    return 0


def _note_offsets(start: Stamp, stamps: list[Stamp], findings: Findings) -> None:
    offsets = {stamp.offset for stamp in stamps} - {None}
    if offsets and start.offset is None:
        zone = "UTC" if offsets == {0} else "the same local time"
        findings.note(
            f"Times have a UTC offset and the shift has none, so the shift was taken to be in {zone}."
        )
    elif start.offset is not None and any(stamp.offset is None for stamp in stamps):
        findings.note("Times with no UTC offset were taken to have that of the shift.")


def notes_on_times(group: Group, headers: dict[str, str]) -> list[str]:
    """For parcels whose times suggest that they belong to another day."""
    shift, (opens, closes) = group.shift, group.shift.ends
    arrivals = [stamp for each in group.parcels if (stamp := each.values.get("arrival"))]
    elsewhere = [stamp for stamp in arrivals if stamp.day and shift.day and stamp.day != shift.day]
    is_spread = any(abs(shift.minutes(each) - opens) >= DAY * 0.8 for each in elsewhere)
    if "date" not in headers and shift.start.day and is_spread:
        cure = set_with("shift", f"{on_the_clock(opens)}-{on_the_clock(closes)}")
        cure = f"To replay each date as a day of its own, give the shift with no date {cure}."
        return [f"{counted(len(elsewhere), 'parcel')} arrived on other dates than the shift's. {cure}"]
    if late := sum(shift.minutes(stamp) > closes for stamp in arrivals):
        note = (
            f"Arriving after the shift ends, so that no policy can deliver them: {counted(late, 'parcel')}."
        )
        cure = f" If they came the evening before, write dates in the column {quoted(headers['arrival'])}."
        return [note + cure * shift.clock]
    return []


def times_of(record: Record, shift: Shift) -> dict[str, float]:
    times = {name: shift.minutes(record.values[name]) for name in TIME_FIELDS if name in record.values}
    if "cancelled_at" in times and record.values["cancelled_at"].day and not shift.day:
        # The day has no date to hold that one against.
        times["cancelled_at"] = shift.ends[0]
    # A window that closes at 00:00 is open until the day's end.
    return times | {"latest": DAY} if shift.clock and times.get("latest") == 0 else times
