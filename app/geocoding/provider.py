"""One of geopy's geocoders, at its rate and with errors that name no address."""

import asyncio
import inspect
import ipaddress
import logging
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any

from geopy import exc, get_geocoder_for_service
from geopy.extra.rate_limiter import AsyncRateLimiter
from geopy.geocoders import Nominatim, Pelias, TomTom

from app.errors import RefusalError
from app.geocoding.adapter import Adapter, AnswerError
from app.geocoding.candidates import Candidate, candidate_of
from app.settings import Settings
from solver.base.geo import Point

# Requests a second. The first is the most that the public Nominatim allows.
PUBLIC_RATE, OWN_RATE = 1.0, 50.0
ATTEMPTS, RETRY_SECONDS = 2, 1.0
# A Retry-After holds for at most the first. A lookup waits for at most the second, and is otherwise refused.
LONGEST_PAUSE_SECONDS, LONGEST_WAIT_SECONDS = 60.0, 10.0
MOST_ANSWERS = 10
# Nobody's address. Any answer to it, even an empty one, shows that the geocoder works.
PROBE = "Paris"
PUBLIC_NOMINATIM = "nominatim.openstreetmap.org"
_NEARBY_DEGREES = 0.3
_KEY_NAMES = ("api_key", "apikey", "subscription_key")
# The parameters for a place to prefer that geopy has no argument for.
_POSITION_PARAMS = {Pelias: ("focus.point.lat", "focus.point.lon"), TomTom: ("lat", "lon")}
_CAUSES: dict[type[Exception], str] = {
    exc.GeocoderRateLimited: "says that it is asked too often; lower WAITORGO_GEOCODER_RATE, or try later",
    exc.GeocoderQuotaExceeded: "says that its quota is used up",
    exc.GeocoderAuthenticationFailure: "refuses to answer; check WAITORGO_GEOCODER_KEY",
    exc.GeocoderInsufficientPrivileges: "refuses to answer; check WAITORGO_GEOCODER_KEY and its terms of use",
    exc.GeocoderTimedOut: "is busy, or did not answer in time",
    exc.GeocoderUnavailable: "could not be reached; check that it runs at WAITORGO_GEOCODER_URL",
    Exception: "gave no usable answer; check WAITORGO_GEOCODER, its URL and its key",
}

# geopy logs its URLs and the text of errors, and both hold addresses.
logging.getLogger("geopy").disabled = True


class Provider:
    def __init__(self, name: str, settings: Settings) -> None:
        """Raises a `ValueError` that names the setting at fault."""
        self._kind, self._options = _kind_and_options(name, settings)
        self._url = str(settings.geocoder_url).rstrip("/") if settings.geocoder_url else None
        try:
            self._geopy(None)
        except (TypeError, exc.ConfigurationError):
            advice = "check WAITORGO_GEOCODER_URL and WAITORGO_GEOCODER_KEY"
            raise ValueError(f"WAITORGO_GEOCODER: {name} cannot start; {advice}") from None
        self.knows_other_names = issubclass(self._kind, Nominatim)
        pause = 1 / rate_of(settings)
        self._in_turn = AsyncRateLimiter(
            self._request,
            min_delay_seconds=pause,
            max_retries=0,
            error_wait_seconds=pause,
            swallow_exceptions=False,
        )
        self._paused_until = 0.0

    async def search(self, query: str, near: Point | None, *, with_names: bool = False) -> list[Candidate]:
        """Raises an `AnswerError` if only this query fails, and a `RefusalError` if the geocoder does."""
        for attempt in range(ATTEMPTS):
            await asyncio.sleep(RETRY_SECONDS * attempt)
            try:
                return await self._after_any_pause(query, near, with_names)
            except AnswerError:
                raise
            # geopy's parsers fail in many ways on an answer that is not their provider's.
            except Exception as error:
                failure = error
            if not _may_pass(failure):
                break
        if not isinstance(failure, exc.GeocoderQuotaExceeded) and await self._works(near):
            raise AnswerError(_fault_with_one_query(failure))
        cause = next(cause for kind, cause in _CAUSES.items() if isinstance(failure, kind))
        raise RefusalError.saying(502, f"the geocoder {cause}")

    async def _works(self, near: Point | None) -> bool:
        try:
            await self._after_any_pause(PROBE, near, with_names=False)
        except Exception as error:
            return isinstance(error, AnswerError)
        return True

    async def _after_any_pause(self, query: str, near: Point | None, with_names: bool) -> list[Candidate]:
        if (pause := self._paused_until - time.monotonic()) > LONGEST_WAIT_SECONDS:
            raise exc.GeocoderRateLimited("")
        await asyncio.sleep(pause)
        try:
            candidates: list[Candidate] = await self._in_turn(query, near, with_names)
        except exc.GeocoderRateLimited as error:
            pause = min(error.retry_after or RETRY_SECONDS, LONGEST_PAUSE_SECONDS)
            self._paused_until = max(self._paused_until, time.monotonic() + pause)
            raise
        return candidates

    async def _request(self, query: str, near: Point | None, with_names: bool) -> list[Candidate]:
        geocoder = self._geopy(near)
        # Where the query is a part of the path, a slash in it would lead to another one.
        if "%(query)s" in getattr(geocoder, "api", ""):
            query = query.replace("/", " ")
        options = {"addressdetails": True, "namedetails": with_names, "limit": MOST_ANSWERS} | _bias(near)
        answers = await geocoder.geocode(query, exactly_one=False, **_taken_by(geocoder.geocode, options))
        answers = [each for each in answers or () if each][:MOST_ANSWERS]
        candidates = [found for each in answers if (found := candidate_of(each))]
        if answers and not candidates:
            raise AnswerError("gave no usable answer")
        return candidates

    def _geopy(self, near: Point | None) -> Any:
        names = next((its for kind, its in _POSITION_PARAMS.items() if issubclass(self._kind, kind)), ())
        position = dict(zip(names, near or (), strict=False))
        return self._kind(adapter_factory=partial(Adapter, self._url, position), **self._options)


def _status_of(failure: Exception) -> int | None:
    return getattr(failure.__cause__, "status_code", None)


def _may_pass(failure: Exception) -> bool:
    """A request that was refused for what it holds would be refused again."""
    status = _status_of(failure)
    return status is None or status in (408, 429) or status >= 500


def _fault_with_one_query(failure: Exception) -> str:
    if status := _status_of(failure):
        return f"answered HTTP {status}"
    return "did not answer in time" if isinstance(failure, exc.GeocoderTimedOut) else "gave no usable answer"


def _kind_and_options(name: str, settings: Settings) -> tuple[Any, dict[str, Any]]:
    try:
        kind = get_geocoder_for_service(name)
    except exc.GeocoderNotFound:
        raise ValueError(
            f"WAITORGO_GEOCODER: {name[:80]!r} is not nominatim, photon, pelias or another that geopy knows"
        ) from None
    options = {"user_agent": f"waitorgo/{version('waitorgo')}", "timeout": settings.geocoder_timeout_seconds}
    given: dict[str, dict[str, Any]] = {}
    if settings.geocoder_url:
        # The adapter puts the URL in its place.
        given["URL"] = {"domain": "geocoder.invalid"}
    if key := settings.geocoder_key.get_secret_value():
        given["KEY"] = dict.fromkeys(_KEY_NAMES, key)
    for setting, its in given.items():
        if not (taken := _taken_by(kind, its)):
            raise ValueError(f"WAITORGO_GEOCODER_{setting}: the geocoder {name} takes none")
        options |= taken
    return kind, options


def _taken_by(function: Callable[..., Any], options: dict[str, Any]) -> dict[str, Any]:
    names = inspect.signature(function).parameters
    return {name: value for name, value in options.items() if name in names}


def _bias(near: Point | None) -> dict[str, Any]:
    """Under each name that a geocoder has for a place to prefer, where that rules no other out."""
    if not near:
        return {}
    lat, lon = near
    box = [
        (min(max(lat + step, -90), 90), min(max(lon + step, -180), 180))
        for step in (-_NEARBY_DEGREES, _NEARBY_DEGREES)
    ]
    return {"viewbox": box} | dict.fromkeys(("location_bias", "proximity", "at"), near)


def geocoder_warnings(settings: Settings) -> list[str]:
    """For whoever starts the service or a command."""
    host = settings.geocoder_url.host if settings.geocoder_url else PUBLIC_NOMINATIM
    if (settings.geocoder or "").lower() != "nominatim" or host != PUBLIC_NOMINATIM:
        return []
    return [
        f"addresses go to OpenStreetMap's public Nominatim, at up to {60 * rate_of(settings):.3g} a minute "
        "from each replica or command. Its policy (https://operations.osmfoundation.org/policies/nominatim/) "
        "allows a regular job 4 a minute, and asks for no personal data; set WAITORGO_GEOCODER_URL to a "
        "Nominatim of your own"
    ]


def rate_of(settings: Settings) -> float:
    return settings.geocoder_rate or (OWN_RATE if _is_own(settings) else PUBLIC_RATE)


def _is_own(settings: Settings) -> bool:
    """It is on this machine or its network, as a name in Compose is."""
    if not settings.geocoder_url or not (host := settings.geocoder_url.host):
        return False
    try:
        return ipaddress.ip_address(host.strip("[]")).is_private
    except ValueError:
        return "." not in host
