"""Random exports, merged by the page's own logic and added up by the service's.

The oracle is a sheet that has the right values from the start.
"""

import csv
import io
import random
from functools import cache

import pytest

from simulator import SheetSettings, read_sheet
from tests.app.scripts import run_script
from today import Logbook
from today.ledger import Ledger

pytestmark = pytest.mark.slow

SEEDS = range(12)
SETTINGS = SheetSettings(depot="52,5", shift="08:00-17:00", capacity="400", service=4)
NEEDED = ["id", "lat", "lon"]
# Each history is a list of sheets, of which those with `undone` are taken back at the end.
MERGE = """({ sheetStep, unpacked }, histories) => histories.map((sheets) => {
  const steps = [];
  for (const sheet of sheets) steps.push(sheetStep(540 + steps.length, "", sheet, steps));
  const { whole } = unpacked(steps.map((step, at) => ({ ...step, undone: sheets[at].undone })));
  const doorsteps = Object.assign({}, ...whole.map((step) => step.doorsteps));
  return { events: whole.flatMap((step) => step.events), doorsteps };
})"""


def random_row(rng, id):
    is_here = rng.random() < 0.5
    return {
        "id": id,
        "lat": f"{52 + rng.uniform(0.01, 0.05):.4f}",
        "lon": f"{5 + rng.uniform(0.01, 0.05):.4f}",
        "address": f"Kade {rng.randrange(1, 999)}",
        "recipient": rng.choice(["Bakker", "Visser", "Smit", ""]),
        "phone": rng.choice([f"030 555{rng.randrange(1000, 9999)}", ""]),
        "notes": rng.choice(["Ring twice", "At the back", ""]),
        "size": f"{rng.uniform(1, 30):.1f}",
        "service": rng.choice(["2", "7", ""]),
        "earliest": rng.choice(["09:00", "10:30", ""]),
        "latest": rng.choice(["14:00", "16:00", ""]),
        "shipment": "" if is_here else rng.choice(["North", "South"]),
        "eta": "" if is_here else rng.choice(["10:00", "11:15", "12:30"]),
        "arrival": "07:30" if is_here else "",
    }


def case(seed):
    """The morning's rows, those of a later export with other values, and the columns that it has."""
    rng = random.Random(seed)
    morning = [random_row(rng, f"P{number}") for number in range(12)]
    later = []
    for row in rng.sample(morning, 9):
        fresh = random_row(rng, row["id"])
        # A parcel keeps its way to the depot, but for its ETA.
        way = {"arrival": row["arrival"], "shipment": row["shipment"], "eta": row["eta"] and "13:00"}
        later.append(row | {name: value for name, value in (fresh | way).items() if rng.random() < 0.4})
    return morning, later, NEEDED + [name for name in morning[0] if name not in NEEDED and rng.random() < 0.5]


@cache
def read(text):
    return read_sheet(text.encode(), SETTINGS).model_dump(mode="json", by_alias=True)


def sheet_of(rows, columns=None, undone=False):
    text, columns = io.StringIO(), columns or list(rows[0])
    writer = csv.DictWriter(text, columns, extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows)
    sheet = read(text.getvalue())
    return sheet["days"][0] | {"columns": sheet["columns"], "undone": undone}


def days_after(histories):
    """For each history, every value of every parcel."""
    depot = histories[0][0]["day"] | {"parcels": []}

    def values(parcel, doorsteps):
        eta = parcel.forecasts[-1].release.at if parcel.forecasts else None
        texts = {name: text for name, text in doorsteps.get(parcel.id, {}).items() if text}
        return parcel.model_dump(exclude={"forecasts"}) | texts | {"eta": eta}

    return [
        {
            id: values(parcel, each["doorsteps"])
            for id, parcel in Ledger(Logbook(now=560, day=depot, events=each["events"])).parcels.items()
        }
        for each in run_script("app/today/logic/listings.js", MERGE, histories)
    ]


def assert_same_days(pairs):
    days = days_after([history for pair in pairs for history in pair])
    for seed, one, other in zip(SEEDS, days[::2], days[1::2], strict=True):
        assert one == other, seed


def with_values(morning, later, columns):
    news = {row["id"]: {name: row[name] for name in columns} for row in later}
    return [row | news.get(row["id"], {}) for row in morning]


@pytest.fixture(scope="module")
def cases():
    return list(map(case, SEEDS))


def test_an_export_changes_the_values_of_its_own_columns_and_no_other(cases):
    assert_same_days(
        ([sheet_of(morning), sheet_of(later, columns)], [sheet_of(with_values(morning, later, columns))])
        for morning, later, columns in cases
    )


def test_merging_twice_is_the_same_as_once(cases):
    new = [random_row(random.Random(0), "new")]
    sheets = [(sheet_of(morning), sheet_of(later + new, columns)) for morning, later, columns in cases]
    assert_same_days(([morning, later, later], [morning, later]) for morning, later in sheets)


def test_an_undone_merge_leaves_nothing_behind_in_a_later_one(cases):
    assert_same_days(
        ([sheet_of(morning), sheet_of(later, undone=True), sheet_of(morning, columns)], [sheet_of(morning)])
        for morning, later, columns in cases
    )


def test_a_row_with_a_bad_cell_changes_nothing(cases):
    assert_same_days(
        (
            [sheet_of(morning), sheet_of([later[0] | {"size": "abc"}, *later[1:]])],
            [sheet_of(with_values(morning, later[1:], morning[0]))],
        )
        for morning, later, _ in cases
    )
