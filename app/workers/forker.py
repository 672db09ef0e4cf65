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

from app.workers.worker import Worker, WorkerLostError

FORK_SECONDS = 3
# The first start may have to compile the kernels. Later ones get a few times as long as that one took.
FIRST_START_SECONDS, LEAST_START_SECONDS = 1800, 20
RETRY_SECONDS, MAX_RETRY_SECONDS = 0.2, 10

log = logging.getLogger("waitorgo")


class Forker:
    def __init__(self) -> None:
        self._lifeline, self._held_end = os.pipe()
        self._warm = asyncio.Event()
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    @property
    def is_warm(self) -> bool:
        return self._warm.is_set()

    async def keep_running(self) -> None:
        patience, pause, loop = float(FIRST_START_SECONDS), RETRY_SECONDS, asyncio.get_running_loop()
        try:
            while True:
                started = time.monotonic()
                try:
                    control = self._start()
                    if await asyncio.wait_for(loop.sock_recv(control, 1), patience):
                        patience, pause = (
                            max(LEAST_START_SECONDS, 4 * (time.monotonic() - started)),
                            RETRY_SECONDS,
                        )
                        self._warm.set()
                        await loop.sock_recv(control, 1)
                    log.error("the fork server ended; starting another")
                except OSError:
                    log.exception("the fork server failed; starting another")
                finally:
                    self._stop()
                await asyncio.sleep(pause)
                pause = min(2 * pause, MAX_RETRY_SECONDS)
        finally:
            os.close(self._held_end)
            os.close(self._lifeline)

    async def fork(self, niceness: int) -> Worker:
        """Waits for as long as it takes to get a worker."""
        while True:
            await self._warm.wait()
            running, (ours, theirs) = self._running, socket.socketpair()
            worker = Worker(*await asyncio.open_connection(sock=ours))
            try:
                with theirs:
                    if running:
                        socket.send_fds(running[1], [bytes([niceness])], [theirs.fileno()])
                await asyncio.wait_for(worker.greet(), FORK_SECONDS)
                return worker
            except (OSError, WorkerLostError) as error:
                worker.end()
                if running and isinstance(error, TimeoutError):
                    running[0].kill()
                await asyncio.sleep(RETRY_SECONDS)

    def _start(self) -> socket.socket:
        control, theirs = socket.socketpair()
        control.setblocking(False)
        with theirs:
            shared = (theirs.fileno(), self._lifeline)
            command = [sys.executable, "-P", "-m", "app.workers.child", *map(str, shared)]
            # One core for each worker, and the same modules as here.
            environment = os.environ | {
                "OPENBLAS_NUM_THREADS": "1",
                "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            }
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, pass_fds=shared, env=environment)
        self._running = process, control
        return control

    def _stop(self) -> None:
        self._warm.clear()
        if self._running:
            (process, control), self._running = self._running, None
            process.kill()
            process.wait()
            control.close()
