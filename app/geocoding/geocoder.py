"""The best place for one address."""

import numpy as np
from pydantic import Field

from app.geocoding.adapter import AnswerError
from app.geocoding.candidates import Candidate
from app.geocoding.matching import has_number, match_of
from app.geocoding.provider import Provider
from app.geocoding.spelling import Address, parsed
from app.settings import Settings
from simulator.sheets.addresses import Geocode
from solver.base.geo import Point, great_circle_km

_CLOSEST_FIRST = ("house", "street", "area", "none")
# Within this distance of the depot the geocoder's own order stands. Beyond it, a namesake nearby is likelier.
_NEARBY_KM = 30
_MOST_NAMES_KEPT = 256


class Skipped(Geocode):
    """The best that is known of an address on which the geocoder failed. It is not to be remembered."""

    cause: str = Field(exclude=True)


class Geocoder:
    def __init__(self, provider: Provider) -> None:
        self._provider = provider
        self._names: dict[tuple[str, Point | None], tuple[str, ...]] = {}

    @classmethod
    def of(cls, settings: Settings) -> "Geocoder | None":
        """None if none is set, and then no address can leave the machine."""
        return cls(Provider(settings.geocoder, settings)) if settings.geocoder else None

    async def find(self, text: str, depot: Point | None) -> Geocode:
        """Raises a `RefusalError` if the geocoder fails on other addresses too."""

        def rank(geocode: Geocode) -> tuple[int, float]:
            km = (
                great_circle_km(np.array([depot]), np.array([geocode.point])).item()
                if depot and geocode.point
                else 0
            )
            return _CLOSEST_FIRST.index(geocode.match), max(km, _NEARBY_KM)

        address, best, cause = parsed(text), Geocode(match="none"), None
        for query in address.queries:
            try:
                candidates = await self._provider.search(query, depot)
                best = min([best, *(_geocode(address, each) for each in candidates)], key=rank)
                numbered = [each for each in candidates if each.streets and has_number(each, address.number)]
                if best.match != "house" and numbered and self._provider.knows_other_names:
                    renamed = await self._with_other_names(address, numbered[0], depot)
                    best = min(best, _geocode(address, renamed), key=rank)
            except AnswerError as error:
                cause = f"the geocoder {error}"
            if best.match == ("street" if address.number is None else "house"):
                return best
        return Skipped(**best.model_dump(), cause=cause) if cause else best

    async def _with_other_names(self, address: Address, found: Candidate, depot: Point | None) -> Candidate:
        """Nominatim finds Mannerheimvägen in Helsingfors, and calls it Mannerheimintie in Helsinki."""
        for field, within in (("towns", ()), ("countries", ()), ("streets", found.towns[:1])):
            if (names := getattr(found, field)) and match_of(address, found) != "house":
                others = await self._other_names(names[0], within, depot)
                found = found._replace(**{field: (*names, *others)})  # type: ignore[arg-type]
        return found

    async def _other_names(self, name: str, within: tuple[str, ...], depot: Point | None) -> tuple[str, ...]:
        key = (query := ", ".join([name, *within]), depot)
        if key not in self._names:
            places = await self._provider.search(query, depot, with_names=True)
            if len(self._names) == _MOST_NAMES_KEPT:
                del self._names[next(iter(self._names))]
            self._names[key] = next((each.names for each in places if name in each.names), ())
        return self._names[key]


def _geocode(address: Address, found: Candidate) -> Geocode:
    lat, lon = found.point
    return Geocode(match=match_of(address, found), lat=lat, lon=lon, matched_address=found.label)
