// Where addresses were found or placed, which this browser remembers, and looking up those that are new.

import { isOnEarth } from "../../simulator/report/assets/logic/places.js";
import { withoutNulls } from "./logic/json.js";
import { STORED_VERSION, storedAs } from "./storage.js";

const MOST_GEOCODES = 20_000;
const MOST_GEOCODE_CHARACTERS = 1_000_000;
export const LONGEST_ADDRESS = 300;

// Each is {address, match, lat, lon, matched_address}, the oldest first. One wrong one would refuse every sheet.
export function isGeocode({ address, match, lat, lon, matched_address: label = "", ...others }) {
  const areTexts = [address, label].every((text) => typeof text === "string" && text.length <= LONGEST_ADDRESS);
  const isPlaced = ["house", "street", "area", "given"].includes(match) && [lat, lon].every(Number.isFinite) && isOnEarth([lat, lon]);
  return areTexts && !Object.keys(others).length && (match === "none" ? lat == null && lon == null : isPlaced);
}

const storedGeocodes = storedAs("geocodes", ({ geocodes }) => geocodes.every(isGeocode));

// Those that storage had no room for last as long as the page.
const unstoredGeocodes = new Map();
// The geocoder failed on these. That may pass, so they are not stored, and the next visit asks again.
const skippedGeocodes = new Map();

export const addressKey = (address) => address.normalize("NFKC").toLowerCase().split(/\s+/).join(" ").trim();

// Another tab may have added some, so they are read anew each time.
export function knownGeocodes() {
  let stored = [];
  try {
    stored = storedGeocodes.read()?.geocodes ?? [];
  } catch {
    // What cannot be read is left as it is.
  }
  return new Map([...stored.map((each) => [addressKey(each.address), each]), ...unstoredGeocodes]);
}

// Where room is short the oldest go, and last of all those that were placed by hand.
export function rememberGeocodes(added) {
  const known = knownGeocodes();
  for (const each of withoutNulls(added).filter(isGeocode)) {
    known.delete(addressKey(each.address));
    known.set(addressKey(each.address), each);
  }
  const byWorth = [...known.values()].sort((a, b) => (a.match === "given") - (b.match === "given"));
  let room = MOST_GEOCODE_CHARACTERS;
  const firstKept = byWorth.findLastIndex((each) => (room -= JSON.stringify(each).length + 1) < 0) + 1;
  const isStored = storedGeocodes.write({ format_version: STORED_VERSION, geocodes: byWorth.slice(firstKept) });
  unstoredGeocodes.clear();
  for (const each of isStored ? byWorth.slice(0, firstKept) : byWorth) unstoredGeocodes.set(addressKey(each.address), each);
}

// An answer of `/geocode`.
export function rememberFound(address, { geocode, skipped }) {
  if (skipped) skippedGeocodes.set(addressKey(address), withoutNulls({ address, ...geocode }));
  else rememberGeocodes([{ address, ...geocode }]);
}

export function forgetGeocodes() {
  skippedGeocodes.clear();
  unstoredGeocodes.clear();
  storedGeocodes.discard();
}

// The service remembers nothing, so a sheet takes the known places along, as this part of its form.
export function geocodesPart() {
  const geocodes = [...new Map([...skippedGeocodes, ...knownGeocodes()]).values()].slice(-MOST_GEOCODES);
  return geocodes.length > 0 && JSON.stringify({ geocodes });
}
