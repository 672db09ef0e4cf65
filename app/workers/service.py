"""Which process does what, so that the event loop only passes bytes along."""

import asyncio
import logging
from collections.abc import Callable
from typing import Any, TypeVar

from prometheus_client import CollectorRegistry, Counter

from app import jobs
from app.errors import RefusalError
from app.osrm import OsrmClient
from app.settings import Settings
from app.workers import WorkerLostError, Workers
from solver import RoadTable
from solver.geo import Point

Result = TypeVar("Result")

# A body up to this size is checked in a few milliseconds, on the event loop.
SMALL_BODY_BYTES = 128 * 1024
# Beyond the time limit a worker gets this long, and some time to read a large body, before it is replaced.
GRACE_SECONDS = 0.3
READING_SECONDS_PER_BYTE = 1e-7
CLERK_SECONDS = 60
REPLAY_QUEUE = 8
REPLAY_NICENESS = 5

log = logging.getLogger("waitorgo")


class Service:
    def __init__(self, settings: Settings, registry: CollectorRegistry) -> None:
        self.settings, self.ready = settings, False
        self.fallbacks = Counter(
            "waitorgo_fallbacks", "Decisions that the policy did not make", registry=registry
        )
        self._osrm = OsrmClient(settings)
        self.solvers = Workers(settings.workers, settings.queue_size, settings.queue_seconds)
        # Reads large bodies and makes fallback decisions, so neither waits behind a long solve.
        self._clerk = Workers(1, settings.queue_size + settings.workers, settings.queue_seconds)
        self._replayer = Workers(1, REPLAY_QUEUE, settings.replay_seconds, REPLAY_NICENESS)
        self._pools = (self.solvers, self._clerk, self._replayer)

    async def warm_up(self) -> None:
        try:
            for pool in self._pools:
                await asyncio.to_thread(pool.warm_up)
        except Exception:
            log.exception("the solvers could not start, so the service will not become ready")
            return
        self.ready = True
        log.info("ready")

    async def close(self) -> None:
        await asyncio.gather(*(asyncio.to_thread(pool.close) for pool in self._pools))

    def require_ready(self) -> None:
        if not self.ready:
            raise RefusalError.saying(503, "the solvers are still warming up; try again shortly")

    async def decide(self, body: bytes) -> str:
        ticket = await self._inspect(jobs.inspect_decision, body)
        arguments = (body, self.settings.default_policy, await self._roads(ticket.points))
        seconds = ticket.seconds + GRACE_SECONDS + READING_SECONDS_PER_BYTE * len(body)
        try:
            return await self.solvers.run(seconds, jobs.decide, *arguments)
        except RefusalError:
            raise
        except Exception:
            # A van is waiting: whatever went wrong, it gets a route.
            log.exception("the policy gave no answer; falling back")
            self.fallbacks.inc()
            return await self._ask_clerk(jobs.decide, *arguments, True)

    async def simulate(self, body: bytes, csv_query: dict[str, Any] | None) -> str:
        self.require_ready()
        about_file: dict[str, Any] = {}
        if csv_query is not None:
            body, about_file = await self._ask_clerk(jobs.csv_as_request, body, csv_query)
        roads = await self._roads(await self._inspect(jobs.inspect_simulation, body))
        seconds, policy = self.settings.replay_seconds, self.settings.default_policy
        try:
            return await self._replayer.run(seconds, jobs.simulate, body, policy, roads, about_file)
        except WorkerLostError:
            advice = "send fewer policies, lower options.effort, or use `waitorgo simulate`"
            raise RefusalError.saying(422, f"the replay did not end within {seconds:g} s; {advice}") from None

    async def export(self, body: bytes, name: str) -> str:
        self.require_ready()
        return await self._ask_clerk(jobs.export, body, name)

    async def _inspect(self, job: Callable[[bytes], Result], body: bytes) -> Result:
        self.require_ready()
        return job(body) if len(body) <= SMALL_BODY_BYTES else await self._ask_clerk(job, body)

    async def _ask_clerk(self, job: Callable[..., Result], *arguments: Any) -> Result:
        try:
            return await self._clerk.run(CLERK_SECONDS, job, *arguments)
        except WorkerLostError:
            raise RefusalError.saying(503, "a worker was lost; try again") from None

    async def _roads(self, points: list[Point] | None) -> RoadTable | None:
        return None if points is None else await asyncio.to_thread(self._osrm.table, points)
