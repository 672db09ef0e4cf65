"""deploy/nginx.conf before real replicas, with a small name server in place of Docker's."""

import os
import shutil
import signal
import socket
import struct
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from socketserver import BaseRequestHandler, UDPServer
from threading import Thread

import pytest
import yaml

from tests.app.busy import STATE
from tests.app.servers import ROOT, Server, free_port, running, serving, wait_until
from tests.solver.oracle import assert_sound

OLD, NEW = "127.0.0.2", "127.0.0.3"


@contextmanager
def name_server(addresses):
    """Its port. It answers every question with the addresses that are in the list at that moment."""

    class Answer(BaseRequestHandler):
        def handle(self):
            question, channel = self.request
            # Each record points back at the question's name, and lasts ten minutes as Docker's do.
            records = [
                struct.pack("!HHHIH", 0xC00C, 1, 1, 600, 4) + socket.inet_aton(each) for each in addresses
            ]
            head = question[:2] + struct.pack("!5H", 0x8180, 1, len(records), 0, 0)
            channel.sendto(b"".join([head, question[12:], *records]), self.client_address)

    with UDPServer(("127.0.0.1", 0), Answer) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield server.server_address[1]
        server.shutdown()


@contextmanager
def proxying(addresses, replicas_port, folder):
    with name_server(addresses) as names_port:
        config, port = (ROOT / "deploy" / "nginx.conf").read_text(), free_port()
        for theirs, ours in {
            "127.0.0.11": f"127.0.0.1:{names_port}",
            "api:8000": f"api:{replicas_port}",
            "listen 8080": f"listen 127.0.0.1:{port}",
            "/tmp/": f"{folder}/",
        }.items():
            assert theirs in config
            config = config.replace(theirs, ours)
        (folder / "nginx.conf").write_text(config)
        # Started by root, nginx would switch to a user who cannot write to the test's folder.
        directives = "daemon off;" + ("user root;" if os.geteuid() == 0 else "")
        with running(["nginx", "-e", "stderr", "-c", folder / "nginx.conf", "-g", directives]) as nginx:
            proxy = Server(f"http://127.0.0.1:{port}", nginx, folder)
            wait_until(lambda: proxy.get("/readyz").status_code == 200, 30)
            yield proxy


def replicas_asked(proxy):
    connections = (each for worker in proxy.descendants() for each in worker.net_connections())
    return {each.raddr.ip for each in connections if each.raddr} & {OLD, NEW}


@pytest.mark.skipif(not shutil.which("nginx") and not os.environ.get("CI"), reason="nginx is not installed")
def test_nginx_finds_a_new_replica_and_hides_the_loss_of_one(tmp_path):
    addresses, port, named = [OLD], free_port(), {"X-Request-ID": "Root=1-5f84c7a1 yard/west:7"}
    with (
        serving(OLD, port) as old,
        serving(NEW, port) as new,
        proxying(addresses, port, tmp_path) as proxy,
        ThreadPoolExecutor() as threads,
    ):
        addresses.append(NEW)
        wait_until(lambda: proxy.get("/template.csv") and "/template.csv" in new.get("/metrics").text, 60)

        # Frozen, neither can answer before one of them is known to have the request, and is killed.
        wait_until(lambda: not replicas_asked(proxy), 30)
        for replica in (old, new):
            replica.process.send_signal(signal.SIGSTOP)
        pending = threads.submit(proxy.post, "/decide", STATE, headers=named)
        hosts = wait_until(lambda: replicas_asked(proxy), 30)
        lost, left = (old, new) if OLD in hosts else (new, old)
        lost.process.kill()
        left.process.send_signal(signal.SIGCONT)
        assert pending.result().headers["x-request-id"] == named["X-Request-ID"]
        for reply in [pending.result(), *(proxy.post("/decide", STATE) for _ in range(4))]:
            assert_sound(STATE, reply.json())

        left.process.kill()
        left.process.wait()
        reply = proxy.post("/decide", STATE, headers=named)
        assert (reply.json()["status"], reply.headers["x-request-id"]) == (503, named["X-Request-ID"])
        assert reply.headers["content-type"] == "application/problem+json"


def test_every_service_of_compose_restarts():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert {each.get("restart") for each in services.values()} == {"unless-stopped"}
