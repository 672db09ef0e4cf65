"""Real processes on loopback, for tests and benchmarks."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import psutil

ROOT = Path(__file__).parents[2]


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    log: Path

    def post(self, path, body=None, **request):
        return httpx.post(self.url + path, json=body, timeout=300, trust_env=False, **request)

    def get(self, path):
        return httpx.get(self.url + path, timeout=60, trust_env=False)

    def lines(self):
        """Those of the log that are whole. Each is written a moment after what it tells of."""
        return [json.loads(line) for line in self.log.read_text().split("\n")[:-1]]

    def metric(self, name):
        return float(
            re.search(rf"^waitorgo_{re.escape(name)} (.*)", self.get("/metrics").text, re.MULTILINE)[1]
        )

    def connect(self, sent=b""):
        """A bare connection, for a caller that does not behave."""
        caller = socket.create_connection(("127.0.0.1", httpx.URL(self.url).port), timeout=60)
        caller.sendall(sent)
        return caller

    def begin(self, path, body, length=None):
        """A POST whose answer is not read. With a greater `length`, its body is not all there."""
        head = f"POST {path} HTTP/1.1\r\nHost: x\r\nContent-Length: {length or len(body)}\r\n\r\n"
        return self.connect(head.encode() + body)

    def megabytes(self):
        """Of all its processes, without mapped files, whose share depends on what else runs. Linux only."""
        total = 0
        for process in [psutil.Process(self.process.pid), *self.descendants()]:
            with suppress(psutil.NoSuchProcess):
                memory = process.memory_info()
                total += memory.rss - memory.shared
        return total / 2**20

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def fork_server(self):
        (child,) = psutil.Process(self.process.pid).children()
        return child


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=240):
    """The first true result of `condition`, which may fail to connect in the meantime."""
    give_up = time.monotonic() + seconds
    while time.monotonic() < give_up:
        with suppress(httpx.TransportError, ConnectionError):
            if result := condition():
                return result
        time.sleep(0.05)
    raise TimeoutError("the condition never held")


@contextmanager
def running(command, **popen):
    process = subprocess.Popen(command, **popen)
    try:
        yield process
    finally:
        process.terminate()
        process.wait(120)


@contextmanager
def serving(host="127.0.0.1", port=None, stderr=None, **settings):
    """`waitorgo serve`, ready, with these settings: `api_keys="k"` sets WAITORGO_API_KEYS."""
    port = port or free_port()
    environment = {name: value for name, value in os.environ.items() if not name.startswith("WAITORGO_")}
    environment |= {f"WAITORGO_{name.upper()}": str(value) for name, value in settings.items()}
    environment["PYTHONPATH"] = str(ROOT)
    command = [sys.executable, "-m", "app", "serve", "--host", host, "--port", str(port)]
    with (
        TemporaryDirectory() as folder,
        Path(folder, "log").open("w") as log,
        running(command, env=environment, stderr=stderr or log, start_new_session=True) as process,
    ):
        server = Server(f"http://{host}:{port}", process, Path(log.name))
        wait_until(lambda: process.poll() is not None or server.get("/readyz").status_code == 200)
        assert process.poll() is None, server.log.read_text()
        yield server
