import assert from "node:assert/strict";
import { test } from "node:test";

import { clock, typedTime } from "../../../app/today/logic/clock.js";
import { csvOf } from "../../../app/today/logic/csv.js";
import { amendments, takenOver } from "../../../app/today/logic/lists.js";
import { misfitsOf } from "../../../app/today/logic/loads.js";
import { dialled } from "../../../app/today/logic/phones.js";
import { costOf, harmsOf, locksFor, tripsOn } from "../../../app/today/logic/planned.js";

const trip = (vehicle, ids, more) => ({ vehicle, stops: [...ids].map((id) => ({ id })), ...more });

test("a typed time falls within a night shift", () => {
  const night = { start: 22 * 60, deadline: 28 * 60 };
  assert.deepEqual(["23:00", "01:30"].map((text) => typedTime(text, night)), [23 * 60, 25.5 * 60]);
  assert.deepEqual([25.5 * 60, -1, 59.6].map(clock), ["01:30", "23:59", "01:00"]);
});

test("a table's text is never a formula", () => {
  assert.equal(csvOf([["=1+1", 'say "hi"', null]]), `\ufeff"'=1+1","say ""hi""",""\r\n`);
});

test("a link dials the first number in the cell, or none", () => {
  const numbers = { "+31 (0)30 123 4567": "+31301234567", "030-1234567 / 06 12345678": "0301234567", "ask at desk 12": false };
  Object.assign(numbers, { "+358 40–1234567": "+358401234567", "0044 (0)20 7946 0958": "00442079460958", "(+31) (030) 1234567": "+31301234567", "+39 (06) 1234567": "+39061234567" });
  for (const [written, digits] of Object.entries(numbers)) assert.equal(dialled(written), digits, written);
});

test("a lock that is not answered yet already takes its parcel from the other van", () => {
  const board = { send: [trip("1", "ab")], plan: [trip("2", "c"), trip("2", "d")] };
  const trips = tripsOn(board, [{ type: "locked", van: "1", locks: [{ parcels: ["c", "a", "b"] }] }]);
  assert.deepEqual(trips, [trip("1", "cab", { locked: true, number: 0 }), trip("2", "d", { locked: undefined, number: 0 })]);
});

test("locking a trip locks its van's earlier ones, and a later trip keeps the start of its loading", () => {
  const later = (ids, at) => trip("1", ids, { waits_for: [], depart_at: at });
  const trips = tripsOn({ send: [trip("1", "a"), trip("2", "x")], plan: [later("b", 600.5), later("c", 700)] }, []);
  assert.deepEqual(locksFor(trips, trips[2], 10), [{ parcels: ["a"], not_before: undefined }, { parcels: ["b"], not_before: 590 }]);
});

test("an override's price leaves out what rounds to nothing", () => {
  const board = (cost, deliveries) => ({ expected_cost: cost, expected_deliveries: deliveries, terms: { costs: { currency: "€" } } });
  assert.equal(costOf({ before: board(100, 9), after: board(112.2, 8) }), "That costs about €12 more and delivers about 1 parcel fewer.");
  assert.equal(costOf({ before: board(100, 9), after: board(100.3, 9.2) }), "That costs next to nothing.");
});

test("an override is charged with the windows and limits that it breaks, and not with older ones", () => {
  const day = { parcels: ["a", "b"].map((id) => ({ id, window: { latest: 600 } })) };
  const board = (times, limits) => ({ day, broken_limits: limits, parcels: times.map((at, number) => ({ id: "ab"[number], state: "here", expected_at: at })) });
  const harms = harmsOf({ before: board([590, 610], ["Old."]), after: board([720, 620], ["Old.", "New."]) });
  assert.deepEqual(harms, ["a gets there at 12:00, and its window ends at 10:00.", "New."]);
});

test("a printed list says what to take off, what to add and what else has changed", () => {
  const list = { parcels: [..."abc"], depart_at: 600 };
  assert.deepEqual(amendments(list, { ids: [..."abc"], changed: [], departAt: 610 }), []);
  assert.deepEqual(amendments(list, { ids: [..."cad"], changed: ["a"], departAt: 660 }), ["Take off b.", "Add d.", "New details for a.", "The stops have another order.", "It leaves at 11:00, not 10:00."]);
  assert.deepEqual(amendments({ parcels: ["a"] }, { ids: ["a"], changed: [], departAt: 900 }), [], "an earlier release kept no time");
});

test("a van fetches parcels from another, and not from itself", () => {
  const events = [{ type: "broke_down", van: "1", parcels: [..."abc"] }, { type: "handed_over", van: "2", parcels: [..."ab"] }, { type: "handed_over", van: "1", parcels: ["c"] }];
  assert.deepEqual([...takenOver(events, "2", [..."xb"])], [["b", { from: "1", parcels: ["b"] }]]);
  assert.equal(takenOver(events, "1", ["c"]).size, 0);
});

test("parcels fit a van by each measure and each need", () => {
  const parcels = [{ size: { kg: 30, m3: 1 }, needs: ["fridge"] }, { size: { kg: 15 } }, { size: { m3: 9 }, pickup: true }];
  assert.deepEqual(misfitsOf({ capacity: { kg: 40, m3: 2 } }, parcels), ["It would be overloaded: 45 of 40 kg.", "It has no fridge."]);
  assert.deepEqual(misfitsOf({ capacity: null, skills: ["fridge"] }, parcels), []);
});
