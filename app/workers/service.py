"""Which process does what, and what a caller gets when one of them fails.

A route hands its job to `decide`, `replay` or `read`, by how long the job takes and who may wait behind it.
"""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from functools import partial
from itertools import product
from typing import cast, get_args

from prometheus_client import CollectorRegistry, Counter, Gauge

from app.errors import RefusalError
from app.intake.uploads import Upload
from app.roads.osrm import OsrmClient
from app.settings import Settings
from app.workers.call import Job, NeedsRoads, as_fallback, resume
from app.workers.forker import Forker
from app.workers.log_line import add_to_line
from app.workers.pool import Pool
from app.workers.worker import Listener, OverranError, QueuedJob, WorkerLostError
from solver.base.limits import MAX_BODY_BYTES, MAX_FILE_SECONDS, MAX_QUEUED_FILES
from solver.schema import PolicyName
from solver.schema.decision import Action, Status

# How long a worker may take to read a body, and the clerk to make a fallback from it.
READING_SECONDS, READING_SECONDS_PER_BYTE = 5.0, 5e-7
FALLBACK_SECONDS = 5.0
REPLAY_NICENESS = 5

log = logging.getLogger("waitorgo")


class Service:
    def __init__(self, settings: Settings, registry: CollectorRegistry) -> None:
        self._settings, self._osrm, self._has_started = settings, OsrmClient(settings), False
        self._forker = Forker(settings.defaults(), settings.worker_memory_mb * 2**20)
        self._decisions = Counter(
            "waitorgo_decisions", "Decisions made", ["policy", "action", "status"], registry=registry
        )
        # An alert cannot see the first rise of a series that did not start at 0.
        for labels in product(*map(get_args, (PolicyName, Action, Status))):
            self._decisions.labels(*labels)
        self._set_aside = Counter("waitorgo_parcels_set_aside", "Bad parcels left out", registry=registry)
        self._fallbacks = Counter(
            "waitorgo_fallbacks", "Decisions that the policy did not make", registry=registry
        )
        lost = Counter("waitorgo_workers_lost", "Workers that died or were ended", registry=registry)
        pool = partial(Pool, self._forker, lost.inc)
        self._solvers = pool(settings.workers, settings.queue_size, settings.queue_seconds)
        # Makes fallback decisions, and nothing else, so that none waits behind long work.
        self._clerk = pool(1, settings.queue_size + settings.workers, settings.queue_seconds)
        self._replayer = pool(1, MAX_QUEUED_FILES, settings.replay_seconds, REPLAY_NICENESS)
        self._reader = pool(1, MAX_QUEUED_FILES, MAX_FILE_SECONDS, REPLAY_NICENESS)
        self._pools = (self._solvers, self._clerk, self._replayer, self._reader)
        Gauge(
            "waitorgo_decisions_in_flight",
            "Decisions being solved, queued or awaiting OSRM",
            registry=registry,
        ).set_function(lambda: self._solvers.admitted.taken)
        Gauge("waitorgo_awaiting_roads", "Requests that wait for OSRM", registry=registry).set_function(
            lambda: sum(pool.awaiting_roads.taken for pool in self._pools)
        )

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
        self._require_started()
        if not all(pool.is_ready for pool in self._pools):
            raise RefusalError.saying(503, "workers were lost and are being replaced; try again shortly")

    async def decide(self, job: Job, upload: Upload) -> str:
        """For a job that a van waits for. It tells an `Allow` once it has read its body.

        If it fails after that, for whatever reason, it is run again as a fallback.
        """
        size = MAX_BODY_BYTES if upload.is_packed else len(upload.raw)
        reading = READING_SECONDS + READING_SECONDS_PER_BYTE * size
        queued = QueuedJob(job, upload, reading)
        with self._refusing_losses():
            try:
                return await self._run(self._solvers, queued)
            except Exception as error:
                # What one worker could not read would only take a second one down.
                if isinstance(error, RefusalError) or not queued.is_read:
                    raise
                log.exception("the policy gave no answer; falling back")
            self._fallbacks.inc()
            fallback = QueuedJob(partial(as_fallback, job), upload, reading + FALLBACK_SECONDS)
            return await self._run(self._clerk, fallback)

    async def replay(self, job: Job, upload: Upload, listener: Listener | None = None) -> str:
        """For a job that may take minutes."""
        seconds = self._settings.replay_seconds
        advice = "send fewer policies, lower options.effort, or use the `waitorgo` command"
        with self._refusing_losses(f"the work did not end within {seconds:g} s; {advice}"):
            return await self._run(self._replayer, QueuedJob(job, upload, seconds, listener))

    async def read(self, job: Job, upload: Upload) -> str:
        """For a job that takes about as long as reading its body, and should not wait behind a replay."""
        advice = "send less, or use the `waitorgo` command"
        with self._refusing_losses(f"the work did not end within {MAX_FILE_SECONDS} s; {advice}"):
            return await self._run(self._reader, QueuedJob(job, upload, MAX_FILE_SECONDS))

    async def _run(self, pool: Pool, queued: QueuedJob) -> str:
        self._require_started()
        with pool.admitted.take():
            while isinstance(result := (done := await pool.run(queued)).result, NeedsRoads):
                with pool.awaiting_roads.take():
                    roads = await self._osrm.tables(result.places)
                queued.job, queued.upload, queued.is_read = partial(resume, roads), Upload(result.rest), True
        if decided := done.decided:
            self._decisions.labels(decided["policy"], decided["action"], decided["solver_status"]).inc()
            self._set_aside.inc(decided["set_aside"])
            add_to_line(decided)
        return cast(str, result)

    @contextmanager
    def _refusing_losses(self, if_overrun: str | None = None) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            limit = f"a worker's limit of {self._settings.worker_memory_mb} MB (WAITORGO_WORKER_MEMORY_MB)"
            raise RefusalError.saying(413, f"this needs more memory than {limit}; send less") from None
        except WorkerLostError as error:
            if if_overrun and isinstance(error, OverranError):
                raise RefusalError.saying(422, if_overrun) from None
            log.exception("a worker was lost, and its request refused")
            raise RefusalError.saying(503, "a worker was lost; try again") from None

    def _require_started(self) -> None:
        self._has_started = self._has_started or all(pool.alive for pool in self._pools)
        if not self._has_started:
            raise RefusalError.saying(503, "the solvers are still warming up; try again shortly")
