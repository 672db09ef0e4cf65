"""The fork server, which warms up once so that every worker is born warm.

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

from app.workers.wire import next_frame


def serve_forks(control: socket.socket, lifeline: int) -> None:
    """Fork a worker for each socket that arrives, with the niceness that comes with it."""
    # These take seconds to import, and signals must be ignored before that.
    import solver
    from app.workers.working import work

    importlib.import_module("app.workers.jobs")
    with control.makefile("rb") as stream:
        defaults = pickle.loads(next_frame(stream))
    solver.warm_up()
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
                work(socket.socket(fileno=channels[0]), defaults)
            finally:
                os._exit(0)
        os.close(channels[0])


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
