"""Warm workers behind a bounded queue. Any that overruns, freezes or dies is replaced, busy or idle."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

from app.errors import RefusalError
from app.workers.forker import Forker
from app.workers.worker import NotTakenError, Worker

Result = TypeVar("Result")

# An idle worker takes a job at once, unless it is frozen.
# On a machine that is only busy, the next one gets longer.
TAKING_SECONDS = 1.0


class Pool:
    def __init__(
        self, forker: Forker, count: int, queue_size: int, queue_seconds: float, niceness: int = 0
    ) -> None:
        self._forker, self._count, self._niceness = forker, count, niceness
        self._capacity, self._queue_seconds = count + queue_size, queue_seconds
        self._idle: asyncio.Queue[Worker] = asyncio.Queue()
        self.admitted = self.alive = 0

    async def keep_running(self) -> None:
        await asyncio.gather(*(self._keep_one() for _ in range(self._count)))

    async def run(
        self,
        seconds: float,
        job: Callable[..., Result],
        *arguments: Any,
        listener: Callable[[Any], None] | None = None,
    ) -> Result:
        """`seconds` count from when a worker takes the job. Cancelling the call ends that worker."""
        if self.admitted >= self._capacity:
            raise RefusalError.saying(503, "the service is overloaded: its queue is full; try again shortly")
        self.admitted += 1
        give_up, patience = asyncio.get_running_loop().time() + self._queue_seconds, TAKING_SECONDS
        try:
            while True:
                worker = await self._free_worker(give_up)
                try:
                    done = await worker.call(job, arguments, patience, seconds, listener)
                except NotTakenError:
                    patience *= 2
                    continue
                self._idle.put_nowait(worker)
                if done.error:
                    raise done.error
                result: Result = done.result
                return result
        finally:
            self.admitted -= 1

    async def _free_worker(self, give_up: float) -> Worker:
        try:
            async with asyncio.timeout_at(give_up):
                while (worker := await self._idle.get()).gone.is_set():
                    pass
                return worker
        except TimeoutError:
            raise RefusalError.saying(503, "the service is overloaded: no worker came free in time") from None

    async def _keep_one(self) -> None:
        while True:
            worker = await self._forker.fork(self._niceness)
            self.alive += 1
            self._idle.put_nowait(worker)
            try:
                await worker.gone.wait()
            finally:
                self.alive -= 1
                worker.end()
