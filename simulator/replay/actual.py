"""What the depot really did, as a run like the others: its own trips, on the policies' travel model."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from simulator.days.day import Day, DayParcel
from simulator.replay.depot import Depot
from simulator.replay.driving import TOLERANCE, Driven, ReplayError
from simulator.replay.loop import run_of
from simulator.results import Run
from solver import Options, RoadTable, decide
from solver.schema import Haversine, Parcel, Time, Vehicle

# Parcels that one van is scanned out with within this many minutes of each other are one trip.
LOADING_MINUTES = 10
# The model's pace is noted if the records differ from it by more than this share, over this much driving.
PACE_TOLERANCE, LEAST_DRIVING = 0.1, 20
_ENDLESS_MINUTES = 100_000


def actual_run(day: Day, roads: RoadTable | None = None) -> tuple[Run | None, list[str]]:
    """The run, and notes on how fair a comparison with it is.

    There is none unless parcels say when they left.
    """
    sent = [parcel for parcel in day.parcels if parcel.van and parcel.departed is not None]
    if not sent:
        return None, []
    depot, trips, unreachable = Depot(day, roads), list[Driven](), 0
    knows_deliveries = any(parcel.delivered is not None for parcel in sent)
    delivered = [parcel for parcel in sent if parcel.delivered is not None or not knows_deliveries]
    for van, depart, parcels in _trips(depot, delivered):
        try:
            trips.append(depot.drive(van, _in_order(depot, parcels, depart, roads), depart))
        except ReplayError:
            unreachable += len(parcels)
            continue
        depot.trips.append(trips[-1].route)
        for parcel in parcels:
            del depot.left[parcel.id]
    counts = {
        "that left but have no time of delivery, and count as undelivered": len(sent) - len(delivered),
        "that have a time of delivery but no van or departure, and count as undelivered": sum(
            parcel.delivered is not None for parcel in day.parcels
        )
        - len(delivered) * knows_deliveries,
        "on trips that the map has no road for, which count as undelivered": unreachable,
        (
            "that the model has arriving after their window; they count as delivered, though no policy may "
            "do that"
        ): sum(len(trip.late) for trip in trips),
        (
            "on trips that the model has back after the shift; they count as delivered, though no policy "
            "may do that"
        ): sum(len(trip.route.stops) for trip in trips if trip.back > depot.deadline + TOLERANCE),
    }
    notes = [f"In what really happened, parcels {what}: {count}." for what, count in counts.items() if count]
    if not knows_deliveries:
        notes.append(
            "With no times of delivery, each real trip is taken to have delivered all that it carried, "
            "by the best route found."
        )
    return run_of(depot, "actual"), notes + _pace(depot, trips)


def _trips(depot: Depot, parcels: list[DayParcel]) -> Iterator[tuple[str, float, list[DayParcel]]]:
    by_van: dict[str, list[tuple[float, DayParcel]]] = defaultdict(list)
    for parcel in parcels:
        by_van[parcel.van or ""].append((depot.minutes_or(parcel.departed, 0), parcel))
    for van, scans in by_van.items():
        scans.sort(key=lambda scan: scan[0])
        aboard, first_delivery = list[DayParcel](), math.inf
        for (time, parcel), (following, _) in pairwise([*scans, (math.inf, scans[-1][1])]):
            aboard.append(parcel)
            first_delivery = min(first_delivery, depot.minutes_or(parcel.delivered, math.inf))
            if following > time + LOADING_MINUTES or following > max(first_delivery, time):
                yield van, time, aboard
                aboard, first_delivery = [], math.inf


def _in_order(depot: Depot, parcels: list[DayParcel], depart: float, roads: RoadTable | None) -> list[str]:
    if parcels[0].delivered is None:
        return _best_order(depot, parcels, depart, roads)
    # Times are often rounded to the minute. Among stops that share one, the nearest comes first.
    by_time: dict[float, list[str]] = defaultdict(list)
    for parcel in parcels:
        by_time[depot.minutes_or(parcel.delivered, 0)].append(parcel.id)
    order: list[str] = []
    for _, ids in sorted(by_time.items()):
        while ids:
            order.append(ids.pop(int(np.argmin([depot.leg(order[-1] if order else None, id) for id in ids]))))
    return order


def _best_order(depot: Depot, parcels: list[DayParcel], depart: float, roads: RoadTable | None) -> list[str]:
    """The quickest that keeps the windows, or if none does, the quickest of all."""
    request = depot.request("myopic-exact", Options(effort=0.3, time_limit_ms=600_000))
    depot.epochs = 0
    alone: dict[str, object] = {
        "now": depot.time(depart),
        "deadline": depot.time(depart + _ENDLESS_MINUTES),
        "loading_time": 0,
        "inbound": [],
    }
    for ignored in ({}, {"window": None}):
        fields = (
            {name: getattr(each, name) for name in Parcel.model_fields}
            | {"size": 0, "value": 1, "needs": []}
            | ignored
            for each in parcels
        )
        known = [Parcel.model_construct(**each) for each in fields]
        routes = decide(
            request.model_copy(update=alone | {"known": known, "vehicles": [Vehicle(id="1")]}), roads
        ).routes
        if routes and len(routes[0].stops) == len(parcels):
            return [stop.id for stop in routes[0].stops]
    return [parcel.id for parcel in parcels]


def _pace(depot: Depot, trips: list[Driven]) -> list[str]:
    """Whether the recorded times show that the model drives faster or slower than the vans did."""
    delivered: dict[str, Time | None] = {parcel.id: parcel.delivered for parcel in depot.day.parcels}
    modelled = recorded = 0.0
    for trip in trips:
        # Up to its last delivery, a trip that never stood differs from the model in its driving alone.
        last, stands = trip.route.stops[-1], (trip.route.standing_minutes or 0) > TOLERANCE
        if (really := delivered[last.id]) is not None and not stands:
            driving = (trip.route.driving_minutes or 0) - depot.leg(last.id, None)
            modelled, recorded = (
                modelled + driving,
                recorded + driving + depot.minutes(really) - depot.minutes(last.leave_at),
            )
    if modelled < LEAST_DRIVING:
        # All that departures alone can show is a van that left again before the model has it back.
        for trip, following in pairwise(trips):
            overlap = trip.back - depot.minutes(following.route.depart_at)
            if trip.route.vehicle == following.route.vehicle and overlap > 0:
                modelled, recorded = (
                    modelled + (trip.route.driving_minutes or 0),
                    recorded + (trip.route.driving_minutes or 0) - overlap,
                )
    if modelled < LEAST_DRIVING or abs(recorded / modelled - 1) <= PACE_TOLERANCE:
        return []
    verdict = (
        "too fast, which flatters the policies"
        if recorded > modelled
        else "too slow, which holds the policies back"
    )
    travel, evidence = (
        depot.day.travel_model,
        f"driving that it puts at {modelled:.0f} minutes really took {max(recorded, 0):.0f}",
    )
    fitting = isinstance(travel, Haversine) and recorded > 0 and travel.speed_kmh * modelled / recorded
    cure = f"A speed of {fitting:.0f} km/h would fit." if fitting else "Check the travel and service times."
    return [f"The travel model is {verdict}: {evidence}. {cure}"]
