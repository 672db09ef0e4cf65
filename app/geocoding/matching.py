"""How close a geocoder's answer is. For a house that it lacks it gives something else, with no error."""

import re
from difflib import get_close_matches
from functools import lru_cache

from app.geocoding.candidates import Candidate
from app.geocoding.spelling import Address
from simulator.sheets.addresses import Match
from simulator.sheets.vocabulary import without_accents

# One letter may be wrong in a word of ten.
_LIKE = 0.9
# Looking for slips takes the product of these, on the event loop.
_MOST_WORDS, _MOST_STREET_NAMES, _LONGEST_TEXT = 20, 12, 600
# An address that names one of these countries and no town may well mean the capital.
_NAMED_LIKE_THEIR_CAPITALS = {
    "ad", "and", "dj", "dji", "gt", "gtm", "kw", "kwt", "lu", "lux", "mx", "mex", "pa", "pan", "sm", "smr",
}  # fmt: skip
_SHORT_FORMS = {
    "st": r"(?:street|strasse|straat|str)\b", "av": r"\bave(?:nue|nida)?\b", "rd": r"\broad\b",
    "ln": r"\blane\b", "dr": r"\bdrive\b", "bd": r"\b(?:boulevard|blvd)\b", "pl": r"(?:place|platz)\b",
    "ct": r"\bcourt\b", "n": r"\bnorth\b", "e": r"\beast\b", "s": r"\bsouth\b", "w": r"\bwest\b",
}  # fmt: skip


def match_of(asked: Address, found: Candidate) -> Match:
    streets = [words for name in found.streets[:_MOST_STREET_NAMES] if (words := _words(name)[:_MOST_WORDS])]
    for street, town in _readings(asked, found):
        if any(_is_same_street(street, each, asked.number) for each in streets) and _is_in(town, found):
            return "house" if has_number(found, asked.number) else "street"
    return "area"


def has_number(found: Candidate, wanted: int | None) -> bool:
    """One building may have several, as in 15-19 on one side. In 17 B 4 the last is a flat's."""
    spans = re.findall(r"(?:^|[;,])\s*(\d{1,5})(?:[-–](\d{1,5}))?", found.numbers)
    ends = ((int(first), max(int(first), int(last or 0))) for first, last in spans)
    return wanted is not None and any(
        wanted in range(first, last + 1, 1 if (last - first) % 2 else 2) for first, last in ends
    )


def _readings(asked: Address, found: Candidate) -> list[tuple[list[str], list[str]]]:
    """The words of the street and of the town. In 5 High Street Ely no comma says where the street ends."""
    street, town = _words(asked.street)[:_MOST_WORDS], _words(asked.town)[:_MOST_WORDS]
    readings = [(street, town)]
    if asked.number is not None:
        places = tuple(map(_as_phrase, (*found.towns, *found.surroundings, *found.countries)))
        for end in range(1, len(street)):
            rest = street[end:]
            # A postcode may stand before the town, and lack its leading zeros.
            named = rest[1:] if rest[0].isdecimal() and len(rest[0]) > 2 else rest
            if _spaced(rest).startswith(places) or _spaced(named).startswith(places):
                readings.append((street[:end], rest + town))
    return readings


def _is_same_street(wanted: list[str], found: list[str], number: int | None) -> bool:
    """But for accents, spaces, short forms and a slip. With no number, the street is part of the text."""
    if number is None:
        return all(_is_among(word, wanted) for word in found)
    return "".join(found) == "".join(wanted) or (
        len(found) == len(wanted)
        and all(_is_among(word, wanted) for word in found)
        and all(_is_among(word, found) for word in wanted)
    )


def _is_in(town: list[str], found: Candidate) -> bool:
    """A geocoder that forgives typing also offers the same street in the next town."""
    text = _spaced(town)
    if any(_as_phrase(name) in text for name in found.towns):
        return True
    if _NAMED_LIKE_THEIR_CAPITALS.isdisjoint(map(str.lower, found.countries)):
        for phrase in sorted(map(_as_phrase, found.countries), key=len, reverse=True):
            text = text.replace(phrase, " ")
    wanted, around = [word for word in text.split() if len(word) > 2], _words(" ".join(found.surroundings))
    return not any(map(str.isalpha, wanted)) or not around or any(_is_among(word, around) for word in wanted)


def _spaced(words: list[str]) -> str:
    """With a space at each end too, so that one is in another only as whole words."""
    return f" {' '.join(words)} "


# A country has hundreds of names, and they come again with each address.
@lru_cache(maxsize=2048)
def _as_phrase(name: str) -> str:
    return _spaced(_words(name))


def _is_among(word: str, words: list[str]) -> bool:
    return word in words or (word.isalpha() and bool(get_close_matches(word, words, cutoff=_LIKE)))


def _words(text: str) -> list[str]:
    text = without_accents(text[:_LONGEST_TEXT])[:_LONGEST_TEXT].casefold()
    for short, long in _SHORT_FORMS.items():
        text = re.sub(long, short, text)
    return re.findall(r"[^\W_]+", text)
