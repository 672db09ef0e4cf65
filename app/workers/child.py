"""The fork server, which warms up once so that every worker is born warm, and a worker's own loop.

Run as `python -m app.workers.child CONTROL LIFELINE`, with two inherited file descriptors.
"""

import gc
import importlib
import os
import pickle
import signal
import socket
import sys
import threading
import traceback

from app.workers.wire import HEADER, Done, Taken, framed


def serve_forks(control: socket.socket, lifeline: int) -> None:
    """Fork a worker for each socket that arrives, with the niceness that comes with it."""
    importlib.import_module("app.workers.jobs")
    importlib.import_module("solver").warm_up()
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    control.sendall(b"!")
    while True:
        niceness, channels, _, _ = socket.recv_fds(control, 1, 1)
        if not channels:
            return
        if os.fork() == 0:
            try:
                control.close()
                os.nice(niceness[0])
                _exit_with_server(lifeline)
                _work(socket.socket(fileno=channels[0]))
            finally:
                os._exit(0)
        os.close(channels[0])


def _work(channel: socket.socket) -> None:
    from app.errors import RefusalError

    def tell(message: object) -> None:
        for part in framed(message):
            channel.sendall(part)

    channel.setblocking(True)
    stream = channel.makefile("rb")
    tell(os.getpid())
    while header := stream.read(HEADER.size):
        job, arguments = pickle.loads(stream.read(*HEADER.unpack(header)))
        tell(Taken())
        try:
            tell(Done(job(tell, *arguments)))
        except RefusalError as refusal:
            tell(Done(error=refusal))
        except Exception:
            tell(Done(error=RuntimeError(traceback.format_exc())))
        del arguments


def _exit_with_server(lifeline: int) -> None:
    def watch() -> None:
        os.read(lifeline, 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    # A supervisor signals the whole process group. The server alone decides when its workers end.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    _exit_with_server(int(sys.argv[2]))
    serve_forks(socket.socket(fileno=int(sys.argv[1])), int(sys.argv[2]))
