// @ts-check
// Whether a driver's list still holds, and what has to be added to it.

import { isSame } from "../../console/logic/json.js";
import { clock } from "./clock.js";

/** @import { DayEvent, Step } from "./types.js" */

// The expected times always drift a little. A departure that moves by more than this makes them useless.
const MOST_DRIFT = 15;
const MOST_IDS_NAMED = 8;

// The 32-bit FNV-1a digest of what a list says of a stop, which takes less room than the words.
/** @param {unknown[]} parts */
export const digestOf = (parts) => ([...JSON.stringify(parts)].reduce((hash, character) => Math.imul(hash ^ character.codePointAt(0), 0x01000193), 0x811c9dc5) >>> 0).toString(36);

/** @param {string[]} ids */
const named = (ids) => ids.slice(0, MOST_IDS_NAMED).join(", ") + (ids.length > MOST_IDS_NAMED ? ` and ${ids.length - MOST_IDS_NAMED} more` : "");

// What is wrong with a printed list, in a few sentences or none. `changed` are the parcels whose details are no longer so.
/** @param {Step["printed"]} list @param {{ids: string[], changed: string[], departAt: number}} trip */
export function amendments(list, { ids, changed, departAt }) {
  const [stayed, staying] = [list.parcels.filter((id) => ids.includes(id)), ids.filter((id) => list.parcels.includes(id))];
  /** @type {[string, string[]][]} */
  const parts = [["Take off", list.parcels.filter((id) => !ids.includes(id))], ["Add", ids.filter((id) => !list.parcels.includes(id))], ["New details for", changed.filter((id) => stayed.includes(id))]];
  return [
    ...parts.filter(([, some]) => some.length).map(([words, some]) => `${words} ${named(some)}.`),
    !isSame(stayed, staying) && "The stops have another order.",
    Math.abs(departAt - list.depart_at) > MOST_DRIFT && `It leaves at ${clock(departAt)}, not ${clock(list.depart_at)}.`,
  ].filter(Boolean);
}

// For each of a trip's parcels that its van takes over from a broken one: that van, and all that it fetches from it.
/** @param {DayEvent[]} events @param {string} van @param {string[]} ids */
export function takenOver(events, van, ids) {
  /** @type {[Map<string, string>, Map<string, {from: string, parcels: string[]}>]} */
  const [strandedOn, fetched] = [new Map(), new Map()];
  for (const { type, van: its, parcels = [] } of events) {
    const own = parcels.filter((id) => ids.includes(id));
    for (const id of own) {
      if (type === "broke_down") strandedOn.set(id, its);
      if (type === "left") fetched.delete(id);
      if (type === "handed_over" && its === van && strandedOn.get(id) !== van) fetched.set(id, { from: strandedOn.get(id), parcels: own });
    }
  }
  return fetched;
}
