// @ts-check
// What an export's row makes of an order that the day already has. A column that the export lacks changes
// nothing, and a row is taken whole or not at all.

import { isSame, withoutNulls } from "../../console/logic/json.js";
import { byMeasure, etaOf } from "./board.js";

/** @import { Order, Parcel } from "./types.js" */

export const ADDRESS_PARTS = ["address", "house", "postcode", "town"];
const PLACE_FIELDS = ["lat", "coordinates", "x"];
// Each of these values of a parcel comes from the one column of its name.
const PLAIN = ["service", "parking", "value", "needs", "pickup", "van"];
const TEXTS = ["recipient", "phone", "notes"];

/** @param {string} [text] */
const wordsOf = (text = "") => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** @param {Order} order @param {...string} names */
const has = ({ fields }, ...names) => names.some((name) => fields.includes(name));

// An export without the postcode or the town still means the same address, if its words are among the old ones.
/** @param {Order} listed @param {Order} before */
function isSameAddress(listed, before) {
  const [words, old] = [listed, before].map(({ doorstep }) => wordsOf(doorstep.address));
  const isPartial = ADDRESS_PARTS.some((part) => has(before, part) && !has(listed, part));
  return isPartial ? words.every((word) => old.some((each) => each === word)) : String(words) === String(old);
}

// Why the row cannot be taken whole, if so. The driver must never read one address and be sent to another.
/** @param {Order} listed @param {Order} before */
function objectionTo(listed, before) {
  if (listed.fault !== undefined) return `its row cannot be read (${listed.fault})`;
  if (isSameAddress(listed, before) || !before.doorstep.address || before.isUnplaced) return null;
  if (["address", "house"].some((part) => has(before, part) && !has(listed, part))) return "the export has only a part of its new address";
  const isRetyped = before.edits.address !== undefined;
  if (listed.isUnplaced) return isRetyped ? null : "its new address has no place";
  const isMoved = !isSame(listed.row.location, before.row.location);
  const isMixed = before.corrections.location ? !isRetyped && !isSame(listed.row.location, before.corrections.location) : isRetyped && isMoved;
  return isMixed ? "it has another address than the one that you corrected" : null;
}

/** @param {Order} listed @param {Order} before @returns {Parcel["window"]} */
function renewedWindow(listed, before) {
  const [earliest, latest] = /** @type {const} */ (["earliest", "latest"]).map((end) => (has(listed, end, "window") ? listed : before).row.window?.[end]);
  return (earliest ?? latest) === undefined ? undefined : { ...before.row.window, ...listed.row.window, earliest, latest };
}

/** @param {Order} listed @param {Order} before */
function renewedSize(listed, { row: { size } }) {
  if (has(listed, "size")) return listed.row.size;
  if (typeof size !== "object") return size;
  return { ...Object.fromEntries(Object.entries(size).filter(([name]) => !has(listed, `size.${name}`))), ...byMeasure(listed.row.size) };
}

// The service takes any difference for a new ETA, which would undo a delay that the dispatcher has reported.
/** @param {Order} listed @param {Order} before */
function renewedForecasts(listed, before) {
  if (!has(listed, "eta")) return before.row.forecasts;
  const [made, old] = [listed, before].map(({ row }) => row.forecasts?.at(-1));
  if (!made || !old) return listed.row.forecasts;
  const lacks = (/** @type {string} */ name) => has(before, name) && !has(listed, name);
  const eta = etaOf(listed.row);
  if (old.release.type === "normal" && lacks("eta_sd")) return [{ ...made, release: { ...old.release, mean: eta } }];
  return made.release.type === "eta" && (lacks("source") || !has(listed, "source", "shipment")) ? [{ ...made, release: { ...made.release, source: old.release.source } }] : listed.row.forecasts;
}

/** @param {Order} listed @param {Order} before @returns {Parcel} */
function renewedRow(listed, before) {
  // What a row dated after its listing was never seen, and an export that is silent on it does not bring it out.
  const seen = (/** @type {number} */ time) => (time <= before.at ? time : null);
  const kept = {
    ...Object.fromEntries(PLAIN.map((name) => [name, Reflect.get(before.row, name)])),
    departed: seen(before.row.departed),
    delivered: seen(before.row.delivered),
  };
  // Where no sheet has said what has come, a parcel has come once its ETA is gone.
  const tellsArrival = has(listed, "arrival") || (has(listed, "eta") && !has(before, "arrival"));
  return {
    ...listed.row,
    ...Object.fromEntries(Object.entries(kept).filter(([name]) => !has(listed, name))),
    arrival: tellsArrival ? listed.row.arrival : seen(before.row.arrival),
    failed: (has(listed, "status") ? listed : before).row.failed,
    shipment: has(listed, "shipment") ? listed.row.shipment : (before.row.shipment ?? listed.row.shipment),
    window: renewedWindow(listed, before),
    size: renewedSize(listed, before),
    forecasts: renewedForecasts(listed, before),
  };
}

// The order as it then stands, or why its row is left out.
/** @param {Order} listed @param {Order} before @returns {Order | string} */
export function renewed(listed, before) {
  if (before.fault !== undefined) return { ...listed, edits: before.edits };
  const objection = objectionTo(listed, before);
  if (objection) return objection;
  const row = renewedRow(listed, before);
  if (row.window?.earliest > row.window?.latest) return "its window would end before it starts";
  const isAsBefore = isSameAddress(listed, before);
  const keepsPlace = !before.isUnplaced && (listed.isUnplaced || (isAsBefore && !has(listed, ...PLACE_FIELDS)));
  const [placed, addressed] = [keepsPlace ? before : listed, isAsBefore ? before : listed];
  const texts = TEXTS.map((name) => [name, Reflect.get((has(listed, name) ? listed : before).doorstep, name)]);
  return {
    ...before,
    at: listed.at,
    row: withoutNulls({ ...row, location: placed.row.location }),
    doorstep: withoutNulls({ ...Object.fromEntries(texts), address: addressed.doorstep.address, doubt: placed.doorstep.doubt }),
    isUnplaced: placed.isUnplaced,
    fields: [...new Set([...listed.fields, ...before.fields.filter((name) => isAsBefore || !ADDRESS_PARTS.includes(name))])],
  };
}
