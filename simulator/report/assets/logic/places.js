// @ts-check
// A location is {lat, lon} or {x, y}, as the service has it. A point is a pair, as Leaflet wants it.

/** @typedef {{lat?: number, lon?: number, x?: number, y?: number}} Location */

/** @param {Location} location */
export const isOnGlobe = (location) => location.lat != null;

/** @param {Location} location */
export const pointOf = ({ lat, lon, x, y }) => (lat == null ? [y, x] : [lat, lon]);

/** @param {number[]} point */
export const locationAt = ([lat, lon]) => ({ lat, lon });

// Two numbers as typed, or else null.
/** @param {string} text */
export function typedPair(text) {
  const match = /^\s*(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\s*$/.exec(text);
  return match && match.slice(1).map(Number);
}

/** @param {number[]} point */
export const isOnEarth = ([lat, lon]) => Math.abs(lat) <= 90 && Math.abs(lon) <= 180;

/** @param {Location} location */
export const placeText = ({ lat, lon, x, y }) => (lat == null ? `${x}, ${y}` : `${lat}, ${lon}`);
