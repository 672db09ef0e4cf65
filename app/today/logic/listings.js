// @ts-check
// The sheets that steps list. An export repeats most of the last one, so a step keeps only what is new in it.
// What it leaves of earlier values is worked out on unpacking, so that any earlier step can still be undone.

import { isSame, withoutNulls } from "../../console/logic/json.js";
import { ADDRESS_PARTS, renewed } from "./renewal.js";
import { newStep } from "./steps.js";

/** @import { DayEvent, Doorstep, Order, Parcel, SheetDay, Step } from "./types.js" */

const LONGEST_FAULT = 200;
const CORRECTABLE = /** @type {const} */ (["location", "service", "size", "window", "needs", "pickup"]);

/** @param {Parcel} row @param {Partial<Parcel>} patch @returns {any} */
const patched = (row, patch) => Object.fromEntries(Object.entries({ ...row, ...patch }).filter(([name, value]) => value !== null || name === "arrival"));

// What a row dates after its listing is not seen until it is listed again.
/** @param {Parcel} row @param {number} at */
const isAllPast = (row, at) => [row.arrival, row.departed, row.delivered, row.cancelled_at].every((time) => !(time > at));

// An empty list and a `false` say no more than a value that is absent.
/** @param {any} one @param {any} other */
const isAlike = (one, other) => [one, other].every((value) => !value || value.length === 0) || isSame(one, other);

// A parcel with no place stands at the depot and never comes. Its doorstep keeps its true `row` meanwhile.
/** @param {SheetDay} sheet */
const doorstepsIn = ({ doorsteps, unplaced }) =>
  Object.fromEntries(Object.entries(doorsteps).map(([id, doorstep]) => [id, withoutNulls({ ...doorstep, row: Object.hasOwn(unplaced, id) ? unplaced[id] : null })]));

// A row on its own. Earlier releases did not keep the sheet's `fields`, so it may have had any part of an address.
/** @param {Parcel} listed @param {Doorstep} whole @param {DayEvent} event @param {string[]} [fields] @returns {Order} */
function orderOf(listed, { row: unplaced, ...doorstep } = {}, { at, has_arrivals: hasArrivals = true, faults = {} }, fields) {
  const row = unplaced ?? listed;
  const isHere = row.arrival !== null && !row.forecasts?.length;
  return {
    at,
    row: hasArrivals ? row : { ...row, arrival: isHere ? Math.min(row.arrival, at) : null },
    doorstep,
    isUnplaced: Boolean(unplaced),
    fault: Object.hasOwn(faults, row.id) ? faults[row.id] : undefined,
    fields: fields ?? [...ADDRESS_PARTS.filter((part) => part !== "house"), ...(hasArrivals ? ["arrival"] : [])],
    corrections: {},
    edits: {},
  };
}

// Follows a step that is no merge, as the service does.
/** @param {Map<string, Order>} orders @param {Step} step */
function follow(orders, { events, doorsteps = {}, edits = {} }) {
  const amend = (/** @type {string} */ id, /** @type {(order: Order) => Partial<Order>} */ parts) => orders.has(id) && orders.set(id, { ...orders.get(id), ...parts(orders.get(id)) });
  for (const event of events) {
    for (const row of event.rows ?? []) {
      const [before, listed] = [orders.get(row.id), orderOf(row, Object.hasOwn(doorsteps, row.id) ? doorsteps[row.id] : {}, event)];
      if (event.type === "corrected") {
        const changed = CORRECTABLE.filter((name) => !isAlike(row[name], { ...before?.row, ...before?.corrections }[name]));
        amend(row.id, ({ corrections }) => ({ corrections: { ...corrections, ...Object.fromEntries(changed.map((name) => [name, row[name]])) } }));
      } else if (!before) orders.set(row.id, listed);
      else if (!listed.isUnplaced && listed.fault === undefined) amend(row.id, () => ({ at: listed.at, row: listed.row, isUnplaced: false, fault: undefined }));
    }
  }
  for (const [id, { row, ...doorstep }] of Object.entries(doorsteps)) amend(id, () => ({ doorstep }));
  for (const [id, edit] of Object.entries(edits)) amend(id, (order) => ({ edits: { ...order.edits, ...edit } }));
}

// `whole` has each step that stands, with the rows that are news to the service and why any was `leftOut`. `orders`
// is what they add up to, from the day's `own` parcels. A patch builds on `rows` and `doorsteps`, even of a step that is undone.
/** @param {Step[]} steps @param {Parcel[]} own */
export function unpacked(steps, own = []) {
  /** @type {[Map<string, Parcel>, Map<string, Doorstep>, Map<string, unknown[]>]} */
  const [rows, doorsteps, told] = [new Map(), new Map(), new Map()];
  const orders = new Map(own.map((row) => [row.id, orderOf(row, {}, { type: "listed", at: Infinity })]));

  /** @param {Step} step @returns {Step} */
  function merged(step) {
    const [[event, ...others], fields] = [step.events, Object.keys(step.sheet.columns)];
    /** @type {[Parcel[], [string, Doorstep][], Map<string, string>]} */
    const [news, shown, leftOut] = [[], [], new Map()];
    const shape = String(fields);
    for (const id of step.sheet.ids) {
      const [row, doorstep, before] = [rows.get(id), doorsteps.get(id), orders.get(id)];
      if (told.get(id)?.every((part, at) => part === [row, doorstep, before, shape][at])) continue;
      const listed = orderOf(row, doorstep, event, fields);
      const order = before ? renewed(listed, before) : listed;
      if (typeof order === "string") {
        leftOut.set(id, order);
        continue;
      }
      orders.set(id, order);
      if (isAllPast(order.row, step.at)) told.set(id, [row, doorstep, order, shape]);
      news.push(order.isUnplaced ? row : order.row);
      shown.push([id, order.isUnplaced ? { ...order.doorstep, row: order.row } : order.doorstep]);
    }
    const listing = { ...event, rows: news, has_arrivals: true, parcels: event.parcels.filter((id) => !leftOut.has(id)) };
    return { ...step, events: [listing, ...others], doorsteps: Object.fromEntries(shown), leftOut };
  }

  // An earlier release's sheet stands as it did then: each row in full.
  /** @param {Step} step @returns {Step} */
  function replaced(step) {
    const { ids } = step.sheet;
    const news = ids.map((id) => rows.get(id)).filter((row) => told.get(row.id)?.[0] !== row);
    for (const row of news) if (isAllPast(row, step.at)) told.set(row.id, [row, null]);
    return { ...step, events: [{ ...step.events[0], rows: news }], doorsteps: Object.fromEntries(ids.filter((id) => doorsteps.has(id)).map((id) => [id, doorsteps.get(id)])) };
  }

  const whole = steps.flatMap((step) => {
    for (const patch of step.sheet?.patches ?? []) rows.set(patch.id, patched(rows.get(patch.id), patch));
    if (step.sheet) for (const [id, doorstep] of Object.entries(step.doorsteps)) doorsteps.set(id, doorstep);
    if (step.undone) return [];
    if (step.sheet?.columns) return [merged(step)];
    const inFull = step.sheet ? replaced(step) : step;
    follow(orders, inFull);
    return [inFull];
  });
  return { whole, orders, rows, doorsteps };
}

/** @param {Record<string, any>} row @param {Record<string, any>} before */
function patchFor(row, before = {}) {
  const names = Object.keys({ ...before, ...row }).filter((name) => !isSame(row[name], before[name]));
  return names.length > 0 ? [{ id: row.id, ...Object.fromEntries(names.map((name) => [name, row[name] ?? null])) }] : [];
}

/** @param {number} at @param {string} text @param {SheetDay} sheet @param {Step[]} earlierSteps */
export function sheetStep(at, text, sheet, earlierSteps = []) {
  const { day, origins, delivered, unplaced, unreadable, suspects, columns, headers, aliases, tally } = sheet;
  const [known, ids, written] = [unpacked(earlierSteps), day.parcels.map(({ id }) => id), new Map(Object.entries(doorstepsIn(sheet)))];
  const faults = Object.fromEntries(Object.keys(unreadable).map((id) => [id, [...suspects[id]].slice(0, LONGEST_FAULT).join("")]));
  const event = { type: "listed", has_arrivals: origins.arrival !== "default", parcels: delivered, faults, unplaced: Object.keys(unplaced) };
  const patches = withoutNulls(day.parcels).flatMap((row) => patchFor(row, known.rows.get(row.id)));
  const doorsteps = ids.filter((id) => !isSame(written.get(id) ?? {}, known.doorsteps.get(id) ?? {})).map((id) => [id, written.get(id) ?? {}]);
  return newStep(at, text, [event], { sheet: { ids, patches, columns, headers, aliases }, doorsteps: Object.fromEntries(doorsteps), tally });
}
