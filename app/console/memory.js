// The user's own depot, which the console and the Today page both remember: the form's settings,
// some past days, and the calibration learned from those.

import { byId, html } from "../../simulator/report/assets/dom.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { post } from "./client.js";
import { fields, isJson, isOwnFile, setField, settingFields, sheetQuery, showError } from "./fields.js";
import { fileButton, saveJson } from "./files.js";
import { settleInForm, showPreview, showSettings } from "./form.js";
import { forgetGeocodes, isGeocode, knownGeocodes, rememberGeocodes } from "./geocodes.js";
import { withoutNulls } from "./logic/json.js";
import { isReading } from "./logic/reading.js";
import { forgetReadings, knownReadings, rememberReading } from "./readings.js";
import { daysIn, isDated } from "./sheets.js";
import { STORED_VERSION, storedAs } from "./storage.js";

const MOST_PAST_DAYS = 20;
const MOST_PAST_CHARACTERS = 1_500_000;
const NO_DEPOT = { format_version: STORED_VERSION, settings: {}, columns: {}, days: [], calibration: null };

const isAllText = (object) => Object.values(object).every((value) => typeof value === "string");
const storedDepot = storedAs("depot", ({ settings, columns, days, geocodes = [], readings = [] }) => geocodes.every(isGeocode) && readings.every(isReading) && isAllText(settings) && isAllText(columns) && days.every(({ date, day }) => date && day));
const memoryLine = html("p", { class: "note", "aria-live": "polite" });

// It also says on the page how things stand.
export function rememberedDepot(canStore = true) {
  try {
    const depot = storedDepot.read() ?? NO_DEPOT;
    const past = depot.days.length ? ` From ${count(depot.days.length, "past day")} it knows how late trucks run and which orders come.` : "";
    memoryLine.textContent = canStore ? `This browser remembers the settings, columns and addresses of your own files.${past}` : "This browser cannot store the settings. Save them as a file.";
    return depot;
  } catch (error) {
    memoryLine.textContent = `The depot in this browser ${error.message}. It is left as it is, and nothing new is remembered.`;
    return NO_DEPOT;
  }
}

export function rememberDepot(changes) {
  const depot = { ...rememberedDepot(), ...changes };
  rememberedDepot(storedDepot.write(depot));
  return depot;
}

export const settingsInForm = () => Object.fromEntries(settingFields().filter((field) => field.value).map((field) => [field.name, field.value]));

// The latest days that fit are kept. Each is {date, day}, and takes the place of any other of its date.
export async function rememberDays(added) {
  const byDate = new Map([...rememberedDepot().days, ...added].map(({ date, day }) => [date, { date, day: withoutNulls({ ...day, past_days: null, trips: null }) }]));
  const days = [...byDate.values()].sort((a, b) => a.date.localeCompare(b.date)).slice(-MOST_PAST_DAYS);
  while (days.length > 1 && JSON.stringify(days).length > MOST_PAST_CHARACTERS) days.shift();
  const body = JSON.stringify({ days: days.map(({ day }) => day) });
  // Days with no ETAs teach nothing about trucks, and are refused.
  const learned = await post("learn", body, { key: fields.key.value }).then((reply) => reply.json(), (error) => (error.status === 422 ? {} : Promise.reject(error)));
  return rememberDepot({ days, calibration: learned.calibration ?? null });
}

// For a replay of the user's own file. The service calibrates anew on those before each day, so that none sees its own.
export function pastPart() {
  const { days } = rememberedDepot();
  return isOwnFile() && days.length > 0 && JSON.stringify({ days });
}

async function learnFromFile() {
  const [file] = fields.file.files;
  if (!isOwnFile() || !file || isJson(file)) throw new Error("Choose a spreadsheet of past days first.");
  const { query } = await settleInForm(file, sheetQuery(file.name));
  const days = (await daysIn(file, query)).filter(isDated);
  if (!days.length) throw new Error("Past days need dates, and times of day.");
  await rememberDays(days);
}

// What the user has typed stays. Earlier releases kept one set of corrected `columns` here, for any sheet.
export async function recallDepot({ settings, columns } = rememberedDepot()) {
  for (const field of settingFields()) if (!field.value && settings[field.name]) setField(field, settings[field.name]);
  if (Object.keys(columns).length) {
    rememberReading({ headers: null, query: Object.entries(columns).map((pair) => ["column", pair.join("=")]) });
    rememberDepot({ columns: {} });
  }
  await showPreview();
}

// A file of the depot has its addresses and readings too, which the browser keeps apart.
function depotAsFile() {
  const geocodes = [...knownGeocodes().values()];
  return { ...rememberedDepot(), ...(isOwnFile() && { settings: settingsInForm() }), ...(geocodes.length && { geocodes }), readings: knownReadings() };
}

async function replaceDepot({ geocodes, readings = [], ...depot }) {
  readings.forEach(rememberReading);
  if (geocodes) rememberGeocodes(geocodes);
  fields.source.value = "file";
  showSettings();
  for (const field of settingFields()) setField(field, "");
  await recallDepot(rememberDepot(depot));
}

async function openDepot(file) {
  let depot;
  try {
    depot = storedDepot.parse(await file.text());
  } catch (error) {
    throw new Error(`“${file.name}” ${error.message}.`);
  }
  await replaceDepot(depot);
}

async function forgetDepot() {
  if (!confirm("Forget the settings, columns, addresses and past days in this browser?")) return;
  forgetGeocodes();
  forgetReadings();
  storedDepot.discard();
  await replaceDepot(NO_DEPOT);
}

const choosesDays = (event) => [fields.file, ...fields.source].includes(event.target);

// The user's depot must not pass to the example, so this comes before the form's own listener.
document.addEventListener(
  "change",
  (event) => {
    if (!choosesDays(event) || event.target === fields.file || isOwnFile()) return;
    const { settings } = rememberedDepot();
    for (const field of settingFields()) if (field.value === settings[field.name]) setField(field, "");
  },
  true,
);
byId("form").addEventListener("change", (event) => {
  if (!isOwnFile()) return;
  if (choosesDays(event)) recallDepot().catch(showError);
  rememberDepot({ settings: settingsInForm() });
});
byId("sheet-settings").append(
  memoryLine,
  html(
    "div",
    { class: "controls note" },
    html("button", { type: "button", onclick: () => learnFromFile().catch(showError) }, "Learn from this sheet"),
    html("button", { type: "button", onclick: () => saveJson(depotAsFile(), "depot.json") }, "Save settings"),
    fileButton("Open settings", ".json", (file) => openDepot(file).catch(showError)),
    html("button", { type: "button", onclick: () => forgetDepot().catch(showError) }, "Forget"),
  ),
);
rememberedDepot();
