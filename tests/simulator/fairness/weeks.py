"""A generated week on real roads, run by a policy, and written down as a depot's own export would have it."""

import math

import simulator
from simulator.report import format_time

COSTS = {"missed_parcel": 30, "driving_hour": 35, "standing_hour": 20, "trip": 5, "late_parcel": 8}
TRUTH = {"capacity": 12, "loading_time": 12, "service": 4, "variation": {}}
SPEED_KMH, OPENS = 20, 480
_DEGREES_A_MINUTE = SPEED_KMH / 60 / 1.3 / 111.2


def week(seed, customers, vehicles, days=5):
    """The generator's days, laid on the globe so that each drive takes half as long as there."""

    def on_globe(place):
        north, east = (place[axis] * _DEGREES_A_MINUTE / 2 for axis in "yx")
        return {"lat": round(52 + north, 5), "lon": round(5 + east / math.cos(math.radians(52)), 5)}

    made = []
    for number in range(days):
        shape = {"customers": customers, "vehicles": vehicles, "trucks": 4, "windows": 0.3, "c": 0.9}
        recipe = simulator.Recipe(
            **shape, **TRUTH, layout="random", delta=0, costs=COSTS, seed=100 * seed + number
        )
        day = simulator.generate(recipe).model_dump(exclude_none=True)
        for parcel in day["parcels"]:
            parcel["location"] = on_globe(
                {axis: parcel["location"][axis] - day["depot"][axis] for axis in "xy"}
            )
        travel = {"type": "haversine", "speed_kmh": SPEED_KMH}
        made.append(simulator.Day.model_validate(day | {"depot": {"lat": 52, "lon": 5}, "travel": travel}))
    return made


def run_by(policy, days, **options):
    requests = (simulator.SimulationRequest(day=day, policies=[policy], options=options) for day in days)
    return [simulator.simulate(request).runs[0] for request in requests]


def as_sheet(days, runs):
    """It says nothing of the vans' capacity, the loading, the speed, the doors or the variation."""

    def clock(*times):
        return ["" if time is None else format_time(OPENS + time, clock=True) for time in times]

    rows = [["date,id,lat,lon,shipment,van,arrival,eta,earliest,latest,departed,delivered"]]
    rows.append(["", "depot", 52, 5, "", "", *clock(None, None, 0, days[0].deadline)])
    for number, (day, run) in enumerate(zip(days, runs, strict=True)):
        went = {
            stop.id: (trip.vehicle, trip.depart_at, stop.leave_at)
            for trip in run.trips
            for stop in trip.stops
        }
        for parcel in day.parcels:
            van, *record = went.get(parcel.id, ("", None, None))
            place, window = (
                parcel.location,
                (parcel.window.earliest, parcel.window.latest) if parcel.window else (None, None),
            )
            eta = parcel.forecasts[0].release.mean if parcel.shipment else None
            named = [f"2026-03-{2 + number:02}", parcel.id, place.lat, place.lon, parcel.shipment or "", van]
            rows.append([*named, *clock(parcel.arrival, eta, *window, *record)])
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def business_case(sheet, policy="lookahead", **options):
    """With no settings but the costs."""
    settings = simulator.SheetSettings(cost=[f"{name}={price}" for name, price in COSTS.items()])
    days = simulator.level(simulator.read_sheet(sheet, settings).days)
    request = simulator.SimulationRequest(day=days[0].day, policies=[policy], options=options)
    results = [simulator.simulate_sheet_day(days, number, request) for number in range(len(days))]
    return simulator.review(results), days
