// @ts-check
// What the board on the screen and the steps say of each parcel and van.

import { placeText } from "../../simulator/report/assets/logic/places.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { asked, unanswered } from "./asking.js";
import { isLeft, uncancelled } from "./logic/board.js";
import { clock, spanText, windowText } from "./logic/clock.js";
import { digestOf } from "./logic/lists.js";
import { kept, liveSteps, wholeSteps } from "./record.js";

/** @import { Board, Doorstep, Parcel, ParcelStatus } from "./logic/types.js" */

const NO_DOORSTEP = { recipient: "", address: "", phone: "", notes: "" };

// By id, from the steps and the board that are on the screen.
/** @type {{doorsteps: Map<string, Doorstep>, parcels: Map<string, Parcel>, statuses: Map<string, ParcelStatus>, ahead: Set<string>, marks: Map<string, string>}} */
export const facts = { doorsteps: new Map(), parcels: new Map(), statuses: new Map(), ahead: new Set(), marks: new Map() };

// What the dispatcher has typed stands over any later sheet.
export function gatherFacts() {
  const [steps, board] = [wholeSteps(), asked.answer?.board];
  facts.doorsteps = new Map(steps.flatMap((step) => Object.entries(step.doorsteps ?? {})));
  for (const [id, edit] of steps.flatMap((step) => Object.entries(step.edits ?? {}))) facts.doorsteps.set(id, { ...facts.doorsteps.get(id), ...edit });
  facts.marks = new Map(steps.flatMap((step) => Object.entries(step.marks ?? {})));
  facts.parcels = new Map(uncancelled(board?.day.parcels ?? []).map((parcel) => [parcel.id, parcel]));
  facts.statuses = new Map(board?.parcels.map((status) => [status.id, status]));
  facts.ahead = new Set(board?.trips.flatMap((trip) => trip.ahead.map(({ id }) => id)));
}

/** @param {string} id */
export const doorstepOf = (id) => ({ ...NO_DOORSTEP, ...facts.doorsteps.get(id) });

/** @param {string} id */
export const addressOf = (id) => [doorstepOf(id).recipient, doorstepOf(id).address].filter(Boolean).join(", ");

/** @param {string} id */
export const windowOf = (id) => windowText(facts.parcels.get(id)?.window);

/** @param {string} id */
export const timeLimitOf = (id) => (facts.statuses.get(id).is_promised ? `Promised ${spanText(facts.statuses.get(id).promise)}` : windowOf(id));

/** @param {string} id */
export const expectedText = (id) => (facts.statuses.get(id).expected_at == null ? "" : clock(facts.statuses.get(id).expected_at));

// Either "unplaced" or "unreadable", for a parcel whose row in the sheet could not be used.
/** @param {string} id */
export function flawOf(id) {
  const { location, arrival, forecasts } = facts.parcels.get(id) ?? {};
  if (!location || arrival != null || forecasts.length || placeText(location) !== placeText(kept.record.day.depot)) return null;
  return doorstepOf(id).row ? "unplaced" : "unreadable";
}

/** @param {ParcelStatus} status */
export const isAboard = ({ id, state }) => state === "stranded" || facts.ahead.has(id);

/** @param {ParcelStatus} status */
export const isOpenOrder = (status) => isLeft(status) || isAboard(status);

export const statusesLeft = () => {
  const taken = new Set(unanswered().filter(({ type }) => type === "left" || type === "cancelled").flatMap((event) => event.parcels));
  return asked.answer.board.parcels.filter(({ id, state }) => (state === "here" || state === "coming") && !taken.has(id));
};

/** @param {string} id */
export const vanStatus = (id) => asked.answer.board.vans.find((van) => van.id === id);

/** @param {string} van */
export const isCourier = (van) => Boolean(vanStatus(van)?.vehicle.one_way);

// The van's last printed list that has any of these.
/** @param {string} van @param {string[]} ids */
export const printedWith = (van, ids) => liveSteps().findLast(({ printed }) => printed?.van === van && printed.parcels.some((id) => ids.includes(id)))?.printed;

/** @param {Board} board */
export function tallyOf({ parcels }) {
  const words = { sent: "sent", here: "at the depot", coming: "not in yet", stranded: "stranded", failed: "not today", cancelled: "cancelled", unplaced: "unplaced", unreadable: "unreadable" };
  const states = parcels.map(({ id, state }) => flawOf(id) ?? state);
  const parts = Object.entries(words).map(([state, word]) => [states.filter((each) => each === state).length, word]);
  return `${count(parcels.length, "parcel")}: ${parts.filter(([number]) => number).map((part) => part.join(" ")).join(", ") || "none yet"}.`;
}

/** @param {string} id */
function markOf(id) {
  const [{ recipient, address, phone, notes }, parcel] = [doorstepOf(id), facts.parcels.get(id)];
  return digestOf([recipient, address, phone, notes, parcel && placeText(parcel.location), parcel?.pickup, timeLimitOf(id)]);
}

// For a step in which a driver learns of these parcels.
/** @param {string[]} ids */
export const marksOf = (ids) => Object.fromEntries(ids.map((id) => [id, markOf(id)]));

// A driver who leaves with a printed list knows only what that says.
/** @param {string} van @param {string[]} ids */
export function marksOnLeaving(van, ids) {
  const listed = printedWith(van, ids)?.parcels ?? [];
  return marksOf(ids.filter((id) => !listed.includes(id) || !facts.marks.has(id)));
}

/** @param {string[]} ids */
export const changedSinceTold = (ids) => ids.filter((id) => facts.marks.has(id) && facts.marks.get(id) !== markOf(id));
