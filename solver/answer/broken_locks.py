"""Warnings about the locked trips that break a limit, or that cannot be driven."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from solver.answer.notices import notice
from solver.answer.trips import CheckedTrip
from solver.policies.locks import given_locks
from solver.problem import Manifest
from solver.schema import Notice

_BROKEN = {
    "capacity": "is over its vehicle's capacity with {}",
    "needs": "has {}, whose needs its vehicle does not meet",
    "vehicle": "has {}, whose vehicle is another",
    "window": "misses the window of {}",
    "deadline": "is back after its vehicle's deadline, with {}",
    "max_trip": "is longer than its vehicle's max_trip, with {}",
    "break": "leaves its driver no break in time, with {}",
    "departures": "starts after the last of the departures, with {}",
    "one_way": "has {}, which a one_way vehicle cannot take: a pickup, or a second trip",
}


def broken_locks(manifest: Manifest, trips: Sequence[CheckedTrip]) -> Iterator[Notice]:
    broken = defaultdict[tuple[int, str], dict[int, None]](dict)
    for trip in trips:
        for limit, node in trip.faults:
            broken[trip.van, limit][node] = None
    for (van, limit), nodes in broken.items():
        vehicle = repr(manifest.vehicles[van].id).replace("{", "{{").replace("}", "}}")
        message = f"A locked trip of vehicle {vehicle} {_BROKEN[limit]}. It goes all the same."
        yield from notice("lock_breaks_limit", manifest.ids(nodes), message, limit=limit)
    given = {node for _, _, route in given_locks(manifest) for node in route}
    undrivable = sorted(given.difference(*(trip.route for trip in trips if trip.is_locked)))
    message = (
        "A locked trip has no road to or from {}, or would never be over. The lock does not hold for that."
    )
    yield from notice("lock_breaks_limit", manifest.ids(undrivable), message, limit="road")
