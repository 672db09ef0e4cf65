import assert from "node:assert/strict";
import { test } from "node:test";

import { differences } from "../../../app/today/logic/differences.js";
import { gistOf, idQuestions, lacksIds, withIds } from "../../../app/today/logic/ids.js";
import { sheetStep, unpacked } from "../../../app/today/logic/listings.js";
import { newStep } from "../../../app/today/logic/steps.js";

const [DEPOT, HERE, THERE] = [0, 1, 2].map((lat) => ({ lat, lon: 5 }));
const USUAL = ["id", "lat", "lon", "address", "arrival"];

// As `/days` answers. A row with a null location is unplaced.
function sheet(rows, fields = USUAL, more = {}) {
  const parcelOf = ({ address, location = HERE, ...row }) => ({ arrival: 480, ...row, location: location ?? DEPOT });
  const byId = (some, value) => Object.fromEntries(some.map((row) => [row.id, value(row)]));
  return {
    day: { parcels: rows.map((row) => (row.location === null ? { id: row.id, location: DEPOT, arrival: null } : parcelOf(row))) },
    doorsteps: byId(rows, ({ address = "" }) => ({ address })),
    unplaced: byId(rows.filter(({ location }) => location === null), parcelOf),
    columns: Object.fromEntries(fields.map((field) => [field, field])),
    origins: { arrival: fields.includes("arrival") ? "sheet" : "default" },
    ...{ delivered: [], unreadable: {}, suspects: {}, renamed: {}, cancelled: [], guessed: [], ...more },
  };
}

// Each is a sheet, or any other step.
const stepsOf = (...all) => all.reduce((steps, each) => [...steps, each.events ? each : sheetStep(500 + steps.length, "", each, steps)], []);

const ordersAfter = (...all) => unpacked(stepsOf(...all)).orders;

function effectOf(...all) {
  const steps = stepsOf(...all);
  return differences(steps.slice(0, -1), steps.at(-1), [], new Map([["a", { state: "coming" }]]));
}

const named = (...ids) => ids.map((id) => ({ id }));
const questionsOn = (morning, later, aliases = []) => idQuestions(later, ordersAfter(morning), new Map(aliases));
const idsIn = ({ day }) => day.parcels.map(({ id }) => id);

test("an export without the postcode, or without coordinates, keeps the address and the place", () => {
  const morning = sheet([{ id: "a", address: "Kade 1, 3511 Utrecht" }], [...USUAL, "postcode", "town"]);
  for (const location of [THERE, null]) {
    const { row, doorstep } = ordersAfter(morning, sheet([{ id: "a", address: "Kade 1", location }], ["id", "address"])).get("a");
    assert.deepEqual([row.location, doorstep.address], [HERE, "Kade 1, 3511 Utrecht"]);
  }
});

test("a new address comes with its place, or the row is left out", () => {
  const morning = sheet([{ id: "a", address: "Kade 1" }]);
  const moved = (location) => sheet([{ id: "a", address: "Dijk 2", location, size: 9 }], [...USUAL, "size"]);
  assert.deepEqual(effectOf(morning, moved(THERE)).changed, [["a", "address Kade 1 → Dijk 2; place 1, 5 → 2, 5; size none → 9; is in"]]);
  assert.deepEqual(effectOf(morning, moved(null)).leftOut, [["a", "its new address has no place"]]);
  const placed = newStep(500, "", [{ type: "corrected", rows: [{ id: "a", location: { lat: 1.1, lon: 5 }, arrival: 480 }] }]);
  assert.match(effectOf(morning, placed, moved(THERE)).leftOut[0][1], /that you corrected/);
  assert.deepEqual(ordersAfter(morning, placed, moved(THERE)).get("a").doorstep, { address: "Kade 1" });
});

test("a parcel that gets its place at last keeps what only the morning's sheet said", () => {
  const morning = sheet([{ id: "a", address: "Kade 1", location: null, size: 7 }], [...USUAL, "size"]);
  const { whole } = unpacked(stepsOf(morning, sheet([{ id: "a", address: "Kade 1" }])));
  assert.deepEqual(whole[1].events[0].rows, [{ id: "a", location: HERE, arrival: 480, size: 7 }]);
});

test("each measure and each end of a window is kept on its own", () => {
  const morning = sheet([{ id: "a", size: { kg: 5, m3: 1 }, window: { earliest: 600, latest: 700 } }], [...USUAL, "size.kg", "size.m3", "earliest", "latest"]);
  const later = (latest) => sheet([{ id: "a", size: { kg: 6 }, window: { latest } }], [...USUAL, "size.kg", "latest"]);
  const { size, window } = ordersAfter(morning, later(800)).get("a").row;
  assert.deepEqual({ size, window }, { size: { kg: 6, m3: 1 }, window: { earliest: 600, latest: 800 } });
  assert.deepEqual(effectOf(morning, later(550)).leftOut, [["a", "its window would end before it starts"]]);
});

test("an export that names no trucks repeats the ETA just as it was, and one with no ETAs brings nothing in", () => {
  const due = (source) => ({ id: "a", arrival: null, shipment: source, forecasts: [{ at: 480, release: { type: "eta", at: 600, source } }] });
  const morning = sheet([due("North")], [...USUAL, "eta", "shipment"]);
  for (const later of [sheet([due()], [...USUAL, "eta"]), sheet(named("a"), ["id", "lat", "lon"])]) {
    assert.deepEqual(ordersAfter(morning, later).get("a").row, ordersAfter(morning).get("a").row);
    assert.deepEqual(effectOf(morning, later).changed, []);
  }
});

test("ids are alike whatever their case, their padding or their punctuation", () => {
  for (const ids of [["007", "7", "7.0"], ["N-1", "n-1", "N 01", "n–1"]]) assert.equal(new Set(ids.map(gistOf)).size, 1, String(ids));
  assert.equal(new Set(["1-23", "12-3", "123", "70", "7", "-", "#"].map(gistOf)).size, 7);
});

test("another column is taken for the ids only if most of its rows bear that out", () => {
  const orders = ordersAfter(sheet(named("007")));
  const guess = (id) => sheet(named(id), USUAL, { guessed: ["id"] });
  assert.deepEqual([lacksIds(guess("Bakker"), orders, "Order"), lacksIds(guess("7"), orders, "Order"), lacksIds(guess("8"), orders, "id")], [true, false, false]);
  assert.ok(lacksIds(sheet(named("7", "Bakker", "Smit"), USUAL, { guessed: ["id"] }), orders, "Order"), "one match is chance");
  assert.deepEqual([HERE, THERE].map((location) => lacksIds(sheet([{ id: "X", location }]), orders, "Order")), [true, false]);
  assert.ok(lacksIds(sheet(named("row 2"), ["lat", "lon"]), orders));
});

test("an id that is nearly a known one is asked about once", () => {
  const [morning, later] = [sheet(named("007", "008")), sheet(named("7", "9"), USUAL, { cancelled: ["8"] })];
  const { questions } = questionsOn(morning, later);
  assert.deepEqual(questions.map(({ answers }) => answers.map(({ id }) => id)), [["007", "7", null], ["008", null]]);
  const answered = withIds(later, new Map([["7", "007"], ["8", "008"]]));
  assert.deepEqual([idsIn(answered), answered.cancelled], [["007", "9"], ["008"]]);
  assert.deepEqual(questionsOn(morning, later, answered.aliases), { questions: [], settled: new Map(answered.aliases) });
});

test("a repeated row is left out, takes the first one's place, or is another parcel", () => {
  const later = sheet([{ id: "a", size: 1 }, { id: "a (2)", size: 2 }], USUAL, { renamed: { "a (2)": "a" } });
  const [{ id, answers }] = questionsOn(sheet(named("a")), later).questions;
  const sizes = answers.map((answer) => withIds(later, new Map([[id, answer.id]])).day.parcels.map((row) => `${row.id}: ${row.size}`));
  assert.deepEqual(sizes, [["a: 1"], ["a: 2"], ["a: 1", "a (2): 2"]]);
});

test("a row with no id is offered the absent order at its door, and never takes another's by its number", () => {
  const morning = sheet([{ id: "b", address: "Dijk 2" }, { id: "a", address: "Kade 1" }, { id: "row 4", address: "Laan 3" }]);
  const later = sheet([{ id: "row 4", address: "Kade 1", location: { ...HERE, x: null, y: null } }, { id: "row 5", address: "Laan 3" }], USUAL, { renamed: { "row 4": "", "row 5": "" } });
  const { questions, settled } = questionsOn(morning, later);
  assert.deepEqual(questions.map(({ answers }) => [answers[0].id, answers[1].id]), [["a", "row 4 (2)"]]);
  assert.deepEqual(idsIn(withIds(later, new Map([...settled, ["row 4", "a"]]))), ["a", "row 4"]);
});
