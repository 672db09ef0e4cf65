"""A worker's own loop."""

import gc
import os
import pickle
import socket
import traceback
from typing import BinaryIO

from app.errors import RefusalError
from app.intake.defaults import Defaults
from app.workers.call import Call, Job
from app.workers.wire import Done, Taken, framed, next_frame


def work(channel: socket.socket, defaults: Defaults) -> None:
    def tell(message: object) -> None:
        for part in framed(message):
            channel.sendall(part)

    def do_one(stream: BinaryIO) -> None:
        tell(Taken())
        job, upload = pickle.loads(next_frame(stream))
        upload.raw = next_frame(stream)
        call = Call(upload, defaults, tell)
        tell(_outcome(job, call))

    channel.setblocking(True)
    stream = channel.makefile("rb")
    tell(os.getpid())
    while stream.peek(1):
        do_one(stream)
        # No garbage may be left for the next job to freeze.
        gc.collect()


def _outcome(job: Job, call: Call) -> Done:
    try:
        return Done(job(call), decided=call.decided)
    except RefusalError as refusal:
        # A copy, so that what its traceback holds is freed before the worker counts as idle.
        return Done(error=RefusalError(refusal.status, refusal.errors))
    except MemoryError:
        return Done(error=MemoryError())
    except Exception:
        return Done(error=RuntimeError(traceback.format_exc()))
