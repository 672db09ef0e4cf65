// @ts-check
// A location is {lat, lon} or {x, y}, as the service has it. A point is a pair, as Leaflet wants it.

/** @typedef {{lat?: number, lon?: number, x?: number, y?: number}} Location */

const EARTH_RADIUS_KM = 6371;
// A place is far off beyond both this, and so many times the distance of the middle address.
const [NEAR_KM, TIMES_AS_FAR] = [50, 5];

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

/** @param {number[]} one @param {number[]} other */
export function kmBetween(one, other) {
  const [[lat, lon], [otherLat, otherLon]] = [one, other].map((point) => point.map((degrees) => (degrees * Math.PI) / 180));
  const chord = Math.sin((otherLat - lat) / 2) ** 2 + Math.cos(lat) * Math.cos(otherLat) * Math.sin((otherLon - lon) / 2) ** 2;
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(chord));
}

// From the depot, or with none from the other addresses, for how far those lie.
/** @param {number[]} point @param {{depot: number[] | null, others: number[][]}} near */
export function isFarOff(point, { depot, others }) {
  const centre = depot ?? others[0];
  if (!centre) return false;
  const distances = others.map((each) => kmBetween(centre, each)).sort((a, b) => a - b);
  return kmBetween(centre, point) > Math.max(NEAR_KM, TIMES_AS_FAR * (distances[distances.length >> 1] ?? 0));
}
