// The dispatcher's last word on the plan: locking a trip, and moving a parcel.
// A locked trip is its van's next, so a van's earlier trips are locked with it, and its later ones unlocked.

import { html } from "../../simulator/report/assets/dom.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { openDialog, tellUser } from "../console/dialogs.js";
import { asked, report, unanswered } from "./asking.js";
import { addressOf, isCourier } from "./facts.js";
import { idsOn } from "./logic/board.js";
import { lockEvent, locksFor, tripName, tripsOn } from "./logic/planned.js";
import { choiceOf } from "./parts.js";
import { lastTripOf } from "./road.js";

export const BEST_ORDER = "best";

export const plannedTrips = () => tripsOn(asked.answer.board, unanswered());

const locksThrough = (trip) => locksFor(plannedTrips(), trip, asked.answer.board.terms.loading_time);

const plannedFor = (van) => plannedTrips().filter((trip) => trip.vehicle === van);

export function lockTrip(trip, deed = "locked", more = {}) {
  const others = plannedFor(trip.vehicle).filter(({ number, locked }) => number < trip.number && !locked).length;
  report(`${tripName(trip)}: ${deed}${others ? `, with its ${count(others, "earlier trip")}` : ""}`, [lockEvent(trip.vehicle, locksThrough(trip))], more);
}

export function unlockTrip(trip) {
  const locks = locksThrough(trip);
  const others = locks.length - trip.number - 1;
  report(`${tripName(trip)}: unlocked${others ? `, with its ${count(others, "later trip")}` : ""}`, [lockEvent(trip.vehicle, locks.slice(0, trip.number))]);
}

// `place` counts from 0 among the trip's other stops. A trip that is not planned yet is the van's next after those that are locked.
export function moveParcel(id, trip, place) {
  const locks = locksThrough(trip).map((lock) => ({ ...lock, parcels: lock.parcels.filter((each) => each !== id) }));
  const lock = (locks[trip.number] ??= { parcels: [] });
  lock.reorder = place === BEST_ORDER;
  lock.parcels.splice(lock.reorder ? 0 : place, 0, id);
  const where = `${vanName(trip.vehicle)}${lock.reorder ? "" : `, stop ${place + 1}`}`;
  report(`${id} moved to ${where}, and that trip locked`, [lockEvent(trip.vehicle, locks)], { is_override: true });
}

export function askWhereTo(id) {
  const { vans } = asked.answer.board;
  const [planned, own] = [plannedTrips(), plannedTrips().find((trip) => idsOn(trip).includes(id))];
  const isWorking = ({ id: van, in_service: works, state }) => works && state !== "off_duty" && !(isCourier(van) && lastTripOf(van)) && !planned.some((trip) => trip.vehicle === van);
  const trips = [...planned, ...vans.filter(isWorking).map(({ id: vehicle }) => ({ vehicle, number: 0, stops: [] }))];
  if (!trips.length) return tellUser(`${id} cannot be moved`, "No van is at work.");
  const describe = (trip, at) => [at, trip.stops.length ? `${tripName(trip)}, ${count(trip.stops.length, "parcel")}` : `${vanName(trip.vehicle)}, on a new trip`];
  const current = own ? trips.findIndex((trip) => idsOn(trip).includes(id)) : 0;
  const [tripChoice, placeChoice] = [choiceOf("To the trip ", "trip", trips.map(describe), current), html("div")];
  const showPlaces = () => {
    const others = idsOn(trips[tripChoice.lastChild.value]).filter((each) => each !== id);
    const after = others.map((each, at) => [at + 1, `After ${at + 1}. ${each} ${addressOf(each)}`]);
    placeChoice.replaceChildren(choiceOf("Its place ", "place", [[BEST_ORDER, "Let the service order the stops"], [0, "First"], ...after]));
  };
  tripChoice.addEventListener("change", showPlaces);
  showPlaces();
  const confirm = ({ trip, place }) => moveParcel(id, trips[trip.value], place.value === BEST_ORDER ? BEST_ORDER : Number(place.value));
  openDialog(`Move ${id}`, {
    content: [tripChoice, placeChoice, html("p", { class: "note" }, "That trip is then locked. The page says what the move costs, and you can undo it.")],
    choices: [["Move it", confirm]],
  });
}
