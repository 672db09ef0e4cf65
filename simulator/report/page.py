"""Pages that carry their own style and scripts. The report and the console draw with the same ones."""

import base64
import hashlib
from collections.abc import Sequence
from importlib.resources import files

from simulator.results import SimulationResult

_DRAWING = ("dom.js", "story.js", "summary.js", "timeline.js", "map.js", "inspector.js", "result.js")


def report_html(results: Sequence[SimulationResult]) -> str:
    """The results must have been traced."""
    # With no "<" in it, no text of a user's can end the element that holds it.
    data = ",".join(result.model_dump_json() for result in results).replace("<", "\\u003c")
    body = f'<main id="report"></main><script type="application/json" id="results">[{data}]</script>'
    return page("waitorgo report", body, _asset("report.js"))


def page(title: str, body: str, script: str) -> str:
    """`title` and `body` are trusted markup. Only the scripts given here may run."""
    script = "\n".join(['"use strict";', *map(_asset, _DRAWING), script])
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; script-src 'sha256-{digest}'; "
    policy += "style-src 'unsafe-inline'; connect-src 'self'; img-src data:"
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"<style>{_asset('style.css')}</style></head>"
        "<body><header><b>waitorgo</b><span>Send the van now, or wait for the trucks?</span></header>"
        f"{body}<script>{script}</script></body></html>"
    )


def _asset(name: str) -> str:
    return (files("simulator.report") / "assets" / name).read_text(encoding="utf-8")
