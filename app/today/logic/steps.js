// @ts-check
// The steps that a day's record is made of.

import { withoutNulls } from "../../console/logic/json.js";

/** @import { DayEvent, Step } from "./types.js" */

export const newId = () => [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join("");

/** @param {number} at @param {string} text @param {DayEvent[]} events @param {Partial<Step>} more @returns {Step} */
export function newStep(at, text, events, more = {}) {
  return { id: newId(), at, text, events: events.map((event) => ({ at, ...withoutNulls(event) })), ...more, undone: false };
}
