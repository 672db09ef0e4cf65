"""What the server and a worker say to each other: pickles and bodies, each after its length."""

import pickle
import struct
from dataclasses import dataclass
from typing import Any, BinaryIO

HEADER = struct.Struct("!Q")


@dataclass(frozen=True)
class Taken:
    """The worker has the job, so it is alive. Until then the job can go to another."""


@dataclass(frozen=True)
class Allow:
    """The job has read its body, and knows how long it may take from here."""

    seconds: float


@dataclass(frozen=True)
class Done:
    result: Any = None
    error: Exception | None = None
    decided: dict[str, Any] | None = None


def framed(message: object, *bodies: bytes | bytearray) -> list[bytes | bytearray]:
    """Bodies go beside the message, since a pickle would copy them."""
    parts = (pickle.dumps(message, pickle.HIGHEST_PROTOCOL), *bodies)
    return [piece for part in parts for piece in (HEADER.pack(len(part)), part) if piece]


def next_frame(stream: BinaryIO) -> bytes:
    return stream.read(*HEADER.unpack(stream.read(HEADER.size)))
