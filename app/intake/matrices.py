"""Large travel matrices, lifted out of a JSON body and read straight into arrays.

They are most of a body's bytes, and checking them cell by cell would take several times as long as reading
them.
"""

import json
import re

from pydantic_core import from_json

from solver.schema.location import Cells

# What stands in a matrix's place is an object with this one key, and the matrix's number.
MARK = "\0"
_START = re.compile(rb'"durations"\s*:\s*(?=\[)')
_MATRIX_BYTES = b"0123456789.,eE+-[]nul \t\r\n"
_WORTHWHILE_BYTES = 10_000


def lift(raw: bytes) -> tuple[bytes, list[Cells]]:
    """The body without its matrices, and those.

    Any that is not plainly valid stays, to get its proper error.
    """
    parts: list[bytes] = []
    matrices: list[Cells] = []
    done = at = 0
    while found := _START.search(raw, at):
        start = found.end()
        at = min((end for mark in (b'"', b"}") if (end := raw.find(mark, start)) >= 0), default=start)
        end = raw.rfind(b"]", start, at) + 1
        if end - start >= _WORTHWHILE_BYTES and (cells := _cells(raw[start:end])):
            parts += [raw[done:start], json.dumps({MARK: len(matrices)}).encode()]
            matrices.append(cells)
            done = end
    rest = b"".join([*parts, raw[done:]])
    # A body that holds the mark itself is read the plain way.
    return (rest, matrices) if matrices and rest.count(rb"\u0000") == len(matrices) else (raw, [])


def _cells(text: bytes) -> Cells | None:
    try:
        return (
            None
            if text.translate(None, _MATRIX_BYTES)
            else Cells.checked(from_json(text, allow_inf_nan=False))
        )
    except ValueError:
        return None
