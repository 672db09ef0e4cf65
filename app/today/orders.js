// Orders that are new, corrected or cancelled.

import { html } from "../../simulator/report/assets/dom.js";
import { isOnEarth, isOnGlobe, locationAt, placeText, typedPair } from "../../simulator/report/assets/logic/places.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { labelled, openDialog, STAYS_OPEN } from "../console/dialogs.js";
import { LONGEST_ADDRESS } from "../console/geocodes.js";
import { nearbyPoint } from "../console/placing.js";
import { nearToday, placeOfOrder } from "./addresses.js";
import { asked, currentTime, report, unanswered } from "./asking.js";
import { doorstepOf, facts, flawOf, isAboard, isOpenOrder } from "./facts.js";
import { byMeasure } from "./logic/board.js";
import { clock, typedTime } from "./logic/clock.js";
import { gistOf } from "./logic/ids.js";
import { tickBox } from "./parts.js";
import { parcelPicker } from "./picker.js";
import { futureTime } from "./reports.js";

export const AMOUNT = { type: "number", min: 0, max: 1e9, step: "any" };

// An order that a van has is recalled, and its driver must be told.
export function cancellationOf(ids) {
  const [aboard, others] = [true, false].map((wanted) => ids.filter((id) => isAboard(facts.statuses.get(id)) === wanted));
  const vans = [...new Set(aboard.map((id) => vanName(facts.statuses.get(id).van)))];
  const events = [{ type: "cancelled", parcels: others }, { type: "recalled", parcels: aboard }].filter(({ parcels }) => parcels.length);
  return { text: `${ids.length === 1 ? ids[0] : count(ids.length, "order")} cancelled${vans.length ? `. Tell the driver of ${vans.join(" and ")}` : ""}`, events };
}

export function cancel(ids) {
  const { text, events } = cancellationOf(ids);
  report(text, events);
}

export const aboardText = (id) => (isAboard(facts.statuses.get(id)) ? `aboard ${vanName(facts.statuses.get(id).van)}` : "");

export function cancelOrders() {
  const picker = parcelPicker(asked.answer.board.parcels.filter(isOpenOrder).map(({ id }) => id), [], { remarkOn: aboardText });
  openDialog("Which orders are cancelled?", { content: [picker.node], choices: [["Cancel these orders", () => cancel(picker.chosen())]] });
}

// Resolves to null if it is far off, and the user thinks again.
async function typedPlace({ value, defaultValue }, depot) {
  const pair = typedPair(value);
  if (pair && !isOnGlobe(depot)) return { x: pair[0], y: pair[1] };
  if (pair && isOnEarth(pair)) {
    const point = value === defaultValue ? pair : await nearbyPoint(pair, nearToday());
    return point && locationAt(point);
  }
  throw new Error(`The place must be two numbers with decimal points, such as ${placeText(depot)}.`);
}

export const fleetMeasures = () => [...new Set(asked.answer.board.vans.flatMap(({ vehicle }) => Object.keys(byMeasure(vehicle.capacity))))].filter(Boolean);

// A field for each of the fleet's measures, or one for a plain number. `read` leaves out what is empty.
export function loadFields(word, load, attributes = {}) {
  const names = fleetMeasures().length ? fleetMeasures() : [""];
  const nodes = names.map((name) => labelled(name ? `${word} in ${name}` : word, { ...AMOUNT, value: byMeasure(load)[name] ?? attributes.value, required: attributes.required }));
  const filled = () => names.map((name, at) => [name, nodes[at].lastChild.value]).filter(([, text]) => text).map(([name, text]) => [name, Number(text)]);
  return { nodes, read: () => (names[0] ? Object.fromEntries(filled()) : (filled()[0]?.[1] ?? null)) };
}

export function skillFields(word, ticked = []) {
  const skills = new Set([...asked.answer.board.vans.flatMap(({ vehicle }) => vehicle.skills ?? []), ...ticked]);
  const boxes = [...skills].map((value) => html("input", { type: "checkbox", value, checked: ticked.includes(value) && "" }));
  return { nodes: boxes.map((box) => html("label", {}, box, `${word} ${box.value}`)), read: () => boxes.filter((box) => box.checked).map((box) => box.value) };
}

export const timeField = (label, name, time) => labelled(label, { name, type: "time", value: time == null ? null : clock(time) });

export const timeIn = ({ value }) => (value ? typedTime(value, asked.answer.board.day) : null);

// With no id it is a new order. A row that could not be read is entered like one.
export function editOrder(known) {
  const { day, parcels, terms } = asked.answer.board;
  const [isNew, doorstep] = [!known || Boolean(flawOf(known)), doorstepOf(known)];
  const usualParking = day.parcels.map((parcel) => parcel.parking ?? 0).sort((a, b) => a - b)[day.parcels.length >> 1];
  const before = isNew ? { service: terms.service ?? 0, parking: usualParking, ...doorstep.row, location: null } : facts.parcels.get(known);
  const taken = new Set([...parcels, ...unanswered().flatMap((event) => event.rows ?? [])].map(({ id }) => id));
  const [sizes, needs] = [loadFields("Size", before.size, { value: fleetMeasures().length ? 0 : 1, required: "" }), skillFields("Needs", before.needs)];

  async function confirm(form) {
    const id = known ?? form.parcel.value.trim();
    const [earliest, latest, typedEta] = [form.earliest, form.latest, form.eta ?? {}].map(timeIn);
    const twin = !known && [...taken].find((each) => gistOf(each) === gistOf(id));
    if (!id || twin) throw new Error(id ? `The day already has a parcel ${twin}.` : "The parcel needs an id.");
    if (earliest !== null && latest !== null && latest < earliest) throw new Error("The window must not end before it starts.");
    const [place, address] = [form.place.value.trim(), form.address.value.trim()];
    if (!place && !address) throw new Error("The parcel needs an address, or a latitude and a longitude.");
    const eta = typedEta === null || form.eta.value === form.eta.defaultValue ? typedEta : await futureTime(typedEta);
    if (eta === null && typedEta !== null) return STAYS_OPEN;
    const location = place ? await typedPlace(form.place, day.depot) : await placeOfOrder(address, () => form.address.isConnected);
    if (!location || !form.address.isConnected) return STAYS_OPEN;
    const at = currentTime();
    const row = {
      id,
      location,
      size: sizes.read(),
      service: Number(form.service.value),
      parking: before.parking,
      shipment: before.shipment,
      window: (earliest ?? latest) === null ? null : { ...before.window, earliest, latest },
      needs: needs.read(),
      pickup: form.pickup.checked,
      ...(eta === null ? { arrival: at } : { arrival: null, forecasts: [{ at, release: { type: "eta", at: eta } }] }),
    };
    const texts = Object.entries({ recipient: form.recipient.value, address, phone: form.phone.value, notes: form.notes.value });
    const isMoved = !before.location || placeText(location) !== placeText(before.location);
    const edit = { ...Object.fromEntries(texts.filter(([name, text]) => text !== doorstep[name])), ...(isMoved && doorstep.doubt && { doubt: null }) };
    report(known ? `${id} corrected` : `New order ${id}`, [{ type: isNew ? "ordered" : "corrected", rows: [row] }], { edits: { [id]: edit } });
  }

  const text = (label, name, more) => labelled(label, { name, value: doorstep[name], autocomplete: "off", ...more });
  const place = text(isOnGlobe(day.depot) ? "Latitude, longitude" : "x, y", "place", {
    value: before.location && placeText(before.location),
    ...(isOnGlobe(day.depot) ? { placeholder: "found from the address" } : { required: "", placeholder: placeText(day.depot) }),
  });
  // The place of the old address must not pass for the new one's.
  const oninput = () => known && isOnGlobe(day.depot) && place.lastChild.value === place.lastChild.defaultValue && (place.lastChild.value = "");
  const inputs = [
    !known && text("Parcel id", "parcel", { required: "", maxlength: 200 }),
    text("Recipient", "recipient"),
    text("Address", "address", { placeholder: isOnGlobe(day.depot) && "street, number and town", maxlength: LONGEST_ADDRESS, oninput }),
    place,
    text("Phone", "phone", { type: "tel" }),
    timeField("Window from", "earliest", before.window?.earliest),
    timeField("Window until", "latest", before.window?.latest),
    sizes.nodes,
    labelled("Minutes at the door", { ...AMOUNT, name: "service", value: before.service, required: "" }),
    isNew && timeField("ETA, if it is not at the depot yet", "eta", before.arrival == null ? before.forecasts?.at(-1)?.release.at : null),
    text("Notes for the driver", "notes"),
  ];
  openDialog(known ? `Correct ${known}` : "A new order", {
    content: [html("div", { class: "settings" }, inputs), html("div", { class: "controls" }, tickBox("To collect", "pickup", before.pickup), needs.nodes)],
    choices: [[known ? "Correct the order" : "Add the order", confirm]],
  });
}
