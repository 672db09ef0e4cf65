"""The command line. Each command imports its own code, so that `--help` is instant."""

import importlib
import sys
from collections.abc import Sequence

from app.cli.arguments import build_parser


def main(argv: Sequence[str] | None = None) -> None:
    arguments = build_parser().parse_args(argv)
    try:
        from app.cli.common import USER_ERRORS, complain

        try:
            succeeded = importlib.import_module(f"app.cli.{arguments.command}").run(arguments)
        except USER_ERRORS as error:
            complain(error)
            succeeded = False
    except KeyboardInterrupt:
        sys.exit(130)
    if not succeeded:
        sys.exit(1)
