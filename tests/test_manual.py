"""The README and the docs say what the product does."""

import doctest
import json
import re

import pytest

import solver
from tests.app.servers import ROOT

PAGES = {path.name: path.read_text() for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def exchanges(text):
    """Each whole request on a page, with the block after it, which shows a part of its answer."""
    bodies = [json.loads(block) for block in blocks(text, "json")]
    return [(body, bodies[at + 1]) for at, body in enumerate(bodies) if "now" in body or "trucks" in body]


def assert_shows(shown, answer):
    if isinstance(shown, dict):
        for key, part in shown.items():
            assert_shows(part, answer[key])
    elif isinstance(shown, list):
        for part, whole in zip(shown, answer, strict=True):
            assert_shows(part, whole)
    else:
        assert answer == (pytest.approx(shown, abs=0.051) if isinstance(shown, int | float) else shown)


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if exchanges(text)])
def test_each_request_gets_the_answer_that_the_page_shows(server, page):
    for body, shown in exchanges(PAGES[page]):
        options = body.get("options", {}) | {"time_limit_ms": 60_000}
        path, unhurried = ("/decide", {"options": options}) if "now" in body else ("/learn", {})
        assert_shows(shown, server.post(path, body | unhurried).json())


@pytest.mark.slow
@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if blocks(text, "pycon")])
def test_each_python_snippet_prints_what_the_page_shows(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    snippets = doctest.DocTestParser().get_doctest("\n".join(blocks(PAGES[page], "pycon")), {}, page, page, 0)
    result = doctest.DocTestRunner().run(snippets)
    assert result.attempted > result.failed == 0


def test_the_guides_locked_load_costs_what_the_guide_says_without_its_lock(server):
    (body,) = (body for body, _ in exchanges(PAGES["integration.md"]) if "locked" in body)
    answer = server.post("/decide", body | {"locked": None}).json()
    (trip,) = answer["routes"] + answer["plan"]
    assert len(trip["stops"]) == 3
    assert f"the `expected_cost` would be {answer['expected_cost']:.0f}," in PAGES["integration.md"]


def test_the_readmes_request_is_the_contracts_example_and_gets_the_answer_described(server):
    body = json.loads(re.search(r"-d '(\{.*?\})'", PAGES["README.md"], re.DOTALL)[1])
    assert [body] == solver.DecisionRequest.model_json_schema()["examples"]
    answer = server.post("/decide", body).json()
    assert (answer["action"], answer["next_decision_at"], answer["expected_deliveries"]) == ("wait", 310, 3)
    assert answer["alternatives"][0]["expected_deliveries"] == 2


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files_and_headings_that_exist(page):
    folder = ROOT if page == "README.md" else ROOT / "docs"
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = folder / (target or page)
        assert path.exists()
        titles = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE) if heading else []
        assert not heading or heading in [
            re.sub(r"[^\w\- ]", "", each).lower().replace(" ", "-") for each in titles
        ]
