"""Trips as CSV and GeoJSON."""

import csv
import io
import json
from collections.abc import Iterator
from typing import Any

from simulator.days.driven import DrivenTrip
from simulator.days.timeline import format_time
from simulator.results import Run, SimulationResult

_COLUMNS = (
    *("policy", "parcel", "delivered", "vehicle", "trip", "stop"),
    *("depart_at", "arrive_at", "return_at", "late_by", "overtime", "why_not"),
)


def inert(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def trips_csv(result: SimulationResult) -> str:
    """One row for each parcel under each policy, the undelivered ones included."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    visited, causes = set(), {run.policy: run.unserved_because for run in _runs(result)}
    for policy, number, trip in _trips(result):
        for place, stop in enumerate(trip.stops, 1):
            visited.add((policy, stop.id))
            times = (
                format_time(time, result.clock, result.date)
                for time in (trip.depart_at, stop.arrive_at, trip.return_at)
            )
            parcel = [inert(policy), inert(stop.id), "no" if stop.missed else "yes"]
            lateness = (format_time(minutes, clock=False) for minutes in (stop.late_by, trip.overtime))
            cause = causes.get(policy, {}).get(stop.id, "") if stop.missed else ""
            writer.writerow([*parcel, inert(trip.vehicle), number, place, *times, *lateness, cause])
    writer.writerows(
        [inert(run.policy), inert(id), "no", *[""] * (len(_COLUMNS) - 4), run.unserved_because.get(id, "")]
        for run in _runs(result)
        for id in run.unserved
        if (run.policy, id) not in visited
    )
    # The mark tells a spreadsheet that the text is UTF-8.
    return "\ufeff" + text.getvalue()


def trips_geojson(result: SimulationResult) -> str:
    """One line string for each trip. The result must have been traced."""
    day = result.day
    if day is None or any(place.lat is None for place in day.locations):
        raise ValueError("GeoJSON needs a day with lat and lon for every location")
    depot = [day.depot.lon, day.depot.lat]
    points = {parcel.id: [parcel.location.lon, parcel.location.lat] for parcel in day.parcels}
    couriers = {each.id for each in day.fleet if each.one_way}
    features = [
        {
            "type": "Feature",
            "geometry": {
                "type": "LineString",
                "coordinates": [
                    depot,
                    *(points[stop.id] for stop in trip.stops if stop.id in points),
                    *[depot] * (trip.vehicle not in couriers),
                ],
            },
            "properties": {
                "policy": policy,
                "trip": number,
                "vehicle": trip.vehicle,
                "depart_at": format_time(trip.depart_at, result.clock, result.date),
                "return_at": format_time(trip.return_at, result.clock, result.date),
                "parcels": [stop.id for stop in trip.stops],
                "late": [stop.id for stop in trip.stops if stop.late_by and not stop.missed],
                "missed": [stop.id for stop in trip.stops if stop.missed],
                "overtime": round(trip.overtime, 2),
            },
        }
        for policy, number, trip in _trips(result)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def _runs(result: SimulationResult) -> list[Run]:
    return [*result.runs, *filter(None, [result.actual])]


def _trips(result: SimulationResult) -> Iterator[tuple[str, int, DrivenTrip]]:
    plans = [(run.policy, run.trips) for run in _runs(result)]
    for policy, trips in plans + ([("hindsight", result.hindsight.trips)] if result.hindsight else []):
        yield from ((policy, number, trip) for number, trip in enumerate(trips, 1))
