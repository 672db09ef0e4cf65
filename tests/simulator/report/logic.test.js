import assert from "node:assert/strict";
import { test } from "node:test";

import { isFarOff, isOnEarth, kmBetween, typedPair } from "../../../simulator/report/assets/logic/places.js";
import { decodedLine } from "../../../simulator/report/assets/logic/shapes.js";
import { mishaps, onTheClock } from "../../../simulator/report/assets/logic/story.js";
import { signed, withCurrency } from "../../../simulator/report/assets/logic/words.js";

test("a pair of coordinates is read however it is separated, and an address is no pair", () => {
  for (const text of ["52.1,-5.25", " 52.1 ; -5.25 ", "52.1 -5.25"]) assert.deepEqual(typedPair(text), [52.1, -5.25]);
  for (const text of ["Kade 12", "52,1 5,25", "52.1"]) assert.equal(typedPair(text), null);
  assert.deepEqual([[52, 120], [120, 52]].map(isOnEarth), [true, false]);
});

test("an encoded line is a series of steps from the last point", () => {
  assert.deepEqual(decodedLine("AC@A"), [[0.00001, 0.00002], [0, 0.00003]]);
});

test("a time on another day than the shift's start says which", () => {
  assert.equal(onTheClock(1439.4, 1320, "2026-03-31"), "23:59");
  assert.equal(onTheClock(1439.6, 1320, "2026-03-31"), "00:00 (1 Apr)");
  assert.equal(onTheClock(-30, 480, null), "23:30 (−1 day)");
});

test("a stop that was missed is not also counted as late", () => {
  const stops = [{ late_by: 5 }, { late_by: 9, missed: true }, { late_by: 0 }];
  assert.deepEqual(mishaps({ stops, overtime: 0.4 }), ["1 late", "1 not delivered"]);
});

test("a currency's code stands apart from the amount, and nothing is minus zero", () => {
  assert.deepEqual(["EUR", "€", "kr.", null].map((currency) => withCurrency(5, currency)), ["EUR 5", "€5", "kr. 5", "5"]);
  assert.deepEqual([2.6, -0.2, -3, null].map(signed), ["+3", "0", "-3", ""]);
});

test("a place is far off for how far the other addresses lie", () => {
  assert.equal(Math.round(kmBetween([52, 5], [53, 5])), 111);
  assert.deepEqual([[52.05, 5], [52.5, 5]].map((other) => isFarOff([53, 5], { depot: [52, 5], others: [other] })), [true, false]);
});
