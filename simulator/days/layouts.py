"""Where the depot and its customers are. The depot is row 0."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

import numpy as np
import vrplib

from solver.base.arrays import Floats

LayoutName = Literal["clustered", "scattered", "random", "mixed"]
# Draws the points of one day.
Town = Callable[[np.random.Generator], Floats]

# The share of customers in clusters, and each cluster's spread, on a square of 100 by 100.
_SHAPES: dict[LayoutName, tuple[float, float]] = {
    "clustered": (1, 2.5),
    "scattered": (1, 6),
    "random": (0, 0),
    "mixed": (0.5, 2.5),
}
_CLUSTER_SIZE = 10


def built_in(name: LayoutName, customers: int, rng: np.random.Generator) -> Town:
    share, spread = _SHAPES[name]
    clustered = round(share * customers)
    centres = rng.uniform(15, 85, (max(clustered // _CLUSTER_SIZE, 1), 2))

    def points(rng: np.random.Generator) -> Floats:
        near = centres[np.arange(clustered) % len(centres)] + rng.normal(0, spread, (clustered, 2))
        anywhere = rng.uniform(15, 85, (customers - clustered, 2))
        return np.vstack([(50, 50), near, anywhere]).round(1)

    return points


def from_file(path: Path, customers: int) -> Town:
    """The depot and the first customers of a Solomon or VRPLIB file, every day."""
    try:
        text = path.read_text(errors="replace")
        points, depot = _vrplib_points(path) if "_SECTION" in text else (_solomon_points(text), 0)
        others = np.delete(points, depot, axis=0)
    except (KeyError, IndexError, RuntimeError, TypeError, ValueError):
        raise ValueError(f"{path} is not a Solomon or VRPLIB file with coordinates") from None
    if len(others) < customers:
        raise ValueError(f"{path} has {len(others)} customers, fewer than the {customers} asked for")
    return lambda _: np.vstack([points[depot], others[:customers]])


def _vrplib_points(path: Path) -> tuple[Floats, int]:
    instance = vrplib.read_instance(path, "vrplib", compute_edge_weights=False)
    return np.array(instance["node_coord"], dtype=np.float64)[:, :2], int(
        np.ravel(instance.get("depot", 0))[0]
    )


def _solomon_points(text: str) -> Floats:
    """vrplib takes these files to hold whole numbers, and reads any other as -1."""
    _, table = text.upper().split("XCOORD", 1)
    rows = [line.split() for line in table.splitlines()[1:] if line.strip()]
    return np.array(rows, dtype=np.float64)[:, 1:3]
