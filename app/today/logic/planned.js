// @ts-check
// The trips that are planned, the locks that fix them, and what a change to them costs.

import { vanName } from "../../../simulator/report/assets/logic/story.js";
import { count, withCurrency } from "../../../simulator/report/assets/logic/words.js";
import { idsOn, isLeft } from "./board.js";
import { clock } from "./clock.js";

/** @import { Board, DayEvent, Lock, Trip } from "./types.js" */

const MOST_LATE_NAMED = 3;

// With the locks that the service has not answered yet, so that one move can follow another at once.
/** @param {Board} board @param {DayEvent[]} events @returns {Trip[]} */
export function tripsOn({ send, plan }, events) {
  let trips = [...send, ...plan];
  for (const { van, locks } of events.filter(({ type }) => type === "locked")) {
    const [own, taken] = [trips.filter((trip) => trip.vehicle === van), new Set(locks.flatMap((lock) => lock.parcels))];
    trips = trips.map((trip) => {
      const lock = locks[own.indexOf(trip)];
      const stops = lock ? lock.parcels.map((id) => ({ id })) : trip.stops.filter(({ id }) => !taken.has(id));
      return { ...trip, stops, locked: trip.vehicle === van ? Boolean(lock) : trip.locked };
    });
  }
  const counts = new Map();
  return trips.filter(({ stops }) => stops.length).map((trip) => ({ ...trip, number: counts.set(trip.vehicle, (counts.get(trip.vehicle) ?? -1) + 1).get(trip.vehicle) }));
}

/** @param {Trip} trip */
export const tripName = ({ vehicle, depart_at: at, waits_for: waitsFor }) => `${vanName(vehicle)}, ${waitsFor ? clock(at) : "now"}`;

// The van's trips up to this one and any that are locked already. A later trip keeps its time, which its slots count on.
/** @param {Trip[]} trips @param {Trip} trip @param {number} loadingTime @returns {Lock[]} */
export function locksFor(trips, { vehicle, number }, loadingTime) {
  const lockOf = (/** @type {Trip} */ trip) => ({ parcels: idsOn(trip), not_before: trip.waits_for && Math.floor(trip.depart_at - loadingTime) });
  return trips.filter((trip) => trip.vehicle === vehicle && (trip.locked || trip.number <= number)).map(lockOf);
}

/** @param {string} van @param {Lock[]} locks */
export const lockEvent = (van, locks) => ({ type: "locked", van, locks: locks.filter(({ parcels }) => parcels.length) });

// In words, once both boards are in. Differences that round to nothing are within the search's own noise.
/** @param {{before?: Board | null, after: Board}} boards */
export function costOf({ before, after }) {
  if (before === undefined) return "Working out the cost…";
  if (before === null) return "Its cost could not be worked out.";
  const [dearer, fewer] = [(after.expected_cost ?? 0) - (before.expected_cost ?? 0), before.expected_deliveries - after.expected_deliveries].map(Math.round);
  const effects = [
    dearer !== 0 && `costs about ${withCurrency(Math.abs(dearer), after.terms.costs.currency)} ${dearer > 0 ? "more" : "less"}`,
    fewer !== 0 && `delivers about ${count(Math.abs(fewer), "parcel")} ${fewer > 0 ? "fewer" : "more"}`,
  ].filter(Boolean);
  return `That ${effects.join(" and ") || (after.terms.costs ? "costs next to nothing" : "delivers as many parcels")}.`;
}

/** @param {Board} board */
function lateStops({ parcels, day }) {
  const windows = new Map(day.parcels.map(({ id, window }) => [id, window?.latest ?? Infinity]));
  return parcels.filter(isLeft).flatMap(({ id, expected_at: at, promise, is_promised: isPromised }) => {
    const limits = [{ name: "window", end: windows.get(id) }, { name: "promised time", end: isPromised ? promise[1] : Infinity }];
    return limits.filter(({ end }) => at != null && Math.round(at) > end).slice(0, 1).map(({ name, end }) => ({ id, text: `${id} gets there at ${clock(at)}, and its ${name} ends at ${clock(end)}.` }));
  });
}

// The stops that an override makes late and the limits that it breaks, without those that were so before.
/** @param {{before?: Board | null, after: Board}} boards */
export function harmsOf({ before, after }) {
  if (before === undefined) return [];
  const wereLate = new Set(before ? lateStops(before).map(({ id }) => id) : []);
  const late = lateStops(after).filter(({ id }) => !wereLate.has(id)).map(({ text }) => text);
  const rest = late.length > MOST_LATE_NAMED ? [`${count(late.length - MOST_LATE_NAMED, "more stop is", "more stops are")} late.`] : [];
  return [...late.slice(0, MOST_LATE_NAMED), ...rest, ...after.broken_limits.filter((text) => !before?.broken_limits.includes(text))];
}
