"""Running tasks on local processes or on Dask, with each result on disk as soon as it is in."""

import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import suppress
from pathlib import Path

from pebble import ProcessPool
from pydantic import ValidationError

from simulator.study.tasks import Record, Task, run
from solver import warm_up


def run_study(
    tasks: Sequence[Task], journal: Path, workers: int, scheduler: str | None = None
) -> Iterator[Record]:
    """A record for each task: first those that the journal has, then the others as they finish."""
    done, to_do = _read(journal), []
    for task in tasks:
        blank = task.blank()
        if blank.key in done:
            yield done[blank.key].model_copy(update={"variant": blank.variant, "day": blank.day})
        else:
            to_do.append(task)
    if to_do:
        with journal.open("a", encoding="utf-8") as file:
            for record in _on_dask(to_do, scheduler) if scheduler else _locally(to_do, workers):
                # The line break comes first, so that a line torn by a crash spoils no other.
                print(f"\n{record.model_dump_json()}", end="", file=file, flush=True)
                yield record


def _read(journal: Path) -> dict[str, Record]:
    records = []
    for line in journal.read_bytes().splitlines() if journal.exists() else ():
        with suppress(ValidationError):
            records.append(Record.model_validate_json(line))
    return {record.key: record for record in records if record.error is None}


def _failed(task: Task, error: BaseException) -> Record:
    return task.blank().model_copy(update={"error": f"{type(error).__name__}: {error}"})


def _locally(tasks: Sequence[Task], workers: int) -> Iterator[Record]:
    warm_up()  # Compile once, here, and not in every worker at the same time.
    pool = ProcessPool(workers, context=multiprocessing.get_context("spawn"))
    try:
        futures = {pool.schedule(run, args=[task]): task for task in tasks}
        for future in as_completed(futures):
            error = future.exception()
            yield _failed(futures[future], error) if error else future.result()  # type: ignore[index]
    finally:
        pool.stop()  # type: ignore[no-untyped-call]
        pool.join()


def _on_dask(tasks: Sequence[Task], scheduler: str) -> Iterator[Record]:
    try:
        import distributed
    except ImportError:
        raise ValueError(
            '--scheduler needs Dask: install the extra with `pip install ".[cluster]"`'
        ) from None
    with distributed.Client(scheduler, timeout=20) as client:
        futures = {client.submit(run, task, pure=False): task for task in tasks}
        for future in distributed.as_completed(futures):
            error = future.exception()
            yield _failed(futures[future], error) if error else future.result()
