"""Every command and flag."""

import os
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="waitorgo", description="Send the van now, or wait for the trucks?")
    commands = parser.add_subparsers(dest="command", required=True)

    serve = commands.add_parser("serve", help="run the service")
    serve.add_argument("--host", default="127.0.0.1")
    serve.add_argument("--port", type=_port, default=8000)
    serve.add_argument(
        "--workers", type=_positive, help="solver processes (default: WAITORGO_WORKERS, else 1)"
    )

    decide = commands.add_parser("decide", help="make one decision, with no server")
    decide.add_argument("file", type=Path, help="a /decide request, or - for standard input")

    simulate = commands.add_parser("simulate", help="replay days")
    simulate.add_argument("files", nargs="+", type=Path, metavar="FILE")
    _add_replay_flags(simulate, "NAME=VALUE", "an option of /decide")
    simulate.add_argument(
        "--url", help="play against this running service; a key is read from WAITORGO_API_KEY"
    )
    simulate.add_argument("--json", action="store_true", help="print /simulate's answer, one line a day")

    simulate.add_argument("--report", type=Path, metavar="OUT.html", help="write a one-file report")
    simulate.add_argument(
        "--trips",
        type=Path,
        action="append",
        default=[],
        metavar="OUT",
        help="write one day's trips to a .csv or .geojson file; may be repeated",
    )
    simulate.add_argument("--vehicles", type=_positive, default=1, help="identical vans, for a CSV day")

    generate = commands.add_parser("generate", help="write days after the paper's design")
    _add_design(generate)
    generate.set_defaults(layout=["mixed"], beta=[1], delta=[0.5], c=[1], seed=[0])
    generate.add_argument("--out", type=Path, help="a folder for the files (default: print one line a day)")

    study = commands.add_parser("study", help="run days x policies x options, and print the paper's tables")
    study.add_argument("files", nargs="*", type=Path, metavar="FILE", help="days (default: the paper's 432)")
    _add_design(study)
    layouts = ["clustered", "scattered", "random", "mixed"]
    study.set_defaults(
        layout=layouts, beta=[0.5, 1, 1.5], delta=[0, 0.5, 1], c=[0.6, 0.8, 1, 1.2], seed=[1, 2, 3]
    )
    _add_replay_flags(study, "NAME=V1,V2", "the values to try for an option of /decide")
    study.add_argument("--workers", type=_positive, default=os.cpu_count(), help="local processes")
    study.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    study.add_argument(
        "--out", type=Path, default=Path("study"), help="folder for results; run again to resume"
    )
    return parser


def _add_replay_flags(parser: ArgumentParser, form: str, meaning: str) -> None:
    parser.add_argument("--speed-kmh", type=float, help="for a CSV day with lat and lon (default: 25)")
    parser.add_argument("--encoding", help="for a CSV day that is neither Unicode nor Windows-1252")
    parser.add_argument("--policy", action="append", help="may be repeated")
    parser.add_argument(
        "--option", action="append", default=[], metavar=form, help=f"{meaning}; may be repeated"
    )
    parser.add_argument("--bound", action="store_true", help="also plan with hindsight, and bound that plan")
    parser.add_argument("--bound-time-limit-ms", type=float, default=5000, metavar="MS")


def _add_design(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--layout", nargs="+", help="clustered, scattered, random, mixed, or a Solomon or VRPLIB file"
    )
    parser.add_argument("--customers", nargs="+", type=int, default=[50])
    parser.add_argument("--beta", nargs="+", type=float, help="how widely arrivals spread")
    parser.add_argument(
        "--delta", nargs="+", type=float, help="the share of trucks that update their forecasts"
    )
    parser.add_argument("--c", nargs="+", type=float, help="the deadline, as a multiple of the last arrival")
    parser.add_argument("--seed", nargs="+", type=int)
    parser.add_argument(
        "--vehicles", type=_positive, default=1, help="identical vans on a generated or CSV day"
    )


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError("must be a whole number, at least 1")
    return int(text)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError("must be a port, from 0 to 65535")
    return int(text)
