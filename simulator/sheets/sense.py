"""Whether the days that a reading makes are sensible, and what to do about the columns that make them not.

A column that cannot be its field is dropped, and so is a weak guess that makes nonsense. About a strong guess
the user is asked. What the user chose, or headed with the field's own name, stays, with a note.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simulator.sheets.columns import MEASURE, Matched
from simulator.sheets.contents import DURATION_FIELDS, TIME_FIELDS
from simulator.sheets.dating import Group, times_of
from simulator.sheets.findings import Findings, WrongGuessError, choose_column, quoted, set_with
from simulator.sheets.locating import point_of
from simulator.sheets.numerals import DAY, on_the_clock
from simulator.sheets.places import PLACE_FIELDS
from simulator.sheets.records import Records
from simulator.sheets.rows import Record
from simulator.sheets.settings import SheetSettings
from simulator.sheets.vocabulary import VOCABULARY
from solver.base.geo import Point, great_circle_km
from solver.base.limits import MAX_VEHICLES

# These are judgements of what depots do, and were fitted to no data.
_MOST = 0.8
_SAMPLED_DAYS, _SAMPLED_PARCELS = 10, 200
# No parcel is unloaded, loaded and driven to its door within this many minutes, time after time.
_AT_THE_DOOR, _AT_A_STOP = 10, 30
_LONGEST_LOADING, _SHORTEST_SHIFT, _LONG_BEFORE = 90, 30, 180
_FASTEST_KM_A_MINUTE = 2
# Parcels that lie this many times nearer to their own origins than to the depot did not leave from it.
_TIMES_NEARER = 3
_FORMS = "elapsed or seconds or hours"


class Doubt(NamedTuple):
    field: str
    cause: str
    is_disproved: bool = True
    """The column cannot be that field. Otherwise its unit, the shift or the depot may be what is wrong."""
    spoils_the_file: bool = False
    """Then even the field's own name does not save the column."""


class Story(NamedTuple):
    """One parcel's times, in its day's minutes."""

    times: dict[str, float]
    opens: float
    closes: float


class Reading:
    """One way of reading a file, and the questions that are put to it."""

    def __init__(
        self,
        matched: Matched,
        records: Records,
        groups: list[Group],
        settings: SheetSettings,
        depot: Point | None,
    ) -> None:
        self._matched, self._records, self._settings = matched, records, settings
        self._groups, self._days, self._headers = groups, groups[:_SAMPLED_DAYS], records.headers
        self._depot, self._is_meant, self._is_weak = depot, matched.is_meant, matched.is_weak

    def judge(self, findings: Findings) -> list[str]:
        """The fields to ask about. Raises a `WrongGuessError` to have the file read without some columns."""
        checks = (self._unreadable, self._identities, self._order, self._trips, self._against_the_shift)
        doubts = [doubt for check in checks for doubt in check()]
        if dropped := [each for each in doubts if self._may_drop(each)]:
            # Both ends of a window may come out of one column.
            field_of = {column.header: field for field, column in self._matched.columns.items()}
            causes = {self._headers[each.field]: each.cause for each in reversed(dropped)}
            raise WrongGuessError({field_of[header]: (header, cause) for header, cause in causes.items()})
        self._ask_about_origins(findings)
        doubts = [] if self._ask_about_shift(findings) else list(filter(self._concerns_most, doubts))
        for field, cause, *_ in doubts:
            header, meaning = quoted(self._headers[field]), VOCABULARY[field].meaning
            if self._is_meant(field):
                findings.note(f"The column {header} was read as {meaning}, although {cause}.")
                continue
            cure = f"Choose it to confirm that, or leave it out {choose_column(field)}"
            findings.fail(f"is the column {header} really {meaning}? As it was read, {cause}. {cure}")
            if field in TIME_FIELDS and self._is_numbers(field):
                findings.fail(f"if {header} is that, say what its numbers are {set_with('times', _FORMS)}")
        return [each.field for each in doubts if not self._is_meant(each.field)]

    def _may_drop(self, doubt: Doubt) -> bool:
        if doubt.is_disproved:
            return doubt.spoils_the_file or not self._is_meant(doubt.field)
        return self._is_weak(doubt.field)

    def _concerns_most(self, doubt: Doubt) -> bool:
        """A few late trucks or missed windows are the day's own troubles, and no reason to stop and ask."""
        parcels = self._records.parcels
        return sum(doubt.field in each.values for each in parcels) > max(len(parcels) / 2, 1)

    def _is_numbers(self, field: str) -> bool:
        return field in self._matched.columns and self._matched.columns[field].matches(r"[\d.,]+")

    @cached_property
    def _stories(self) -> list[Story]:
        rows = ((each, group.shift) for group in self._days for each in _some(group.parcels))
        return [Story(times_of(each, shift), *shift.ends) for each, shift in rows]

    def _mostly(self, fields: tuple[str, ...], test: Callable[..., bool], least: int = 1) -> bool:
        """Of the parcels that have all these times. `test` gets the story, and then the times."""
        told = [each for each in self._stories if each.times.keys() >= set(fields)]
        return _most([test(each, *map(each.times.get, fields)) for each in told], least)

    def _unreadable(self) -> Iterator[Doubt]:
        """Columns that would refuse the file or spoil its rows, and that it can do without."""
        records, needed = self._records, (*PLACE_FIELDS, "arrival", *["size"] * self._settings.has_capacity)
        unchosen = {field: its for field, its in self._headers.items() if its not in self._matched.chosen}
        spare = {name: its for name, its in unchosen.items() if name not in needed and MEASURE not in name}
        for field in sorted({"size", "value"} & spare.keys()):
            if not self._is_meant(field) and (question := records.questions.get(spare[field])):
                yield Doubt(field, question.message.rpartition("; say")[0])
        if "van" in spare and not self._is_meant("van") and not self._settings.vehicles:
            sent = (
                (each.values for each in its.parcels if "departed" in each.values) for its in self._groups
            )
            if any(len({each["van"] for each in day if "van" in each}) > MAX_VEHICLES for day in sent):
                yield Doubt("van", f"it names more than the limit of {MAX_VEHICLES} vans on one day")
        faulty, headers = [each for each in records.parcels if each.faults], set(spare.values())
        for field in (each for each in spare if each in self._matched.columns and self._is_weak(each)):
            rows = [each for each in faulty if spare[field] in each.faults]
            if len(rows) > sum(field in each.values for each in records.parcels):
                yield Doubt(field, f"in {rows[0].row.place}, {rows[0].faults[spare[field]]}")
        beyond_help = sum(not each.faults.keys() <= headers for each in faulty)
        if 2 * beyond_help <= len(records.parcels) < 2 * len(faulty):
            field = max(spare, key=lambda field: sum(spare[field] in each.faults for each in faulty))
            first = next(each for each in faulty if spare[field] in each.faults)
            yield Doubt(field, f"in {first.row.place}, {first.faults[spare[field]]}", spoils_the_file=True)

    def _identities(self) -> Iterator[Doubt]:
        """Numbers that name rows, and names that do not."""
        columns = self._matched.columns
        for field in (each for each in (*TIME_FIELDS, *DURATION_FIELDS, "date") if each in columns):
            if not self._is_weak(field) or not self._is_numbers(field):
                continue
            if columns[field].counts_rows:
                yield Doubt(field, "its numbers count the rows")
            elif field == "date" and len(self._groups) > max(_MOST * len(self._records.parcels), 2):
                yield Doubt(field, "its numbers would give nearly every parcel a day of its own")
        for field in filter(
            self._is_weak, (its for its in ("shipment", "source", "needs") if its in columns)
        ):
            is_timed = self._is_numbers(field) and columns[field].says("time duration")
            if is_timed or columns[field].matches(r"(?i)\d+[.,]\d*[1-9]|true|false"):
                yield Doubt(field, "its cells are no names")
        others = (each for each in self._matched.ignored if each.likeness("id") and each.variety > 0.9)
        if "id" in columns and "pickup" not in columns and not self._is_meant("id") and any(others):
            places: dict[object, set[object]] = defaultdict(set)
            rows = [(group.key, each) for group in self._days for each in group.parcels]
            for day, each in rows:
                places[day, each.id].add(tuple(map(each.values.get, (*PLACE_FIELDS, "address"))))
            if 2 * sum(len(places[day, each.id]) > 1 for day, each in rows) > len(rows):
                yield Doubt("id", "most parcels share theirs with one that goes elsewhere")

    def _order(self) -> Iterator[Doubt]:
        """A route planner's export has an arrival and a departure too, but at the door."""
        if self._mostly(("departed", "delivered"), lambda _, left, done: left >= done, 3):
            yield Doubt("departed", "its times are not before those of delivery")
        if self._mostly(("arrival", "departed"), lambda _, came, left: came > left, 3):
            yield Doubt("arrival", "its times are after the van left")
        elif self._mostly(("arrival", "delivered"), lambda _, came, done: done - came <= _AT_THE_DOOR, 3):
            yield Doubt("arrival", "its times are about those of delivery")
        is_alone = not self._headers.keys() & {"van", "departed", "status"}
        if "delivered" in self._headers and is_alone and self._is_weak("delivered"):
            yield Doubt("delivered", "it would make parcels gone, and nothing else says that any has left")

    def _trips(self) -> Iterator[Doubt]:
        """Whether vans can have made the recorded trips from this depot."""
        if not self._depot or not self._headers.keys() >= {"van", "departed"}:
            return
        impossible = [each for group in self._days for each in _impossible_departures(group, self._depot)]
        if not _most(impossible, 3):
            return
        at_doors = self._mostly(("arrival", "departed"), lambda _, came, left: 0 <= left - came <= _AT_A_STOP)
        yield Doubt("departed", "no van can have made such trips from the depot", at_doors)
        if at_doors:
            yield Doubt("arrival", "its times seem to be those at each door")

    def _against_the_shift(self) -> Iterator[Doubt]:
        """Times that would leave most parcels gone, late or out of reach before anything is decided."""
        if not self._days:
            return
        clock, (opens, closes) = self._records.clock, self._days[0].shift.ends
        shift = "the shift of " + "-".join(
            on_the_clock(its) if clock else f"{its:g}" for its in (opens, closes)
        )
        for field in ("arrival", "eta", "departed", "delivered"):
            is_numbers = clock and self._is_numbers(field)
            if is_numbers and self._mostly((field,), lambda day, time: abs(time - day.opens) > 7 * DAY):
                yield Doubt(field, f"its numbers lie weeks from {shift}")
            elif field == "delivered" and self._mostly((field,), lambda day, time: time > day.closes + DAY):
                yield Doubt(field, f"its times lie days after {shift}", False)
            elif field != "delivered" and self._mostly((field,), lambda day, time: time > day.closes):
                yield Doubt(field, f"its times lie after {shift}", False)
            elif is_numbers and field != "arrival" and self._are_durations(field):
                yield Doubt(field, "its numbers seem to be durations, and not times of day")
        if self._mostly(("latest",), lambda day, time: time < day.opens):
            yield Doubt("latest", f"the windows close before {shift}", False)
        elif self._mostly(("earliest",), lambda day, time: time > day.closes):
            yield Doubt("earliest", f"the windows open after {shift}", False)
        for field in ("service", "parking"):
            minutes = [each.values[field] for each in _some(self._records.parcels) if field in each.values]
            if clock and _most([each > max((closes - opens) / 3, 60) for each in minutes]):
                yield Doubt(field, "each stop takes hours, unless its header says (s) for seconds", False)

    def _are_durations(self, field: str) -> bool:
        """As minutes they lie hours before the shift, or they are headed as a length of time."""
        if self._records.are_minutes_guessed:
            return self._mostly((field,), lambda day, time: time < day.opens - _LONG_BEFORE)
        return not self._settings.times and self._matched.columns[field].says("min mins minut* hours")

    def _ask_about_shift(self, findings: Findings) -> bool:
        """A route planner's depot row may say when the van leaves, and not how long it works."""
        if not self._days or not self._records.clock or self._settings.shift:
            return False
        (opens, closes), row = self._days[0].shift.ends, self._days[0].depot
        if not row or self._days[0].is_shift_measured or not 0 < closes - opens < _SHORTEST_SHIFT:
            return False
        findings.fail(
            f"is the shift really {closes - opens:g} minutes long? The depot's {row.row.place} gives it as "
            f"{on_the_clock(opens)}-{on_the_clock(closes)}; say when it starts and ends "
            + set_with("shift", "08:00-16:30"),
            "shift",
        )
        return True

    def _ask_about_origins(self, findings: Findings) -> None:
        origins = [each for each in self._matched.places if each.is_origin]
        # Vans are named and no trucks are, so the vans fetch the parcels themselves.
        are_fetched = "van" in self._headers and not self._headers.keys() & {"eta", "shipment", "source"}
        for origin in () if self._headers.get("lat") in self._matched.chosen else origins:
            points = ((origin.point_in(each.row), point_of(each)) for each in _some(self._records.parcels))
            pairs = [(start, end) for start, end in points if start and end]
            if len({start for start, _ in pairs}) < 2:
                continue
            starts, ends = np.array(pairs).swapaxes(0, 1)
            own = np.median(great_circle_km(starts, ends).diagonal())
            depot = np.array([self._depot or np.median(starts, axis=0)])
            away, far = (np.median(great_circle_km(depot, each)) for each in (starts, ends))
            if not own or not (_TIMES_NEARER * own < far or (are_fetched and 2 * away > far)):
                continue
            findings.fail(
                f"the rows start from many places ({origin.headers}), typically {own:,.1f} km from their "
                f"addresses, while those lie {far:,.1f} km from one depot; keep the rows of one depot, or if "
                "all do leave from it, confirm where they go "
                + choose_column("coordinates" if "coordinates" in self._headers else "lat")
            )


def _some(parcels: list[Record]) -> list[Record]:
    return parcels[:: len(parcels) // _SAMPLED_PARCELS + 1]


def _most(tests: list[bool], least: int = 1) -> bool:
    return len(tests) >= least and sum(tests) > _MOST * len(tests)


def _impossible_departures(group: Group, depot: Point) -> Iterator[bool]:
    """For each parcel whose trip can be checked: it was too fast for a van, or its loading never ended."""
    by_van: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
    sent = [each for each in group.parcels if each.values.keys() >= {"van", "departed"} and point_of(each)]
    kms = great_circle_km(np.array([depot]), np.array(list(map(point_of, sent))).reshape(-1, 2))[0]
    for each, km in zip(sent, kms, strict=True):
        times = times_of(each, group.shift)
        drive = km / _FASTEST_KM_A_MINUTE
        by_van[each.values["van"]].append((times["departed"], drive, times.get("delivered", np.inf)))
    for parcels in map(sorted, by_van.values()):
        left = [each[0] for each in parcels]
        firsts = [at for at in range(len(left)) if not at or left[at] - left[at - 1] > _AT_THE_DOOR]
        for first, after in pairwise([*firsts, len(left)]):
            trip, next_leaves = parcels[first:after], left[after] if after < len(left) else np.inf
            is_wrong = left[after - 1] - left[first] > _LONGEST_LOADING
            is_wrong |= next_leaves - left[first] < 2 * max(drive for _, drive, _ in trip)
            for _, drive, delivered in trip:
                if is_wrong or min(delivered, next_leaves) < np.inf:
                    yield is_wrong or 0 <= delivered - left[first] < drive
