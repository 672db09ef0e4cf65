"""Every column is used, harmless, or asked about. This goes by its cells, and by what the day lacks."""

from collections.abc import Iterable

from simulator.sheets import amounts, times
from simulator.sheets.columns import MEASURE, Matched
from simulator.sheets.contents import DURATION_FIELDS, TEXT_FIELDS, TIME_AS_NUMBER, TIME_FIELDS, Column
from simulator.sheets.dates import day_label
from simulator.sheets.findings import Findings, Reply, listed, quoted, reply
from simulator.sheets.marks import Outcome, is_flag, is_yes, outcome_of
from simulator.sheets.numerals import FORMS
from simulator.sheets.places import PLACE_FIELDS
from simulator.sheets.settings import SheetSettings
from simulator.sheets.vocabulary import (
    DEPOTS,
    FIGURES,
    STRONG,
    VOCABULARY,
    WINDOW,
    fields_named_by,
    likeness,
    mentions,
    subject_of,
)

_MOST_COLUMNS = 12
_MOMENTS = (*TIME_FIELDS, "window", "date")
_NAMES = ("id", "van", "shipment", "source", *TEXT_FIELDS)


class Questioner:
    def __init__(
        self, matched: Matched, settings: SheetSettings, shift: tuple[float, float], findings: Findings
    ) -> None:
        self._matched, self._columns, self._settings = matched, matched.columns, settings
        self._shift, self._findings = shift, findings
        self._settled = {field.partition(".")[0] for field in (*self._columns, *settings.chosen_columns)}
        self._settled |= {"earliest", "latest"} if "window" in self._columns else set()
        self._lacks_sizes = settings.has_capacity and "size" not in self._settled

    def ask(self) -> None:
        at_doors = [field for field in ("arrival", "eta") if self._may_be_the_doors(field)]
        self._about_guesses("door", at_doors, "Are such times really the depot's, and not those at the door?")
        guesses = [field for field in self._columns if field not in at_doors and self._is_in_doubt(field)]
        self._about_guesses("guess", guesses, "Is that right?")
        placed = self._about_places()
        left_out = {field for field, header in self._settings.chosen_columns.items() if not header}
        offers = {
            each: fields
            for each in self._matched.ignored
            if not each.is_among(self._settings.ignore) and each not in placed
            if not left_out.intersection(fields_named_by(each.header)[:1]) and (fields := self._offers(each))
        }
        timed = [each for each in offers if offers[each][0] in _MOMENTS]
        self._about_unused("times", timed, offers)
        self._about_unused("values", [each for each in offers if each not in timed], offers)

    def _may_be_the_doors(self, field: str) -> bool:
        """Trucks bring parcels together, and vans take them together. Each door has a time of its own."""
        column = self._columns.get(field)
        if not column or self._matched.is_meant(field) or mentions(column.header, DEPOTS):
            return False
        is_routed = "van" in self._columns or any(each.counts_rows for each in self._matched.ignored)
        is_varied = self._columns.get("departed", column).variety > 0.5
        return is_varied and "shipment" not in self._columns and (is_routed or field in self._matched.guessed)

    def _is_in_doubt(self, field: str) -> bool:
        column = self._columns[field]
        if self._matched.is_meant(field) or field.startswith(MEASURE) or not column.sample:
            return False
        if field in (*PLACE_FIELDS, "id"):
            return not likeness(column.header, field) and (field != "id" or bool(self._amounts(column)))
        is_vague = likeness(column.header, field) < STRONG or len(subject_of(column.header, field)) > 1
        if field == "size":
            return is_vague and self._settings.has_capacity
        if field in ("earliest", "latest") and column.is_clock:
            is_named = likeness(column.header, field) >= STRONG and "latest" in self._columns
            return not (is_named and (column.is_round or mentions(column.header, f"{WINDOW} {field}")))
        if field == "date" and column.is_clock and not column.fits("date"):
            return True
        if field in TIME_FIELDS and not column.is_clock and not column.matches(TIME_AS_NUMBER):
            return field in self._matched.guessed
        return is_vague and field in (*TIME_FIELDS, *DURATION_FIELDS, "date", "value", "shipment", "van")

    def _about_guesses(self, kind: str, fields: list[str], question: str) -> None:
        taken = {field: self._columns[field] for field in fields}
        answers = []
        if kind == "door":
            left_out = {"column": [f"{field}=" for field in taken], "ignore": _headers(taken.values())}
            answers.append(reply("No, they are times at the door", **left_out))
        if taken.keys() >= {"lat", "lon"}:
            swapped = _choosing({"lat": taken["lon"], "lon": taken["lat"]})
            answers.append(reply("The latitude and the longitude are the other way round", column=swapped))
        for field, column in taken.items():
            alike = (its for its in self._offers(column) if (its in _MOMENTS) == (field in _MOMENTS))
            answers += _readings(column, [its for its in alike if field not in (its, *PLACE_FIELDS)])
            answers.append(reply(f"{quoted(column.header)} is not needed", ignore=[column.header]))
        said = [f"{quoted(each.header)} as {VOCABULARY[field].meaning}" for field, each in taken.items()]
        if taken:
            answers.append(reply("Yes, that is right", column=_choosing(taken)))
            text = f"The sheet was read with {', and '.join(said)}. {question}"
            self._findings.ask(kind, text, answers, _headers(taken.values()))

    def _about_places(self) -> list[Column]:
        """Returns the columns of the places that are not used."""
        places = [each for each in self._matched.places if each.cells and each is not self._matched.depot]
        used = self._columns.values()
        columns = list({its: None for each in places for its in each.columns.values() if its not in used})
        if columns:
            answers = [reply(f"Parcels go to {its.headers}", column=_choosing(its.columns)) for its in places]
            answers.append(
                reply("No, all leave from the depot and none goes there", ignore=_headers(columns))
            )
            named = listed([each.headers for each in places])
            text = f"Another place, in {named}, was not used. Do parcels go there, or start from there?"
            self._findings.ask("place", text, answers, _headers(columns))
        return columns

    def _about_unused(self, kind: str, unused: list[Column], offers: dict[Column, list[str]]) -> None:
        """A few at a time, so that a question can be read. The rest follow once it is answered."""
        if not (headers := _headers(columns := unused[:_MOST_COLUMNS])):
            return
        named, last = ", ".join(map(quoted, headers)), "Not needed" if len(headers) == 1 else "None is needed"
        text = f"The {kind} in {named} were not used. Does the day need them?"
        if self._lacks_sizes and any("size" in offers[each] for each in columns):
            kind, last = "sizes", f"{last}, and the capacity counts parcels"
            text = f"The vans have a capacity, but no column was read as the sizes. Are they in {named}?"
        answers = [answer for each in columns for answer in _readings(each, offers[each])]
        self._findings.ask(kind, text, [*answers, reply(last, ignore=headers)], headers)

    def _offers(self, column: Column) -> list[str]:
        """The fields that it could be, of those that are open or that its header names. None if harmless."""
        if column.fits("window") and not column.matches(r"\d{3,}[-/ ]+\d{5,}|-.*"):
            return ["window"]
        if column.fits("date") and column.holds(times.is_date):
            return ["date"] * (len(set(column.sample)) > 1)
        if column.is_clock:
            fields = self._open(column, (*TIME_FIELDS, *["date"] * column.holds(times.is_date)))
            return fields or list(TIME_FIELDS)
        return self._amounts(column) if column.holds(amounts.is_amount) else self._labels(column)

    def _open(self, column: Column, fields: Iterable[str]) -> list[str]:
        return [each for each in fields if each not in self._settled or likeness(column.header, each)]

    def _amounts(self, column: Column) -> list[str]:
        is_code = column.matches(r"[+0]\d[\d ]{3,}|[\d ]{6,9}|\d{11,12}") or column.counts_rows
        is_name = any(field in _NAMES for field in fields_named_by(column.header)[:1])
        if not column.holds(amounts.is_amount) or is_name or is_code or mentions(column.header, FIGURES):
            is_small = column.holds(amounts.is_amount) and not column.matches(r"[\d +]{6,}")
            return ["size"] * (self._lacks_sizes and is_small)

        def is_in_shift(cell: str) -> bool:
            stamps = filter(None, (FORMS[form].read(cell) for form in FORMS.keys() - {"clock or hours"}))
            return any(self._shift[0] - 60 <= each.minutes <= self._shift[1] for each in stamps)

        is_brief = column.matches(r"\d\d?([.,]\d+)?( ?\w+)?|1[01]\d|\d{2,3}0")
        fields = self._open(column, ("size", "service", "parking", "value")[: 4 if is_brief else 1])[:2]
        return fields + (self._open(column, TIME_FIELDS[:4]) if column.holds(is_in_shift) else [])

    def _labels(self, column: Column) -> list[str]:
        """Words are harmless, unless they mark rows, or go with the times as a truck's name does."""
        cells = set(column.sample)
        tests = {
            "pickup": all(map(is_flag, cells)) and any(map(is_yes, cells)) and "" in column.sampled,
            "status": any(
                " " not in cell and outcome_of("", cell) is Outcome.CANCELLED for cell in column.marks
            ),
            "date": len(cells) > 1 and all(map(day_label, cells)),
            "service": column.matches(r"(?i)\d+ ?(min|s)\w*"),
            "shipment": column.goes_with(self._columns.get("eta")),
            "van": "departed" in self._columns and column.goes_with(self._columns["departed"]),
            "needs": bool(cells & self._settings.vans_by_need.keys()),
        }
        return [field for field, fits in tests.items() if fits and field not in self._settled]


def _headers(columns: Iterable[Column]) -> list[str]:
    return [each.header for each in columns]


def _choosing(columns: dict[str, Column]) -> list[str]:
    return [f"{field}={column.header}" for field, column in columns.items()]


def _readings(column: Column, fields: list[str]) -> list[Reply]:
    return [
        reply(f"{quoted(column.header)} is {VOCABULARY[field].meaning}", column=_choosing({field: column}))
        for field in fields
    ]
