// The sheets that steps list. An export repeats most of the last one, so a step keeps only what is new in it.
// Its `sheet` is {ids, patches}: all its parcels, and the fields of each that differ from the last sheet's.

import { isSame, withoutNulls } from "../../console/logic/json.js";
import { newStep } from "./steps.js";

const LONGEST_FAULT = 200;

const patched = (row, patch) => Object.fromEntries(Object.entries({ ...row, ...patch }).filter(([name, value]) => value !== null || name === "arrival"));

// What a row dates after its listing is not seen until it is listed again.
const isAllPast = (row, at) => [row.arrival, row.departed, row.delivered].every((time) => !(time > at));

// Each step with the rows that are news to the service, and by id the last rows and doorsteps.
// A patch may build on a step that is undone.
export function unpacked(steps) {
  const [rows, doorsteps, told] = [new Map(), new Map(), new Set()];
  const whole = steps.map((step) => {
    if (!step.sheet) return step;
    const { ids, patches } = step.sheet;
    for (const patch of patches) rows.set(patch.id, patched(rows.get(patch.id), patch));
    for (const pair of Object.entries(step.doorsteps)) doorsteps.set(...pair);
    const its = ids.filter((id) => doorsteps.has(id)).map((id) => [id, doorsteps.get(id)]);
    const news = ids.map((id) => rows.get(id)).filter((row) => !told.has(row));
    for (const row of news) if (!step.undone && isAllPast(row, step.at)) told.add(row);
    return { ...step, events: [{ ...step.events[0], rows: news }], doorsteps: Object.fromEntries(its) };
  });
  return { whole, rows, doorsteps };
}

function patchFor(row, before = {}) {
  const names = Object.keys({ ...before, ...row }).filter((name) => !isSame(row[name], before[name]));
  return names.length > 0 && { id: row.id, ...Object.fromEntries(names.map((name) => [name, row[name] ?? null])) };
}

export function sheetStep(at, text, sheet, tally, earlierSteps = []) {
  const { day, origins, delivered, unplaced, unreadable, suspects } = sheet;
  const known = unpacked(earlierSteps);
  const faults = Object.fromEntries(Object.keys(unreadable).map((id) => [id, [...suspects[id]].slice(0, LONGEST_FAULT).join("")]));
  const event = { type: "listed", has_arrivals: origins.arrival !== "default", parcels: delivered, faults, unplaced: Object.keys(unplaced) };
  const patches = withoutNulls(day.parcels).map((row) => patchFor(row, known.rows.get(row.id))).filter(Boolean);
  const doorsteps = Object.entries(doorstepsIn(sheet)).filter(([id, doorstep]) => !isSame(doorstep, known.doorsteps.get(id)));
  return newStep(at, text, [event], { sheet: { ids: day.parcels.map(({ id }) => id), patches }, doorsteps: Object.fromEntries(doorsteps), tally });
}

// A parcel with no place stands at the depot and never comes. Its doorstep keeps its true `row` meanwhile.
const doorstepsIn = ({ doorsteps, unplaced }) =>
  Object.fromEntries(Object.entries(doorsteps).map(([id, doorstep]) => [id, withoutNulls({ ...doorstep, row: Object.hasOwn(unplaced, id) ? unplaced[id] : null })]));
