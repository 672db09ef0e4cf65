"""One day, from its rows and the settings."""

import math
import re
from collections import Counter, defaultdict
from itertools import count
from typing import NamedTuple

from pydantic import ValidationError

from simulator.days.day import Day, DayParcel
from simulator.sheets.columns import MEASURE
from simulator.sheets.contents import TEXT_FIELDS
from simulator.sheets.dating import Group, notes_on_times, times_of
from simulator.sheets.findings import MAX_LISTED, Findings, choose_column, counted, listed, quoted, set_with
from simulator.sheets.fleet import Fields, vehicles_of
from simulator.sheets.records import Records
from simulator.sheets.rows import Record
from simulator.sheets.settings import SheetSettings, read_variation
from solver import explain
from solver.base.geo import Point
from solver.base.limits import MAX_MAGNITUDE, MAX_PARCELS, MAX_SKILLS, MAX_TEXT_LENGTH
from solver.schema import Haversine

_GIVE_DEPOT = f"give its latitude and longitude {set_with('depot', 'LAT,LON')}"
NO_DEPOT = f"the depot is not known: add a row with the id depot, or {_GIVE_DEPOT}"
UNREADABLE = "Counted as undelivered"
NEVER_CAME = "Parcels with no arrival, taken never to have come"
"""This note is for replays. On a running day, such parcels may yet come."""
_AMOUNTS = ("service", "parking", "size", "value", "eta_sd")
_AS_READ = ("service", "parking", "size", "value", "shipment", "van", "failed", "pickup")
_UNITS_IN_KM = {"metres": 1000, "km": 1}
# A truck's parcels are scanned one by one, but with no longer pause than this.
_UNLOADING_MINUTES = 15


class Basis(NamedTuple):
    """What all of a file's days share."""

    records: Records
    settings: SheetSettings
    depot: Point | None
    """In place of a depot row's."""
    grid: str | None
    """The unit of x and y; None for latitudes and longitudes."""


class Built(NamedTuple):
    day: Day
    notes: list[str]
    """Those that concern this day alone."""
    unplaced: list[DayParcel]
    """As they would be with the depot's place."""


def build_day(name: str, group: Group, basis: Basis, findings: Findings) -> Built | None:
    """None, with a fault, if there can be no such day."""
    records, settings, (opens, closes) = basis.records, basis.settings, group.shift.ends
    axes = ("x", "y") if basis.grid else ("lat", "lon")
    point = basis.depot or [group.depot.values.get(axis) if group.depot else None for axis in axes]
    depot, notes = dict(zip(axes, point, strict=True)), notes_on_times(group, records.headers)
    if fault := _fault_of_day(name, group, depot):
        findings.fail(fault)
        return None
    parcels = [_parcel(record, group, records.headers, depot, settings) for record in group.parcels]
    _ready_pickups(parcels, group, findings)
    notes += _rename_repeats(parcels)
    _load_trucks(parcels, group.parcels, findings)
    rows = list(zip(parcels, group.parcels, strict=True))
    unplaced = [parcel for parcel, record in rows if record.is_unplaced]
    parcels = [
        _never_coming(parcel["id"], depot) if record.is_unplaced else parcel for parcel, record in rows
    ]
    body = {
        "name": name[:MAX_TEXT_LENGTH],
        "start": opens,
        "deadline": closes,
        "depot": depot,
        "parcels": parcels,
        "vehicles": vehicles_of(parcels, group, records, settings, findings),
        "costs": settings.costs,
        "variation": read_variation(settings.variation),
        "max_overtime": settings.max_overtime,
        "departures": [group.shift.minutes(each) for each in records.departures] or None,
        "slot_minutes": settings.slot_minutes,
        "loading_time": settings.loading_time,
        "travel": _travel(settings, basis.grid),
    }
    try:
        day = Day.model_validate(body)
        waiting = Day.model_validate(body := body | {"parcels": unplaced}).parcels if unplaced else []
    except ValidationError as error:
        findings.faults += explain(error, body)
        return None
    return Built(day, notes + _notes_on_rows(group.parcels, parcels), waiting)


def _fault_of_day(name: str, group: Group, depot: Fields) -> str | None:
    if None in depot.values():
        row = group.depot and group.depot.row.place
        return f"the depot's {row} lacks its place; {_GIVE_DEPOT}" if row else NO_DEPOT
    is_far_from_zero = any(abs(each.values.get("lat", 0)) > 3 for each in group.parcels)
    if "lat" in depot and not any(depot.values()) and is_far_from_zero:
        return f"the depot is at lat 0, lon 0, which is what a failed geocoding gives; {_GIVE_DEPOT}"
    if group.shift.ends[1] <= group.shift.ends[0]:
        return f"the shift of {quoted(name)} must end after it starts {set_with('shift', '08:00-16:30')}"
    if len(group.parcels) > MAX_PARCELS:
        return (
            f"{quoted(name)} has {len(group.parcels)} parcels, more than the limit of {MAX_PARCELS} for a "
            "day; keep one depot's rows, or if they are of several days, choose the column of dates "
            f"{choose_column('date')}"
        )
    return None


def _never_coming(id: str, depot: Fields) -> Fields:
    """It counts as undelivered, and no policy ever sees it."""
    return {"id": id, "location": depot, "arrival": None}


def _parcel(
    record: Record, group: Group, headers: dict[str, str], depot: Fields, settings: SheetSettings
) -> Fields:
    values, times = record.values, times_of(record, group.shift)
    _check(record, times, headers, depot)
    parcel = _never_coming(record.id[:MAX_TEXT_LENGTH], depot)
    if record.faults and not record.is_unplaced:
        return parcel
    opens = group.shift.ends[0]
    is_told = "arrival" in headers or times.keys() >= {"eta", "cancelled_at"}
    parcel["arrival"] = times.get("arrival") if is_told else times.get("eta", opens)
    if not record.is_unplaced:
        parcel["location"] = {axis: values[axis] for axis in depot}
    given = {"service": settings.service, "parking": settings.parking} | values
    parcel |= {name: given[name] for name in _AS_READ if given.get(name) is not None}
    parcel |= {name: times[name] for name in ("departed", "delivered", "cancelled_at") if name in times}
    if any(name.startswith(MEASURE) for name in headers):
        parcel["size"] = {its.removeprefix(MEASURE): values[its] for its in values if its.startswith(MEASURE)}
    if "needs" in values:
        parcel["needs"] = list(filter(None, map(str.strip, re.split("[,;|+]", values["needs"]))))[:MAX_SKILLS]
    if "earliest" in times or "latest" in times:
        parcel["window"] = {name: times[name] for name in ("earliest", "latest") if name in times}
    if "eta" in times:
        source = values.get("source", values.get("shipment"))
        release = {"type": "eta", "at": times["eta"], "made_at": opens, "source": source}
        if "eta_sd" in values:
            release = {"type": "normal", "mean": times["eta"], "sd": values["eta_sd"]}
        parcel["forecasts"] = [{"at": opens, "release": release}]
    return parcel


def _ready_pickups(parcels: list[Fields], group: Group, findings: Findings) -> None:
    """A pickup's arrival is when it was ready. An export may have none, or when it came in with the van."""
    for parcel in (each for each in parcels if each.get("pickup")):
        if parcel["arrival"] is None or parcel["arrival"] > parcel.get("departed", math.inf):
            parcel["arrival"] = group.shift.ends[0]
            findings.note(
                "Pickups with no arrival, or one after their van left, were taken to be ready from the start "
                "of the shift."
            )


def _check(record: Record, times: dict[str, float], headers: dict[str, str], depot: Fields) -> None:
    """Mark the row for each value that a day would refuse."""
    values, was_faulty = record.values, bool(record.faults)
    for name, value in (values | times).items():
        if isinstance(value, str) and name not in TEXT_FIELDS and len(value) > MAX_TEXT_LENGTH:
            record.fault(headers[name], f"it is longer than the limit of {MAX_TEXT_LENGTH} characters")
        elif isinstance(value, float) and not abs(value) <= MAX_MAGNITUDE:
            record.fault(headers[name], f"it is beyond the limit of {MAX_MAGNITUDE:g}")
        elif (name in _AMOUNTS or name.startswith(MEASURE)) and value < 0:
            record.fault(headers[name], "it must not be negative")
    if times.get("latest", MAX_MAGNITUDE) < times.get("earliest", -MAX_MAGNITUDE):
        record.fault(headers["latest"], "the window must not end before it starts")
    first, second = (values.get(axis) for axis in depot)
    if first is None or second is None:
        if not was_faulty:
            header = headers[next(axis for axis in depot if axis not in values)]
            _leave_unplaced(record, header, "it is empty, so the place is not known")
    elif "lat" in depot and (abs(first) > 90 or abs(second) > 180):
        record.fault(headers["lat"], "this is no place on earth, unless lat and lon are swapped")
    elif "lat" in depot and first == second == 0 and max(map(abs, depot.values())) > 3:
        _leave_unplaced(record, headers["lat"], "lat 0, lon 0 is what a failed geocoding gives")


def _leave_unplaced(record: Record, header: str, cause: str) -> None:
    record.is_unplaced = not record.faults
    record.fault(header, f"the address has no place, as {record.doubt}" if record.doubt else cause)
    record.doubt = record.doubt or "the sheet gives no place"


def _rename_repeats(parcels: list[Fields]) -> list[str]:
    counts = Counter(parcel["id"] for parcel in parcels)
    repeated, last = [id for id, count in counts.items() if count > 1], Counter[str]()
    for parcel in parcels:
        id = name = parcel["id"]
        last[id] += 1
        while last[id] > 1 and (name := f"{id[: MAX_TEXT_LENGTH - 8]} ({last[id]})") in counts:
            last[id] += 1
        parcel["id"], counts[name] = name, 1
    return [
        f"Rows that share an id are separate parcels, numbered as in {quoted(first + ' (2)')}: "
        f"{listed(list(map(quoted, repeated)))}."
        for first in repeated[:1]
    ]


def _load_trucks(parcels: list[Fields], records: list[Record], findings: Findings) -> None:
    """With no truck named, a supplier's parcels that were due together and came together are one."""
    loads: dict[tuple[str, object, bool], list[Fields]] = defaultdict(list)
    for parcel, record in zip(parcels, records, strict=True):
        if "forecasts" in parcel and "shipment" not in parcel and "source" in record.values:
            loads[record.values["source"], record.values["eta"], parcel["arrival"] is None].append(parcel)
    taken = {parcel.get("shipment") for parcel in parcels}
    for (source, _, _), load in loads.items():
        names = (source[: MAX_TEXT_LENGTH - 8] + f" ({each})" * (each > 1) for each in count(1))
        last = -math.inf
        for parcel in sorted(load, key=lambda each: each["arrival"] or 0):
            if (arrival := parcel["arrival"] or 0) > last + _UNLOADING_MINUTES:
                taken.add(truck := next(name for name in names if name not in taken))
            parcel["shipment"], last = truck, arrival
    if loads:
        findings.note(
            f"A supplier's parcels that came together were taken as one truck {choose_column('shipment')}."
        )


def _travel(settings: SheetSettings, grid: str | None) -> Fields | None:
    if grid in _UNITS_IN_KM:
        usual = Haversine(type="haversine")
        straight_kmh = (settings.speed_kmh or usual.speed_kmh) / usual.detour
        return {"type": "euclidean", "speed": straight_kmh * _UNITS_IN_KM[grid] / 60}
    if grid:
        return None
    if settings.travel == "osrm":
        return {"type": "osrm"}
    return {"type": "haversine", "speed_kmh": settings.speed_kmh} if settings.speed_kmh else None


def _notes_on_rows(records: list[Record], parcels: list[Fields]) -> list[str]:
    faults = [fault for each in records for fault in each.errors]
    notes = [f"{UNREADABLE}: {fault.message}." for fault in faults[:MAX_LISTED]]
    if len(faults) > MAX_LISTED:
        notes.append(f"{UNREADABLE} too: rows with {counted(len(faults) - MAX_LISTED, 'more fault')}.")
    readable = (parcel for each, parcel in zip(records, parcels, strict=True) if not each.faults)
    if never := sum(each["arrival"] is None and "cancelled_at" not in each for each in readable):
        notes.append(f"{NEVER_CAME}: {never}.")
    return notes
