"""Which column is which field: as the user chose, then by its header's words, then by what it holds."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from simulator.sheets import fallbacks, vocabulary
from simulator.sheets.addresses import ADDRESS_FIELDS, GEOCODED_HEADERS
from simulator.sheets.contents import TEXT_FIELDS, TIME_FIELDS, Column
from simulator.sheets.findings import Findings, choose_column, listed, quoted, set_with
from simulator.sheets.places import PLACE_FIELDS, Place, ask_for_place, find_places
from simulator.sheets.settings import SheetSettings
from simulator.sheets.table import Table
from simulator.sheets.vocabulary import EXACT, STRONG, VOCABULARY, other_words, subject_of, words_of

# A size in one of the vans' named measures is the field `size.NAME`.
MEASURE = "size."
_BY_WORDS = [field for field in VOCABULARY if field not in (*PLACE_FIELDS, *TEXT_FIELDS, "pickup")]
_ANY_FIELDS_WORDS = f"{vocabulary.WINDOW} delivery time date at of in min minutes"
_OTHER_END = {"earliest": "latest", "latest": "earliest"}


class Matched(NamedTuple):
    columns: dict[str, Column]
    """By field."""
    dates: dict[str, Column]
    """For each time whose date stands in a column of its own."""
    depot: Place | None
    places: list[Place]
    """All but the destination."""
    ignored: list[Column]
    chosen: set[str]
    """The headers that the user chose."""

    def is_meant(self, field: str) -> bool:
        """Its column was chosen, or has the field's own name."""
        header = self.columns[field if field in self.columns else "window"].header
        return header == field or header in self.chosen

    def is_weak(self, field: str) -> bool:
        """Among more words that have nothing to do with it, the one that names a field may be chance."""
        field = field if field in self.columns else "window"
        column, words = self.columns[field], VOCABULARY[field]
        strange = other_words(column.header, f"{words.strong} {words.weak} {_ANY_FIELDS_WORDS}")
        return not self.is_meant(field) and (column.likeness(field) < STRONG or len(strange) > 1)

    @property
    def guessed(self) -> list[str]:
        """The fields whose header the user did not choose, and is more than the field's plain name."""
        return [
            field
            for field, column in self.columns.items()
            if column.header not in self.chosen
            and column.likeness(field.partition(".")[0]) < (EXACT if words_of(column.header)[1:] else STRONG)
        ]


def match_columns(
    table: Table, settings: SheetSettings, misfits: Mapping[str, list[str]], findings: Findings
) -> Matched:
    """`misfits` are the headers that each field has been tried with in vain."""
    matcher = _Matcher(table, settings.ignore, misfits, findings)
    given = settings.chosen_columns
    is_geocoded = set(GEOCODED_HEADERS) <= set(table.headers) and not given.keys() & PLACE_FIELDS
    matcher.as_chosen({name: name for name in GEOCODED_HEADERS[:3] if is_geocoded} | given)
    matcher.columns = [each for each in matcher.columns if each.header != GEOCODED_HEADERS[3]]
    chosen = {column.header for column in matcher.chosen.values() if column}
    place, others = find_places(matcher.free, matcher.chosen)
    matcher.chosen |= dict.fromkeys(PLACE_FIELDS) | (place.columns if place else {})
    matcher.by_measure(settings.measures)
    matcher.pickups()
    matcher.by_words(_BY_WORDS)
    matcher.by_contents()
    matcher.texts()
    found = {field: column for field, column in matcher.chosen.items() if column}
    if not place and not found.keys() & {"address", "postcode"}:
        ask_for_place(others, findings)
    depots = [each for each in others if each.is_constant and ("x" in each.columns) == ("x" in found)]
    depot = max(depots, key=lambda each: each.says(vocabulary.ORIGINS), default=None)
    if found.keys() >= _OTHER_END.keys():
        found.pop("window", None)
    beside = {field: fallbacks.date_beside(found.get(field), matcher.free) for field in TIME_FIELDS}
    dates = {field: column for field, column in beside.items() if column}
    used = {*found.values(), *dates.values(), *(depot.columns.values() if depot else ())}
    if "id" not in found:
        findings.note("No column holds the parcels' ids, so they are named after their rows.")
    if ignored := [its for its in matcher.columns if (its.sample or any(its.sampled)) and its not in used]:
        findings.note(f"Ignored columns: {listed([each.header[:80] for each in ignored], 20)}.")
    in_order = dict(sorted(found.items(), key=lambda pair: pair[1].at))
    return Matched(in_order, dates, depot, others, ignored, chosen)


class _Matcher:
    def __init__(
        self, table: Table, ignore: list[str], misfits: Mapping[str, list[str]], findings: Findings
    ) -> None:
        self.columns = [Column(at, header, table) for at, header in enumerate(table.headers)]
        self.chosen: dict[str, Column | None] = {}
        """None for a field that is to have no column."""
        self._misfits, self._fail = misfits, findings.fail
        self._ignored = {column for column in self.columns if column.is_among(ignore)}
        self._has_clocks = any(column.is_clock for column in self.columns)

    @property
    def free(self) -> list[Column]:
        taken = {*self.chosen.values(), *self._ignored}
        return [column for column in self.columns if column not in taken]

    def as_chosen(self, headers: dict[str, str]) -> None:
        known = {each.header.casefold(): each for each in reversed(self.columns)}
        known |= {each.header: each for each in self.columns}
        for field, header in headers.items():
            column = known.get(header) or known.get(header.casefold())
            if field not in VOCABULARY and not field.startswith(MEASURE):
                fault = f"names the field {quoted(field)}, which is none of {', '.join(VOCABULARY)}"
            elif header and not column:
                others = listed([quoted(each.header) for each in self.columns], 30)
                fault = f"names the header {quoted(header)}, which is none of {others}"
            else:
                self.chosen[field] = column
                continue
            self._fail(f"a choice of column {fault}; correct it {choose_column('FIELD')}", "column")

    def by_measure(self, names: list[str]) -> None:
        if names:
            self.chosen["size"] = None
        for field, column in self.chosen.items():
            if field.startswith(MEASURE) and column and field.removeprefix(MEASURE) not in names:
                cure = set_with("capacity", f"{field[len(MEASURE) : 80]}=AMOUNT")
                self._fail(f"{quoted(field)} is a measure that the vans lack; add it {cure}", "column")
        for name in (name for name in names if MEASURE + name not in self.chosen):
            free = [each for each in self.free if each.fits("size")]
            words = [name.casefold(), *vocabulary.words_for_measure(name), *["size"] * (len(names) == 1)]
            column = next((each for word in words for each in free if each.says(word)), None)
            self.chosen[MEASURE + name] = column
            if not column:
                cure = choose_column(MEASURE + name[:80])
                self._fail(f"no column gives the parcels' {name[:80]}; choose one {cure}", "capacity")

    def by_words(self, fields: Iterable[str]) -> None:
        scored = ((self._score(field, each), field, each) for field in fields for each in self.free)
        offers = [offer for offer in scored if offer[0]]
        ends = {(field, subject_of(each.header, field)) for _, field, each in offers if field in _OTHER_END}
        # A window's ends are named alike.
        offers = [
            (score + ((_OTHER_END.get(field), subject_of(each.header, field)) in ends), field, each)
            for score, field, each in offers
        ]
        for score, field, column in sorted(offers, key=lambda offer: -offer[0]):
            if field in self.chosen or column in self.chosen.values():
                continue
            if field == "id":
                rivals = (each for its, name, each in offers if (name, int(its)) == (field, int(score)))
                column = max((each for each in rivals if each not in self.chosen.values()), key=_as_id)
            self.chosen[field] = column

    def pickups(self) -> None:
        """Their mark goes by its cells, and the same column may mark the depot's row too."""
        if "pickup" not in self.chosen:
            candidates = [*self.free, *filter(None, [self.chosen.get("kind")])]
            self.chosen["pickup"] = next((each for each in candidates if each.fits("pickup")), None)
        if (column := self.chosen["pickup"]) and column.fits("kind"):
            self.chosen.setdefault("kind", column)

    def by_contents(self) -> None:
        """For what the headers' words leave open, a column that alone could be it."""
        for field, find in fallbacks.FINDERS.items():
            if field not in self.chosen:
                found = find([each for each in self.free if self._is_untried(field, each)], self.chosen)
                if len(found) == 1:
                    self.chosen[field] = found[0]

    def texts(self) -> None:
        """An address that names its row, for want of an id, is still the address."""
        id = self.chosen.get("id")
        if id and any(id.likeness(field) >= STRONG for field in ADDRESS_FIELDS):
            del self.chosen["id"]
            self.by_words(ADDRESS_FIELDS)
            self.chosen["id"] = id
        self.by_words(TEXT_FIELDS)

    def _score(self, field: str, column: Column) -> float:
        score = column.likeness(field)
        is_order_date = field == "date" and column.says(vocabulary.ORDERED)
        # A column that has made nonsense of one field is not given to a weaker guess, unless as the id.
        tried = (column.likeness(name) for name, its in self._misfits.items() if column.header in its)
        is_open = score and not is_order_date and self._is_untried(field, column)
        is_open = is_open and (field == "id" or score >= STRONG or max(tried, default=0) < STRONG)
        return score if is_open and column.fits(field, self._has_clocks) else 0

    def _is_untried(self, field: str, column: Column) -> bool:
        """Each try reads the whole file, so a field gets three."""
        tried = self._misfits.get(field, [])
        return column.header not in tried and len(tried) < 3


def _as_id(column: Column) -> tuple[bool, int]:
    return "depot" in map(str.casefold, column.sample), len(set(column.sample))
