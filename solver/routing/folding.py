"""Rules put in terms that every method knows already: a pace as legs, and pickups as more measures."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.routing.model import DEPOT, NO_ROAD, Stops, Van


def as_driven_by(stops: Stops, van: Van) -> Stops:
    """The stops as this van finds them, with a courier's way back free. Who drives these has a pace of 1."""
    is_driven = (np.arange(len(stops)) != DEPOT) | (not van.one_way)
    legs, drive = (
        np.where(stops.drive < NO_ROAD, each, NO_ROAD).clip(0, NO_ROAD) * is_driven
        for each in (stops.legs + (van.pace - 1) * stops.drive, van.pace * stops.drive)
    )
    return replace(stops, legs=legs, drive=drive)


def back_by(stops: Stops, van: Van) -> float:
    """The limit for a trip that starts loading as soon as the van is free."""
    return min(van.deadline, van.available_at + stops.loading + van.max_trip)


def end_loads(stops: Stops, van: Van) -> tuple[Floats, Floats]:
    """Sizes as `[node, measure]`, and the room for them, as the van leaves and as it comes back."""
    if not stops.pickup.any():
        return stops.size, stops.room(van)
    pickup = stops.pickup[:, None]
    return np.hstack([stops.size * ~pickup, stops.size * pickup]), np.tile(stops.room(van), 2)


def peaks_on_the_way(stops: Stops, van: Van) -> list[int]:
    """The measures in which a trip could be too full between two stops, though it fits at both ends."""
    collected, total = stops.pickup @ stops.size, stops.size.sum(axis=0)
    return np.flatnonzero((collected > 0) & (collected < total) & (total > stops.room(van))).tolist()
