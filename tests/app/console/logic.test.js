import assert from "node:assert/strict";
import { test } from "node:test";

import { withoutNulls } from "../../../app/console/logic/json.js";
import { vanAsText, vanFromText } from "../../../app/console/logic/van-text.js";
import { inFormTerms } from "../../../app/console/logic/wording.js";

test("a van's terms survive being edited", () => {
  for (const text of ["Bike:capacity=4,hours=08:00-12:00,one_way=yes", "2:capacity.kg=80,capacity.m3=2,km=0.3"]) assert.equal(vanAsText(vanFromText(text)), text);
});

test("a parcel that never came keeps its null arrival", () => {
  assert.deepEqual(withoutNulls({ parcels: [{ arrival: null, window: null, size: 0 }] }), { parcels: [{ arrival: null, size: 0 }] });
});

test("each line's setting is named as the form names it", () => {
  const text = "no depot (set with depot=52.1,5.1)\nno place (set with column=lat=HEADER).";
  assert.equal(inFormTerms(text), "no depot (set with the field “Depot”)\nno place (set with the list beside each column).");
});
