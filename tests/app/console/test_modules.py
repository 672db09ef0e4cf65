"""The pages as modules: what they may run, and what they leave in the window."""

import re

import pytest

from app.console import console_page
from app.today import today_page
from simulator.report.modules import modules_of
from tests.app.servers import ROOT

FOLDERS = ("app/console", "app/today", "simulator/report/assets")
ADD_SCRIPT = """async attributes => {
  const script = Object.assign(document.createElement("script"), attributes);
  const refused = new Promise((resolve) => addEventListener("securitypolicyviolation", resolve));
  document.body.append(script);
  return (await refused).effectiveDirective;
}"""


def test_every_script_belongs_to_a_page():
    used = console_page(None, []).modules | today_page(None, []).modules
    used |= modules_of("simulator/report/assets/report.js") | modules_of("app/today/phone.js")
    assert set(used) == {
        path.relative_to(ROOT).as_posix() for folder in FOLDERS for path in (ROOT / folder).rglob("*.js")
    }


@pytest.mark.parametrize("path", ["/", "/today"])
def test_a_page_loads_its_modules_as_they_are_and_runs_no_other_script(browser, server, path):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{server.url}/healthz")
        own_names = set(page.evaluate("Object.keys(window)"))
        page.goto(server.url + path)
        assert set(page.evaluate("Object.keys(window).filter((name) => window[name])")) <= own_names
        entry = page.locator("script[type=module]").get_attribute("src")
        for attributes in ({"text": "window.ran = true"}, {"src": entry}):
            assert page.evaluate(ADD_SCRIPT, attributes) == "script-src-elem"
    *folder, name = entry.split("/", 2)
    assert server.get(f"/{entry}").text == (ROOT / name).read_text()
    assert server.get(f"/{'/'.join(folder)}/app/settings.py").status_code == 404
    assert len({re.search("'nonce-(.*?)'", server.get(path).text)[1] for _ in range(2)}) == 2
