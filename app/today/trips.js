// The trips that are planned, each of which opens to its stops, and those that have left.

import { build, html } from "../../simulator/report/assets/dom.js";
import { isOnGlobe } from "../../simulator/report/assets/logic/places.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { button, row, withKey } from "../console/dialogs.js";
import { isUpdating, report } from "./asking.js";
import { printList, saveGpx, shareList } from "./driver.js";
import { addressOf, changedSinceTold, expectedText, facts, isCourier, marksOf, printedWith, timeLimitOf } from "./facts.js";
import { askWhereTo, BEST_ORDER, lockTrip, moveParcel, plannedTrips, unlockTrip } from "./locks.js";
import { idsOn } from "./logic/board.js";
import { clock } from "./logic/clock.js";
import { amendments } from "./logic/lists.js";
import { tripName } from "./logic/planned.js";
import { smallPrint, swatch, tag } from "./parts.js";
import { loadView } from "./picker.js";
import { kept } from "./record.js";
import { viewChanged } from "./signals.js";

// By `tripKey`. Only these have their stops drawn.
const openTrips = new Set();
const dragging = { id: null };

const tripKey = ({ vehicle, number }) => `trip ${number} of ${vehicle}`;

export function printState({ vehicle, depart_at: departAt }, ids) {
  const list = printedWith(vehicle, ids);
  if (!list) return null;
  const slip = amendments(list, { ids, changed: changedSinceTold(ids), departAt });
  return slip.length ? html("span", {}, tag("overdue", "The printed list is out of date"), ` ${slip.join(" ")}`) : tag("in", "Printed");
}

// Of a trip that has left.
export const untoldOn = ({ ahead }) => changedSinceTold(ahead.map(({ id }) => id));

export function noteTold(trip) {
  const ids = untoldOn(trip);
  if (ids.length) report(`The driver of ${vanName(trip.route.vehicle)} was told of ${count(ids.length, "change")}`, [], { marks: marksOf(ids) });
}

export function reissuing(trip, hand) {
  return () => {
    hand(trip);
    noteTold(trip);
  };
}

// A list that leaves the page fixes its load.
export function issuing(trip, hand) {
  return () => {
    const parcels = idsOn(trip);
    hand({ route: trip, parcels });
    lockTrip(trip, "list made, and trip locked", { printed: { van: trip.vehicle, parcels, depart_at: trip.depart_at }, marks: marksOf(parcels) });
  };
}

function listButtons(key, name, wrap, attributes = {}) {
  const kinds = [["Print list", printList], ["For the phone", shareList], ...(isOnGlobe(kept.record.day.depot) ? [["GPX", saveGpx]] : [])];
  return kinds.map(([label, hand]) => button(label, wrap(hand), { key: `${label} ${key}`, "aria-label": `${label}: ${name}`, ...attributes }));
}

// The page's own listener would take a dragged stop for a file.
function dropTarget(trip, place) {
  const whileDragging = (action) => (event) => {
    if (dragging.id === null) return;
    event.preventDefault();
    event.stopPropagation();
    action?.();
  };
  // The redrawn page no longer has the row, which would hear of the drag's end.
  const drop = () => {
    if (idsOn(trip)[place] !== dragging.id) moveParcel(dragging.id, trip, place);
    dragging.id = null;
  };
  // Without `dragenter`, a drop just as the pointer reaches another element is refused.
  return { ondragenter: whileDragging(), ondragover: whileDragging(), ondrop: whileDragging(drop) };
}

function stopRow(trip, id, place) {
  const status = facts.statuses.get(id);
  const shift = (sign, word, to) => button(sign, () => to >= 0 && to < trip.stops.length && moveParcel(id, trip, to), { key: `${word} ${id}`, repeats: true, "aria-label": `Move ${id} ${word}` });
  const node = row(
    [html("b", {}, `${place + 1}. ${id}`), ` ${addressOf(id)}`, smallPrint(expectedText(id), timeLimitOf(id), status.state === "coming" && "Not in yet", status.risk && tag("overdue", status.risk))],
    shift("↑", "earlier", place - 1),
    shift("↓", "later", place + 1),
    moveButton(id, "stop"),
  );
  const ondragstart = ({ dataTransfer }) => dataTransfer.setData("text/plain", (dragging.id = id));
  return build(node, { draggable: "true", ondragstart, ondragend: () => (dragging.id = null), ...dropTarget(trip, place) }, []);
}

export const moveButton = (id, where) => button("Move…", () => askWhereTo(id), { key: `move ${where} ${id}`, "aria-label": `Move ${id}` });

function plannedTripView(trip) {
  const [key, ids, name] = [tripKey(trip), idsOn(trip), tripName(trip)];
  const awaited = trip.waits_for?.length > 0 && `Waits for ${trip.waits_for.length > 2 ? count(trip.waits_for.length, "arrival") : trip.waits_for.join(" and ")}`;
  const details = smallPrint(count(ids.length, "parcel"), `Until ${clock(trip.return_at)}`, loadView(trip.vehicle, ids), awaited);
  const heading = html("span", {}, swatch(trip.vehicle), html("b", {}, name), " ", trip.locked && tag("loading", "Locked"), " ", printState(trip, ids), details);
  const content = () => {
    const lock = button(trip.locked ? "Unlock" : "Lock", () => (trip.locked ? unlockTrip(trip) : lockTrip(trip)), { key: `lock ${key}`, "aria-label": `${trip.locked ? "Unlock" : "Lock"}: ${name}` });
    const lists = listButtons(key, name, (hand) => issuing(trip, hand), { disabled: isUpdating() && "" });
    return html("div", {}, html("div", { class: "controls" }, lock, lists), html("ol", { class: "rows stops" }, ids.map((id, place) => stopRow(trip, id, place))));
  };
  const ontoggle = () => {
    if (!node.isConnected) return;
    openTrips[node.open ? "add" : "delete"](key);
    if (node.open && node.children.length === 1) node.append(content());
  };
  // A redraw may come between the click and its `toggle`.
  const onclick = () => openTrips[node.open ? "delete" : "add"](key);
  const summary = html("summary", { "data-key": key, onclick, ...dropTarget(trip, BEST_ORDER) }, heading);
  const node = html("details", { open: openTrips.has(key) && "", ontoggle }, summary, openTrips.has(key) && content());
  return node;
}

export function plannedView() {
  const trips = plannedTrips();
  return trips.length ? trips.map(plannedTripView) : html("p", {}, "No more trips are planned.");
}

export function showTrip(trip) {
  openTrips.add(tripKey(trip));
  viewChanged.send();
  withKey(tripKey(trip)).focus();
  withKey(tripKey(trip)).scrollIntoView();
}

export function sentTripRow(trip, number) {
  const { route, parcels, ends_at: ends, is_over: isOver } = trip;
  const end = isCourier(route.vehicle) ? "done" : isOver ? "back" : "due back";
  const text = ` ${count(parcels.length, "parcel")}, from ${clock(route.depart_at)}, ${end} at ${clock(ends)} `;
  const name = `${vanName(route.vehicle)}, left at ${clock(route.depart_at)}`;
  return row([swatch(route.vehicle), html("b", {}, vanName(route.vehicle)), text], listButtons(number, name, (hand) => reissuing(trip, hand)));
}
