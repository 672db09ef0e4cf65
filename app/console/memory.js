// The user's own depot, which the console and the Today page both remember: the form's settings, the
// corrected columns, some past days, and the calibration learned from those.

import { byId, html } from "../../simulator/report/assets/dom.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { post } from "./client.js";
import { corrections, fields, isJson, isOwnFile, setField, settingFields, sheetQuery, showError } from "./fields.js";
import { fileButton, saveJson } from "./files.js";
import { lookUpFirst, showPreview, showSettings } from "./form.js";
import { forgetGeocodes, isGeocode, knownGeocodes, rememberGeocodes } from "./geocodes.js";
import { withoutNulls } from "./logic/json.js";
import { daysIn, isDated, previewOf } from "./sheets.js";
import { STORED_VERSION, storedAs } from "./storage.js";

const MOST_PAST_DAYS = 20;
const MOST_PAST_CHARACTERS = 1_500_000;
const NO_DEPOT = { format_version: STORED_VERSION, settings: {}, columns: {}, days: [], calibration: null };

const isAllText = (object) => Object.values(object).every((value) => typeof value === "string");
const storedDepot = storedAs("depot", ({ settings, columns, days, geocodes = [] }) => geocodes.every(isGeocode) && isAllText(settings) && isAllText(columns) && days.every(({ date, day }) => date && day));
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

export const asInForm = () => ({
  settings: Object.fromEntries(settingFields().filter((field) => field.value).map((field) => [field.name, field.value])),
  columns: fields.file.files.length ? Object.fromEntries(corrections) : rememberedDepot().columns,
});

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
  await lookUpFirst(file, sheetQuery(file.name));
  const days = (await daysIn(file, sheetQuery(file.name))).filter(isDated);
  if (!days.length) throw new Error("Past days need dates, and times of day.");
  await rememberDays(days);
}

// What the user has typed stays. Corrections hold only for a file that has their columns.
export async function recallDepot({ settings, columns } = rememberedDepot()) {
  for (const field of settingFields()) if (!field.value && settings[field.name]) setField(field, settings[field.name]);
  const [file] = fields.file.files;
  for (const pair of Object.entries(columns)) corrections.set(...pair);
  if (file && !isJson(file) && corrections.size) {
    const { layout } = await previewOf(file, sheetQuery(file.name).filter(([name]) => name !== "column"));
    if (Object.values(columns).some((header) => header && !layout?.headers.includes(header))) corrections.clear();
  }
  await showPreview();
}

// A file of the depot has its addresses too, which the browser keeps apart.
function depotAsFile() {
  const geocodes = [...knownGeocodes().values()];
  return { ...rememberedDepot(), ...(isOwnFile() && asInForm()), ...(geocodes.length && { geocodes }) };
}

async function replaceDepot({ geocodes, ...depot }) {
  if (geocodes) rememberGeocodes(geocodes);
  fields.source.value = "file";
  showSettings();
  for (const field of settingFields()) setField(field, "");
  corrections.clear();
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
  const now = asInForm();
  rememberDepot(choosesDays(event) ? { settings: now.settings } : now);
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
