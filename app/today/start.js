// Starting a day, on the console's own form: its settings and its preview, without its replay.

import { byId, html } from "../../simulator/report/assets/dom.js";
import { post } from "../console/client.js";
import { openDialog } from "../console/dialogs.js";
import { fields, isJson, settingFields, sheetQuery, showError } from "../console/fields.js";
import { fileButton } from "../console/files.js";
import { previewOptions, settleInForm, showSettings } from "../console/form.js";
import { withoutNulls } from "../console/logic/json.js";
import { lookup } from "../console/lookup.js";
import { recallDepot, rememberDays, rememberedDepot } from "../console/memory.js";
import { daysIn, isDated } from "../console/sheets.js";
import { STORED_VERSION } from "../console/storage.js";
import { drawHeadline } from "./advice.js";
import { followOtherTab, refresh, restoreCopy, storedAnswer, tick } from "./asking.js";
import { dateOf, dateOfShift, minutesSince, spelledDate } from "./logic/clock.js";
import { sheetStep } from "./logic/listings.js";
import { newId, newStep } from "./logic/steps.js";
import { NEEDS_CLOCK, nowQuery, tallyNow } from "./merging.js";
import { IS_PRACTICE, isRunning, kept, loadRecord, storedDay, storeRecord } from "./record.js";
import { draw, earlierDay } from "./screen.js";
import { headlineChanged, recordChanged, viewChanged } from "./signals.js";
import { adoptTypicalPrices, showTypical, typicalQuery, typicalSettings } from "./terms.js";

const PRACTICE_QUERY = [
  ...Object.entries({ name: "An invented morning", vehicles: "3", capacity: "16", loading_time: "10", variation: "typical", slot_minutes: "60" }),
  ...["missed_parcel=40", "driving_hour=35", "standing_hour=25", "trip=5", "late_parcel=25"].map((cost) => ["cost", cost]),
];
const TICK_SECONDS = IS_PRACTICE ? 0.25 : 1;

function begin(parts, step) {
  loadRecord();
  if (isRunning() || kept.fault) return refresh();
  storeRecord({ format_version: STORED_VERSION, id: newId(), closed: false, ...parts, steps: [step] });
  scrollTo(0, 0);
  byId("sentence").focus({ preventScroll: true });
}

async function startFrom(sheet, days, query, file) {
  const date = dateOfShift(sheet.day);
  const earlier = days.filter((each) => isDated(each) && isDated(sheet) && each.date < sheet.date);
  const { days: others, calibration } = earlier.length ? await rememberDays(earlier) : rememberedDepot();
  const day = withoutNulls({ ...sheet.day, name: date, parcels: [] });
  const past = others.length ? await (await post("today/past", JSON.stringify({ today: { date, day }, others }), { key: fields.key.value })).json() : {};
  const step = sheetStep(minutesSince(date), `The day was started from ${file.name}`, { ...sheet, tally: await tallyNow(file, query, sheet) });
  begin({ date, sheet_date: sheet.date, query, calibration, typical: typicalSettings().map(([name]) => name), day: withoutNulls({ ...day, ...past }) }, step);
}

async function startDay() {
  const [file] = fields.file.files;
  if (!file || isJson(file)) throw new Error("Choose today's spreadsheet first, as .xlsx or CSV.");
  const { query } = await settleInForm(file, [...sheetQuery(file.name), ...typicalQuery()]);
  const days = await daysIn(file, query);
  if (!days[0].clock) throw new Error(NEEDS_CLOCK);
  if (days.some(({ origins }) => origins.shift === "measured")) throw new Error("The sheet does not say when the shift starts and ends. Fill in “Shift”.");
  const start = (sheet) => startFrom(sheet, days, query, file);
  const todays = days.find((each) => each.date === dateOfShift(each.day)) ?? (days.length === 1 && !isDated(days[0]) && days[0]);
  if (todays) return start(todays);
  const choice = (sheet) => [`Run ${isDated(sheet) ? spelledDate(sheet.date) : sheet.date} as today`, () => start(sheet).catch(showError)];
  openDialog("The sheet has no rows for today", { shortcuts: days.map(choice).reverse() });
}

// Its parcels are the day's own, so its trucks come in by themselves.
async function startPractice() {
  const [{ day, doorsteps }] = await daysIn(await (await fetch("morning.csv")).blob(), PRACTICE_QUERY);
  begin({ date: dateOf(new Date()), query: PRACTICE_QUERY, day: withoutNulls(day) }, newStep(day.start, "An invented morning began", [], { doorsteps }));
}

async function openCopy(file) {
  try {
    const record = storedDay.parse(await file.text());
    loadRecord();
    if (isRunning()) refresh();
    else restoreCopy(record);
  } catch (error) {
    showError(new Error(`“${file.name}” ${error.message}.`));
  }
}

function adaptForm() {
  const form = byId("form");
  const intro = html(
    "div",
    { class: "intro" },
    html("h1", {}, "Run today's dispatch"),
    html("p", {}, "Choose today's spreadsheet, with one row for each parcel: its address or coordinates, and when it came or its truck is due. This page then says when to send each van, and you tell it what happens. New here? ", html("a", { href: "today?practice" }, "Try an invented morning"), "."),
  );
  fields.file.removeAttribute("aria-label");
  fields.file.accept = ".xlsx,.csv,.tsv,.txt";
  const choose = html("label", { class: "choose" }, html("b", {}, "Today's spreadsheet "), fields.file);
  const start = html("div", { class: "controls" }, byId("key"), html("button", { class: "primary" }, "Start the day"), fileButton("Open a saved day", ".json", openCopy));
  const wanted = [intro, earlierDay, choose, byId("sheet-settings"), byId("preview"), lookup.node, start, byId("error")];
  for (const part of form.children) part.hidden = !wanted.includes(part);
  form.prepend(...wanted);
  // Nothing is measured from a day that has only begun.
  for (const field of settingFields()) if (field.placeholder) field.placeholder = field.placeholder.replace("measured, or ", "");
  previewOptions.query = () => [...nowQuery(), ...typicalQuery()];
  byId("sheet-settings").querySelector(".note").textContent = "Where a field says “typical”, the day starts with that figure. Check them: they decide which trips are worth making. You can change them later.";
  form.addEventListener("input", adoptTypicalPrices);
  form.addEventListener("change", showTypical, true);
  fields.variation.placeholder = "typical";
  fields.source.value = "file";
  showSettings();
  recallDepot().catch(showError);
  showTypical();
  const submit = (event) => {
    if (event.target !== form) return;
    event.preventDefault();
    event.stopPropagation();
    if (form.ariaBusy === "true") return;
    [form.ariaBusy, byId("error").textContent] = ["true", ""];
    (IS_PRACTICE ? startPractice() : startDay()).catch(showError).finally(() => (form.ariaBusy = "false"));
  };
  document.addEventListener("submit", submit, true);
}

recordChanged.listen(refresh);
viewChanged.listen(draw);
headlineChanged.listen(drawHeadline);
adaptForm();
document.querySelector("header").append(html("nav", {}, IS_PRACTICE && html("a", { href: "today" }, "Leave the practice"), html("a", { href: "./" }, "Replay past days")));
addEventListener("storage", ({ key }) => {
  if (key === storedAnswer.key) followOtherTab();
  if (key !== storedDay.key && key !== null) return;
  loadRecord();
  refresh();
});
addEventListener("beforeunload", (event) => kept.isSaved || event.preventDefault());
setInterval(() => tick(TICK_SECONDS), 1000 * TICK_SECONDS);
loadRecord();
if (IS_PRACTICE && !isRunning() && !kept.fault) {
  byId("form").hidden = true;
  startPractice().catch((error) => {
    byId("form").hidden = false;
    showError(error);
  });
} else {
  refresh();
  tick(0);
}
