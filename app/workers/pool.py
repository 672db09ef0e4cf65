"""Warm worker processes behind a bounded queue. Pebble replaces any that overruns or dies."""

import asyncio
import importlib
import multiprocessing
import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from pebble import ProcessExpired, ProcessPool

from app.errors import RefusalError

Result = TypeVar("Result")


class WorkerLostError(Exception):
    """The worker overran its time or died."""


class Workers:
    def __init__(self, count: int, queue_size: int, queue_seconds: float, niceness: int = 0) -> None:
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["app.warm"])
        self._pool = ProcessPool(count, initializer=_start, initargs=[niceness], context=context)
        self._free = asyncio.Semaphore(count)
        self._capacity, self._queue_seconds = count + queue_size, queue_seconds
        self.admitted = 0

    def warm_up(self) -> None:
        """Blocks while the kernels are compiled or loaded."""
        self._pool.schedule(os.getpid).result()

    async def run(self, seconds: float, job: Callable[..., Result], *arguments: Any) -> Result:
        """`seconds` count from when a worker is free. Cancelling the call stops the worker."""
        if self.admitted >= self._capacity:
            raise RefusalError.saying(503, "the service is overloaded: its queue is full; try again shortly")
        self.admitted += 1
        try:
            await self._wait_for_turn()
            try:
                future = asyncio.wrap_future(self._pool.schedule(job, args=list(arguments)))
                result: Result = await asyncio.wait_for(future, seconds)
                return result
            except (TimeoutError, ProcessExpired) as error:
                raise WorkerLostError(type(error).__name__) from None
            finally:
                self._free.release()
        finally:
            self.admitted -= 1

    def close(self) -> None:
        self._pool.stop()  # type: ignore[no-untyped-call]
        self._pool.join()

    async def _wait_for_turn(self) -> None:
        try:
            async with asyncio.timeout(self._queue_seconds):
                await self._free.acquire()
        except TimeoutError:
            raise RefusalError.saying(503, "the service is overloaded: no worker came free in time") from None


def _start(niceness: int) -> None:
    importlib.import_module("app.warm")
    os.nice(niceness)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
