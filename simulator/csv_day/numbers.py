"""Numbers with a decimal point or a decimal comma. For `1,234`, the rest of the file decides."""

import re
from collections.abc import Iterable

from simulator.csv_day.sheet import Cell

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[.,' ])\d{3}((?P=group)\d{3})*((?!(?P=group))[.,]\d+)?")


class Numbers:
    def __init__(self, cells: Iterable[Cell], degrees: Iterable[Cell]) -> None:
        texts = [text for text in map(_tidy, cells) if not _GROUPED.fullmatch(text)] + [*map(_tidy, degrees)]
        self._decimal_marks = {
            mark for text in texts if _PLAIN.fullmatch(text) for mark in ".," if mark in text
        }

    def read(self, cell: Cell, is_degrees: bool = False) -> float:
        text = _tidy(cell)
        plain, grouped = _PLAIN.fullmatch(text), _GROUPED.fullmatch(text)
        if plain and grouped and not is_degrees and (self._decimal_marks or {"."}) != {grouped["group"]}:
            either = f"{text.replace(grouped['group'], '')} or a fraction"
            raise cell.error(
                f"{cell.text!r} could be {either}; write all numbers with one decimal mark and no grouping"
            )
        if not plain and not grouped:
            raise cell.error(f"{cell.text[:80]!r} is not a number")
        return float(
            (text.replace(grouped["group"], "") if grouped and not plain else text).replace(",", ".")
        )


def is_number(cell: Cell) -> bool:
    return bool(_PLAIN.fullmatch(_tidy(cell)) or _GROUPED.fullmatch(_tidy(cell)))


def _tidy(cell: Cell) -> str:
    return " ".join(cell.text.split()).replace("\N{MINUS SIGN}", "-")
