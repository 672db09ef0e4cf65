"""What the depot really did, as a run like the others: its own trips, on the policies' travel model."""

from itertools import pairwise

from simulator.days.day import Day, DayParcel
from simulator.days.driven import DrivenTrip
from simulator.replay.depot import Depot
from simulator.replay.driving import TOLERANCE, Driven, ReplayError
from simulator.replay.loop import run_of
from simulator.replay.luck import luck_of
from simulator.replay.records import in_order_of_delivery, recorded_trips
from simulator.results import Run
from solver import DecisionRequest, Options, RoadTable, decide
from solver.schema import Haversine, Parcel, Time

# The model's pace is noted if the records differ from it by more than this share, over this much driving.
PACE_TOLERANCE, LEAST_DRIVING = 0.1, 20
_ENDLESS_MINUTES = 100_000


def actual_run(day: Day, roads: RoadTable | None = None, seed: int = 0) -> tuple[Run | None, list[str]]:
    """The run, and notes on how fair a comparison with it is.

    There is none unless parcels say when they left.
    """
    sent = [parcel for parcel in day.parcels if parcel.van and parcel.departed is not None]
    if not sent:
        return None, []
    depot, trips = Depot(day, roads, Options(seed=seed)), list[Driven]()
    unreachable = outside_windows = 0
    knows_deliveries = any(parcel.delivered is not None for parcel in sent)
    delivered = [parcel for parcel in sent if parcel.delivered is not None or not knows_deliveries]
    for van, depart, aboard in recorded_trips(depot, delivered):
        parcels = (
            in_order_of_delivery(depot, aboard)
            if knows_deliveries
            else _best_order(depot, aboard, depart, roads)
        )
        try:
            trips.append(depot.drive(van, parcels, depart))
        except ReplayError:
            unreachable += len(parcels)
            continue
        stops = zip(parcels, trips[-1].route.stops, strict=True)
        outside_windows += sum(stop.late_by > 0 and depot.has_hard_window(parcel) for parcel, stop in stops)
        depot.trips.append(_as_it_went(depot, van, parcels, depart))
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
        ): outside_windows,
        (
            "on trips that the model has back after the shift; they count as delivered, though no policy "
            "may do that"
        ): sum(len(trip.route.stops) for trip in trips if trip.back > depot.closes + TOLERANCE),
    }
    notes = [f"In what really happened, parcels {what}: {count}." for what, count in counts.items() if count]
    if not knows_deliveries:
        notes.append(
            "With no times of delivery, each real trip is taken to have delivered all that it carried, "
            "by the best route found."
        )
    run = run_of(depot, "actual")
    if knows_deliveries and (run.late or 0) > outside_windows and day.variation is None:
        notes.append(
            "What really happened has the late stops that were recorded, but the policies drove on exact "
            "times, which flatters them. Give a variation to put them on real roads."
        )
    return run, notes + _pace(depot, trips)


def _as_it_went(depot: Depot, van: str, parcels: list[DayParcel], depart: float) -> DrivenTrip:
    """Recorded times say what was late. Without them, the trip meets the same luck as the policies."""
    last = parcels[-1]
    luck = luck_of(depot, parcels, depot.options.seed) if last.delivered is None else None
    trip = depot.drive(van, parcels, depart, luck=luck).route
    for parcel, stop in zip(parcels, trip.stops, strict=True):
        stop.missed = parcel.failed
        if parcel.delivered is not None:
            stop.late_by = depot.late_by(parcel, depot.minutes(parcel.delivered) - parcel.service)
    if last.delivered is not None:
        trip.overtime = depot.overtime(van, depot.minutes(last.delivered) + depot.leg(last.id, None))
    return trip


def _best_order(
    depot: Depot, parcels: list[DayParcel], depart: float, roads: RoadTable | None
) -> list[DayParcel]:
    """The quickest that keeps the windows, or if none does, the quickest of all."""
    for ignored in ({}, {"window": None}):
        fields = (
            {name: getattr(each, name) for name in Parcel.model_fields}
            | {"size": 0, "value": 1, "needs": []}
            | ignored
            for each in parcels
        )
        request = DecisionRequest.model_construct(
            now=depot.time(depart),
            deadline=depot.time(depart + _ENDLESS_MINUTES),
            depot=depot.day.depot,
            travel=depot.day.travel,
            known=[Parcel.model_construct(**each) for each in fields],
            policy="myopic-exact",
            options=Options(effort=0.3, time_limit_ms=600_000),
        )
        routes = decide(request, roads).routes
        if routes and len(routes[0].stops) == len(parcels):
            return [depot.left[stop.id] for stop in routes[0].stops]
    return parcels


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
