"""Days after the paper's design: trucks whose speed drifts, and forecasts that narrow as they near."""

import math
import zlib
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from simulator import layouts
from simulator.day import Day
from solver.arrays import Floats
from solver.limits import MAX_PARCELS, MAX_SEED
from solver.schema.base import Model, whole

# With 50 customers and β = 1, trucks set out up to this many minutes away: the paper's mean horizons.
SPREAD_MINUTES = 590
SHARE_AT_DEPOT = 0.06
REPORT_MINUTES = 10
MAX_REPORTS = 100
# Speed is a random walk, pulled back towards 1 and kept within bounds.
SPEED_MEMORY, SPEED_STEP, SPEED_RANGE = 0.5, 0.22, (0.2, 1.8)


class Recipe(Model):
    """The parameters of one generated day."""

    layout: layouts.LayoutName = "mixed"
    """Tight clusters, loose ones (`scattered`), none (`random`), or half and half."""
    customers: Annotated[int, whole(1, MAX_PARCELS)] = 50
    """Each has one parcel, on a truck of its own."""
    beta: float = Field(1, strict=True, gt=0, le=10)
    """How widely arrivals spread over time."""
    delta: float = Field(0.5, strict=True, ge=0, le=1)
    """The share of trucks that update their forecasts."""
    c: float = Field(1, strict=True, gt=0, le=10)
    """The deadline, as a multiple of the last arrival."""
    seed: Annotated[int, whole(0, MAX_SEED)] = 0
    """The same recipe gives the same day."""


def generate(recipe: Recipe, layout_file: Path | None = None) -> Day:
    """Days that differ only in `c` share their trucks, as in the paper."""
    layout = layout_file.stem if layout_file else recipe.layout
    family = f"{layout}-n{recipe.customers}-b{recipe.beta:g}-d{recipe.delta:g}"
    rng = np.random.default_rng([recipe.seed, zlib.crc32(family.encode())])
    points: Floats = (
        layouts.from_file(layout_file, recipe.customers)
        if layout_file
        else layouts.built_in(recipe.layout, recipe.customers, rng)
    )
    depot, *stops = ({"x": x, "y": y} for x, y in points.tolist())
    spread = recipe.beta * SPREAD_MINUTES * math.sqrt(recipe.customers / 50)
    tracked = rng.permutation(recipe.customers) < recipe.delta * recipe.customers
    parcels: list[dict[str, Any]] = []
    for number, stop in enumerate(stops):
        arrival, forecasts = (0, []) if rng.random() < SHARE_AT_DEPOT else _truck(rng.uniform(0, spread), rng)
        reported = (
            forecasts[:: math.ceil(len(forecasts) / MAX_REPORTS) or 1] if tracked[number] else forecasts[:1]
        )
        parcels.append({"id": f"p{number + 1}", "location": stop, "arrival": arrival, "forecasts": reported})
    last_arrival = max(parcel["arrival"] for parcel in parcels) or spread
    return Day.model_validate(
        {
            "name": f"{family}-c{recipe.c:g}-s{recipe.seed}",
            "start": 0,
            "deadline": round(recipe.c * last_arrival),
            "depot": depot,
            "travel": {"type": "euclidean", "rounding": "up"},
            "parcels": parcels,
        }
    )


def _truck(distance: float, rng: np.random.Generator) -> tuple[int, list[dict[str, Any]]]:
    """The arrival, and a forecast at every report. Distance is in minutes at the usual speed."""
    now, speed, forecasts = 0, 1.0, []
    slowest, fastest = SPEED_RANGE
    while True:
        # What the present speed will have gained or lost by the time that it has faded.
        gain = (speed - 1) * REPORT_MINUTES * SPEED_MEMORY / (1 - SPEED_MEMORY)
        to_go = max(distance - gain, distance / fastest)
        sd = (
            SPEED_STEP / (1 - SPEED_MEMORY) * to_go * math.sqrt(REPORT_MINUTES / (to_go + 3 * REPORT_MINUTES))
        )
        release = {"type": "normal", "mean": round(now + to_go + 0.5, 1), "sd": round(max(sd, 0.5), 1)}
        forecasts.append({"at": now, "release": release})
        speed = min(
            max(1 + SPEED_MEMORY * (speed - 1) + SPEED_STEP * rng.standard_normal(), slowest), fastest
        )
        if distance <= speed * REPORT_MINUTES:
            return now + max(math.ceil(distance / speed), 1), forecasts
        now, distance = now + REPORT_MINUTES, distance - speed * REPORT_MINUTES
