// The vans, the trucks and their pictures. Each state is a word, whatever its colour.

import { byId, html } from "../../simulator/report/assets/dom.js";
import { tell, vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { mapView } from "../../simulator/report/assets/map.js";
import { timelineView } from "../../simulator/report/assets/timeline.js";
import { button, openDialog, row } from "../console/dialogs.js";
import { isInDoubt, moveAddressOf } from "./addresses.js";
import { asked, unanswered } from "./asking.js";
import { printList, shareList } from "./driver.js";
import { addressOf, facts, flawOf, isCourier } from "./facts.js";
import { uncancelled } from "./logic/board.js";
import { clock } from "./logic/clock.js";
import { folder, smallPrint, swatch, tag } from "./parts.js";
import { kept } from "./record.js";
import { sendWithOthers, truckIsDelayed, truckIsIn, truckIsPartlyIn, truckName } from "./reports.js";
import { backWithParcels, lastTripOf, setInService, stillOn, vanBrokeDown, vanDrivesOn, vanHasReached, vanIsBack, vanIsDelayed } from "./road.js";
import { editVan } from "./terms.js";
import { reissuing } from "./trips.js";

const VAN_STATES = {
  here: ["At the depot"],
  loading: ["Loading", "Leaves at"],
  out: ["Out", "Due back at"],
  overdue: ["Overdue", "Was due back at"],
  not_yet: ["Off duty", "Starts at"],
  off_duty: ["Off duty", "Since"],
  broken_down: ["Broken down", "Since"],
};
const COURIER_STATES = { ...VAN_STATES, out: ["Out", "Done at about"] };
const TRUCK_STATES = { due: ["Coming", "Due at"], overdue: ["Overdue", "Was due at"], no_eta: ["No ETA"], in: ["In", "Since"] };
const FIRST_TRUCKS = 8;

// A tag, and the words on its time.
const stateOf = (states, { state, time }) => [tag(state, states[state][0]), time != null && states[state][1] && `${states[state][1]} ${clock(time)}`];

const notedState = () => [tag("noted", "Noted"), "The advice does not know yet"];

const isOnTheRoad = ({ state }) => ["loading", "out", "overdue"].includes(state);

// While the service cannot be reached, the van's state may be out of date, and so more is offered.
function vanShortcuts(van, trip, isNoted) {
  const { id, state, in_service: works } = van;
  const [isAway, isBroken] = [isOnTheRoad(van), state === "broken_down"];
  const shortcuts = [
    [isNoted || isBroken, "It is back", () => vanIsBack(id)],
    [isAway || isNoted, "It will be back later…", () => vanIsDelayed(id, trip)],
    [isAway, "It has got as far as…", () => vanHasReached(id, trip)],
    [isAway, "It has broken down, or is out of service…", () => vanBrokeDown(id, trip)],
    [isBroken, "It is repaired, and drives on", () => vanDrivesOn(id)],
    [trip && stillOn(trip).length > 0, "It brought parcels back…", () => backWithParcels(id, trip)],
    [!isBroken, isAway ? "It has left again, or takes more…" : "Send it with parcels that I pick…", () => sendWithOthers(id)],
    [trip, "Print its driver's list", reissuing(trip, printList)],
    [isAway, "Its list for the driver's phone", reissuing(trip, shareList)],
    [true, "Change its hours, size or price…", () => editVan(id)],
    [(works && !isAway) || isNoted, "It is out of service", () => setInService(id, false)],
    [(!works && !isBroken) || isNoted, "It is in service again", () => setInService(id, true)],
  ];
  return shortcuts.filter(([applies]) => applies).map((each) => each.slice(1));
}

export function vanRow(van) {
  const { id, state, in_service: works } = van;
  const { send, plan } = asked.answer.board;
  const [name, trip, next] = [vanName(id), lastTripOf(id), plan.find((route) => route.vehicle === id)];
  const [isAway, isBroken, isNoted] = [isOnTheRoad(van), state === "broken_down", unanswered().some((event) => event.van === id && event.type !== "locked")];
  const more = () => openDialog(name, { shortcuts: vanShortcuts(van, trip, isNoted) });
  const outlook = send.some((route) => route.vehicle === id) ? "Should go now" : next ? `Next trip ${clock(next.depart_at)}` : !isAway && "No trip planned";
  const [badge, when] = isNoted ? notedState() : works || isAway || isBroken ? stateOf(isCourier(id) ? COURIER_STATES : VAN_STATES, van) : [tag("overdue", "Out of service")];
  const named = (label) => ({ key: `first ${id}`, "aria-label": label });
  const first = state === "loading" ? button("Print list", reissuing(trip, printList), named(`Print list for ${name}`)) : isAway && !isCourier(id) && button("It is back", () => vanIsBack(id), named(`${name}: it is back`));
  const load = isAway && (trip.ahead.length < trip.parcels.length ? `${trip.ahead.length} of ${count(trip.parcels.length, "stop")} left` : count(trip.parcels.length, "parcel"));
  return row(
    [swatch(id), html("b", {}, name), " ", badge, smallPrint(when, load, works ? outlook : isAway && "Out of service")],
    !isNoted && !isBroken && (works || isAway ? first : button("In service", () => setInService(id, true), named(`${name}: in service`))),
    button("More…", more, { key: `more ${id}`, "aria-label": `More for ${name}` }),
  );
}

function truckRow(truck) {
  const [name, [key]] = [truckName(truck), truck.parcels];
  const isNoted = unanswered().some(({ type, parcels }) => type === "arrived" && truck.parcels.every((id) => parcels.includes(id)));
  const act = (label, action, attributes) => button(label, () => action(truck), { key: `${label} ${key}`, "aria-label": `${name}: ${label.toLowerCase()}`, ...attributes });
  const isComing = truck.state !== "in" && !isNoted;
  const partly = isComing && truck.parcels.length > 1 && act("Only some came…", truckIsPartlyIn, { class: "link" });
  const [badge, when] = isNoted ? notedState() : stateOf(TRUCK_STATES, truck);
  return row(
    [html("b", {}, name), " ", badge, smallPrint(when, count(truck.parcels.length, "parcel"), partly)],
    isComing && [act("It is in", truckIsIn), act("New ETA…", truckIsDelayed)],
  );
}

export function trucksView({ trucks }) {
  const [coming, arrived] = [trucks.filter(({ state }) => state !== "in"), trucks.filter(({ state }) => state === "in")];
  const list = (some) => html("ul", { class: "rows" }, some.map(truckRow));
  const later = coming.slice(FIRST_TRUCKS);
  return [
    coming.length ? list(coming.slice(0, FIRST_TRUCKS)) : html("p", {}, "No more trucks are expected."),
    later.length > 0 && folder("later", `${later.length} more to come`, list(later)),
    arrived.length > 0 && folder("arrived", `${arrived.length} already in`, list(arrived)),
  ];
}

// The map stays where the dispatcher has moved it, from one board to the next.
const todaysMap = { of: null, base: null };

// The report's own timeline and map, on a story of the trips so far and of those that are planned.
export function picturesView({ now, day, trips, send, plan }) {
  const known = new Set(facts.parcels.keys());
  const driven = trips.map(({ route, parcels, ends_at: ends, is_over: isOver }) => ({
    ...route,
    stops: parcels.filter((id) => known.has(id)).map((id) => ({ id })),
    return_at: isOver ? ends : Math.max(ends, now + 1),
  }));
  // A stranded parcel is on no trip, and must not be drawn as if it were at the depot.
  const parcels = uncancelled(day.parcels).map((parcel) => (facts.statuses.get(parcel.id).state === "stranded" ? { ...parcel, arrival: null } : parcel));
  const story = tell({ day: { ...day, parcels }, date: kept.record.date, clock: true, runs: [{ policy: "lookahead", trips: driven, decisions: [{ answer: { plan: [...send, ...plan] } }] }] });
  const followed = Object.assign(story.plans[0], { name: "Trips" });
  story.end = Math.max(story.end, ...[...send, ...plan].map((route) => route.return_at));
  const showLists = () => {
    byId("lists").open = true;
    byId("lists").scrollIntoView({ block: "center" });
  };
  const describe = (id) => ({ text: [id, addressOf(id)].filter(Boolean).join(": "), isDoubted: isInDoubt(id) && !flawOf(id), onClick: () => moveAddressOf(id) });
  const base = todaysMap.of === kept.record.id ? todaysMap.base : undefined;
  const [timeline, map] = [timelineView(story, showLists), mapView(story, { base, describe })];
  Object.assign(todaysMap, { of: kept.record.id, base: map.base });
  timeline.update(followed, now, 0);
  // On the map, the trips that should leave now stand out as if they had.
  map.update({ trips: [...driven, ...send], decisions: [{ answer: { plan } }] }, now, 0);
  return [timeline.node, map.node];
}
