"""What the service says as it starts, so that a slip in its settings does not pass unseen."""

import difflib
import ipaddress
import logging
from collections.abc import Iterable, Iterator
from importlib.metadata import version

from app.geocoding.provider import geocoder_warnings
from app.settings import Settings

PREFIX = "WAITORGO_"
CLIENTS_KEY = f"{PREFIX}API_KEY"
# A name this much like a setting's is a slip even if the slip is in the prefix.
_VERY_LIKE = 0.92

log = logging.getLogger("waitorgo")


def announce(host: str, settings: Settings, variables: Iterable[str]) -> None:
    """`variables` are the names in the environment. No value is logged, since any may be a key."""
    facts = {
        "version": version("waitorgo"),
        "default_policy": settings.default_policy,
        "workers": settings.workers,
        "asks_for_keys": bool(settings.keys),
    }
    log.info("starting", extra={"fields": facts})
    for warning in (*_slips(settings, variables), *geocoder_warnings(settings)):
        log.warning(warning)
    if not settings.keys and not _is_loopback(host):
        log.warning("serving beyond loopback with no WAITORGO_API_KEYS: anyone may call")


def _slips(settings: Settings, variables: Iterable[str]) -> Iterator[str]:
    names = [PREFIX + name.upper() for name in Settings.model_fields]
    for name in sorted({each.upper() for each in variables}.difference(names)):
        if name == CLIENTS_KEY:
            if not settings.keys:
                yield f"{name} is the key that commands send, and guards nothing; did you mean {name}S?"
        elif like := difflib.get_close_matches(name, names, 1, 0 if name.startswith(PREFIX) else _VERY_LIKE):
            yield f"{name} is no setting, and is ignored; the nearest is {like[0]}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
