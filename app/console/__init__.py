"""The console at `/`: replay a day without writing JSON."""

from functools import cache
from importlib.resources import files

from simulator.report.page import page

_SCRIPTS = ("client.js", "preview.js", "downloads.js", "vans.js", "form.js")


def resource(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")


def script() -> str:
    """The Today page starts from the same form, and the two remember the same depot."""
    return "\n".join(map(resource, (*_SCRIPTS, "storage.js", "memory.js")))


@cache
def console_html() -> str:
    return page("waitorgo", resource("form.html"), script())
