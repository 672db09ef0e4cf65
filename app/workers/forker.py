"""The fork server, as the server sees it. One that dies or freezes is replaced.

The standard library's own cannot be told from outside to be frozen, and process pools built on it give up
when an idle worker is lost.
"""

import asyncio
import logging
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

from app.intake.defaults import Defaults
from app.workers.supervision import supervise
from app.workers.wire import framed
from app.workers.worker import Worker

FORK_SECONDS = 3
PRINTED_BYTES = 8192
# The first start may have to compile the kernels. Later ones get a few times as long as that one took.
FIRST_START_SECONDS, LEAST_START_SECONDS = 1800, 20

log = logging.getLogger("waitorgo")


class Forker:
    def __init__(self, defaults: Defaults, worker_bytes: int) -> None:
        """Workers are born with `defaults`, and ended when they take more memory than `worker_bytes`."""
        self._defaults, self._worker_bytes = defaults, worker_bytes
        self._lifeline, self._held_end = os.pipe()
        # What workers print goes through the server's log, so that no reader of that can block them.
        self._printed, self._output = os.pipe()
        self._patience: float = FIRST_START_SECONDS
        self._warmed = asyncio.Event()
        self._warm: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    @property
    def is_warm(self) -> bool:
        return self._warm is not None

    async def keep_running(self) -> None:
        loop = asyncio.get_running_loop()
        loop.add_reader(self._printed, self._log_printed)
        try:
            await supervise("the fork server", self._life)
        finally:
            loop.remove_reader(self._printed)
            for end in (self._held_end, self._lifeline, self._printed, self._output):
                os.close(end)

    async def fork(self, niceness: int) -> Worker:
        """Waits for as long as it takes to have a warm fork server, and asks it once."""
        while not self._warm:
            await self._warmed.wait()
        (process, control), (ours, theirs) = self._warm, socket.socketpair()
        try:
            with theirs:
                socket.send_fds(control, [bytes([niceness])], [theirs.fileno()])
            worker = Worker(*await asyncio.open_connection(sock=ours), self._worker_bytes)
        except BaseException:
            ours.close()
            raise
        try:
            async with asyncio.timeout(FORK_SECONDS):
                await worker.greet()
        except BaseException as error:
            worker.end()
            if isinstance(error, TimeoutError):
                process.kill()
            raise
        return worker

    async def _life(self) -> None:
        started, loop = time.monotonic(), asyncio.get_running_loop()
        with ExitStack() as afterwards:
            control, theirs = map(afterwards.enter_context, socket.socketpair())
            control.setblocking(False)
            with theirs:
                process = afterwards.enter_context(self._started(theirs))
            afterwards.callback(process.kill)
            async with asyncio.timeout(self._patience):
                await loop.sock_sendall(control, b"".join(framed(self._defaults)))
                if not await loop.sock_recv(control, 1):
                    raise ChildProcessError("it ended before it was warm")
            self._patience = max(LEAST_START_SECONDS, 4 * (time.monotonic() - started))
            self._warm = process, control
            self._warmed.set()
            try:
                with suppress(ConnectionError):
                    await loop.sock_recv(control, 1)
            finally:
                self._warm = None
                self._warmed.clear()
        log.error("the fork server ended; starting another")

    def _log_printed(self) -> None:
        if text := os.read(self._printed, PRINTED_BYTES).decode(errors="replace").strip():
            log.warning("a worker says: %s", text)

    def _started(self, control: socket.socket) -> "subprocess.Popen[bytes]":
        shared = (control.fileno(), self._lifeline)
        command = [sys.executable, "-P", "-m", "app.workers.child", *map(str, shared)]
        # One core for each worker, and the same modules as here.
        environment = os.environ | {
            "OPENBLAS_NUM_THREADS": "1",
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        }
        return subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
            pass_fds=shared,
            env=environment,
        )
