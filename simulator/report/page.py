"""The report, and the frame that it shares with the pages of the service."""

import json
from collections.abc import Collection, Mapping, Sequence
from importlib.resources import files
from typing import Any

from simulator.report.maps import Shape, Tiles, leaflet_script, leaflet_style
from simulator.report.modules import hash_source, joined
from simulator.results import SimulationResult
from simulator.review import Check, review
from simulator.review.figures import POLICY_NAMES
from simulator.sheets import reworded

# Decisions are most of a report's size. Days past this many parcels in decisions open without them.
MAX_TRACED_PARCELS = 400_000
_FOR_DECISIONS: dict[str, Any] = {"runs": {"__all__": {"decisions"}}, "day": {"past_days"}}


def report_data(
    results: Sequence[SimulationResult], pending: Collection[Check] = (), shapes: Sequence[Shape] = ()
) -> str:
    """What the page draws, as JSON. The results must have been traced."""
    days, room = list[str](), MAX_TRACED_PARCELS
    for result in results:
        fits = not days or room > 0
        room -= result.parcels * sum(len(run.decisions) for run in result.runs) // 2
        room -= sum(len(each.parcels) for each in (result.day and result.day.past_days) or ())
        # A report's reader has no settings to change, and its chart is drawn from the review.
        plain = result.model_copy(update={"notes": list(map(reworded, result.notes)), "waits": []})
        days.append(plain.model_dump_json(exclude=None if fits else _FOR_DECISIONS))
    summary, ways = review(results, pending=pending), ",".join(each.model_dump_json() for each in shapes)
    return f'{{"review": {summary.model_dump_json()}, "results": [{",".join(days)}], "shapes": [{ways}]}}'


def report_html(
    results: Sequence[SimulationResult], tiles: Tiles | None = None, shapes: Sequence[Shape] = ()
) -> str:
    """One page that needs no network, but for its map's streets. The results must have been traced."""
    return report_page(report_data(results, shapes=shapes), tiles)


def report_page(data: str, tiles: Tiles | None = None) -> str:
    body = f'<main id="report"></main><script type="application/json" id="results">{_inert(data)}</script>'
    script = joined("simulator/report/assets/report.js")
    return page("waitorgo report", body, f"<script>{script}</script>", hash_source(script), tiles)


def page(
    title: str,
    body: str,
    scripts: str,
    allowed: str,
    tiles: Tiles | None = None,
    given: Mapping[str, object] | None = None,
) -> str:
    """`title`, `body` and `scripts` are trusted markup. Only Leaflet and the source `allowed` may run.

    `service.js` reads what is `given`.
    """
    leaflet = leaflet_script()
    data = json.dumps({"policy_names": POLICY_NAMES, "tiles": tiles and tiles.model_dump(), **(given or {})})
    policy = f"default-src 'none'; script-src {hash_source(leaflet)} {allowed}"
    policy += (
        f"; style-src 'unsafe-inline'; connect-src 'self'; img-src data: {tiles.origin if tiles else ''}"
    )
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"<style>{leaflet_style()}{_asset('style.css')}{_asset('case.css')}</style></head>"
        "<body><header><b>waitorgo</b><span>Send the van now, or wait for the trucks?</span></header>"
        f'{body}<script type="application/json" id="given">{_inert(data)}</script>'
        f"<script>{leaflet}</script>{scripts}</body></html>"
    )


def _inert(data: str) -> str:
    """With no "<" in JSON, no text of a user's can end the element that holds it."""
    return data.replace("<", "\\u003c")


def _asset(name: str) -> str:
    return (files("simulator.report") / "assets" / name).read_text(encoding="utf-8")
