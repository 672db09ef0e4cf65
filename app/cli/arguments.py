"""Every command and flag."""

import os
from argparse import (
    ArgumentDefaultsHelpFormatter,
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    RawDescriptionHelpFormatter,
)
from importlib.metadata import version
from pathlib import Path
from typing import Any

POLICIES = """policies:
  lookahead         plans the whole fleet's day for the least cost, and allows for late trucks (recommended)
  oprd-pe           plans the same way, but takes each ETA as certain
  vfa-2s, vfa-cf    the methods of Li, Archetti and Ljubic, which value later trips as batches
  myopic-exact      leaves at once with the most that fits
  myopic-heuristic  leaves at once, always to the nearest stop
  oprd-sto          plans once at the start of the day (replays only)

options of /decide, with their defaults:
  seed=0 effort=1 max_wait=10 backend=auto batch_size=15 discount=0.8 consensus=0.5
  partial_characterization=true in_turn=false paper_batches=false; scenarios and batch_duration
  follow from the day; a decision has time_limit_ms=2000 and margin=1, and a replay has neither"""


class _Help(RawDescriptionHelpFormatter, ArgumentDefaultsHelpFormatter):
    def _get_help_string(self, action: Any) -> str | None:
        has_default = action.default not in (None, False, []) and action.option_strings
        return super()._get_help_string(action) if has_default else action.help


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="waitorgo",
        description="Send the van now, or wait for the trucks?",
        epilog=POLICIES,
        formatter_class=_Help,
    )
    parser.add_argument("--version", action="version", version=f"waitorgo {version('waitorgo')}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str, epilog: str | None = None) -> ArgumentParser:
        return commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=epilog,
            formatter_class=_Help,
        )

    serve = command("serve", "run the service")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    serve.add_argument("--port", type=_port, default=8000, help="the port to listen on")
    serve.add_argument(
        "--workers", type=_positive, help="solver processes (default: WAITORGO_WORKERS, else 1)"
    )

    decide = command("decide", "make one decision, with no server", POLICIES)
    decide.add_argument(
        "file", type=Path, help="a /decide request, today's spreadsheet, or - for standard input"
    )
    decide.add_argument(
        "--now", metavar="10:40", help="decide on a spreadsheet or a day as it stands at this time"
    )
    decide.add_argument("--date", help="which of a spreadsheet's days, if it has several (default: today's)")
    decide.add_argument("--policy", help="default: the request's, else WAITORGO_DEFAULT_POLICY, else vfa-2s")
    decide.add_argument(
        "--option",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an option of /decide; may be repeated",
    )
    decide.add_argument("--url", help="ask this running service; a key is read from WAITORGO_API_KEY")
    decide.add_argument("--request", action="store_true", help="print the request in place of its answer")
    decide.add_argument("--json", action="store_true", help="as for simulate; the output is always JSON")
    _add_calibration(decide)
    _add_past(decide)
    _add_depot_flags(decide)
    _add_sheet_flags(decide)

    simulate = command("simulate", "replay days, and sum up what each policy would have gained", POLICIES)
    simulate.add_argument("files", nargs="+", type=Path, metavar="FILE", help="CSV, .xlsx or JSON")
    _add_replay_flags(simulate, "NAME=VALUE", "an option of /decide")
    simulate.add_argument(
        "--compare-fleets", action="store_true", help="also replay with one van fewer and one more"
    )
    simulate.add_argument(
        "--compare-waits",
        action=BooleanOptionalAction,
        help="also replay with a few other prices on waiting (default: for a report, or for real trips)",
    )
    simulate.add_argument(
        "--slower-roads",
        action=BooleanOptionalAction,
        help="also replay with every drive a tenth longer (default: for a report, or for real trips)",
    )
    simulate.add_argument(
        "--workers", type=_positive, help="days to replay at once (default: one for each core)"
    )
    simulate.add_argument("--date", help="replay only this day of a spreadsheet (default: all)")
    simulate.add_argument(
        "--preview", action="store_true", help="show how each spreadsheet is read, and stop"
    )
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
        metavar="OUT.csv",
        help="write one day's trips as .csv or .geojson; may be repeated",
    )
    _add_past(simulate)
    _add_depot_flags(simulate)
    _add_sheet_flags(simulate)

    learn = command("learn", "learn how late each source's ETAs really are, and how the roads vary")
    learn.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="days, spreadsheets, or bodies for /learn"
    )
    learn.add_argument("--out", type=Path, metavar="OUT.json", help="write the calibration here")
    _add_sheet_flags(learn)

    geocode = command(
        "geocode",
        "add coordinates to a spreadsheet of addresses",
        "It asks the geocoder that WAITORGO_GEOCODER names, and remembers what it finds. Stop it with\n"
        "Ctrl-C, and run it again to go on. Coordinates that you correct in its output are remembered too,\n"
        "if you run it on that file.",
    )
    geocode.add_argument("file", type=Path, metavar="SHEET", help="CSV or .xlsx, or - for standard input")
    geocode.add_argument(
        "--out", type=Path, metavar="OUT.csv", help="write the rows here (default: print them)"
    )
    geocode.add_argument(
        "--depot", metavar="LAT,LON", help="or its address; a match far from it is doubted (default: its row)"
    )
    geocode.add_argument("--again", action="store_true", help="ask anew for the addresses that are in doubt")
    _add_table_flags(geocode)

    generate = command("generate", "make days: the paper's, or with --trucks a depot's")
    _add_design(generate, layout=["mixed"], beta=[1], delta=[0.5], c=[1], seed=[0])
    generate.add_argument(
        "--out", type=Path, help="write a file for each day to this folder (default: print them)"
    )

    study = command("study", "run days x policies x options, and print the paper's tables", POLICIES)
    study.add_argument("files", nargs="*", type=Path, metavar="FILE", help="days (default: the paper's 432)")
    layouts = ["clustered", "scattered", "random", "mixed"]
    _add_design(
        study, layout=layouts, beta=[0.5, 1, 1.5], delta=[0, 0.5, 1], c=[0.6, 0.8, 1, 1.2], seed=[1, 2, 3]
    )
    _add_replay_flags(study, "NAME=V1,V2", "the values to try for an option of /decide")
    study.add_argument("--workers", type=_positive, default=os.cpu_count(), help="local processes")
    study.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    study.add_argument(
        "--out", type=Path, default=Path("study"), help="folder for results; run again to resume"
    )
    _add_sheet_flags(study)
    return parser


def _add_calibration(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--calibration",
        type=Path,
        metavar="FILE",
        help="from `waitorgo learn` (default: WAITORGO_CALIBRATION)",
    )


def _add_past(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--past",
        nargs="+",
        action="extend",
        type=Path,
        default=[],
        metavar="FILE",
        help="earlier days or spreadsheets, whose unannounced orders say what the day may bring",
    )


def _add_replay_flags(parser: ArgumentParser, form: str, meaning: str) -> None:
    parser.add_argument(
        "--policy", action="append", help="may be repeated (default: WAITORGO_DEFAULT_POLICY, else vfa-2s)"
    )
    parser.add_argument(
        "--option", action="append", default=[], metavar=form, help=f"{meaning}; may be repeated"
    )
    parser.add_argument("--bound", action="store_true", help="also plan with hindsight, and bound that plan")
    parser.add_argument(
        "--bound-time-limit-ms", type=float, default=5000, metavar="MS", help="for each day's hindsight"
    )
    _add_calibration(parser)


def _add_depot_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the depot, for a spreadsheet or a generated day",
        "Where a sheet records the real trips, a replay measures from them what no flag gives.",
    )
    group.add_argument(
        "--vehicles",
        type=_positive,
        help="identical vans (default: those that a sheet says went out, else 1)",
    )
    group.add_argument(
        "--capacity", help="of each van: a number, or for a sheet kg=800,litres=4000 (default: no limit)"
    )
    group.add_argument(
        "--loading-time", type=float, metavar="MINUTES", help="before each departure (default: 0)"
    )
    group.add_argument(
        "--service", type=float, metavar="MINUTES", help="at each door, where a sheet gives none (default: 0)"
    )
    group.add_argument(
        "--parking", type=float, metavar="MINUTES", help="on reaching each address, likewise (default: 0)"
    )
    group.add_argument(
        "--cost",
        action="append",
        metavar="NAME=VALUE",
        help=(
            "missed_parcel, duty_hour, driving_hour, standing_hour, km, trip, held_hour, change, "
            "late_parcel, late_hour, overtime_hour or currency, or for a sheet day, which each van costs if "
            "it goes out; may be repeated (default: no costs)"
        ),
    )
    group.add_argument(
        "--variation",
        metavar="typical",
        help="of times: typical, or such as driving=0.3,service=0.6,trip=0.15 (default: none)",
    )
    group.add_argument(
        "--max-overtime",
        type=float,
        metavar="MINUTES",
        help="by which a van may be planned back after its deadline (default: 0)",
    )
    group.add_argument(
        "--departures", metavar="TIME,TIME", help="the only times at which loading may start (default: any)"
    )
    group.add_argument(
        "--slot-minutes",
        type=float,
        metavar="MINUTES",
        help="the length of the slots that customers are promised (default: none are)",
    )


def _add_table_flags(group: Any) -> None:
    group.add_argument(
        "--column",
        action="append",
        metavar="FIELD=HEADER",
        help="where the guess is wrong; FIELD= for none; may be repeated",
    )
    group.add_argument(
        "--ignore", action="append", metavar="HEADER", help="a column that is not needed; may be repeated"
    )
    group.add_argument(
        "--worksheet", metavar="NAME", help="the one that lists the parcels (default: the likeliest)"
    )
    group.add_argument("--encoding", help="for a CSV file (default: Unicode, else Windows-1252)")


def _add_sheet_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading a spreadsheet")
    group.add_argument(
        "--depot",
        metavar="LAT,LON",
        help="or an address, in place of a depot row; write --depot=-33.9,151.2 for a minus sign",
    )
    group.add_argument(
        "--shift", metavar="08:00-16:30", help="in place of a depot row, and of the hours that vans were out"
    )
    _add_table_flags(group)
    group.add_argument(
        "--at-depot", choices=["depot", "parcel"], help="what a row at the depot's own place is"
    )
    group.add_argument(
        "--save-mapping",
        action="store_true",
        help="keep how the sheet is read, and your answers, for every later one with the same headers",
    )
    group.add_argument("--forget-mapping", action="store_true", help="drop the one saved for these headers")
    group.add_argument(
        "--van",
        action="append",
        metavar="NAME:TERM=VALUE,...",
        help=(
            "one van's own capacity (or capacity.kg), hours=08:00-12:00, pace, max_trip, one_way=yes, "
            "duty_hour, driving_hour, standing_hour, overtime_hour, km, trip or day; may be repeated"
        ),
    )
    group.add_argument(
        "--skill",
        action="append",
        metavar="NEED=VAN,VAN",
        help="the vans that meet a need; may be repeated (default: those that did, else all)",
    )
    group.add_argument(
        "--break",
        metavar="11:30-13:00,30",
        help="when each driver's break may start, and its minutes (default: none)",
    )
    group.add_argument(
        "--travel", choices=["haversine", "osrm"], help="osrm needs WAITORGO_OSRM_URL (default: haversine)"
    )
    group.add_argument("--speed-kmh", type=float, help="for haversine (default: 25)")
    group.add_argument(
        "--decimal", choices=["point", "comma"], help="the decimal mark (default: as the file shows)"
    )
    group.add_argument(
        "--xy", choices=["minutes", "metres", "km"], help="what x and y are (default: as the file shows)"
    )
    group.add_argument(
        "--dates", choices=["dmy", "mdy"], help="day or month first (default: as the file shows)"
    )
    group.add_argument(
        "--times",
        choices=["minutes", "clock", "hours", "seconds", "elapsed"],
        help="what plain numbers in time columns are; elapsed is minutes since the shift began "
        "(default: as the file shows)",
    )


def _add_design(parser: ArgumentParser, **defaults: list[Any]) -> None:
    group = parser.add_argument_group("generated days, one for each combination of values")
    group.add_argument(
        "--layout", nargs="+", help="clustered, scattered, random, mixed, or a Solomon or VRPLIB file"
    )
    group.add_argument("--customers", nargs="+", type=int, default=[50], help="each has one parcel")
    group.add_argument("--beta", nargs="+", type=float, help="how widely arrivals spread")
    group.add_argument(
        "--delta", nargs="+", type=float, help="the share of trucks that update their forecasts"
    )
    group.add_argument(
        "--c",
        nargs="+",
        type=float,
        help="the deadline, as a multiple of the last arrival, or with --trucks of ten hours",
    )
    group.add_argument("--seed", nargs="+", type=int, help="the same seed gives the same day")
    group.add_argument(
        "--trucks", type=int, help="parcels share this many trucks (default: each has its own)"
    )
    group.add_argument(
        "--windows", type=float, help="the share of parcels that have a delivery window (default: 0)"
    )
    group.add_argument(
        "--unannounced", type=float, help="the share of parcels that are ordered during the day (default: 0)"
    )
    group.add_argument("--pickups", type=float, help="the share of parcels that are collected (default: 0)")
    group.add_argument("--electric", type=int, metavar="VANS", help="more vans, small and of short range")
    group.add_argument("--hired", type=int, metavar="VANS", help="more vans, large and paid by the day")
    group.add_argument("--couriers", type=int, metavar="VANS", help="more vans, small and one-way")
    group.add_argument(
        "--past-days", type=int, metavar="DAYS", help="of such orders, that each day comes with (default: 20)"
    )
    parser.set_defaults(**defaults)
    _add_depot_flags(parser)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError("must be a whole number, at least 1")
    return int(text)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError("must be a port, from 0 to 65535")
    return int(text)
