// Addresses that are in doubt: their list, and placing one by hand.

import { baseMap, CLOSEST_FIT } from "../../simulator/report/assets/base-map.js";
import { html } from "../../simulator/report/assets/dom.js";
import { L } from "../../simulator/report/assets/leaflet.js";
import { isFarOff, isOnEarth, kmBetween, locationAt, pointOf, typedPair } from "../../simulator/report/assets/logic/places.js";
import { count, figure } from "../../simulator/report/assets/logic/words.js";
import { SERVICES, TILES } from "../../simulator/report/assets/service.js";
import { askUser, button, openDialog, row, STAYS_OPEN } from "./dialogs.js";
import { LONGEST_ADDRESS, rememberGeocodes } from "./geocodes.js";
import { asSentence } from "./logic/wording.js";
import { findAddress } from "./lookup.js";

const MOST_DOUBTS_LISTED = 100;

function doubtText({ doubt, geocode, skipped }) {
  const state = skipped ?? doubt ?? { house: "its house was found", given: "it was placed by hand" }[geocode?.match] ?? "it has not been looked up";
  return `${asSentence(state)}${geocode?.matched_address ? ` The match is ${geocode.matched_address}.` : ""}`;
}

// Resolves to the point that the user means, or to null.
export async function nearbyPoint(point, near) {
  if (!isFarOff(point, near)) return point;
  const swapped = point.toReversed();
  const answers = [...(isOnEarth(swapped) && !isFarOff(swapped, near) ? [[`I meant ${swapped.join(", ")}`, swapped]] : []), ["Yes, it is that far", point]];
  return askUser("Is it that far away?", `${point.join(", ")} is ${figure(kmBetween(near.depot ?? near.others[0], point))} km from ${near.depot ? "the depot" : "the other addresses"}.`, answers);
}

// `entry` is one of a sheet's `addresses`, and `near` is {depot, others}, as points.
// Resolves to the point that the user chooses, which is remembered for that address, or to null.
export function askForPlace(entry, near, title = `Where is ${entry.address}?`) {
  const base = baseMap("Click where it is", near.depot && locationAt(near.depot));
  const pin = L.marker([0, 0], { draggable: true, title: "The place", icon: L.divIcon({ className: "pin", iconSize: [22, 22] }) });
  const status = html("p", { class: "remark", role: "status" }, doubtText(entry));
  const canSearch = SERVICES.includes("geocoder");
  const input = html("input", { type: "search", maxlength: LONGEST_ADDRESS, value: canSearch ? entry.address : "", autocomplete: "off" });
  // What was typed after the pin last moved outranks the pin.
  let textOfPin = input.value;
  pin.on("move add", () => (textOfPin = input.value));
  const put = (point) => pin.setLatLng(point).addTo(base.map);
  const show = (point) => {
    put(point);
    base.frame([locationAt(point)], false);
    base.map.setView(point, CLOSEST_FIT, { animate: false });
  };

  async function search() {
    const pair = typedPair(input.value);
    if (!pair && !canSearch) throw new Error("type a latitude and a longitude with decimal points, such as 52.0985, 5.0785");
    if (pair && !isOnEarth(pair)) throw new Error("that is no place on earth, unless the two numbers are swapped");
    status.textContent = "Looking…";
    const found = pair ? { geocode: locationAt(pair) } : await findAddress(input.value, near);
    if (found.geocode.lat != null) show(pointOf(found.geocode));
    status.textContent = found.doubt ? doubtText(found) : `The pin is at ${found.geocode.matched_address ?? pair.join(", ")}.`;
  }

  const find = () => search().catch((error) => (status.textContent = asSentence(error.message)));
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    find();
  });
  for (const point of near.others) base.dot(locationAt(point), "other", { radius: 3.5 });
  base.frame(near.others.map(locationAt));
  if (entry.point) show(entry.point);
  base.map.on("click", ({ latlng }) => put(latlng));
  const hint = html("small", {}, TILES ? "Click the map, or drag the pin." : "Click the map, or drag the pin. This service has no streets to show, so it is surer to type the place.");
  const tools = html("div", { class: "controls" }, html("label", { class: "grow search" }, canSearch ? "Another spelling, or lat, lon" : "Latitude, longitude", input), button("Find", find));
  return new Promise((resolve) => {
    const confirm = async () => {
      if (input.value.trim() && input.value !== textOfPin) {
        await find();
        // A match has to be seen before it is used.
        if (!typedPair(input.value) || input.value !== textOfPin) return STAYS_OPEN;
      }
      if (!base.map.hasLayer(pin)) throw new Error("Click the map where it is, or find it first.");
      const { lat, lng } = pin.getLatLng().wrap();
      const point = await nearbyPoint([lat, lng].map((degrees) => Number(degrees.toFixed(6))), entry.is_depot ? { ...near, depot: null } : near);
      return point ? resolve(acceptPlace(entry.address, point)) : STAYS_OPEN;
    };
    openDialog(title, { content: [status, tools, base.node, hint], choices: [["Use this place", confirm]], onClose: () => resolve(null) });
  });
}

function acceptPlace(address, point) {
  if (address) rememberGeocodes([{ address, match: "given", ...locationAt(point) }]);
  return point;
}

// Those with no place come first. `onPlaced(entry, point)` hears of each that the user places or accepts.
export function doubtsList(entries, near, onPlaced) {
  function line(entry) {
    const name = entry.address || entry.name;
    const place = () => askForPlace(entry, near, `Where is ${name}?`).then((point) => point && onPlaced(entry, point));
    const accept = () => onPlaced(entry, acceptPlace(entry.address, entry.point));
    const whose = entry.is_depot ? "The depot" : entry.ids?.join(", ") ?? (entry.parcels > 1 && count(entry.parcels, "parcel"));
    return row(
      [html("b", {}, name), " ", !entry.point && html("span", { class: "tag is-unplaced" }, "No place"), html("small", {}, whose && `${whose}. `, doubtText(entry))],
      entry.point && button("Near enough", accept, { key: `accept ${name}`, "aria-label": `Near enough: ${name}` }),
      button("Place it…", place, { key: `place ${name}`, "aria-label": `Place ${name}` }),
    );
  }
  const inOrder = entries.toSorted((a, b) => Boolean(a.point) - Boolean(b.point));
  const rest = entries.length > MOST_DOUBTS_LISTED && row([html("small", {}, `${entries.length - MOST_DOUBTS_LISTED} more follow once these are placed.`)]);
  return html("ul", { class: "rows doubts" }, inOrder.slice(0, MOST_DOUBTS_LISTED).map(line), rest);
}
