import assert from "node:assert/strict";
import { test } from "node:test";

import { clock, typedTime } from "../../../app/today/logic/clock.js";
import { csvOf } from "../../../app/today/logic/csv.js";
import { dialled } from "../../../app/today/logic/phones.js";
import { costOf, locksFor, tripsOn } from "../../../app/today/logic/planned.js";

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
