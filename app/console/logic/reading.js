// @ts-check
// How to read a sheet: the user's answers and corrections, as pairs of a query. Each set of headers has its own.

import { isSame } from "./json.js";

/** @typedef {string[][]} Query */
/** @typedef {{headers: string[] | null, query: Query}} Reading Earlier releases kept one, with no headers. */
/** @typedef {{label: string, settings: Record<string, string | string[]>}} Answer */
/** @typedef {{text: string, answers: Answer[]}} Question */

const MOST_READINGS = 30;

/** @param {string[]} one @param {string[]} other */
export const areSameHeaders = (one, other) => isSame([...one].sort(), [...other].sort());

// The header that a pair is about, if any.
/** @param {string[]} pair */
export const headerIn = ([name, value]) => (name === "ignore" ? value : name === "column" ? value.slice(value.indexOf("=") + 1) : "");

/** @param {string[]} pair */
const subjectOf = ([name, value]) => (name === "column" ? `column ${value.split("=")[0]}` : name === "ignore" ? `ignore ${value}` : name);

// A later pair takes the place of an earlier one on the same field, header or setting.
/** @param {Query} query @param {Query} later */
export function overruled(query, later) {
  const [subjects, headers] = [subjectOf, headerIn].map((part) => new Set(later.map(part).filter(Boolean)));
  return [...query.filter((pair) => !subjects.has(subjectOf(pair)) && !headers.has(headerIn(pair))), ...later];
}

/** @param {Answer} answer */
export const queryOfAnswer = ({ settings }) => Object.entries(settings).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));

// With no `field` the column is ignored. Its field before is left empty, where the reader would guess again.
/** @param {string} header @param {string} field @param {string} [fieldBefore] */
export const queryOfChoice = (header, field, fieldBefore) => [...(fieldBefore ? [["column", `${fieldBefore}=`]] : []), field ? ["column", `${field}=${header}`] : ["ignore", header]];

// One with no headers goes to the first sheet that has its columns.
/** @param {Reading[]} readings @param {string[]} headers */
export const readingFor = (readings, headers) =>
  readings.find((each) => each.headers && areSameHeaders(each.headers, headers)) ?? readings.find((each) => !each.headers && each.query.map(headerIn).every((header) => !header || headers.includes(header)));

// The oldest go first where there are too many. An empty `query` forgets these headers.
/** @param {Reading[]} readings @param {Reading} reading */
export function withReading(readings, reading) {
  const before = reading.headers ? readingFor(readings, reading.headers) : readings.find(({ headers }) => !headers);
  return [...readings.filter((each) => each !== before), ...(reading.query.length ? [reading] : [])].slice(-MOST_READINGS);
}

/** @param {any} reading */
export const isReading = ({ headers, query }) => [...(headers ?? []), ...query.flat()].every((text) => typeof text === "string") && query.every((/** @type {string[]} */ pair) => pair.length === 2);
