"""Any mix of forms gives the same days, and any damage a clear error or none."""

import random
from contextlib import suppress

import pytest

from simulator import SheetError, SheetSettings, read_sheet
from tests.simulator.sheets.forms import damaged, some_days, written


def as_written(parcel):
    eta, window = parcel.forecasts[0].release.at if parcel.forecasts else None, parcel.window
    plain = parcel.model_dump(include={"id", "arrival", "shipment", "size", "service"}) | {"eta": eta}
    return plain | {
        "lat": parcel.location.lat,
        "lon": parcel.location.lon,
        "earliest": window and window.earliest,
        "latest": window and window.latest,
    }


@pytest.mark.parametrize("seed", range(150))
def test_days_written_in_any_mix_of_forms_are_read_back(seed):
    days = some_days(seed, days=30 if seed % 10 == 1 else 1 + seed % 3, parcels=15)
    data, settings = written(days, seed)
    sheet = read_sheet(data, SheetSettings(**settings))
    assert [[as_written(parcel) for parcel in each.day.parcels] for each in sheet.days] == days
    assert {(each.day.start, each.day.deadline, each.day.depot.lat) for each in sheet.days} == {
        (480, 990, 52.1)
    }


@pytest.mark.slow
def test_a_damaged_file_raises_nothing_but_the_readers_own_error():
    read = 0
    for seed in range(600):
        data, settings = written(some_days(seed, days=2, parcels=4), seed)
        with suppress(SheetError):
            read += bool(
                read_sheet(damaged(data, random.Random(seed)), SheetSettings(**settings)).model_dump_json()
            )
    assert 0 < read < 600
