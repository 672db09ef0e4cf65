"""An address as people write it: its street, number and town, among words that only a driver needs."""

import re
from typing import NamedTuple

_UNITS = (
    "apt|apartment|app|appt|appartement|apto|flat|unit|suite|ste|room|box|whg|wohnung|bte|int|interno|lgh|"
    "stair|scala|esc|escalier|door|puerta|entrance"
)
_FLOORS = "floor|fl|level|etage|étage|verdieping|og|stock|piso|planta|piano|andar|krs|kerros"
_ORDINAL = r"\d+(?:st|nd|rd|th|e|er|ème|de|[.ºª°])"
_ASIDES = re.compile(
    r"\([^)]*\)|\[[^]]*\]"
    # With no comma between them, a name of up to two words is followed by the street.
    r"|\b(?:c/o|attn|t\.a\.v|z\. ?hd)\b(?:[^,\d]*(?=,|$)|\W+(?:[^\s,]+ ){1,2}(?=[^\s,]+ \d|\d))"
    r"|\b(?:back|side|rear|front) (?:door|entrance)\b"
    rf"|\b(?:{_ORDINAL}|ground|first|second|third|top) ?(?:{_FLOORS})\b\.?"
    rf"|\b(?:{_UNITS}|{_FLOORS})\b\.? ?#? ?(?:\d{{1,4}}[a-z]?|[a-z]\d*)\b(?: -)?"
    r"|(?<=[^\W\d] )#\w+$|(?<=[^\W\d] )#\w+(?=,)",
    re.IGNORECASE,
)
_NUMBER = r"(?P<number>\d{1,5})(?:[a-z]\b)?"
_WORD = r"[^\W\d_]{3}"
# In 3/12 High Street the first number is the flat's, and in 2e Dwarsstraat 5 it is part of the name.
_NUMBER_FIRST = re.compile(
    rf"(?!\de \D+ \d)(?:\w{{1,4}}/)?(?P<house>{_NUMBER})(?:-\w+)? (?P<street>.*{_WORD}.*)(?P<rest>)",
    re.IGNORECASE,
)
# In Straße des 17. Juni 135 the first number is part of the name.
_NUMBER_LAST = re.compile(
    rf"(?P<street>.*?{_WORD}.*?)[ .](?P<house>{_NUMBER})\b(?!\. {_WORD})(?P<rest>.*)", re.IGNORECASE
)
_POSTCODE = re.compile(r"\b\d{4} ?[A-Z]{2}\b|\S*\d\S*")


class Address(NamedTuple):
    text: str
    street: str
    """With no number found, all but the asides."""
    number: int | None
    town: str
    """With the postcode, and whatever else follows the street."""
    plainer: tuple[str, ...]

    @property
    def queries(self) -> list[str]:
        """As it was written, then without flat, floor and c/o, and then without the postcode too."""
        return list(dict.fromkeys(filter(None, (self.text, *self.plainer))))


def on_one_line(text: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def parsed(written: str) -> Address:
    text = on_one_line(written)
    # In Calle Mayor, 12 the number has a comma before it.
    bare = re.sub(
        r"(?<=[^\W\d]), ?(?=\d{1,3}[A-Za-z]? ?(?:,|$))|(?<=^\d),|(?<=^\d\d),", " ", _ASIDES.sub(" ", text)
    )
    parts = [part for each in bare.split(",") if (part := " ".join(each.split()))]
    for at, part in enumerate(parts):
        match = _NUMBER_FIRST.fullmatch(part) or _NUMBER_LAST.fullmatch(part)
        is_postcode = 0 < at == len(parts) - 1 and re.search(r"\d{4}|^\d{3} \S+$", part)
        if match and not is_postcode:
            street, house = match["street"].strip(), match["house"]
            line = f"{house} {street}" if match.re is _NUMBER_FIRST else f"{street} {house}"
            # With no comma, the town follows the number and its flat.
            after = parts[at + 1 :] or re.findall(r"\b(?:\d{4,}|[^\W\d_]{3}).*", match["rest"])
            town = ", ".join(each for each in after if re.search(rf"{_WORD}|\w{{3}}", each))
            return Address(text, street, int(match["number"]), town, _with_town(line, town))
    town = ", ".join(parts[1:])
    return Address(text, ", ".join(parts), None, town, _with_town(parts[0], town) if parts else ())


def _with_town(line: str, town: str) -> tuple[str, ...]:
    """A spreadsheet drops a postcode's leading zeros, and then it finds nothing. The town always stays."""
    names = (" ".join(_POSTCODE.sub("", part).split()) for part in town.split(","))
    towns = (town, ", ".join(filter(None, names)))
    return tuple(f"{line}, {each}" for each in towns if each) or (line,)
