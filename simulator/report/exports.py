"""Trips as CSV and GeoJSON."""

import csv
import io
import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from simulator.results import Run, SimulationResult
from solver.schema import Route, Time


def format_time(time: Time, clock: bool) -> str:
    if isinstance(time, datetime):
        return time.isoformat(timespec="seconds")
    hours, minutes = divmod(round(time), 60)
    return f"{hours % 24:02}:{minutes:02}" if clock else f"{round(time, 2):.12g}"


def inert(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def trips_csv(result: SimulationResult) -> str:
    """One row for each parcel under each policy, the undelivered ones included."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        ["policy", "parcel", "delivered", "vehicle", "trip", "stop", "depart_at", "arrive_at", "return_at"]
    )
    missed = {(run.policy, id): True for run in _runs(result) for id in run.unserved}
    for policy, number, trip in _trips(result):
        for place, stop in enumerate(trip.stops, 1):
            times = (
                format_time(time, result.clock) for time in (trip.depart_at, stop.arrive_at, trip.return_at)
            )
            delivered = "no" if missed.pop((policy, stop.id), False) else "yes"
            writer.writerow(
                [inert(policy), inert(stop.id), delivered, inert(trip.vehicle), number, place, *times]
            )
    writer.writerows([inert(policy), inert(id), "no", *[""] * 6] for policy, id in missed)
    # The mark tells a spreadsheet that the text is UTF-8.
    return "\ufeff" + text.getvalue()


def trips_geojson(result: SimulationResult) -> str:
    """One line string for each trip. The result must have been traced."""
    day = result.day
    if day is None or any(place.lat is None for place in day.locations):
        raise ValueError("GeoJSON needs a day with lat and lon for every location")
    depot = [day.depot.lon, day.depot.lat]
    points = {parcel.id: [parcel.location.lon, parcel.location.lat] for parcel in day.parcels}
    features = [
        {
            "type": "Feature",
            "geometry": {
                "type": "LineString",
                "coordinates": [depot, *(points[stop.id] for stop in trip.stops if stop.id in points), depot],
            },
            "properties": {
                "policy": policy,
                "trip": number,
                "vehicle": trip.vehicle,
                "depart_at": format_time(trip.depart_at, result.clock),
                "return_at": format_time(trip.return_at, result.clock),
                "parcels": [stop.id for stop in trip.stops],
            },
        }
        for policy, number, trip in _trips(result)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def _runs(result: SimulationResult) -> list[Run]:
    return [*result.runs, *filter(None, [result.actual])]


def _trips(result: SimulationResult) -> Iterator[tuple[str, int, Route]]:
    plans = [(run.policy, run.trips) for run in _runs(result)]
    for policy, trips in plans + ([("hindsight", result.hindsight.trips)] if result.hindsight else []):
        yield from ((policy, number, trip) for number, trip in enumerate(trips, 1))
