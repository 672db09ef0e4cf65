"""The console and the report in headless Chromium, against a real server."""

import csv
import json
import re

import pytest
from playwright.sync_api import expect

import simulator
import solver
from app.cli import main
from app.console import resource
from simulator.report import report_data
from tests.app.scripts import run_script
from tests.app.servers import ROOT, serving, wait_until
from tests.simulator.playing import play
from tests.simulator.sheets.forms import as_workbook

HOSTILE = ["<b>x</b>", "=1+1", "</script><b>y</b>"]
SMALL = "id,lat,lon,arrival,earliest,latest\ndepot,52,5,,08:00,12:00\n" + "".join(
    f"{id},52.01,5.01,08:00\n" for id in HOSTILE
)

expect.set_options(timeout=90_000)


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert errors == []


def upload(page, server, text):
    page.goto(server.url)
    page.get_by_label("Day file").set_input_files(
        {"name": "day.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )
    # By keyboard, since the preview moves these two when it comes.
    page.get_by_label("one van fewer").press("Space")
    page.get_by_role("button", name="Replay").press("Enter")


def wait_for_the_whole_report(page):
    """It replaces the first answer, and closes what was opened there."""
    expect(page.locator("#result h2")).to_be_visible()
    expect(page.locator("#running")).to_be_hidden()


def assert_ids_are_text(page):
    for id in HOSTILE:
        expect(page.locator(".decision")).to_contain_text(id)
    assert page.locator(".decision b").count() == 0


def test_an_upload_shows_the_right_counts_and_a_decision_that_can_be_asked_again(page, server):
    text = (ROOT / "examples" / "yesterday.csv").read_text()
    upload(page, server, text)
    wait_for_the_whole_report(page)
    expect(page.locator("h2")).to_contain_text("of 60 parcels")
    query = "/simulate?policy=lookahead&policy=myopic-exact&trace=true"
    runs = server.post(query, content=text, headers={"Content-Type": "text/csv"}).json()["runs"]
    for run in runs:
        expect(page.locator(f'[data-policy="{run["policy"]}"] b')).to_have_text(str(run["served"]))
    page.locator(".trips").first.get_by_role("button").nth(1).click()
    page.get_by_text("The /decide request").click()
    expect(page.locator("textarea")).not_to_have_value("")
    answer = server.post("/decide", content=page.locator("textarea").input_value()).json()
    (route,), trip = answer["routes"], runs[0]["trips"][1]
    assert [stop["id"] for stop in route["stops"]] == [stop["id"] for stop in trip["stops"]]
    assert route["return_at"] == pytest.approx(trip["return_at"])
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_report_rebuilds_each_request_of_a_day_on_real_roads():
    recipe = {"customers": 30, "trucks": 3, "vehicles": 3, "windows": 0.5, "unannounced": 0.4, "past_days": 2}
    recipe |= {"couriers": 1, "slot_minutes": 60}
    day = simulator.generate(simulator.Recipe(**recipe, variation={"trip": 0.5}, max_overtime=20))
    day.costs = solver.schema.Costs(missed_parcel=50, driving_hour=20)
    for van in day.fleet:
        van.costs = solver.schema.VehicleCosts(day=5)
    last = max((each for each in day.parcels if each.forecasts), key=lambda each: each.arrival or 0)
    last.cancelled_at = (day.start + last.arrival) / 2
    seen = []

    def decide(request):
        seen.append(request.model_dump(mode="json"))
        return solver.decide(request)

    rebuilt = run_script(
        "simulator/report/assets/logic/story.js",
        """({ tell, requestOf }, { results }) => {
          const story = tell(results[0]);
          return story.plans[0].decisions.map((_, index) => requestOf(story, story.plans[0], index));
        }""",
        json.loads(report_data([play(day, "oprd-pe", decide=decide, trace=True)])),
    )
    assert any(van.get("away") and van.get("on_duty") for request in seen for van in request["vehicles"])
    assert any("promise" in parcel for request in seen for parcel in request["known"])
    assert [solver.DecisionRequest(**each).model_dump(mode="json") for each in rebuilt] == seen


def test_the_form_puts_the_replay_on_real_roads(page, server):
    page.goto(server.url)
    page.get_by_text("Real roads, lateness").click()
    page.get_by_label("Driving and door times").fill("driving=0,service=0,trip=2")
    page.get_by_label("Departures", exact=True).fill("09:00")
    page.get_by_label("Cost of a late parcel").fill("4")
    page.get_by_label("Cost of a missed parcel").fill("99")
    page.get_by_label("Day file").set_input_files(
        {"name": "day.csv", "mimeType": "text/csv", "buffer": SMALL.encode()}
    )
    page.get_by_role("button", name="Replay").press("Enter")
    expect(page.locator(".decision")).to_contain_text("09:00: send 3 parcels")
    expect(page.locator(".decision")).to_contain_text("As driven: back at")


def test_the_form_prices_wages_and_waits_and_the_currency_stays_text(page, server):
    page.goto(server.url)
    page.get_by_label("Day file").set_input_files(
        {"name": "day.csv", "mimeType": "text/csv", "buffer": SMALL.encode()}
    )
    for summary in ("Customers' wait, promised", "Van by van"):
        page.get_by_text(summary).press("Enter")
    page.get_by_role("button", name="Describe a van").press("Enter")
    page.locator("#vans").get_by_label("Name").fill("Bike")
    page.get_by_label("One trip, with no return").press("Space")
    prices = {"missed_parcel": "50", "duty_hour": "60", "km": "1", "held_hour": "6", "change": "1"}
    for name, text in (prices | {"currency": "<u>x</u>", "slot_minutes": "30"}).items():
        page.locator(f"#form [name={name}]").fill(text)
    page.get_by_label("Leave at once, best route").press("Space")
    page.get_by_role("button", name="Replay").press("Enter")
    expect(page.locator(".plot .point")).to_have_count(6)
    expect(page.locator(".assumption", has_text="own terms")).to_contain_text("One trip with no return")
    expect(page.locator(".assumption", has_text="Prices")).to_contain_text("<u>x</u>60 for a driver's paid")
    cells = page.locator('[data-policy="lookahead"] td')
    # The door is 1.7 km away, which takes 4 minutes.
    expect(cells.and_(page.locator('[data-title="Cost, <u>x</u>"]'))).to_have_text("6")
    expect(cells.and_(page.locator('[data-title="Promises kept"]'))).to_have_text("0 of 0")
    assert page.locator("#result u").count() == 0


def test_a_bad_file_is_explained_beside_the_button(page, server):
    upload(page, server, SMALL.replace("depot,52,5,,08:00,12:00", "late,52,5,soon"))
    for words in ("the field “Depot”", "row 2, column 'arrival'"):
        expect(page.get_by_role("alert")).to_contain_text(words)


def foreign_week():
    """A part of the example as a Dutch workbook with no depot row.

    One header is no word that the reader knows.
    """
    header = [
        "Datum",
        "Pakketnummer",
        "Breedtegraad",
        "Lengtegraad",
        "Aankomst",
        "Verwacht",
        "Vrachtwagen",
        "Stoptijd",
    ]
    header += ["Vanaf", "Tot", "Ploeg <b>x</b>", "Vertrek", "Bezorgd"]
    return as_workbook([header, *list(csv.reader(resource("example.csv").splitlines()))[2::5]])


def test_a_foreign_workbook_of_a_week_is_corrected_and_answers_the_three_questions(page, server, tmp_path):
    page.goto(server.url)
    dropped = page.evaluate_handle(
        (
            "bytes => "
            "{ const data = new DataTransfer(); "
            "data.items.add(new File([new Uint8Array(bytes)], 'week.xlsx')); return data; }"
        ),
        list(workbook := foreign_week()),
    )
    page.dispatch_event("body", "drop", {"dataTransfer": dropped})
    expect(page.locator("#preview")).to_contain_text("the depot is not known")
    for label, text in [
        (re.compile("^Depot"), "52.0985, 5.0785"),
        ("Shift", "08:00-16:30"),
        ("Cost of a missed parcel", "15"),
        ("Cost of an hour driving", "35"),
    ]:
        page.get_by_label(label).fill(text)
        page.keyboard.press("Tab")
    expect(page.locator("#preview")).to_contain_text("74 parcels on 5 days")
    expect(page.get_by_label("Read “Aankomst” as")).to_have_value("arrival")
    page.get_by_label("Read “Ploeg <b>x</b>” as").select_option("van")
    expect(page.locator("#preview")).to_contain_text("with 3 vans")
    assert (page.locator("#preview .stop").count(), page.locator("#preview th b").count()) == (74, 0)
    page.get_by_label("Look ahead").uncheck()
    page.get_by_role("button", name="Replay").click()

    settings = {
        "depot": "52.0985,5.0785",
        "shift": "08:00-16:30",
        "column": "van=Ploeg <b>x</b>",
        "policy": "myopic-exact",
    }
    dates = (f"2026-03-0{day}" for day in range(2, 7))
    results = [
        server.post("/simulate", content=workbook, params=settings | {"date": date}).json() for date in dates
    ]
    gain = sum(each["runs"][0]["served"] - each["actual"]["served"] for each in results)
    km = sum(each["runs"][0]["distance_km"] - each["actual"]["distance_km"] for each in results)
    gained, cost, fleet = (page.locator(".finding").nth(number) for number in range(3))
    expect(gained).to_contain_text(f"delivers {gain} more parcels than the depot really did")
    expect(cost).to_contain_text(f"{abs(km):.0f} km")
    expect(fleet).to_contain_text("One van more delivers")
    page.get_by_role("button", name="Wed 4 Mar").click()
    expect(page.locator('[data-day-policy="actual"] b')).to_have_text(str(results[2]["actual"]["served"]))
    with page.expect_download() as download:
        page.get_by_role("button", name="This report").click()
    headline = page.locator("h2").inner_text()
    download.value.save_as(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("h2")).to_have_text(headline)


def test_a_run_shows_its_decisions_as_they_are_made_and_can_be_cancelled(page, server):
    page.goto(server.url)
    # Every status is kept, since one may come and go between two looks.
    page.locator("#status").evaluate(
        """node => {
          window.seen = [];
          const keep = ({ addedNodes }) => seen.push(...[...addedNodes].map((each) => each.textContent));
          new MutationObserver((changes) => changes.forEach(keep)).observe(node, { childList: true });
        }"""
    )
    page.get_by_role("button", name="Replay").click()
    decision = re.compile(r"day 1 of 5, Look ahead, decision ([2-9]|\d\d)")
    wait_until(lambda: any(map(decision.search, page.evaluate("seen"))), 90)
    expect(page.get_by_role("status")).to_be_visible()
    workers = server.fork_server().children()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("progressbar")).to_be_hidden()
    wait_until(lambda: not all(worker.is_running() for worker in workers), 30)


def test_each_day_and_the_first_answer_come_before_the_checks_and_the_tables_fit_a_phone(page, server):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(server.url)
    page.get_by_label("Look ahead").uncheck()
    # What the page shows after each line, however soon the next one follows.
    page.evaluate(
        """() => {
          const { read } = ReadableStreamDefaultReader.prototype;
          const lines = [];
          let last = '{"progress"\\n';
          window.seen = [];
          ReadableStreamDefaultReader.prototype.read = async function () {
            const newest = document.querySelector("#days li:last-child, .finding:nth-child(3)");
            if (last.endsWith("\\n") && !last.startsWith('{"progress"')) seen.push(newest.textContent);
            if (!lines.length) lines.push(...(await read.call(this)).value.split(/(?<=\\n)/));
            const value = lines.shift();
            last = last.endsWith("\\n") ? value : last + value;
            return { value };
          };
        }"""
    )
    page.get_by_role("button", name="Replay").press("Enter")
    expect(page.locator(".finding").nth(2)).to_contain_text("One van more delivers")
    *days, first = page.evaluate("seen")
    assert sorted(day[:10] for day in days) == [f"2026-03-0{day}" for day in range(2, 7)]
    assert "has not finished" in first
    expect(page.locator(".assumption", has_text="Most on one trip")).to_contain_text("Measured13 parcels")
    expect(page.locator(".finding").last).to_contain_text("With every drive a tenth longer")
    assert page.evaluate(
        "[...document.querySelectorAll('html, #result .scroll')].every(e => e.scrollWidth <= e.clientWidth)"
    )


def test_a_van_is_described_in_the_form_and_a_trip_past_midnight_shows_its_date(page, server):
    page.goto(server.url)
    page.get_by_text("Van by van").click()
    page.get_by_role("button", name="Describe a van").click()
    for label, text in (("Name", "Night bike"), ("Works", "00:30-03:00"), ("Holds", "1")):
        page.locator("#vans").get_by_label(label).fill(text)
    rows = (
        "date,id,lat,lon,arrival,earliest,latest\n,depot,52,5,,22:00,04:00\n2026-03-31,a,52.01,5.01,22:00\n"
    )
    page.get_by_label("Day file").set_input_files(
        {"name": "day.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    )
    page.get_by_role("button", name="Replay").press("Enter")
    expect(page.locator(".decision")).to_contain_text("00:30 (1 Apr): send 1 parcel")
    expect(page.locator(".decision")).to_contain_text("Night bike")


def test_a_result_opens_on_its_first_decision_and_says_what_each_van_waits_for(page, tmp_path):
    rows = "depot,52,5,,,,08:00,11:00\na,52.1,5,07:00\nb,52.101,5,08:40,08:30,North hub\n"
    (tmp_path / "day.csv").write_text(f"id,lat,lon,arrival,eta,shipment,earliest,latest\n{rows}")
    main(
        [
            "simulate",
            str(tmp_path / "day.csv"),
            "--policy",
            "lookahead",
            "--vehicles",
            "2",
            "--report",
            str(tmp_path / "report.html"),
        ]
    )
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".decision")).to_contain_text(
        re.compile(r"08:00: wait.*waits for North hub, to leave at about 08:3\d with 2")
    )
    assert (page.locator(".strip .planned").count(), page.locator(".map .trip").count()) == (1, 1)
    page.get_by_label("Van 1", exact=True).uncheck()
    assert page.locator(".map .trip").count() == 0


def test_it_asks_for_a_key_and_keeps_ids_as_text_in_the_page_and_its_download(page):
    with serving(api_keys="secret") as server:
        upload(page, server, SMALL)
        page.get_by_label("API key").fill("secret")
        page.keyboard.press("Enter")
        wait_for_the_whole_report(page)
        assert_ids_are_text(page)
        with page.expect_download() as download:
            page.get_by_role("button", name="Trips as CSV").click()
        rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert {row["parcel"] for row in rows} == {"<b>x</b>", "'=1+1", "</script><b>y</b>"}
    assert {row["depart_at"] for row in rows} == {"08:00"}


def test_the_report_is_one_file_that_opens_offline(page, tmp_path, capsys):
    day, report, trips = (tmp_path / name for name in ("day.csv", "report.html", "trips.geojson"))
    day.write_text(SMALL)
    main(["simulate", str(day), "--report", str(report), "--trips", str(trips)])
    assert "08:00" in capsys.readouterr().out
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator('[data-policy="vfa-2s"] b')).to_have_text("3")
    assert_ids_are_text(page)
    assert json.loads(trips.read_text())["features"][0]["geometry"]["coordinates"][:2] == [
        [5, 52],
        [5.01, 52.01],
    ]
