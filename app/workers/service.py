"""Which process does what, and what a caller gets when one of them fails."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

from prometheus_client import CollectorRegistry, Counter

from app.errors import RefusalError
from app.roads.osrm import OsrmClient
from app.settings import Settings
from app.workers import jobs
from app.workers.forker import Forker
from app.workers.pool import Pool
from app.workers.worker import OverranError, WorkerLostError

# How long a worker may take to read a body, and the clerk to make a fallback from it.
READING_SECONDS, READING_SECONDS_PER_BYTE = 2.0, 3e-7
FALLBACK_SECONDS = 5.0
FILE_SECONDS = 120
REPLAY_QUEUE = 8
REPLAY_NICENESS = 5

log = logging.getLogger("waitorgo")


class Service:
    def __init__(self, settings: Settings, registry: CollectorRegistry) -> None:
        self._settings, self._defaults, self._osrm = settings, settings.defaults(), OsrmClient(settings)
        self._fallbacks = Counter(
            "waitorgo_fallbacks", "Decisions that the policy did not make", registry=registry
        )
        self._forker, self._has_started = Forker(), False
        self.solvers = Pool(self._forker, settings.workers, settings.queue_size, settings.queue_seconds)
        # Makes fallback decisions, and nothing else, so that none waits behind long work.
        self._clerk = Pool(self._forker, 1, settings.queue_size + settings.workers, settings.queue_seconds)
        self._replayer = Pool(self._forker, 1, REPLAY_QUEUE, settings.replay_seconds, REPLAY_NICENESS)
        self._reader = Pool(self._forker, 1, REPLAY_QUEUE, FILE_SECONDS, REPLAY_NICENESS)
        self._pools = (self.solvers, self._clerk, self._replayer, self._reader)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        keepers = [asyncio.create_task(each.keep_running()) for each in (*self._pools, self._forker)]
        try:
            yield
        finally:
            for keeper in keepers:
                keeper.cancel()
            await asyncio.gather(*keepers, return_exceptions=True)

    def require_ready(self) -> None:
        """Ready is having a worker of each kind, or a warm fork server that can make one at once."""
        self._require_started()
        if not self._forker.is_warm and not all(pool.alive for pool in self._pools):
            raise RefusalError.saying(503, "workers were lost and are being replaced; try again shortly")

    async def decide(self, body: bytes) -> str:
        reading = READING_SECONDS + READING_SECONDS_PER_BYTE * len(body)
        try:
            return await self._run(self.solvers, reading, jobs.decide, body, self._defaults, False)
        except RefusalError:
            raise
        except Exception:
            # A van is waiting: whatever went wrong, it gets a route.
            log.exception("the policy gave no answer; falling back")
            self._fallbacks.inc()
            return await self._ask(
                self._clerk, reading + FALLBACK_SECONDS, jobs.decide, body, self._defaults, True
            )

    async def simulate(self, body: bytes, query: dict[str, Any] | None) -> str:
        return await self._ask_replayer(jobs.simulate, body, query, self._defaults)

    async def review(self, body: bytes, query: dict[str, Any] | None, listener: Callable[[Any], None]) -> str:
        return await self._ask_replayer(
            jobs.review, body, query, self._defaults, self._settings.replay_seconds, listener=listener
        )

    async def days(self, body: bytes, query: dict[str, Any]) -> str:
        return await self._ask_reader(jobs.days, body, query)

    async def preview(self, body: bytes, query: dict[str, Any]) -> str:
        return await self._ask_reader(jobs.preview, body, query)

    async def learn(self, body: bytes) -> str:
        return await self._ask_reader(jobs.learn, body)

    async def export(self, body: bytes, name: str) -> str:
        return await self._ask_reader(jobs.export, body, name)

    async def _ask_replayer(
        self, job: Callable[..., Any], *arguments: Any, listener: Callable[[Any], None] | None = None
    ) -> str:
        seconds = self._settings.replay_seconds
        try:
            return await self._run(self._replayer, seconds, job, *arguments, listener=listener)
        except OverranError:
            advice = "send fewer policies, lower options.effort, or use the `waitorgo` command"
            raise RefusalError.saying(422, f"the work did not end within {seconds:g} s; {advice}") from None
        except WorkerLostError:
            raise RefusalError.saying(503, "a worker was lost; try again") from None

    async def _ask_reader(self, job: Callable[..., Any], *arguments: Any) -> str:
        return await self._ask(self._reader, FILE_SECONDS, job, *arguments)

    async def _ask(self, pool: Pool, seconds: float, job: Callable[..., Any], *arguments: Any) -> str:
        try:
            return await self._run(pool, seconds, job, *arguments)
        except WorkerLostError:
            raise RefusalError.saying(503, "a worker was lost; try again") from None

    async def _run(
        self,
        pool: Pool,
        seconds: float,
        job: Callable[..., Any],
        *arguments: Any,
        listener: Callable[[Any], None] | None = None,
    ) -> str:
        self._require_started()
        result = await pool.run(seconds, job, *arguments, listener=listener)
        if isinstance(result, jobs.NeedsRoads):
            roads = [await asyncio.to_thread(self._osrm.table, *places) for places in result.places]
            result = await pool.run(seconds, jobs.resume, result.rest, roads, listener=listener)
        return str(result)

    def _require_started(self) -> None:
        self._has_started = self._has_started or all(pool.alive for pool in self._pools)
        if not self._has_started:
            raise RefusalError.saying(503, "the solvers are still warming up; try again shortly")
