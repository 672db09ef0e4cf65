"""One worker process, as the server sees it."""

import asyncio
import os
import pickle
import signal
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from app.workers.wire import HEADER, Allow, Done, Taken, framed


class WorkerLostError(Exception):
    """The worker died during a job."""


class OverranError(WorkerLostError):
    """The worker overran its time, and was ended."""


class NotTakenError(Exception):
    """The worker was dead or frozen before the job reached it."""


class Worker:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._writer, self._pid = writer, 0
        self._messages: asyncio.Queue[Any] = asyncio.Queue()
        self.gone = asyncio.Event()
        self._listening = asyncio.create_task(self._listen(reader))

    async def greet(self) -> None:
        self._pid = await self._next()

    async def call(
        self,
        job: Callable[..., Any],
        arguments: tuple[Any, ...],
        patience: float,
        seconds: float,
        listener: Callable[[Any], None] | None,
    ) -> Done:
        """It has `patience` seconds to take the job, and then `seconds` or what the job itself allows.

        Anything else that the job tells goes to `listener`. The worker is ended unless the job is done.
        """
        taken, loop = False, asyncio.get_running_loop()
        try:
            async with asyncio.timeout(patience) as limit:
                self._writer.writelines(framed((job, arguments)))
                while not isinstance(message := await self._next(), Done):
                    if isinstance(message, Taken | Allow):
                        taken = True
                        limit.reschedule(
                            loop.time() + (message.seconds if isinstance(message, Allow) else seconds)
                        )
                    elif listener:
                        listener(message)
                return message
        except BaseException as error:
            self.end()
            if isinstance(error, TimeoutError | WorkerLostError) and not taken:
                raise NotTakenError from None
            if isinstance(error, TimeoutError):
                raise OverranError from None
            raise

    def end(self) -> None:
        # Once its socket has closed, the process is gone and its number may be another's.
        if self._pid and not self.gone.is_set():
            with suppress(ProcessLookupError):
                os.kill(self._pid, signal.SIGKILL)
        self.gone.set()
        self._writer.transport.abort()

    async def _next(self) -> Any:
        if (message := await self._messages.get()) is None:
            raise WorkerLostError
        return message

    async def _listen(self, reader: asyncio.StreamReader) -> None:
        try:
            with suppress(asyncio.IncompleteReadError, OSError):
                while True:
                    (size,) = HEADER.unpack(await reader.readexactly(HEADER.size))
                    self._messages.put_nowait(pickle.loads(await reader.readexactly(size)))
        finally:
            self.gone.set()
            self._messages.put_nowait(None)
