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
    width: int = 0
    """The most keys in one object, but for some in the first and the last piece that it lies in."""


def outline_of(text: bytes) -> Outline:
    """Of UTF-8. What stands in strings does not count."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    outline, in_string, level = Outline(), False, 0
    keys_by_level: dict[int, int] = {}
    for start in range(0, len(text), _PIECE):
        marks = np.frombuffer(text[start : start + _PIECE].translate(None, _NOT_STRUCTURE), np.uint8)
        is_quote = marks == ord('"')
        if quotes := np.count_nonzero(is_quote):
            marks = marks[np.logical_xor.accumulate(is_quote) == in_string]
            in_string ^= bool(quotes % 2)
        elif in_string:
            continue
        opens, closes = ((marks == one) | (marks == other) for one, other in (b"[{", b"]}"))
        is_key = marks == ord(":")
        levels = np.cumsum(opens.view(np.int8) - closes.view(np.int8), dtype=np.int32) + level
        outline.commas += int(np.count_nonzero(marks == ord(",")))
        outline.keys += int(np.count_nonzero(is_key))
        outline.containers += int(np.count_nonzero(opens))
        outline.depth = int(levels.max(initial=outline.depth))
        # What is at the lowest level stays open throughout the piece.
        lowest = int(levels.min(initial=level))
        keys = keys_by_level.get(lowest, 0) + int(np.count_nonzero(levels[is_key] == lowest))
        keys_by_level = {at: count for at, count in keys_by_level.items() if at < lowest} | {lowest: keys}
        outline.width = max(outline.width, keys)
        level = int(levels[-1]) if len(levels) else level
    return outline
