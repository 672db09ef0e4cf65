// The day's addresses that are in doubt or have no place. Placing one corrects its parcels, or lists them at last.

import { byId, html } from "../../simulator/report/assets/dom.js";
import { L } from "../../simulator/report/assets/leaflet.js";
import { isOnGlobe, locationAt, pointOf } from "../../simulator/report/assets/logic/places.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { SERVICES } from "../../simulator/report/assets/service.js";
import { button } from "../console/dialogs.js";
import { addressKey, knownGeocodes, rememberFound } from "../console/geocodes.js";
import { withoutNulls } from "../console/logic/json.js";
import { findAddress, lookUp } from "../console/lookup.js";
import { askForPlace, doubtsList } from "../console/placing.js";
import { report } from "./asking.js";
import { doorstepOf, facts, flawOf, statusesLeft } from "./facts.js";
import { fill } from "./parts.js";
import { isRunning, kept, wholeSteps } from "./record.js";

// The service doubts no house that is nearer to the depot than this.
const SURELY_NEAR_METRES = 30_000;

// A later export may still lack the place that was given here by hand.
export const isInDoubt = (id) => Boolean(doorstepOf(id).doubt) && (!doorstepOf(id).row || flawOf(id) === "unplaced");

const placedParcels = () => [...facts.parcels.values()].filter(({ id }) => !flawOf(id));

export const nearToday = () => ({ depot: pointOf(kept.record.day.depot), others: placedParcels().map(({ location }) => pointOf(location)) });

// In the form of a sheet's `addresses`, each with the `ids` of the chosen parcels that are still to go there.
function addressesToday(isChosen) {
  const known = knownGeocodes();
  const ids = statusesLeft().map(({ id }) => id).filter(isChosen);
  return [...Map.groupBy(ids, (id) => addressKey(doorstepOf(id).address) || `\n${id}`)].map(([key, its]) => {
    const { address, doubt } = doorstepOf(its[0]);
    const point = flawOf(its[0]) ? null : pointOf(facts.parcels.get(its[0]).location);
    return { address, name: `parcel ${its[0]}`, ids: its, doubt, point, geocode: known.get(key) };
  });
}

// Each outcome is {ids, point, doubt}. One with no point only says why it has none.
function reportPlaces(text, outcomes) {
  const listings = new Map(wholeSteps().flatMap((step) => step.events).filter(({ type }) => type !== "corrected").flatMap((event) => (event.rows ?? []).map((row) => [row.id, { row, event }])));
  const [rows, moved, doorsteps] = [[], [], []];
  for (const { ids, point, doubt } of outcomes) {
    for (const id of ids) {
      const { row = listings.get(id)?.row, ...doorstep } = doorstepOf(id);
      if (point && flawOf(id)) rows.push({ ...row, location: locationAt(point) });
      else if (point) moved.push({ ...facts.parcels.get(id), location: locationAt(point) });
      doorsteps.push([id, withoutNulls({ ...doorstep, doubt: doubt ?? null, row: point ? null : row })]);
    }
  }
  const events = [...Map.groupBy(rows, ({ id }) => listings.get(id).event.has_arrivals)].map(([has_arrivals, some]) => ({ type: "listed", rows: some, has_arrivals }));
  report(text, [...events, ...(moved.length ? [{ type: "corrected", rows: moved }] : [])], { doorsteps: Object.fromEntries(doorsteps) });
}

const reportPlace = ({ address, ids }, point) => reportPlaces(`${address || ids[0]} placed`, [{ ids, point }]);

// Only the map shows that a house was found in the wrong place. A parcel with coordinates of its own keeps them.
export async function moveAddressOf(id) {
  const entry = addressesToday((each) => !flawOf(each)).find(({ ids }) => ids.includes(id));
  if (!entry || !(entry.doubt || (entry.geocode && String(pointOf(entry.geocode)) === String(entry.point)))) return;
  const point = await askForPlace(entry, nearToday());
  if (point) reportPlace(entry, point);
}

async function lookUpToday(entries) {
  const found = await lookUp(entries, nearToday());
  if (found.length && isRunning()) reportPlaces(`${count(found.length, "address", "addresses")} looked up`, found.map((each, at) => ({ ...each, ids: entries[at].ids })));
}

export function drawAddresses() {
  const entries = isOnGlobe(kept.record.day.depot) ? addressesToday(isInDoubt) : [];
  const unasked = SERVICES.includes("geocoder") ? entries.filter(({ address, geocode, point }) => address && !geocode && !point) : [];
  const hint = html("p", { class: "note" }, `${count(entries.length, "address", "addresses")}. A parcel with no place is in no plan. What you place or accept is remembered.`);
  const ask = unasked.length > 0 && button(`Look up ${count(unasked.length, "address", "addresses")}`, () => lookUpToday(unasked), { key: "look up" });
  byId("addresses").hidden = !entries.length;
  fill("doubts", hint, ask, doubtsList(entries, nearToday(), reportPlace));
}

// For a new order. Resolves to its location, or to null if the user gives up.
export async function placeOfOrder(address, isWanted) {
  const known = knownGeocodes().get(addressKey(address));
  if (known?.match === "given") return locationAt(pointOf(known));
  const near = nearToday();
  const isNear = known?.match === "house" && L.latLng(near.depot).distanceTo(pointOf(known)) < SURELY_NEAR_METRES;
  let entry = isNear ? { point: pointOf(known) } : { address, doubt: "this service has no geocoder to look it up with" };
  if (!isNear && SERVICES.includes("geocoder")) {
    entry = await findAddress(address, near).catch((error) => ({ address, doubt: error.message }));
    if (entry.geocode) rememberFound(address, entry);
  }
  const point = entry.doubt ? isWanted() && (await askForPlace(entry, near)) : entry.point;
  return point && locationAt(point);
}
