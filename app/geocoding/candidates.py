"""A place that a geocoder offers, checked and cut to size before anything else reads it."""

import json
import re
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from geopy import Location

from app.geocoding.spelling import on_one_line, parsed
from solver.base.geo import Point
from solver.base.limits import MAX_ADDRESS_LENGTH

_MOST_PARTS, _MOST_NAMES, _LONGEST_NAME = 40, 400, 100
# The providers' names for an address's parts, in lower case and without underscores.
_NUMBERS = ("housenumber", "streetnumber")
_STREETS = ("road", "street", "streetname", "pedestrian", "square", "place")
_POSTCODES = ("postcode", "postalcode")
_TOWNS = ("city", "town", "village", "locality", "localname", "municipality")
_COUNTRIES = ("country", "countryname", "countrycode", "countrycodeiso3", "countrya")
# A province often has the name of one of its towns, and a label repeats everything.
_NO_EVIDENCE = (
    *("state", "statecode", "region", "regiona", "countrysubdivision", "countrysubdivisionname"),
    *("countrysubdivisioncode", "label", "freeformaddress"),
)


class Candidate(NamedTuple):
    """Each tuple of names begins with the one that the geocoder uses."""

    point: Point
    label: str
    numbers: str = ""
    streets: tuple[str, ...] = ()
    towns: tuple[str, ...] = ()
    countries: tuple[str, ...] = ()
    surroundings: tuple[str, ...] = ()
    """Its postcode, district, town and whatever else says where the street is."""
    names: tuple[str, ...] = ()
    """Of the place itself, in every language, if they were asked for."""


def candidate_of(answer: Location) -> Candidate | None:
    """None if it has no position, or text that no encoding can hold."""
    # geopy reads a coordinate that is null or absent as 0.
    if not (answer.latitude and answer.longitude and _is_unicode(answer)):
        return None
    point, label = (round(answer.latitude, 7), round(answer.longitude, 7)), str(answer.address)
    parts = _parts(answer.raw)
    if not parts.keys() & {*_NUMBERS, *_STREETS, *_TOWNS}:
        found = _from_label(point, label)
    else:
        found = _from_parts(point, label, parts)
    names = _texts(answer.raw, "namedetails", _MOST_NAMES)
    return found._replace(names=_each_name(name for key, name in names.items() if "name" in key))


def _is_unicode(answer: Location) -> bool:
    """JSON can spell half of a surrogate pair, and UTF-8 cannot."""
    try:
        json.dumps(answer.raw, ensure_ascii=False, default=str).encode()
    except (UnicodeEncodeError, RecursionError):
        return False
    return True


def _parts(raw: Any) -> dict[str, str]:
    return _texts(raw, "address", _MOST_PARTS) or _texts(raw, "properties", _MOST_PARTS)


def _texts(raw: Any, field: str, most: int) -> dict[str, str]:
    if not isinstance(raw, dict) or not isinstance(raw.get(field), dict):
        return {}
    texts = ((key, str(its)) for key, its in raw[field].items() if its and isinstance(its, str | int))
    return {key.lower().replace("_", ""): text[:_LONGEST_NAME] for key, text in islice(texts, most)}


def _from_label(point: Point, label: str) -> Candidate:
    """A label that is longer than any address is no evidence of one."""
    if len(label) > MAX_ADDRESS_LENGTH:
        return Candidate(point, _shown(label))
    first, _, rest = label.partition(",")
    found = parsed(first)
    streets, surroundings = _each_name([found.street]), _each_name([rest])
    return Candidate(point, _shown(label), str(found.number or ""), streets, surroundings=surroundings)


def _from_parts(point: Point, label: str, parts: dict[str, str]) -> Candidate:
    def part(*keys: str) -> str:
        return next((parts[key] for key in keys if key in parts), "")

    numbers, street, town = part(*_NUMBERS), part(*_STREETS), part(*_TOWNS)
    if part("layer", "type") == "street":
        street = street or part("name")
    if street:
        lines = (f"{street} {numbers}", f"{part(*_POSTCODES)} {town}")
        label = ", ".join(filter(None, map(str.strip, lines)))
    others = (*_NUMBERS, *_STREETS, *_COUNTRIES, *_NO_EVIDENCE)
    return Candidate(
        point,
        _shown(label),
        numbers,
        streets=_each_name([street]),
        towns=_each_name([town]),
        countries=_each_name(map(part, _COUNTRIES)),
        surroundings=_each_name(text for key, text in parts.items() if key not in others),
    )


def _each_name(texts: Iterable[str]) -> tuple[str, ...]:
    """A place with two languages has both in one field, as in Suomi / Finland."""
    names = (name.strip() for text in texts for name in (*re.split(r"[;,]| [-/] ", text), text))
    return tuple(islice(dict.fromkeys(filter(None, names)), _MOST_NAMES))


def _shown(label: str) -> str:
    return on_one_line(label[:MAX_ADDRESS_LENGTH])
