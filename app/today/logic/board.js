// @ts-check
// Reading the service's board.

/** @import { Load, Parcel, ParcelStatus, Trip } from "./types.js" */

/** @param {Trip} route */
export const idsOn = (route) => route.stops.map((stop) => stop.id);

/** @param {ParcelStatus} status */
export const isLeft = ({ state }) => state === "here" || state === "coming";

/** @param {Load} load @returns {Record<string, number>} */
export const byMeasure = (load) => (typeof load === "number" ? { "": load } : (load ?? {}));

/** @template {{risk?: string}} T @param {T[]} parcels */
export const byRisk = (parcels) => [...Map.groupBy(parcels.filter(({ risk }) => risk), ({ risk }) => risk)];

/** @param {Parcel} parcel */
export function etaOf({ forecasts }) {
  const release = forecasts?.at(-1)?.release;
  return release?.at ?? release?.mean;
}

// The board's day is that for a replay, which has the cancelled orders too.
/** @param {Parcel[]} parcels */
export const uncancelled = (parcels) => parcels.filter((parcel) => parcel.cancelled_at == null);
