import assert from "node:assert/strict";
import { test } from "node:test";

import { overruled, queryOfAnswer, queryOfChoice, readingFor, withReading } from "../../../app/console/logic/reading.js";

const [AS_SIZE, AS_TRUCK] = [[["column", "size=Q"]], [["column", "shipment=Q"]]];

test("each set of headers keeps its own reading, in whatever order they stand", () => {
  const readings = [{ headers: ["id", "Q"], query: AS_SIZE }, { headers: ["id", "Q", "R"], query: AS_TRUCK }].reduce(withReading, []);
  assert.deepEqual([["Q", "id"], ["id", "Q", "R"], ["Q"]].map((headers) => readingFor(readings, headers)?.query), [AS_SIZE, AS_TRUCK, undefined]);
  assert.equal(withReading(readings, { headers: ["Q", "id"], query: [] }).length, 1);
});

test("an earlier release's corrections go to the first sheet that has their columns, and then to no other", () => {
  const readings = [{ headers: null, query: AS_SIZE }];
  assert.equal(readingFor(readings, ["id", "R"]), undefined);
  const adopted = withReading(readings, { ...readingFor(readings, ["id", "Q"]), headers: ["id", "Q"] });
  assert.deepEqual(adopted, [{ headers: ["id", "Q"], query: AS_SIZE }]);
});

test("the last word on a column or a setting stands", () => {
  const answered = overruled([["times", "hours"], ...AS_SIZE], queryOfAnswer({ settings: { times: "clock", ignore: ["R", "S"] } }));
  assert.deepEqual(overruled(answered, queryOfChoice("R", "eta")), [...AS_SIZE, ["times", "clock"], ["ignore", "S"], ["column", "eta=R"]]);
  assert.deepEqual(overruled(AS_SIZE, queryOfChoice("Q", "", "size")), [["column", "size="], ["ignore", "Q"]]);
});
