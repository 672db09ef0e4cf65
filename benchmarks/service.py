"""A real server on loopback, under load and faults: python -m benchmarks.service [PART...]"""

import asyncio
import itertools
import sys
import time
from pathlib import Path

import uvloop

import solver
from benchmarks.common import fleet_day, load_days, percentiles, play
from simulator.replay.depot import Depot
from tests.app.servers import Server, serving
from tests.app.soak import soak


async def load(server: Server, bodies: list[bytes], clients: int, count: int) -> tuple[float, list[float]]:
    """Decisions a second, and each one's milliseconds. Bare sockets leave the cores to the server."""
    queue, times = itertools.islice(itertools.cycle(bodies), count), []

    async def client() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", int(server.url.rpartition(":")[2]))
        for body in queue:
            started = time.perf_counter()
            writer.write(
                b"POST /decide HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)
            )
            head = await reader.readuntil(b"\r\n\r\n")
            answer = await reader.readexactly(int(head.split(b"content-length: ")[1].split()[0]))
            if not head.startswith(b"HTTP/1.1 200") or b'"fallback"' in answer:
                raise RuntimeError(answer[-300:])
            times.append(1000 * (time.perf_counter() - started))
        writer.close()

    started = time.perf_counter()
    await asyncio.gather(*(client() for _ in range(clients)))
    return count / (time.perf_counter() - started), times


def replayed(policy: str) -> list[bytes]:
    requests = [each for day in load_days([]) for each in play(day, "vfa-2s")[1]]
    return [
        each.model_copy(update={"policy": policy}).model_dump_json(exclude_none=True).encode()
        for each in requests
    ]


def megabytes(server: Server, field: str) -> float:
    """Of the largest process. Linux only."""
    pids = [server.process.pid, *(each.pid for each in server.descendants())]
    return (
        max(int(Path(f"/proc/{pid}/status").read_text().split(f"{field}:")[1].split()[0]) for pid in pids)
        / 1024
    )


def throughput() -> None:
    print("| policy | workers | clients | decisions/s | p50 ms | p99 ms |")
    bodies = {policy: replayed(policy) for policy in ("vfa-2s", "lookahead")}
    for workers in (1, 2):
        with serving(workers=workers) as server:
            for policy, clients, count in [*(("vfa-2s", n, 400) for n in (1, 8, 64)), ("lookahead", 8, 60)]:
                rate, times = uvloop.run(load(server, bodies[policy], clients, count))
                print(
                    f"| {policy} | {workers} | {clients} | {rate:.1f} | {percentiles(times, 50, 99)} |",
                    flush=True,
                )


def size() -> None:
    """A fleet's first decision, which has no plan to start from."""
    print("| parcels | vans | vfa-2s ms | lookahead ms | peak MB |")
    with serving() as server:
        for count in (50, 250, 1000, 2000):
            depot = Depot(fleet_day(count, 1), None, solver.Options())
            requests = (depot.request(policy=policy) for policy in ("vfa-2s", "lookahead"))
            bodies = [each.model_dump_json().encode() for each in requests]
            times = " | ".join(percentiles(uvloop.run(load(server, [each], 1, 3))[1], 50) for each in bodies)
            print(
                f"| {count} | {len(depot.free_at)} | {times} | {megabytes(server, 'VmHWM'):.0f} |", flush=True
            )


def faults() -> None:
    with serving(workers=2) as server:
        during, after = soak(server, seconds=180, seed=2)
    print(f"during three minutes of faults: {dict(during)}; afterwards: {dict(after)}")


def nuisances() -> None:
    """Callers misbehave but no process is killed at random, so that a leak would show."""
    with serving(workers=2, stall_seconds=5) as server:
        for seed in range(6):
            during, _ = soak(server, seconds=20, seed=seed, faults=())
            print(f"{dict(during)}: {server.megabytes():.0f} MB", flush=True)


def memory() -> None:
    bodies = replayed("myopic-heuristic") * 9 + replayed("vfa-2s")
    with serving(workers=2) as server:
        for done in range(4000, 20_001, 4000):
            uvloop.run(load(server, bodies, 8, 4000))
            total = sum(each.memory_info().rss for each in server.descendants()) / 2**20
            print(
                f"{done}: largest process {megabytes(server, 'VmRSS'):.0f} MB, workers {total:.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (throughput, size, faults, nuisances, memory)}
    for name in sys.argv[1:] or parts:
        parts[name]()
