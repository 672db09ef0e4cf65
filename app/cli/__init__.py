"""The command line. Each command imports its own code, so that `--help` is instant."""

import importlib
import os
import sys
from collections.abc import Sequence

from app.cli.arguments import build_parser

# What a shell reports for a program that a closed pipe, or Ctrl-C, has ended.
CLOSED_PIPE, INTERRUPTED = 141, 130


def main(argv: Sequence[str] | None = None) -> None:
    try:
        try:
            succeeded = _run(argv)
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(CLOSED_PIPE)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    if not succeeded:
        sys.exit(1)


def _run(argv: Sequence[str] | None) -> bool:
    arguments = build_parser().parse_args(argv)
    from app.cli.terminal import complaining

    with complaining():
        return bool(importlib.import_module(f"app.cli.{arguments.command}").run(arguments))
    return False
