// What the dispatcher can say has happened at the depot. Each report is one step.

import { html } from "../../simulator/report/assets/dom.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { askUser, labelled, openDialog, STAYS_OPEN } from "../console/dialogs.js";
import { isSame } from "../console/logic/json.js";
import { asked, currentTime, report } from "./asking.js";
import { marksOnLeaving, printedWith, statusesLeft } from "./facts.js";
import { idsOn } from "./logic/board.js";
import { clock, typedTime } from "./logic/clock.js";
import { parcelPicker } from "./picker.js";
import { kept } from "./record.js";

const DELAYS = [15, 30, 60, 120];
const HALF_A_DAY = 12 * 60;

export const truckName = ({ name, parcels }) => name ?? (parcels.length === 1 ? `Parcel ${parcels[0]}` : "A truck with no name");

export function sendAsAdvised(routes) {
  const vans = routes.length === 1 ? vanName(routes[0].vehicle) : count(routes.length, "van");
  const events = routes.map((route) => ({ type: "left", van: route.vehicle, parcels: idsOn(route), route }));
  report(`${vans} sent as advised, with ${count(routes.flatMap(idsOn).length, "parcel")}`, events, { marks: Object.assign({}, ...events.map(({ van, parcels }) => marksOnLeaving(van, parcels))) });
}

export function sendWithOthers(van) {
  const { send, plan, day } = asked.answer.board;
  const next = [...send, ...plan].find((route) => route.vehicle === van);
  const left = new Map(statusesLeft().map((status) => [status.id, status]));
  const ticked = (next ? idsOn(next) : []).filter((id) => left.get(id)?.state === "here");
  const here = [...left.keys()].filter((id) => left.get(id).state === "here");
  const remarkOn = (id) => (left.get(id).state === "coming" ? "not reported in" : left.get(id).van && left.get(id).van !== van ? `for ${vanName(left.get(id).van)}` : "");
  const picker = parcelPicker([...new Set([...ticked, ...here, ...left.keys()])], ticked, { remarkOn, van });
  const usual = clock(currentTime() + day.loading_time);
  const confirm = ({ time }) => {
    const parcels = picker.chosen();
    const event = { type: "left", van, parcels, route: next?.locked || send.includes(next) ? next : null, time: time.value === usual ? null : typedTime(time.value, day) };
    const isAsPrinted = isSame((printedWith(van, parcels)?.parcels ?? parcels).toSorted(), parcels.toSorted());
    report(`${vanName(van)} sent with ${count(parcels.length, "parcel")} of your choice${isAsPrinted ? "" : ". Print its list again"}`, [event], { marks: marksOnLeaving(van, parcels) });
  };
  openDialog(`What does ${vanName(van)} take?`, {
    content: [picker.node, labelled("It leaves, or left, at ", { type: "time", name: "time", value: usual, required: "" })],
    choices: [[`Send ${vanName(van)}`, confirm]],
  });
}

// A time that has passed is more likely a slip. Resolves to the time that was meant, or to null.
export async function futureTime(time) {
  const [now, afternoon] = [currentTime(), time + HALF_A_DAY];
  if (time >= now) return time;
  const answers = [...(afternoon >= now && afternoon <= kept.record.day.deadline ? [[`I meant ${clock(afternoon)}`, afternoon]] : []), [`Yes, it was due at ${clock(time)}`, time]];
  return askUser(`${clock(time)} has passed`, `It is ${clock(now)} now. Is that the time you mean?`, answers);
}

// A delay counts from the time that was expected, or from now if that has passed.
export function askNewTime(title, expected, onTime, hint, others = []) {
  const from = Math.round(Math.max(expected ?? 0, currentTime()));
  const confirm = async ({ time }) => {
    const meant = await futureTime(typedTime(time.value, kept.record.day));
    return meant === null ? STAYS_OPEN : onTime(meant);
  };
  openDialog(title, {
    shortcuts: [...DELAYS.map((delay) => [`${clock(from + delay)} (+${delay} min)`, () => onTime(from + delay)]), ...others],
    content: [labelled("Or at ", { type: "time", name: "time", value: clock(from), required: "" }), hint && html("p", { class: "note" }, hint)],
    choices: [["Set this time", confirm]],
  });
}

export const truckIsIn = (truck) => report(`${truckName(truck)} is in`, [{ type: "arrived", parcels: truck.parcels }]);

export function truckIsPartlyIn(truck) {
  const picker = parcelPicker(truck.parcels, truck.parcels);
  const confirm = () => report(`${truckName(truck)} is in, with ${picker.chosen().length} of its parcels`, [{ type: "arrived", parcels: picker.chosen() }]);
  openDialog(`What came with ${truckName(truck)}?`, { content: [picker.node], choices: [["These are in", confirm]] });
}

export function truckIsDelayed(truck) {
  const [name, { parcels }] = [truckName(truck), truck];
  const cancel = () => report(`${name} will not come: ${count(parcels.length, "order")} cancelled`, [{ type: "cancelled", parcels }]);
  const onTime = (time) => report(`${name} is now due at ${clock(time)}`, [{ type: "delayed", parcels, time }]);
  askNewTime(`When will ${name} come?`, truck.time, onTime, null, [["Not today: cancel its orders", cancel]]);
}
