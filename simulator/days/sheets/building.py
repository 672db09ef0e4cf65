"""One day, from its rows and the settings."""

import re
from collections import Counter
from typing import Any

from pydantic import ValidationError

from simulator.days.day import Day
from simulator.days.sheets.columns import MEASURE
from simulator.days.sheets.dating import Group, notes_on_times, times_of
from simulator.days.sheets.findings import MAX_LISTED, Findings, counted, quoted
from simulator.days.sheets.records import Record, Records
from simulator.days.sheets.settings import SheetSettings, read_costs, read_variation
from solver import explain
from solver.base.limits import MAX_MAGNITUDE, MAX_PARCELS, MAX_SKILLS, MAX_TEXT_LENGTH, MAX_VEHICLES

Fields = dict[str, Any]
_AMOUNTS = ("service", "parking", "size", "value", "eta_sd")


def build_day(
    name: str, group: Group, records: Records, settings: SheetSettings, findings: Findings
) -> tuple[Day, list[str]] | None:
    """The day and the notes that concern it alone; None, with a fault, if there can be none."""
    opens, closes = group.shift.ends
    axes = ("lat", "lon") if records.headers.keys() >= {"lat", "lon"} else ("x", "y")
    point = settings.depot_point or tuple(
        group.depot.values.get(axis) if group.depot else None for axis in axes
    )
    depot, notes = dict(zip(axes, point, strict=True)), notes_on_times(group, records.headers)
    if fault := _fault_of_day(name, group, depot):
        if fault not in (each.message for each in findings.faults):
            findings.fail(fault)
        return None
    parcels = [_parcel(record, group, records.headers, depot, settings) for record in group.parcels]
    notes += _rename_repeats(parcels)
    body = {
        "name": name[:MAX_TEXT_LENGTH],
        "start": opens,
        "deadline": closes,
        "depot": depot,
        "parcels": parcels,
    }
    body |= {
        "vehicles": _vehicles(parcels, group, records, settings, findings),
        "costs": read_costs(settings.cost),
        "variation": read_variation(settings.variation),
        "max_overtime": settings.max_overtime,
        "departures": [group.shift.minutes(each) for each in records.departures] or None,
    }
    body |= {"loading_time": settings.loading_time, "travel": _travel(settings) if "lat" in depot else None}
    try:
        day = Day.model_validate(body)
    except ValidationError as error:
        findings.faults += explain(error, body)
        return None
    return day, notes + _notes_on_rows(group.parcels)


def _fault_of_day(name: str, group: Group, depot: Fields) -> str | None:
    if None in depot.values():
        return "the depot is not known: give it with --depot LAT,LON, or add a row with the id depot"
    if (
        "lat" in depot
        and not any(depot.values())
        and any(abs(each.values.get("lat", 0)) > 3 for each in group.parcels)
    ):
        return (
            "the depot is at lat 0, lon 0, which is what a failed geocoding gives; give it with --depot "
            "LAT,LON"
        )
    if group.shift.ends[1] <= group.shift.ends[0]:
        return f"the shift of {quoted(name)} must end after it starts"
    if len(group.parcels) > MAX_PARCELS:
        return (
            f"{quoted(name)} has {len(group.parcels)} parcels, more than the limit of {MAX_PARCELS} for a day"
        )
    return None


def _parcel(
    record: Record, group: Group, headers: dict[str, str], depot: Fields, settings: SheetSettings
) -> Fields:
    values, times = record.values, times_of(record, group.shift)
    _check(record, times, headers, depot)
    parcel: Fields = {"id": record.id[:MAX_TEXT_LENGTH]}
    if record.faults:
        # It counts as undelivered, and no policy ever sees it.
        return parcel | {"location": depot, "arrival": None}
    parcel |= {"location": {axis: values[axis] for axis in depot}, "arrival": times.get("arrival")}
    given = {"service": settings.service, "parking": settings.parking} | values
    parcel |= {
        name: given[name]
        for name in ("service", "parking", "size", "value", "shipment", "van")
        if given.get(name) is not None
    }
    parcel |= {name: times[name] for name in ("departed", "delivered") if name in times}
    if isinstance(settings.load, dict):
        parcel["size"] = {
            name.removeprefix(MEASURE): values[name] for name in values if name.startswith(MEASURE)
        }
    if "needs" in values:
        parcel["needs"] = [need.strip() for need in re.split("[,;|+]", values["needs"]) if need.strip()][
            :MAX_SKILLS
        ]
    if "earliest" in times or "latest" in times:
        parcel["window"] = {name: times[name] for name in ("earliest", "latest") if name in times}
    if "eta" in times:
        opens = group.shift.ends[0]
        release = {
            "type": "eta",
            "at": times["eta"],
            "made_at": opens,
            "source": values.get("source", values.get("shipment")),
        }
        if "eta_sd" in values:
            release = {"type": "normal", "mean": times["eta"], "sd": values["eta_sd"]}
        parcel["forecasts"] = [{"at": opens, "release": release}]
    return parcel


def _check(record: Record, times: dict[str, float], headers: dict[str, str], depot: Fields) -> None:
    """Mark the row for each value that a day would refuse."""
    values, was_faulty = record.values, bool(record.faults)
    for name, value in (values | times).items():
        if isinstance(value, str) and len(value) > MAX_TEXT_LENGTH:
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
            record.fault(
                headers[next(axis for axis in depot if axis not in values)],
                "it is empty, so the address is not known",
            )
    elif "lat" in depot and (abs(first) > 90 or abs(second) > 180):
        record.fault(headers["lat"], "this is no place on earth, unless lat and lon are swapped")
    elif "lat" in depot and first == second == 0 and max(map(abs, depot.values())) > 3:
        record.fault(headers["lat"], "lat 0, lon 0 is what a failed geocoding gives")


def _rename_repeats(parcels: list[Fields]) -> list[str]:
    counts = Counter(parcel["id"] for parcel in parcels)
    repeated, last = [id for id, count in counts.items() if count > 1], Counter[str]()
    for parcel in parcels:
        id = name = parcel["id"]
        last[id] += 1
        while last[id] > 1 and (name := f"{id[: MAX_TEXT_LENGTH - 8]} ({last[id]})") in counts:
            last[id] += 1
        parcel["id"], counts[name] = name, 1
    listed = ", ".join(map(quoted, repeated[:10])) + " and more" * (len(repeated) > 10)
    return (
        [
            (
                "Rows that share an id are separate parcels, numbered as in "
                f"{quoted(repeated[0] + ' (2)')}: {listed}."
            )
        ]
        if repeated
        else []
    )


def _vehicles(
    parcels: list[Fields], group: Group, records: Records, settings: SheetSettings, findings: Findings
) -> list[Fields] | None:
    went_out = sorted({each["van"] for each in parcels if "van" in each and "departed" in each})
    names = (
        went_out
        if went_out and settings.vehicles in (None, len(went_out))
        else [str(number + 1) for number in range(settings.vehicles or 1)]
    )
    if len(names) > MAX_VEHICLES:
        findings.fail(
            f"the column {quoted(records.headers['van'])} names more than the limit of {MAX_VEHICLES} "
            "vans on one day; set --vehicles"
        )
    skills: dict[str, list[str]] = {name: [] for name in names}
    for need in sorted({need for each in parcels for need in each.get("needs", ())}):
        for name in _vans_for(need, names, parcels, settings, findings):
            skills[name].append(need)
    shared: Fields = {"capacity": settings.load}
    if records.rest and settings.rest:
        earliest, latest = map(group.shift.minutes, records.rest)
        shared["break"] = {"earliest": earliest, "latest": latest, "duration": settings.rest[1]}
    is_plain = names == ["1"] and settings.load is None and not records.rest and not skills["1"]
    return (
        None if is_plain else [{"id": name, "skills": skills[name]} | shared for name in names[:MAX_VEHICLES]]
    )


def _vans_for(
    need: str, names: list[str], parcels: list[Fields], settings: SheetSettings, findings: Findings
) -> list[str]:
    if need in settings.vans_by_need:
        if not (vans := [name for name in names if name in settings.vans_by_need[need]]):
            findings.note(
                f"--skill {need}=… names none of the vans {', '.join(names[:10])}, so none meets that need."
            )
        return vans
    if need in names:
        return [need]
    carried = {each.get("van") for each in parcels if need in each.get("needs", ())}
    vans = [name for name in names if name in carried]
    who = "The vans that carried such parcels were" if vans else "Every van was"
    findings.note(f"{who} taken to meet the need {quoted(need)}; --skill NEED=VAN,VAN says otherwise.")
    return vans or names


def _travel(settings: SheetSettings) -> Fields | None:
    if settings.travel == "osrm":
        return {"type": "osrm"}
    return {"type": "haversine", "speed_kmh": settings.speed_kmh} if settings.speed_kmh else None


def _notes_on_rows(parcels: list[Record]) -> list[str]:
    faults = [fault for each in parcels for fault in each.faults]
    notes = [f"Counted as undelivered: {fault.message}." for fault in faults[:MAX_LISTED]]
    if len(faults) > MAX_LISTED:
        notes.append(
            f"Rows with {counted(len(faults) - MAX_LISTED, 'more fault')} are counted as undelivered too."
        )
    if never := sum(not each.faults and "arrival" not in each.values for each in parcels):
        notes.append(f"Parcels with no arrival, taken never to have come: {never}.")
    return notes
