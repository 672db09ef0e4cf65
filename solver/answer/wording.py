"""A dispatcher's words for a decision, which an answer's summary and the Today page share."""

from collections.abc import Iterable, Sequence

from solver.schema import Route

_MOST_NAMES = 3


def van_name(id: str) -> str:
    return f"Van {id}" if id.isdecimal() else id


def counted(number: float, noun: str) -> str:
    return f"{number:g} {noun}{'s' * (number != 1)}"


def joined(names: Sequence[str], noun: str) -> str:
    """Many are only counted."""
    if len(names) > _MOST_NAMES:
        return counted(len(names), noun)
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def vans(ids: Iterable[str]) -> str:
    return joined(list(map(van_name, ids)), "van")


def awaited(shipments: dict[str, str | None]) -> str:
    """The trucks of these parcels, by id, and the parcels that have none."""
    trucks, lone = (
        sorted(set(filter(None, shipments.values()))),
        [id for id in shipments if not shipments[id]],
    )
    others = [counted(len(lone), "parcel")] if len(lone) > 1 else [f"parcel {id}" for id in lone]
    return joined([*trucks, *others], "truck")


def send(routes: Sequence[Route]) -> str:
    parcels = sum(len(route.stops) for route in routes)
    load = "this parcel" if parcels == 1 else f"these {parcels} parcels"
    return f"Send {vans(route.vehicle for route in routes)} now with {load}."


def next_trip(trip: Route, at: str) -> str:
    return (
        f"Next, {van_name(trip.vehicle)} should leave at about {at} with {counted(len(trip.stops), 'parcel')}"
    )


def wait_for_van(id: str, back_at: str, is_overdue: bool) -> str:
    return f"Wait for {van_name(id)}, which {'was' if is_overdue else 'is'} due back at {back_at}"
