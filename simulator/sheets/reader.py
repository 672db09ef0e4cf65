"""From a file to its days."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from copy import deepcopy
from datetime import date
from functools import partial
from typing import TypeVar

from simulator.days.day import Day
from simulator.sheets.addresses import Geocode, address_in
from simulator.sheets.building import NO_DEPOT, Basis, Built, build_day
from simulator.sheets.columns import match_columns
from simulator.sheets.dating import Group, into_days
from simulator.sheets.findings import (
    MAX_LISTED,
    Findings,
    Layout,
    SheetError,
    WrongGuessError,
    choose_column,
    quoted,
    set_with,
)
from simulator.sheets.grids import as_degrees, grid_unit
from simulator.sheets.limits import MAX_DAYS
from simulator.sheets.locating import UNPLACED, AddressList, leave_out_depot, locate
from simulator.sheets.numerals import DAY
from simulator.sheets.offers import Offers
from simulator.sheets.places import Place
from simulator.sheets.questions import ask_about_guesses, ask_about_unused
from simulator.sheets.records import Records, read_records
from simulator.sheets.rows import Record
from simulator.sheets.sense import Reading
from simulator.sheets.settings import SheetSettings
from simulator.sheets.sheet import Doorstep, Origin, Sheet, SheetDay
from simulator.sheets.table import Table, read_table
from simulator.sheets.vocabulary import VOCABULARY
from solver.base.geo import Point
from solver.schema import FieldError

FIRST_ROWS = 5
UNANSWERED = "A question is open"
"""This note is for whatever shows notes and cannot ask, such as a report."""
_TRACED = (
    *("depot", "shift", "vehicles", "capacity", "break", "loading_time", "service", "parking"),
    *("speed_kmh", "travel", "cost", "variation", "max_overtime", "departures", "arrival", "eta", "size"),
)

Told = TypeVar("Told")


def read_sheet(
    data: bytes, settings: SheetSettings | None = None, geocodes: Mapping[str, Geocode] | None = None
) -> Sheet:
    """Read a CSV or .xlsx file. Raises a `SheetError` with all its faults if it cannot be replayed.

    A row that cannot be read is no such fault: it is undelivered under every policy, with a note. `geocodes`
    says, by address, where the rows that have no coordinates go.
    """
    settings = settings or SheetSettings()
    return sheet_of(read_table(data, settings.encoding, settings.worksheet), settings, geocodes or {})


def sheet_of(table: Table, settings: SheetSettings, geocodes: Mapping[str, Geocode]) -> Sheet:
    misfits: dict[str, list[str]] = defaultdict(list)
    findings = deepcopy(table.findings)
    while True:
        try:
            return _read(table, settings, geocodes, misfits, deepcopy(findings))
        except WrongGuessError as error:
            for field, (header, cause) in error.columns.items():
                misfits[field].append(header)
                findings.note(
                    f"The column {quoted(header)} was not taken as {VOCABULARY[field].meaning}: {cause} "
                    f"{choose_column(field)}."
                )


def _read(
    table: Table,
    settings: SheetSettings,
    geocodes: Mapping[str, Geocode],
    misfits: dict[str, list[str]],
    findings: Findings,
) -> Sheet:
    matched = match_columns(table, settings, misfits, findings)
    records = read_records(table, matched, settings, findings)
    renamed = {} if settings.xy else as_degrees(records, settings.depot_point, findings)
    depot = settings.depot_point
    if not settings.depot and not records.depots:
        depot = _common_place(matched.depot, renamed, findings)
    listing = AddressList(records, settings, depot, findings)
    addresses = locate(records, listing, geocodes, findings)
    found_depot = next((each.point for each in addresses if each.is_depot), None)
    depot = found_depot if settings.depot_address else depot
    layout = Layout(
        headers=table.headers,
        columns={renamed.get(field, field): column.header for field, column in matched.columns.items()},
        first_rows=[
            [row.cell(at)[:80] for at in range(len(table.headers))] for row in table.rows[:FIRST_ROWS]
        ],
        guessed=[renamed.get(its, its) for its in matched.columns if its in (*matched.guessed, *renamed)],
        addresses=addresses,
        depot=None if "x" in records.headers else listing.depot or found_depot,
    )
    leave_out_depot(records, layout.depot, settings.at_depot, findings)
    _check_whole(records, settings, findings)
    groups = into_days(records, bool(settings.depot), findings)
    if len(groups) > MAX_DAYS:
        findings.fail(
            f"the file has {len(groups)} dates, more than the limit of {MAX_DAYS}; save fewer days in it, or "
            f"if they are not days of delivery, leave their column out {set_with('column', 'date=')}"
        )
    basis = Basis(records, settings, depot, grid_unit(records, groups, settings, findings))
    is_placed = records.headers.keys() >= {"lat", "lon"} or records.headers.keys() >= {"x", "y"}
    is_placed &= all(fault.path != UNPLACED for fault in findings.faults)
    names = (f"{settings.name} {_date_of(each)}" if len(groups) > 1 else settings.name for each in groups)
    built = [
        (group, build_day(name, group, basis, findings))
        for name, group in zip(names, groups[: MAX_DAYS * is_placed], strict=False)
    ]
    doubted = Reading(matched, records, groups, settings, layout.depot).judge(findings)
    offers = Offers(matched.columns, settings, groups[0].shift.ends if groups else (0, DAY))
    ask_about_guesses(matched, doubted, layout.depot, offers, findings)
    ask_about_unused(matched, offers, findings)
    layout.questions = findings.questions
    _raise_faults(records, findings, layout)
    findings.notes += (f"{UNANSWERED}: {each.text}" for each in findings.questions)
    days = [_sheet_day(each, group, records, settings, findings) for group, each in built if each]
    return Sheet(**dict(layout), days=days, other_rows=records.other_rows, cancelled=records.cancelled)


def _raise_faults(records: Records, findings: Findings, layout: Layout) -> None:
    faults = [*records.questions.values(), *findings.faults]
    faulty = [each for each in records.parcels if each.faults]
    is_mostly_faulty = 2 * len(faulty) > len(records.parcels)
    if faults or is_mostly_faulty:
        faults += (fault for each in faulty[:MAX_LISTED] for fault in each.errors)
        cure = f"most rows cannot be read; mend those cells, or choose other columns {choose_column('FIELD')}"
        last = [FieldError(path="", message=cure)] * is_mostly_faulty
        raise SheetError(faults[: MAX_LISTED - len(last)] + last, layout)


def _sheet_day(
    built: Built, group: Group, records: Records, settings: SheetSettings, findings: Findings
) -> SheetDay:
    faults = _by_id(built.day, group, lambda record: None if record.is_unplaced else list(record.faults))
    return SheetDay(
        day=built.day,
        clock=records.clock,
        notes=findings.notes + built.notes,
        date=_date_of(group),
        origins=_origins(group, settings),
        suspects=_by_id(built.day, group, partial(_doubt, records.headers, _told_on(group))),
        doorsteps=_by_id(built.day, group, _doorstep),
        delivered=list(_by_id(built.day, group, _is_delivered_at_no_time)),
        unplaced={each.id: each for each in built.unplaced},
        unreadable={id: headers[0] for id, headers in faults.items()},
        renamed={
            parcel.id: "" if each.id == each.row.place else each.id
            for parcel, each in zip(built.day.parcels, group.parcels, strict=True)
            if "id" in records.headers and (parcel.id != each.id or each.id == each.row.place)
        },
    )


def _date_of(group: Group) -> str | None:
    return date.fromordinal(max(group.key, 1)).isoformat() if isinstance(group.key, int) else group.key


def _common_place(place: Place | None, renamed: dict[str, str], findings: Findings) -> Point | None:
    if not place or not place.points:
        findings.fail(NO_DEPOT)
        return None
    findings.note(
        f"The place in {place.headers} is the same on every row, so it was taken as the depot "
        f"{set_with('depot', 'LAT,LON')}."
    )
    first, second = place.points[0]
    return (second, first) if renamed.get("x") == "lon" else (first, second)


def _told_on(group: Group) -> set[str]:
    """The fields that any of a day's rows has."""
    return {field for each in group.parcels for field in each.values}


def _origins(group: Group, settings: SheetSettings) -> dict[str, Origin]:
    told = _told_on(group)
    in_sheet = {"depot", "shift"} | told & {"service", "parking", "arrival", "eta"}
    in_sheet |= {"size" for field in told if field.startswith("size")}
    in_sheet |= {"vehicles" for each in group.parcels if each.values.keys() >= {"van", "departed"}}
    given = {name for name, value in settings.model_dump(by_alias=True).items() if value not in (None, [])}
    given |= {"capacity"} if settings.has_capacity else set()
    given |= {"vehicles"} if settings.van and "vehicles" not in in_sheet else set()
    # These two settings only fill the sheet's gaps.
    given -= in_sheet & {"service", "parking"}
    origins: dict[str, Origin] = {
        name: "given" if name in given else "sheet" if name in in_sheet else "default" for name in _TRACED
    }
    return origins | {"shift": "measured"} if group.is_shift_measured else origins


def _by_id(day: Day, group: Group, tell: Callable[[Record], Told | None]) -> dict[str, Told]:
    rows = zip(day.parcels, group.parcels, strict=True)
    return {parcel.id: told for parcel, record in rows if (told := tell(record))}


def _doubt(headers: dict[str, str], told: set[str], record: Record) -> str | None:
    if record.faults:
        return "; ".join(
            f"{error.path}: {cause}"
            for error, cause in zip(record.errors, record.faults.values(), strict=True)
        )
    lacking = [name for name in ("van", "departed", "delivered") if name in told - record.values.keys()]
    if lacking and "done" in record.values:
        return f"its status says delivered, but the column {quoted(headers[lacking[0]])} is empty"
    return None


def _is_delivered_at_no_time(record: Record) -> bool:
    return "done" in record.values and "delivered" not in record.values


def _doorstep(record: Record) -> Doorstep | None:
    texts = {name: record.values.get(name, "") for name in ("recipient", "phone", "notes")}
    texts["address"] = address_in(record.values)
    return Doorstep(**texts, doubt=record.doubt) if record.doubt or any(texts.values()) else None


def _check_whole(records: Records, settings: SheetSettings, findings: Findings) -> None:
    headers = records.headers
    if settings.travel == "osrm" and "x" in headers:
        findings.fail(
            "road times need the latitude and longitude of each address; add them, or use straight lines "
            + set_with("travel", "haversine"),
            "travel",
        )
    has_etas = any("eta" in each.values for each in records.parcels)
    if "arrival" not in headers:
        when = "came at its ETA, or with none was" if has_etas else "was"
        findings.note(
            f"The file does not say when parcels reached the depot, so each {when} there at the start of the "
            f"shift {choose_column('arrival')}."
        )
    elif not has_etas:
        findings.note(
            "The file does not say when trucks were expected, so policies did not know of a parcel until it "
            f"came, and had nothing to wait for {choose_column('eta')}."
        )
    if len({each.values.get("value", 1) for each in records.parcels}) > 1:
        findings.note(
            f"The column {quoted(headers['value'])} weighs the parcels: policies deliver the most value, "
            f"which may be fewer parcels. Without it, all count alike {set_with('column', 'value=')}."
        )
    if "size" in headers and not settings.has_capacity and headers["size"].casefold() != "size":
        findings.note(f"Sizes were read, but not how much a van holds {set_with('capacity', 'AMOUNT')}.")
    if not settings.costs and (priced := [each.name for each in settings.vans if "costs" in each.fields]):
        findings.fail(
            f"the costs of {quoted(priced[0])} stand in place of the depot's, so give those too "
            + set_with("cost", "missed_parcel=AMOUNT"),
            "van",
        )
    if ("van" in headers) != ("departed" in headers):
        findings.note(
            "To compare with what really happened, the file must say both which van took each parcel and "
            f"when it left {choose_column('departed' if 'van' in headers else 'van')}."
        )
