"""What the server and a worker say to each other: pickles, each after its length."""

import pickle
import struct
from dataclasses import dataclass
from typing import Any

HEADER = struct.Struct("!Q")


@dataclass(frozen=True)
class Taken:
    """The worker has the job, so it is alive. Until then the job can go to another."""


@dataclass(frozen=True)
class Allow:
    """The job now knows how long it may take from here."""

    seconds: float


@dataclass(frozen=True)
class Done:
    result: Any = None
    error: Exception | None = None


def framed(message: object) -> list[bytes]:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return [HEADER.pack(len(data)), data]
