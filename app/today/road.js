// What the dispatcher can say of a van that has left: how far it has got, and what has gone wrong.

import { html } from "../../simulator/report/assets/dom.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { askUser, labelled, openDialog, STAYS_OPEN } from "../console/dialogs.js";
import { asked, currentTime, report } from "./asking.js";
import { addressOf, expectedText, facts, vanStatus } from "./facts.js";
import { clock, typedTime } from "./logic/clock.js";
import { misfitsOf } from "./logic/loads.js";
import { choiceOf } from "./parts.js";
import { parcelPicker } from "./picker.js";
import { kept, liveSteps } from "./record.js";
import { askNewTime } from "./reports.js";

export const lastTripOf = (van) => asked.answer.board.trips.findLast(({ route }) => route.vehicle === van);

export const strandedOn = (van) => asked.answer.board.parcels.filter((status) => status.state === "stranded" && status.van === van).map(({ id }) => id);

// A parcel that came back has left its first trip.
export const stillOn = ({ route, parcels }) => parcels.filter((id) => facts.statuses.get(id).state === "sent" && facts.statuses.get(id).depart_at === route.depart_at);

export function vanIsBack(van) {
  const [trip, confirm] = [lastTripOf(van), () => report(`${vanName(van)} is back`, [{ type: "back", van }])];
  const aboard = trip ? likelyAboard(trip) : [];
  if (!aboard.length) return confirm();
  const shortcuts = [["It brought parcels back…", () => backWithParcels(van, trip)], ["It delivered them all", confirm]];
  openDialog(`${vanName(van)} still had ${count(aboard.length, "stop")} to make`, { shortcuts });
}

export const setInService = (van, works) => report(`${vanName(van)} is ${works ? "in service again" : "out of service"}`, [{ type: works ? "in_service" : "out_of_service", van }]);

export function backWithParcels(van, trip) {
  const picker = parcelPicker(stillOn(trip), likelyAboard(trip));
  const as = (type, fate) => () => {
    const parcels = picker.chosen();
    report(`${vanName(van)} is back with ${count(parcels.length, "parcel")}, ${fate}`, [{ type: "back", van }, { type, parcels }]);
  };
  openDialog(`What has ${vanName(van)} brought back?`, {
    content: [picker.node],
    choices: [["Send them again today", as("brought_back", "to go out again")], ["Not today", as("failed", "given up for today")]],
  });
}

export function vanIsDelayed(van, trip) {
  const onTime = (time) => {
    const delay = { text: `${vanName(van)} is now due back at ${clock(time)}`, event: { type: "expected", van, time } };
    // Stops whose times have passed would move too, though it has probably made them.
    if (trip && likelyAboard(trip).length < trip.ahead.length) vanHasReached(van, trip, delay);
    else report(delay.text, [delay.event]);
  };
  askNewTime(`When will ${vanName(van)} be back?`, trip?.ends_at, onTime, "Every stop that it has yet to make moves by as much.");
}

// Unless told otherwise, a van has made the stops whose times have passed.
const likelyAboard = ({ ahead }) => ahead.filter((stop) => stop.arrive_at >= currentTime()).map(({ id }) => id);

// A `delay` is reported in the same step.
export function vanHasReached(van, trip, delay) {
  const ids = stillOn(trip);
  const options = ["None yet", ...ids.map((id, at) => `${at + 1}. ${id} ${addressOf(id)}`)].map((text, done) => [done, text]);
  const confirm = ({ done, time }) => {
    const [parcels, at] = [ids.slice(0, done.value), typedTime(time.value, kept.record.day)];
    if (at > currentTime()) throw new Error("That time has not come yet.");
    if (parcels.length && at < Math.floor(trip.route.depart_at)) throw new Error(`It left only at ${clock(trip.route.depart_at)}.`);
    const text = `had made ${parcels.length} of ${count(ids.length, "stop")} by ${clock(at)}`;
    report(delay ? `${delay.text}, and ${text}` : `${vanName(van)} ${text}`, [{ type: "reached", van, parcels, time: at }, ...(delay ? [delay.event] : [])]);
  };
  openDialog(`How far has ${vanName(van)} got?`, {
    content: [choiceOf("Its last stop ", "done", options, ids.length - likelyAboard(trip).length), labelled("It drove on at ", { type: "time", name: "time", value: clock(currentTime()), required: "" })],
    choices: [["Move its other stops", confirm]],
  });
}

export function vanBrokeDown(van, trip) {
  const picker = parcelPicker(stillOn(trip), likelyAboard(trip), { remarkOn: expectedText });
  const confirm = () => report(`${vanName(van)} has broken down with ${count(picker.ticked().length, "parcel")} aboard`, [{ type: "broke_down", van, parcels: picker.ticked() }]);
  openDialog(`What is still aboard ${vanName(van)}?`, {
    content: [html("p", { class: "note" }, "The stops whose times have not passed are ticked, so ask the driver. The others count as delivered."), picker.node],
    choices: [["These are aboard", confirm]],
  });
}

export const vanDrivesOn = (van) => report(`${vanName(van)} is repaired, and drives on`, [{ type: "in_service", van }, { type: "handed_over", van, parcels: lastOrderOf(strandedOn(van)) }]);

export function settleStranded(from) {
  const ids = lastOrderOf(strandedOn(from));
  const picker = parcelPicker(ids, ids);
  const helpers = asked.answer.board.vans.filter(({ state, in_service: works }) => works && state !== "off_duty");
  const how = ({ id, state, time }) => [id, `${vanName(id)}, ${{ here: "from the depot now", not_yet: `from the depot at ${clock(time)}` }[state] ?? "after its own stops"}`];
  const settle = (fate, event) => report(`${count(picker.chosen().length, "parcel")} from ${vanName(from)} ${fate}`, [{ ...event, parcels: picker.chosen() }]);
  const handOver = async ({ van: { value: van } }) => {
    const { state, time, vehicle } = vanStatus(van);
    const misfits = misfitsOf(vehicle, picker.chosen().map((id) => facts.parcels.get(id)));
    if (misfits.length && !(await askUser(`Can ${vanName(van)} take them?`, misfits.join(" "), [["Hand them over all the same", true]]))) return STAYS_OPEN;
    settle(`handed to ${vanName(van)}`, { type: "handed_over", van, time: { here: currentTime(), not_yet: time }[state] ?? null });
  };
  openDialog(`What becomes of the parcels on ${vanName(from)}?`, {
    content: [picker.node, helpers.length > 0 && choiceOf("The van to fetch them ", "van", helpers.map(how), helpers.find(({ state }) => state === "here")?.id)],
    choices: [
      ...(helpers.length ? [["Hand them to this van", handOver]] : []),
      ["They are back at the depot", () => settle("back at the depot", { type: "brought_back" })],
      ["Give them up for today", () => settle("given up for today", { type: "failed" })],
    ],
  });
}

// As they were to be delivered when their van broke down.
function lastOrderOf(ids) {
  const order = liveSteps().flatMap((step) => step.events).filter(({ type }) => type === "broke_down").flatMap((event) => event.parcels);
  return ids.toSorted((a, b) => order.lastIndexOf(a) - order.lastIndexOf(b));
}
