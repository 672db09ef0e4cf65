"""The Today page as a dispatcher uses it, on a clock that the test sets."""

import csv
import json
import math
import random

from playwright.sync_api import expect

from tests.app.servers import wait_until

DATE = "2026-03-02"
SHEET = """id,lat,lon,arrival,eta,shipment,earliest,latest,address,notes
depot,52,5,,,,08:00,14:00,,
a,52.02,5.02,07:30,,,08:00,08:45,Molenweg 1,Ring twice
b,52.03,5.02,07:30,,,08:00,08:50,Molenweg 9,
c,51.97,4.97,07:30,,,,,Dijkpad 2,
d,51.98,4.97,07:30,,,,,Dijkpad 4,
e,51.97,4.98,,10:00,North,,,Dijkpad 6,
f,51.96,4.97,,10:00,North,,,Dijkpad 8,
g,52.01,4.96,,10:00,North,,,Havenkade 3,
far,54,5,07:30,,,,,Sluisweg 7,
"""
SETTINGS = {"vehicles": "2", "loading_time": "5", "service": "3"}
# A mark for each answer that the page has read and has had its turn to draw.
NOTE_ANSWERS = """() => {
  const read = Response.prototype.json;
  window.answers = 0;
  Response.prototype.json = function () {
    return read.call(this).finally(() => setTimeout(() => answers++));
  };
}"""


def busy_sheet(parcels=300, trucks=6):
    rng, lines = random.Random(1), SHEET.replace("14:00", "17:00").splitlines()[:2]
    for number in range(parcels):
        truck, opens = rng.randrange(-trucks, trucks), rng.choice([8, 8, 10, 13])
        way = "07:30,," if truck < 0 else f",{9 + truck:02}:15,Truck {truck + 1}"
        window = f"{opens:02}:00,{opens + 2}:00" if truck < 0 and number % 2 else ","
        place = f"{52 + rng.uniform(-0.07, 0.07):.5f},{5 + rng.uniform(-0.1, 0.1):.5f}"
        note = "Leave at reception, or call on arrival" * (number % 5 == 0)
        lines.append(f'P-{1000 + number},{place},{way},{window},Stationsplein {number + 1},"{note}"')
    return "\n".join(lines)


def as_file(text, name="today.csv"):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def hold_answer(page, pattern, action):
    """Holds up the request that `action` causes. Returns a function that lets the answer in."""
    held = []
    page.route(pattern, lambda route: held.append(route), times=1)
    action()
    wait_until(lambda: page.evaluate("0") or held)

    def release():
        page.evaluate(NOTE_ANSWERS)
        held[0].fallback()
        wait_until(lambda: page.evaluate("answers"))

    return release


class Dispatcher:
    def __init__(self, context, url, time="08:00", path="/today"):
        self.page, self.url = context.new_page(), url
        self.sentence, self.alerts = self.page.locator("#sentence"), self.page.locator("#alerts")
        self.page.add_init_script("print = () => {}")
        self.set_clock(time)
        self.page.goto(url + path)

    def set_clock(self, time, date=DATE):
        self.page.clock.set_fixed_time(f"{date}T{time}:00+01:00")

    def start(self, sheet=SHEET, **settings):
        self.page.locator("[name=file]").set_input_files(as_file(sheet))
        for name, value in (SETTINGS | settings).items():
            self.page.locator(f"#form [name={name}]").fill(value)
        # By keyboard, since the preview moves the button when it comes.
        self.button("Start the day").press("Enter")
        return self.settled()

    def settled(self):
        expect(self.page.locator("#dispatch")).to_be_visible()
        expect(self.page.locator("#dispatch")).to_have_attribute("aria-busy", "false")
        expect(self.page.locator("#freshness")).not_to_have_text("Updating…")
        expect(self.page.locator("#last")).not_to_contain_text("Working out the cost…")
        return self

    def at(self, time):
        self.set_clock(time)
        expect(self.page.locator("#clock")).to_have_text(time)
        return self.settled()

    def wait_for_a_load(self):
        """Until a van should leave, whenever the plan has that."""
        while not (board := self.board())["send"]:
            minutes = math.ceil(board["ask_at"])
            self.at(f"{minutes // 60:02}:{minutes % 60:02}")
        return self

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=isinstance(name, str))

    def tap(self, *names):
        for name in names:
            self.button(name).click()
        return self.settled()

    def drag(self, source, target):
        # Scrolling to the target after the press would take the source from under the pointer.
        target.evaluate("node => node.scrollIntoView({ block: 'center' })")
        source.drag_to(target)
        return self.settled()

    def send(self, van, *parcels):
        self.tap(f"More for {van}", "Send it with parcels that I pick…").tick(*parcels)
        self.page.get_by_role("dialog").get_by_role("button", name=f"Send {van}").click()
        return self.settled()

    def tick(self, *parcels):
        """Just these, as a scanner does."""
        self.tap("None")
        for id in parcels:
            self.page.get_by_role("dialog").get_by_label("Find").fill(id)
            self.page.keyboard.press("Enter")
        return self

    def follow_advice(self):
        while (send := self.page.locator("#counsel .primary")).count():
            send.first.click()
            self.settled()
        return self

    def welcome_back(self):
        """Every van that is overdue."""
        for back in self.page.locator("#fleet li", has_text="Overdue").get_by_text("It is back").all()[::-1]:
            back.click()
            self.settled()
        return self

    def choose(self, label, file):
        with self.page.expect_file_chooser() as chooser:
            self.button(label).click()
        chooser.value.set_files(file)

    def offer(self, sheet, name="today.csv"):
        """A fresh export. Returns the dialog that follows."""
        self.choose("Merge a fresh export…", as_file(sheet, name))
        return self.page.get_by_role("dialog")

    def merge(self, sheet, name="today.csv"):
        self.offer(sheet, name)
        return self.tap("Merge")

    def van(self, name):
        return self.page.locator("#fleet li", has_text=name)

    def download(self, label):
        with self.page.expect_download() as download:
            self.button(label).click()
        return download.value.path().read_text(encoding="utf-8-sig")

    def promises(self):
        rows = csv.DictReader(self.download("Times to promise (CSV)").splitlines())
        return {row["parcel"]: row for row in rows}

    def stored(self, name):
        return self.page.evaluate("key => localStorage.getItem(key)", f"waitorgo.{name}")

    def store(self, name, text):
        self.page.evaluate("([key, text]) => localStorage.setItem(key, text)", [f"waitorgo.{name}", text])

    def board(self):
        return json.loads(self.stored("today.answer"))["board"]

    def events(self):
        steps = json.loads(self.stored("today"))["steps"]
        return [event for step in steps if not step["undone"] for event in step["events"]]
