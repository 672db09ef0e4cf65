"""The Today page at `/today`: a dispatcher runs the day on it. It starts from the console's own form."""

from collections.abc import Sequence
from importlib.resources import files

from app import console
from app.console.served import ServedPage
from simulator.report.maps import Tiles
from simulator.report.modules import hash_source, joined


def resource(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")


def today_page(tiles: Tiles | None, services: Sequence[str]) -> ServedPage:
    body = f"<style>{resource('today.css')}</style>{resource('today.html')}{console.resource('form.html')}"
    script = joined("app/today/phone.js")
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src {hash_source(script)}"
    given = {"services": services, "phone": {"script": script, "policy": policy}}
    return ServedPage("waitorgo: today", body, "app/today/start.js", tiles, given)
