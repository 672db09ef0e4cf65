"""Warm workers behind a bounded queue. Any that overruns, freezes or dies is replaced, busy or idle."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from app.errors import RefusalError
from app.workers.forker import Forker
from app.workers.supervision import supervise
from app.workers.wire import Done
from app.workers.worker import NotTakenError, QueuedJob, Worker

# An idle worker takes a job at once, unless it is frozen.
# On a machine that is only busy, the next one gets longer.
TAKING_SECONDS = 1.0


class Quota:
    """A count of requests, which refuses any beyond its limit."""

    def __init__(self, limit: int, when_full: str) -> None:
        self._limit, self._when_full, self.taken = limit, when_full, 0

    @contextmanager
    def take(self) -> Iterator[None]:
        if self.taken >= self._limit:
            raise RefusalError.overloaded(self._when_full)
        self.taken += 1
        try:
            yield
        finally:
            self.taken -= 1


class Pool:
    def __init__(
        self,
        forker: Forker,
        on_loss: Callable[[], None],
        count: int,
        queue_size: int,
        queue_seconds: float,
        niceness: int = 0,
    ) -> None:
        self._forker, self._count, self._niceness = forker, count, niceness
        self._queue_seconds, self._on_loss = queue_seconds, on_loss
        self._idle: asyncio.Queue[Worker] = asyncio.Queue()
        self._cannot_fork = False
        self.admitted = Quota(count + queue_size, "its queue is full")
        # These keep their places in the queue, and so must leave some to those that need no roads.
        self.awaiting_roads = Quota(max(1, (count + queue_size) // 2), "too many requests wait for OSRM")
        self.alive = 0

    @property
    def is_ready(self) -> bool:
        """It has a worker, or can expect one at once."""
        return self.alive > 0 or (self._forker.is_warm and not self._cannot_fork)

    async def keep_running(self) -> None:
        await asyncio.gather(*(supervise("a worker", self._life) for _ in range(self._count)))

    async def run(self, queued: QueuedJob) -> Done:
        """For a request that has been `admitted`. Cancelling the call ends the worker that has it."""
        give_up, patience = asyncio.get_running_loop().time() + self._queue_seconds, TAKING_SECONDS
        while True:
            worker = await self._free_worker(give_up)
            try:
                done = await worker.call(queued, patience)
            except NotTakenError:
                patience *= 2
                continue
            self._idle.put_nowait(worker)
            if done.error:
                raise done.error
            return done

    async def _free_worker(self, give_up: float) -> Worker:
        try:
            async with asyncio.timeout_at(give_up):
                while (worker := await self._idle.get()).gone.is_set():
                    pass
                return worker
        except TimeoutError:
            raise RefusalError.overloaded("no worker came free in time") from None

    async def _life(self) -> None:
        try:
            worker = await self._forker.fork(self._niceness)
        except Exception:
            self._cannot_fork = True
            raise
        self._cannot_fork = False
        self.alive += 1
        self._idle.put_nowait(worker)
        try:
            await worker.gone.wait()
            self._on_loss()
        finally:
            self.alive -= 1
            worker.end()
