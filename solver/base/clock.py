"""The wall clock as a backstop. Work budgets end a search first, so that answers repeat."""

import math
import time


class Clock:
    def __init__(self, limit_ms: float = math.inf) -> None:
        self._started = time.perf_counter()
        self._limit = limit_ms / 1000
        # True once the clock has cut any work short, which makes the status `time_limit`.
        self.struck = False

    def elapsed_seconds(self) -> float:
        return time.perf_counter() - self._started

    def remaining_seconds(self) -> float:
        return max(self._limit - self.elapsed_seconds(), 0.0)

    def expired(self) -> bool:
        """Ask only when there is work left to skip: a yes is remembered in `struck`."""
        self.struck = self.struck or self.remaining_seconds() == 0
        return self.struck
