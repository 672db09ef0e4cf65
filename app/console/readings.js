// @ts-check
// The answers and corrections that this browser remembers, and reading a sheet with them.

import { areSameHeaders, isReading, overruled, readingFor, withReading } from "./logic/reading.js";
import { previewOf } from "./sheets.js";
import { STORED_VERSION, storedAs } from "./storage.js";

/** @import { Query, Reading } from "./logic/reading.js" */

const storedReadings = storedAs("readings", (/** @type {{readings: Reading[]}} */ { readings }) => readings.every(isReading));

// Where storage fails, they last as long as the page.
/** @type {Reading[] | null} */
let unstored = null;

// Another tab may have added some, so they are read anew each time.
/** @returns {Reading[]} */
export function knownReadings() {
  try {
    return unstored ?? storedReadings.read()?.readings ?? [];
  } catch {
    return [];
  }
}

/** @param {Reading} reading */
export function rememberReading(reading) {
  const readings = withReading(knownReadings(), reading);
  unstored = storedReadings.write({ format_version: STORED_VERSION, readings }) ? null : readings;
}

/** @param {string[]} headers @param {Query} query */
export const amendReading = (headers, query) => rememberReading({ headers, query: overruled(readingFor(knownReadings(), headers)?.query ?? [], query) });

export function forgetReadings() {
  unstored = null;
  storedReadings.discard();
}

// The sheet's preview, the `query` that gives it, and the `readings` that went into that.
// Choosing a worksheet brings other headers, which have a reading of their own.
/** @param {Blob} file @param {Query} query @param {Query} previewOnly @param {AbortSignal} [signal] */
export async function readAsRemembered(file, query, previewOnly, signal) {
  /** @type {Reading[]} */
  const readings = [];
  for (;;) {
    const preview = await previewOf(file, [...query, ...previewOnly], signal);
    const headers = preview.layout?.headers;
    const reading = headers && !readings.some((each) => areSameHeaders(each.headers, headers)) && readingFor(knownReadings(), headers);
    if (!reading) return { preview, query, readings };
    readings.push({ ...reading, headers });
    if (!reading.headers) rememberReading(readings.at(-1));
    query = overruled(query, reading.query);
  }
}
