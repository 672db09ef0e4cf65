"""Every column is used, harmless, or asked about. Here are the questions, and `offers` has their answers."""

import math
from collections.abc import Iterable

from simulator.sheets.columns import MEASURE, Matched
from simulator.sheets.contents import DURATION_FIELDS, TIME_AS_NUMBER, TIME_FIELDS, Column
from simulator.sheets.findings import Findings, Reply, listed, quoted, reply
from simulator.sheets.offers import MOMENTS, Offers
from simulator.sheets.places import PLACE_FIELDS, PLACE_KINDS, Place
from simulator.sheets.vocabulary import DEPOTS, STRONG, VOCABULARY, WINDOW, subject_of
from solver.base.geo import Point

_MOST_COLUMNS = 12
_TIME_FORMS = {"elapsed": "minutes since the shift began", "seconds": "seconds after midnight"}


def ask_about_guesses(
    matched: Matched, doubted: list[str], depot: Point | None, offers: Offers, findings: Findings
) -> None:
    """`doubted` are the fields that make nonsense of the day."""
    columns, is_swapped = matched.columns, _is_swapped(matched, depot)
    if doors := {name: columns[name] for name in ("arrival", "eta") if _may_be_at_the_door(name, matched)}:
        left_out = [f"{field}=" for field in doors]
        no = reply("No, they are times at the door", column=left_out, ignore=_headers(doors.values()))
        _ask("door", "Are such times really the depot's, and not at the door?", doors, [no], offers, findings)
    doubted = [*doubted, *("lat", "lon") * is_swapped]
    others = (field for field in columns if field not in doors and not field.startswith(MEASURE))
    if guesses := {its: columns[its] for its in others if its in doubted or _is_unsure(its, matched, offers)}:
        numbers = {field: its for field, its in guesses.items() if field in TIME_FIELDS and not its.is_clock}
        answers = [
            reply(f"Yes, and such times are {meaning}", column=_choosing(numbers), times=form)
            for form, meaning in _TIME_FORMS.items()
            if numbers
        ]
        if guesses.keys() >= {"lat", "lon"}:
            swapped = _choosing({"lat": columns["lon"], "lon": columns["lat"]})
            answers.append(reply("The latitude and the longitude are the other way round", column=swapped))
        text = "That puts the parcels far from the depot. " * is_swapped + "Is that right?"
        _ask("guess", text, guesses, answers, offers, findings)


def ask_about_unused(matched: Matched, offers: Offers, findings: Findings) -> None:
    """A few columns at a time, so that a question can be read. The rest follow once it is answered."""
    places = [each for each in matched.places if each.cells and each is not matched.depot]
    placed = [each for each in matched.ignored if any(each in its.columns.values() for its in places)]
    if headers := _headers(placed):
        answers = [reply(f"Parcels go to {each.headers}", column=_choosing(each.columns)) for each in places]
        answers.append(reply("No, all leave from the depot and none goes there", ignore=headers))
        text = f"Another place, in {listed([each.headers for each in places])}, was not used."
        findings.ask("place", f"{text} Do parcels go there, or start from there?", answers, headers)
    unused = {each: its for each in matched.ignored if each not in placed and (its := offers.of(each))}
    for kind in ("times", "values"):
        columns = [each for each in unused if (unused[each][0] in MOMENTS) == (kind == "times")]
        if not (headers := _headers(columns := columns[:_MOST_COLUMNS])):
            continue
        named, last = ", ".join(map(quoted, headers)), "Not needed" if len(headers) == 1 else "None is needed"
        text = f"The {kind} in {named} were not used. Does the day need them?"
        if is_sizes := offers.lacks_sizes and any("size" in unused[each] for each in columns):
            last += ", and the capacity counts parcels"
            text = f"The vans have a capacity, but no column was read as the sizes. Are they in {named}?"
        answers = [answer for each in columns for answer in _readings(each, unused[each])]
        findings.ask("sizes" if is_sizes else kind, text, [*answers, reply(last, ignore=headers)], headers)


def _may_be_at_the_door(field: str, matched: Matched) -> bool:
    """Trucks bring parcels together, and vans take them together. Each door has a time of its own."""
    columns = matched.columns
    if (
        field not in columns
        or "shipment" in columns
        or matched.is_meant(field)
        or columns[field].says(DEPOTS)
    ):
        return False
    is_routed = "van" in columns or any(each.counts_rows for each in matched.ignored)
    return columns.get("departed", columns[field]).variety > 0.5 and (is_routed or field in matched.guessed)


def _is_swapped(matched: Matched, depot: Point | None) -> bool:
    """The other way round, the commonest place would lie far nearer to the depot."""
    halves = {field: matched.columns[field] for field in PLACE_KINDS[0] if field in matched.columns}
    if not depot or len(halves) < 2 or halves["lat"].header in matched.chosen:
        return False
    return any(
        math.dist(its, depot) > 1 + 10 * math.dist(its[::-1], depot) for its in Place(halves).points[:1]
    )


def _is_unsure(field: str, matched: Matched, offers: Offers) -> bool:
    column = matched.columns[field]
    if matched.is_meant(field) or not column.sample:
        return False
    if field in (*PLACE_FIELDS, "id"):
        return not column.likeness(field) and (field != "id" or bool(offers.of_numbers(column)))
    if field in ("earliest", "latest") and column.is_clock:
        is_named = column.likeness(field) >= STRONG and "latest" in matched.columns
        return not (is_named and (column.is_round or column.says(f"{WINDOW} {field}")))
    if field in TIME_FIELDS and not column.is_clock and not column.matches(TIME_AS_NUMBER):
        return field in matched.guessed
    is_vague = column.likeness(field) < STRONG or len(subject_of(column.header, field)) > 1
    is_vague |= field == "date" and column.is_clock and not column.fits("date")
    matters = field in (*TIME_FIELDS, *DURATION_FIELDS, "date", "value", "shipment", "van")
    return is_vague and (matters or (field == "size" and offers.settings.has_capacity))


def _ask(
    kind: str, text: str, taken: dict[str, Column], answers: list[Reply], offers: Offers, findings: Findings
) -> None:
    for field, column in taken.items():
        alike = (its for its in offers.of(column) if (its in MOMENTS) == (field in MOMENTS))
        answers += _readings(column, [its for its in alike if field not in (its, *PLACE_FIELDS)])
        answers.append(reply(f"{quoted(column.header)} is not needed", ignore=[column.header]))
    answers.append(reply("Yes, that is right", column=_choosing(taken)))
    said = listed(
        [f"{quoted(each.header)} as {VOCABULARY[field].meaning}" for field, each in taken.items()], 20
    )
    findings.ask(kind, f"The sheet was read with {said}. {text}", answers, _headers(taken.values()))


def _headers(columns: Iterable[Column]) -> list[str]:
    return [each.header for each in columns]


def _choosing(columns: dict[str, Column]) -> list[str]:
    return [f"{field}={column.header}" for field, column in columns.items()]


def _readings(column: Column, fields: list[str]) -> list[Reply]:
    name = quoted(column.header)
    return [reply(f"{name} is {VOCABULARY[its].meaning}", column=_choosing({its: column})) for its in fields]
