// @ts-check
// Whether parcels fit a van.

import { byMeasure } from "./board.js";

/** @import { Load, Parcel } from "./types.js" */

// Against each of the van's limits. What is collected on the way is not aboard as it leaves.
/** @param {Load} capacity @param {(Parcel | undefined)[]} parcels */
export function loadsOf(capacity, parcels) {
  const sizes = parcels.filter((parcel) => parcel && !parcel.pickup).map(({ size }) => byMeasure(size));
  return Object.entries(byMeasure(capacity)).map(([name, most]) => {
    const load = sizes.reduce((sum, size) => sum + (size[name] ?? 0), 0);
    return { text: `${Number(load.toFixed(1))} of ${most} ${name}`.trim(), isOver: load > most + 1e-6 };
  });
}

/** @param {{capacity?: Load, skills?: string[]}} van @param {Parcel[]} parcels */
export function misfitsOf({ capacity, skills }, parcels) {
  const lacking = new Set(parcels.flatMap((parcel) => parcel.needs).filter((need) => need && !skills?.includes(need)));
  return [...loadsOf(capacity, parcels).filter(({ isOver }) => isOver).map(({ text }) => `It would be overloaded: ${text}.`), ...[...lacking].map((need) => `It has no ${need}.`)];
}
