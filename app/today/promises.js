// The times that customers are told.

import { build, html } from "../../simulator/report/assets/dom.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { button, openDialog } from "../console/dialogs.js";
import { isUpdating, report } from "./asking.js";
import { savePromises } from "./exports.js";
import { isOpenOrder } from "./facts.js";
import { spanText } from "./logic/clock.js";
import { choiceOf } from "./parts.js";
import { parcelPicker } from "./picker.js";

const SLOT_LENGTHS = [30, 60, 90, 120, 180, 240];

function reportPromises(statuses, timesOf) {
  const promises = statuses.map((status) => ({ id: status.id, earliest: timesOf(status)[0], latest: timesOf(status)[1] }));
  const text = statuses.length === 1 ? `${statuses[0].id} promised for ${spanText(timesOf(statuses[0]))}` : `${count(statuses.length, "time")} promised`;
  report(text, [{ type: "promised", promises }]);
}

// The times are those of the board as the dialog opens, since they are what the dispatcher reads out.
function askToPromise(title, statuses, timesOf) {
  const shown = new Map(statuses.map((status) => [status.id, status]));
  const picker = parcelPicker([...shown.keys()], [...shown.keys()], { remarkOn: (id) => spanText(timesOf(shown.get(id))) });
  openDialog(title, { content: [picker.node], choices: [["Promise these times", () => reportPromises(picker.chosen().map((id) => shown.get(id)), timesOf)]] });
}

export const offerButton = (status) =>
  status.offer && button(`Promise ${spanText(status.offer)}`, () => reportPromises([status], ({ offer }) => offer), { key: `offer ${status.id}`, "aria-label": `Promise ${status.id} for ${spanText(status.offer)}` });

export function offersButton(statuses) {
  const offers = statuses.filter(({ offer }) => offer);
  return offers.length > 1 && html("p", {}, button("Promise new times…", () => askToPromise("Which customers have a new time?", offers, ({ offer }) => offer)));
}

export function promisesView({ parcels, terms: { slot_minutes: length } }) {
  const open = parcels.filter(isOpenOrder);
  const untold = open.filter((status) => status.promise && !status.is_promised);
  const lengths = [...new Set([...SLOT_LENGTHS, length ?? 0])].sort((a, b) => a - b).map((minutes) => [minutes, minutes ? `${minutes} minutes` : "No slots"]);
  const choice = choiceOf("Slot length ", "slot", lengths, length ?? 0);
  const onchange = ({ target: { value } }) => Number(value) && report(`Slots are now ${value} minutes long`, [{ type: "terms_set", terms: { slot_minutes: Number(value) } }]);
  build(choice.lastChild, { onchange, "data-key": "slot" }, []);
  const take = () => askToPromise("Which times do you promise?", untold, ({ promise }) => promise);
  return [
    html("p", {}, `Promised: ${open.filter((status) => status.is_promised).length} of ${count(open.length, "parcel")} still to deliver.`),
    html("div", { class: "controls" }, choice, button("Promise times…", take, { disabled: (isUpdating() || !untold.length) && "" }), button("Times to promise (CSV)", savePromises)),
  ];
}
