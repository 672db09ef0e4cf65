"""A mapping says how one kind of sheet is read. Once saved, it holds for all with the same headers."""

from collections.abc import Mapping

from app.cli.storage import opened_storage, storage_path
from app.cli.terminal import complain
from simulator import Sheet, SheetSettings
from simulator.sheets.columns import MEASURE
from simulator.sheets.places import PLACE_FIELDS, PLACE_KINDS

_SINGLE = {"decimal", "dates", "times", "xy", "worksheet", "at_depot"}


def saved_mapping(headers: list[str]) -> SheetSettings | None:
    if not storage_path().exists():
        return None
    with opened_storage() as storage:
        return SheetSettings.model_validate_json(text) if (text := storage.mapping(headers)) else None


def forget_mapping(headers: list[str]) -> None:
    if storage_path().exists():
        with opened_storage() as storage:
            storage.forget_mapping(headers)


def with_mapping(settings: SheetSettings, saved: SheetSettings) -> SheetSettings:
    """The settings outrank it, and a column of a measure that the vans lack is passed over."""
    measures = {MEASURE + name for name in settings.measures}
    columns = [
        its for its in saved.column if not its.startswith(MEASURE) or its.partition("=")[0] in measures
    ]
    return _laid_over(settings, saved.model_copy(update={"column": columns}))


def _laid_over(settings: SheetSettings, saved: SheetSettings) -> SheetSettings:
    chosen = settings.chosen_columns
    taken = {header.casefold() for header in (*chosen.values(), *settings.ignore) if header}
    # A place is of one kind, so to choose another kind outranks both of its columns.
    other_kinds = [kind for kind in PLACE_KINDS if chosen.keys() & PLACE_FIELDS and not chosen.keys() & kind]
    outranked = set(chosen).union(*other_kinds)
    columns = [
        f"{field}={header}"
        for field, header in saved.chosen_columns.items()
        if field not in outranked and header.casefold() not in taken
    ]
    ignored = [header for header in saved.ignore if header.casefold() not in taken]
    single = {name: getattr(settings, name) or getattr(saved, name) for name in _SINGLE}
    return settings.model_copy(
        update=single | {"column": columns + settings.column, "ignore": ignored + settings.ignore}
    )


def remember(headers: list[str], answer: Mapping[str, object]) -> None:
    """Adds an answer's settings to the mapping of these headers."""
    _keep(
        headers, _laid_over(SheetSettings.model_validate(answer), saved_mapping(headers) or SheetSettings())
    )


def save_mapping(settings: SheetSettings, sheet: Sheet) -> None:
    """A column that is ignored without having been left out may be empty today, so it stays open."""
    columns = [f"{field}={header}" for field, header in (settings.chosen_columns | sheet.columns).items()]
    _keep(sheet.headers, settings.model_copy(update={"column": columns}))
    complain(f"The mapping was saved in {storage_path()}, for every sheet with these headers.", "note")


def _keep(headers: list[str], mapping: SheetSettings) -> None:
    text = mapping.model_dump_json(include={"column", "ignore", *_SINGLE}, exclude_defaults=True)
    with opened_storage() as storage:
        storage.keep_mapping(headers, text)
