"""Recorded deliveries on known roads. They are drawn here, and owe nothing to the replay."""

import math

import numpy as np

TRUTH = {"driving": 0.3, "service": 0.6, "trip": 0.15, "pace": 1.25}
DOOR = 4
KINDS = {
    "plain": {},
    "no door times, to the minute": {"given": 0, "rounded": True},
    "wrong door times, scanned on arrival": {"given": 2, "on_arrival": True},
    "windows, parking and shared addresses": {"windows": 0.5, "parking": 2, "shared": 0.2},
    "breaks": {"rest": True},
    "other roads": {"truth": {"driving": 0.45, "service": 0.3, "trip": 0.25, "pace": 0.8}},
}


def records(seed, stops=2000, *, truth=TRUTH, given=DOOR, parking=0, windows=0, shared=0, **habits):
    """Days of ten trips, with ten parcels each unless `per_trip` says otherwise."""
    rng, per_trip = np.random.default_rng(seed), habits.get("per_trip", 10)
    stamp = round if habits.get("rounded") else float

    def factor(name):
        variance = math.log1p(truth[name] ** 2)
        return rng.lognormal(-variance / 2, math.sqrt(variance))

    def trip(van):
        clock, at, luck, centre, rested = 0, (0, 0), factor("trip"), rng.uniform(-12, 12, 2), False
        for number in range(per_trip):
            window = None
            if not number or rng.random() >= shared:
                before, at = at, tuple(centre + rng.uniform(-1, 1, 2) * rng.choice([1, 4, 10]))
                clock += luck * truth["pace"] * math.dist(before, at) * factor("driving")
                if rng.random() < windows:
                    window = {"earliest": 11 * number + rng.uniform(-30, 40)}
            else:
                before = at
            door = luck * factor("service")
            clock = max(clock + door * parking * (before != at), window["earliest"] if window else 0)
            arrived, clock = clock, clock + door * DOOR
            yield {
                "id": f"{van}-{number}",
                "location": {"x": at[0], "y": at[1]},
                "service": given,
                "parking": parking,
                "window": window,
                "arrival": 0,
                "van": van,
                "departed": 0,
                "delivered": stamp(arrived if habits.get("on_arrival") else clock),
            }
            if habits.get("rest") and not rested and clock > 40:
                clock, rested = clock + 30, True

    rest = {"earliest": 40, "latest": 80, "duration": 30} if habits.get("rest") else None
    vans = [{"id": van, "break": rest} for van in "ABCDEFGHIJ"[: stops // per_trip]]
    return [
        {"start": 0, "deadline": 600, "depot": {"x": 0, "y": 0}, "vehicles": vans}
        | {"parcels": [each for van in vans for each in trip(van["id"])]}
        for _ in range(stops // per_trip // len(vans))
    ]
