// @ts-check
// What a merge would do to the day, in words.

import { placeText } from "../../../simulator/report/assets/logic/places.js";
import { byMeasure, etaOf, isLeft } from "./board.js";
import { clock, windowText } from "./clock.js";
import { unpacked } from "./listings.js";

/** @import { Order, ParcelStatus, Step } from "./types.js" */

// What an export may lack, by the fields that would give it.
const KEPT = { sizes: /^size/, windows: /^(earliest|latest|window)$/, trucks: /^(shipment|source)$/, ETAs: /^eta$/, addresses: /^address$/, names: /^recipient$/, phones: /^phone$/, notes: /^notes$/ };

// As the dispatcher sees them, and so with their own corrections.
/** @param {Order} order @returns {Record<string, unknown>} */
function valuesOf(order) {
  const { location, window, size, service, parking, value, needs, pickup, shipment } = { ...order.row, ...order.corrections };
  const { address, recipient, phone, notes } = { ...order.doorstep, ...order.edits };
  return {
    address,
    place: !order.isUnplaced && placeText(location),
    window: windowText(window),
    size: Object.entries(byMeasure(size)).map(([name, amount]) => `${amount} ${name}`.trim()).sort().join(", "),
    "minutes at the door": service,
    "minutes of parking": parking,
    value,
    needs: needs?.join(", "),
    "to collect": pickup && "yes",
    truck: shipment,
    recipient,
    phone,
    notes,
  };
}

/** @param {Order} before @param {Order} after */
function changedValues(before, after) {
  if (before.fault !== undefined) return after.fault === undefined ? ["its row can now be read"] : [];
  const [old, now] = [before, after].map(valuesOf);
  return Object.keys(old).filter((name) => (old[name] || "") !== (now[name] || "")).map((name) => `${name} ${old[name] || "none"} → ${now[name] || "none"}`);
}

// Only what the day does not know yet.
/** @param {Order} before @param {Order} after @param {ParcelStatus} status @param {boolean} isDelivered */
function news({ row: old, at: then }, { row, at }, status, isDelivered) {
  const [isComing, eta] = [status.state === "coming", etaOf(row)];
  const isNew = (/** @type {"departed" | "delivered"} */ name) => row[name] <= at && !(old[name] <= then);
  const hasCome = row.arrival !== null && row.arrival <= at;
  return [
    isComing && (hasCome ? "is in" : eta !== undefined && eta !== etaOf(old) && `ETA ${clock(eta)}`),
    status.state !== "sent" && isNew("departed") && `left at ${clock(row.departed)}`,
    isNew("delivered") ? `delivered at ${clock(row.delivered)}` : isDelivered && isLeft(status) && "delivered",
    row.failed && !old.failed && "not delivered",
  ].filter(Boolean);
}

// Each of the lists has a parcel's id and a few words on it. `unchanged` names the values for which the export has no column.
/** @param {Step[]} steps @param {Step} step @param {import("./types.js").Parcel[]} own @param {Map<string, ParcelStatus>} statuses */
export function differences(steps, step, own, statuses) {
  const [before, { orders, whole }] = [unpacked(steps, own).orders, unpacked([...steps, step], own)];
  const delivered = new Set(whole.at(-1).events[0].parcels);
  const [old, fresh] = [true, false].map((wanted) => step.sheet.ids.filter((id) => before.has(id) === wanted));
  const remarkOn = (/** @type {Order} */ { fault, isUnplaced, doorstep }) => (fault !== undefined ? `its row cannot be read (${fault})` : isUnplaced ? "it has no place yet" : (doorstep.address ?? ""));
  const changesOf = (/** @type {string} */ id) => [...changedValues(before.get(id), orders.get(id)), ...(statuses.has(id) ? news(before.get(id), orders.get(id), statuses.get(id), delivered.has(id)) : [])];
  const [had, has] = [steps.filter(({ undone }) => !undone), [step]].map((some) => some.flatMap(({ sheet }) => Object.keys(sheet?.columns ?? {})));
  return {
    added: fresh.map((id) => [id, remarkOn(orders.get(id))]),
    changed: old.map((id) => [id, changesOf(id).join("; ")]).filter(([, text]) => text),
    leftOut: [...whole.at(-1).leftOut],
    unchanged: Object.entries(KEPT).filter(([, field]) => had.some((name) => field.test(name)) && !has.some((name) => field.test(name))).map(([name]) => name),
  };
}
