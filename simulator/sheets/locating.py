"""Giving each row that lacks coordinates the place at which its address was found."""

import math
from collections.abc import Mapping

from simulator.sheets.addresses import (
    Geocode,
    SheetAddress,
    address_in,
    address_key,
    checked_addresses,
    doubt_of,
)
from simulator.sheets.findings import Findings, listed, quoted, reply, set_with
from simulator.sheets.records import Records
from simulator.sheets.rows import Record
from simulator.sheets.settings import SheetSettings
from simulator.sheets.vocabulary import DEPOTS, mentions, words_of
from solver.base.geo import Point
from solver.base.limits import MAX_ADDRESS_LENGTH, MAX_ADDRESSES

UNPLACED = "addresses"
"""The path of a fault that looking addresses up, or placing them, can cure."""
TOO_MANY = "address"
"""The path of the fault of a file with too many."""
HOW_TO_GEOCODE = (
    "set a geocoder, as with WAITORGO_GEOCODER=nominatim and WAITORGO_GEOCODER_URL, and the pages and the "
    "`waitorgo` command will look addresses up"
)
_SAME_PLACE_DEGREES = 1e-4
_OVER_THE_LIMIT = (
    f"more than the limit of {MAX_ADDRESSES} different addresses have no coordinates, so none is looked up; "
    "save fewer days in the file"
)


def point_of(record: Record) -> Point | None:
    """A failed geocoding leaves 0, 0."""
    lat, lon = record.values.get("lat"), record.values.get("lon")
    return None if lat is None or lon is None or lat == lon == 0 else (lat, lon)


class AddressList:
    """The addresses that a sheet's rows need looked up."""

    def __init__(
        self, records: Records, settings: SheetSettings, depot: Point | None, findings: Findings
    ) -> None:
        """`depot` is the place that the settings or a column give it."""
        self._records, self._depot_address = records, settings.depot_address
        self._depot_rows = [] if settings.depot else records.depots
        self._own = list(filter(None, map(point_of, records.parcels)))
        self.depot = depot or next(filter(None, map(point_of, self._depot_rows)), None)
        self.header = records.headers.get("address") or records.headers.get("postcode")
        rows = (*self._depot_rows, *records.parcels) if self.header and "x" not in records.headers else ()
        self.wanted = {each: address for each in rows if (address := self._address_to_find(each))}
        if len(set(map(address_key, self.wanted.values()))) > MAX_ADDRESSES:
            if len(self._own) < len(self.wanted):
                findings.fail(_OVER_THE_LIMIT, TOO_MANY)
            findings.note(f"In this file {_OVER_THE_LIMIT}.")
            self.wanted = {}

    def checked(self, geocodes: Mapping[str, Geocode]) -> list[SheetAddress]:
        """Each once, the depot's first."""
        depots, parcels = (
            [self.wanted[each] for each in rows if each in self.wanted]
            for rows in (self._depot_rows, self._records.parcels)
        )
        depots = [self._depot_address] if self._depot_address else depots
        return (
            checked_addresses(depots, parcels, geocodes, self.depot, self._own) if depots or parcels else []
        )

    def _address_to_find(self, record: Record) -> str:
        """Empty if the row has its own place, even an unreadable one, is malformed, or names only a town."""
        has_place = point_of(record) or any(
            self._records.headers[axis] in record.faults for axis in ("lat", "lon")
        )
        if has_place or None in record.faults or not record.values.keys() & {"address", "postcode"}:
            return ""
        if len(address := address_in(record.values)) > MAX_ADDRESS_LENGTH:
            record.fault(
                self.header, f"the address is longer than the limit of {MAX_ADDRESS_LENGTH} characters"
            )
            return ""
        return address


def locate(
    records: Records, listing: AddressList, geocodes: Mapping[str, Geocode], findings: Findings
) -> list[SheetAddress]:
    """The addresses that were needed for it."""
    addresses = listing.checked(geocodes)
    by_key = {address_key(each.address): each for each in addresses}
    for each in records.parcels:
        each.doubt = doubt_of(each.values.get("match", ""))
    for each, address in listing.wanted.items():
        found = by_key[address_key(address)]
        each.doubt = found.doubt if found.geocode else "it has not been looked up"
        if found.point:
            each.values["lat"], each.values["lon"] = found.point
    _report(records, addresses, listing.header, findings)
    return addresses


def leave_out_depot(records: Records, depot: Point | None, said: str | None, findings: Findings) -> None:
    """A row at the depot's own place is the depot if the user says so, or until then if it is called one."""
    placed = ((each, point) for each in records.parcels if depot and (point := point_of(each)))
    if not (rows := [each for each, point in placed if math.dist(point, depot or ()) < _SAME_PLACE_DEGREES]):
        return
    names = (cell for cell in rows[0].row.cells if len(words_of(cell)) <= 2)
    is_named = len(rows) == 1 and any(mentions(name, DEPOTS) for name in names)
    places = listed([each.row.place for each in rows], 3)
    if not said:
        answers = [reply("The depot itself", at_depot="depot"), reply("A parcel", at_depot="parcel")]
        text = f"The depot's own place is in {places}. Is that the depot itself, or a parcel?"
        findings.ask("depot_row", text, answers[:: -1 if is_named else 1], row=rows[0].row.number)
    if said == "depot" or (is_named and not said):
        findings.note(f"Taken as the depot, and not as a parcel: {places} {set_with('at_depot', 'parcel')}.")
        left_out = set(rows)
        records.parcels[:] = (each for each in records.parcels if each not in left_out)
        records.other_rows["for the depot"] += len(rows)


def _report(records: Records, addresses: list[SheetAddress], header: str | None, findings: Findings) -> None:
    for each in (each for each in addresses if each.is_depot):
        if not each.point:
            cure = "correct it" if each.geocode else HOW_TO_GEOCODE
            findings.fail(
                f"the depot's address {quoted(each.address)} has no place; {cure}, or give its latitude and "
                f"longitude {set_with('depot', 'LAT,LON')}",
                UNPLACED,
            )
        elif each.doubt:
            findings.note(f"The depot's place is rough: {each.doubt} {set_with('depot', 'LAT,LON')}.")
    new, lost = (
        sum(each.parcels for each in addresses if not each.point and bool(each.geocode) == was_asked)
        for was_asked in (False, True)
    )
    faulty = sum(bool(each.faults) for each in records.parcels) if new else 0
    if header and 2 * (new + lost + faulty) > len(records.parcels) >= 2 * faulty:
        findings.fail(
            f"the file has addresses ({quoted(header)}) but no coordinates for them, so they need geocoding "
            f"first: {HOW_TO_GEOCODE}; or add the columns lat and lon"
            if new
            else f"most addresses in {quoted(header)} were not found near the depot; check the depot, that "
            "they name their town, and that the geocoder's map covers it",
            UNPLACED,
        )
    if rough := [quoted(each.id) for each in records.parcels if each.doubt and point_of(each)]:
        findings.note(f"Placed only by their street or area, and not at their house: {listed(rough)}.")
