"""Looking a sheet's addresses up for a command: from storage first, and then from the geocoder."""

import asyncio
import time
from collections.abc import Callable, Sequence

from app.cli.storage import Storage, opened_storage
from app.cli.terminal import complain, showing_progress
from app.errors import RefusalError
from app.geocoding.geocoder import Geocoder, Skipped
from app.geocoding.provider import geocoder_warnings
from app.settings import load_settings
from simulator import Progress, Sheet, SheetError
from simulator.sheets.addresses import Geocode, SheetAddress
from simulator.sheets.findings import Layout, quoted
from simulator.sheets.locating import UNPLACED
from solver.base.geo import Point

_MOST_NAMED = 20


def with_addresses(read: Callable[[dict[str, Geocode]], Sheet]) -> Sheet:
    """A geocoder that fails holds nothing up: the sheet is read with what has been found."""
    if not (geocoder := Geocoder.of(load_settings())):
        return read({})
    layout: Layout
    try:
        if not (layout := read({})).addresses:
            return layout
    except SheetError as error:
        if (faults := [each for each in error.faults if each.path != UNPLACED]) or not error.layout:
            raise SheetError(faults, error.layout) from None
        layout = error.layout
    geocodes: dict[str, Geocode] = {}
    try:
        look_up(geocoder, layout.addresses, layout.depot, geocodes)
    except RefusalError as failure:
        try:
            sheet = read(geocodes)
        except SheetError:
            raise failure from None
        complain(failure, "warning")
    else:
        sheet = read(geocodes)
    name_doubts(sheet.addresses)
    return sheet


def look_up(
    geocoder: Geocoder, addresses: Sequence[SheetAddress], depot: Point | None, geocodes: dict[str, Geocode]
) -> None:
    """Adds to `geocodes` those that it lacks, also if it is stopped. The depot's address comes first."""
    with opened_storage() as storage:
        geocodes |= {
            each.address: its
            for each in addresses
            if each.geocode is None and (its := storage.geocode(each.address))
        }
        known = len(geocodes)
        if known < len(addresses):
            for warning in geocoder_warnings(load_settings()):
                complain(warning, "warning")
        try:
            asyncio.run(_ask(geocoder, addresses, depot, geocodes, storage))
        except (RefusalError, KeyboardInterrupt) as error:
            done = sum(not isinstance(each, Skipped) for each in geocodes.values())
            kept = f"{done} of {len(addresses)} addresses are done and kept; run this again to go on"
            if isinstance(error, RefusalError):
                raise RefusalError.saying(error.status, f"{error}. {kept}") from None
            complain(kept, "stopped")
            raise
    complain(f"{len(geocodes) - known} looked up, and {known} remembered", "addresses")
    skipped = {address: its.cause for address, its in geocodes.items() if isinstance(its, Skipped)}
    _name([f"{quoted(each)}: {cause}; the next run asks again" for each, cause in skipped.items()], "skipped")


async def _ask(
    geocoder: Geocoder,
    addresses: Sequence[SheetAddress],
    depot: Point | None,
    geocodes: dict[str, Geocode],
    storage: Storage,
) -> None:
    wanted, asked, started = len(addresses) - len(geocodes), 0, time.monotonic()
    with showing_progress() as show:
        for each in addresses:
            if each.address not in geocodes:
                left = (time.monotonic() - started) / asked * (wanted - asked) if asked else None
                show(Progress(asked / wanted, f"address {asked + 1} of {wanted}", left))
                geocodes[each.address] = found = await geocoder.find(each.address, depot)
                if not isinstance(found, Skipped):
                    storage.keep_geocode(each.address, found)
                asked += 1
            if each.is_depot:
                depot = depot or geocodes[each.address].point


def name_doubts(addresses: Sequence[SheetAddress]) -> None:
    _name([f"{quoted(each.address)}: {each.doubt}" for each in addresses if each.doubt], "check")


def _name(lines: Sequence[str], heading: str) -> None:
    for line in lines[:_MOST_NAMED]:
        complain(line, heading)
    if len(lines) > _MOST_NAMED:
        complain(f"and {len(lines) - _MOST_NAMED} more", heading)
