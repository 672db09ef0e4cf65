"""The console at `/`: replay a day without writing JSON."""

from collections.abc import Sequence
from importlib.resources import files

from app.console.served import ServedPage
from simulator.report.maps import Tiles


def resource(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")


def console_page(tiles: Tiles | None, services: Sequence[str]) -> ServedPage:
    return ServedPage(
        "waitorgo", resource("form.html"), "app/console/replay.js", tiles, {"services": services}
    )
