"""The console at `/`: replay a day without writing JSON."""

from functools import cache
from importlib.resources import files

from simulator.report.page import page

_SCRIPTS = ("client.js", "preview.js", "downloads.js", "vans.js", "form.js")


def resource(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")


@cache
def console_html() -> str:
    return page("waitorgo", resource("form.html"), "\n".join(map(resource, _SCRIPTS)))
