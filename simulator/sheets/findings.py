"""What reading a sheet turns up: notes, questions, unusable rows, and faults that stop the whole."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pydantic import Field

from simulator.sheets.addresses import SheetAddress
from solver.schema import FieldError
from solver.schema.base import Answer

MAX_LISTED = 100
# Of any one cell. The longest that a day takes is far shorter.
MAX_CELL_LENGTH = 1000
_QUOTED_LENGTH = 80
_SET_WITH = re.compile(r" \(set with (\w+)=(.*)\)(?=\.?$)", re.MULTILINE)


class Reply(Answer):
    """One way to answer a question."""

    label: str
    settings: dict[str, str | list[str]]
    """To add to the query. A list is for a key that may be repeated."""


class Question(Answer):
    """A doubt that only the sheet's owner can settle."""

    kind: str
    """An open list: `sizes`, `times`, `values`, `place`, `door`, `guess`, `worksheet` or `depot_row`."""
    column: str | None
    """The first of `columns`."""
    columns: list[str]
    """The headers that it is about."""
    row: int | None
    text: str
    answers: list[Reply]
    """Up to 100. The last keeps the present reading."""


class Layout(Answer):
    """What the file holds, and what each column was taken to mean."""

    headers: list[str]
    """All of them, in order."""
    columns: dict[str, str]
    """The header that each field is read from."""
    first_rows: list[list[str]]
    """As text."""
    guessed: list[str] = Field(default_factory=list)
    """The fields whose column was neither chosen nor named beyond doubt."""
    addresses: list[SheetAddress] = Field(default_factory=list)
    """Those for which the file has no coordinates, the depot's first."""
    depot: tuple[float, float] | None = None
    """Its latitude and longitude, as far as they are known."""
    questions: list[Question] = Field(default_factory=list)
    """At most one of each kind. While they are open, the rest is the best reading."""


class SheetError(ValueError):
    """The file cannot be replayed. Each fault names its row, its column and its cause, where they apply."""

    def __init__(self, faults: list[FieldError], layout: Layout | None = None) -> None:
        super().__init__(faults, layout)
        self.faults, self.layout = faults, layout

    @classmethod
    def saying(cls, message: str) -> "SheetError":
        return cls([FieldError(path="", message=message)])

    def __str__(self) -> str:
        return "\n".join(fault.message for fault in self.faults)


class WrongGuessError(Exception):
    """The file would be refused or misread for columns that it can do without."""

    def __init__(self, columns: dict[str, tuple[str, str]]) -> None:
        super().__init__(columns)
        self.columns = columns
        """By field, the header and the cause."""


class UnreadableError(ValueError):
    """One cell cannot be read. The message is the cause alone."""


class AmbiguousError(UnreadableError):
    """One cell has two plausible readings. The message says how to choose."""


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it."""
    cells: list[str]
    """Up to the last that is filled."""
    tab: str = ""
    """The worksheet, if rows come from several."""

    def cell(self, at: int) -> str:
        return self.cells[at] if at < len(self.cells) else ""

    @property
    def place(self) -> str:
        return f"row {self.number}" + (f" of {quoted(self.tab)}" if self.tab else "")


@dataclass
class Findings:
    notes: list[str] = field(default_factory=list)
    faults: list[FieldError] = field(default_factory=list)
    """Any of these stops the whole file."""
    questions: list[Question] = field(default_factory=list)

    def ask(
        self, kind: str, text: str, answers: list[Reply], columns: Sequence[str] = (), row: int | None = None
    ) -> None:
        about = {"column": next(iter(columns), None), "columns": list(columns), "row": row}
        answers = answers[:-1][: MAX_LISTED - 1] + answers[-1:]
        self.questions.append(Question(kind=kind, text=text, answers=answers, **about))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def fail(self, message: str, path: str = "") -> None:
        if (fault := FieldError(path=path, message=message)) not in self.faults[-MAX_LISTED:]:
            self.faults.append(fault)


def reply(label: str, **settings: str | list[str]) -> Reply:
    return Reply(label=label, settings=settings)


def set_with(setting: str, example: str) -> str:
    """Ends a note or a fault that a setting answers, so that whatever shows it can use its own words."""
    return f"(set with {setting}={example})"


def choose_column(field: str) -> str:
    return set_with("column", f"{field}=HEADER")


def reworded(text: str, words_for: Callable[[str, str], str] | None = None) -> str:
    """With other words for the setting and the example that each line ends with, or else without them."""
    return _SET_WITH.sub(lambda end: f" (set with {words_for(end[1], end[2])})" if words_for else "", text)


def listed(items: Sequence[str], most: int = 10) -> str:
    return ", ".join(items[:most]) + f" and {len(items) - most} more" * (len(items) > most)


def quoted(text: str) -> str:
    return repr(text[:_QUOTED_LENGTH])


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
