"""How large and how deep a JSON text is, found without parsing it and in little memory."""

from dataclasses import dataclass

import numpy as np

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},:'))
_PIECE = 2**18


@dataclass
class Outline:
    commas: int = 0
    keys: int = 0
    containers: int = 0
    depth: int = 0


def outline_of(text: bytes) -> Outline:
    """Of UTF-8. What stands in strings does not count."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    outline, in_string, level = Outline(), False, 0
    for start in range(0, len(text), _PIECE):
        marks = np.frombuffer(text[start : start + _PIECE].translate(None, _NOT_STRUCTURE), np.uint8)
        is_quote = marks == ord('"')
        if quotes := np.count_nonzero(is_quote):
            marks = marks[np.logical_xor.accumulate(is_quote) == in_string]
            in_string ^= bool(quotes % 2)
        elif in_string:
            continue
        opens, closes = ((marks == one) | (marks == other) for one, other in (b"[{", b"]}"))
        steps = np.where(opens[opens | closes], 1, -1)
        outline.commas += int(np.count_nonzero(marks == ord(",")))
        outline.keys += int(np.count_nonzero(marks == ord(":")))
        outline.containers += int(np.count_nonzero(opens))
        outline.depth = max(outline.depth, level + int(steps.cumsum().max(initial=0)))
        level += int(steps.sum())
    return outline
