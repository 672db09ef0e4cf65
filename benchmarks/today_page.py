"""The Today page's speed, and the slots that a calm day keeps: python -m benchmarks.today_page [PART...]"""

import shutil
import statistics
import sys
from contextlib import suppress

import psutil
from playwright.sync_api import Locator, expect, sync_playwright

import solver
from tests.app.servers import serving
from tests.app.today.dispatcher import Dispatcher, busy_sheet
from tests.today.calm_day import city_day, follow_advice

PARCELS, VANS, MERGES = 300, 15, 8
CALM_DAYS = range(10, 20)
# From the click to the frame that shows the new advice.
TIMER = """() => {
  const page = document.getElementById("dispatch");
  window.took = new Promise((resolve) => addEventListener("click", () => {
    const clicked = performance.now();
    const shown = () => requestAnimationFrame(() => resolve(performance.now() - clicked));
    new MutationObserver(() => page.ariaBusy === "false" && shown()).observe(page, { attributes: true });
  }, { capture: true, once: true }));
}"""


def cpu_seconds() -> dict[int, float]:
    """Of the service and the browser, by process."""
    seconds = {}
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            seconds[process.pid] = sum(process.cpu_times()[:2])
    return seconds


def speed() -> None:
    expect.set_options(timeout=90_000)
    with serving() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        desk = Dispatcher(browser.new_context(timezone_id="Europe/Amsterdam"), server.url)
        page, sheet = desk.page, busy_sheet(PARCELS)
        desk.start(sheet, vehicles=str(VANS), capacity="20")

        def timed(name: str, target: Locator) -> None:
            page.evaluate(TIMER)
            before = cpu_seconds()
            target.click()
            took = page.evaluate("() => window.took") / 1000
            cpu = sum(seconds - before.get(pid, 0) for pid, seconds in cpu_seconds().items())
            print(f"| {name} | {took:.2f} | {cpu:.2f} |", flush=True)
            desk.settled()

        print("| report | seconds | CPU seconds |\n|---|---|---|")
        timed("A truck is late", desk.tap("Truck 1: new eta…").page.get_by_role("button", name="+30 min"))
        timed("All times are promised", desk.tap("Promise times…").button("Promise these times"))
        page.locator("#planned summary").first.click()
        timed("A parcel is moved", page.locator("#planned").get_by_label("later").first)
        expect(page.locator("#last")).to_contain_text("That ")
        timed("A van is sent", page.locator("#counsel li .primary").first)
        stored = len(desk.follow_advice().stored("today"))
        for number in range(MERGES):
            desk.merge(sheet, f"{number}.csv")
            expect(page.locator("#last")).to_contain_text(f"{number}.csv")
            desk.settled()
        merged = (len(desk.stored("today")) - stored) / MERGES
        van = f"Van {desk.at('08:30').board()['trips'][0]['route']['vehicle']}"
        desk.tap(f"More for {van}", "It will be back later…")
        page.get_by_role("button", name="+60 min").click()
        timed("A van is late", desk.button("Move its other stops"))
        desk.tap(f"More for {van}", "It has broken down, or is out of service…")
        timed("A van breaks down", desk.button("These are aboard"))
        timed("A truck is in", desk.button("Truck 1: it is in"))
        timed("Undo", desk.button("Undo"))
        print(f"The day takes {stored:,} characters, and an export with no news {merged:,.0f} more.")


def slots() -> None:
    solver.warm_up()
    print("| lists | promised | stated chance | kept | worst day | printed loads that changed | trips |")
    for prints in (False, True):
        days = [
            follow_advice(city_day(120, 4, seed), seed, prints, time_limit_ms=600_000) for seed in CALM_DAYS
        ]
        promised = sum(len(day.promised) for day in days)
        figures = [
            "printed ahead" if prints else "not printed",
            promised,
            f"{statistics.fmean(chance or 0 for day in days for chance in day.stated):.1%}",
            f"{sum(day.kept for day in days) / promised:.1%}",
            f"{min(day.kept / len(day.promised) for day in days):.1%}",
            sum(load not in day.driven for day in days for load in day.printed),
            sum(len(day.driven) for day in days),
        ]
        print("|", " | ".join(map(str, figures)), "|", flush=True)


if __name__ == "__main__":
    for part in (speed, slots):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
