// @ts-check
// Values that are stored or sent as JSON.

// A day takes much less room without the fields that say nothing. A parcel's `arrival` is required.
/** @template T @param {T} value @returns {T} */
export const withoutNulls = (value) => JSON.parse(JSON.stringify(value, (name, part) => (part === null && name !== "arrival" ? undefined : part)));

/** @param {unknown} one @param {unknown} other */
export const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);
