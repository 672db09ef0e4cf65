// The parcels: those at risk, and the register of all.

import { html } from "../../simulator/report/assets/dom.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { button, row } from "../console/dialogs.js";
import { addressOf, doorstepOf, expectedText, facts, flawOf, isOpenOrder, timeLimitOf, windowOf } from "./facts.js";
import { byRisk, isLeft } from "./logic/board.js";
import { clock, spanText } from "./logic/clock.js";
import { cancel, editOrder } from "./orders.js";
import { folder, smallPrint } from "./parts.js";
import { offerButton, offersButton } from "./promises.js";
import { moveButton } from "./trips.js";

const PARCEL_STATES = { coming: "Not in yet", here: "At the depot", sent: "Sent", stranded: "Stranded", failed: "Not today", cancelled: "Cancelled" };
const MOST_ROWS = 300;

const stateWord = (status) => (isLeft(status) && !status.van ? "Held" : PARCEL_STATES[status.state]);

function orderButtons(status, where) {
  const { id } = status;
  const act = (label, action) => button(label, action, { key: `${label} ${where} ${id}`, "aria-label": `${label.replace("…", " order")} ${id}` });
  return isOpenOrder(status) && [isLeft(status) && !flawOf(id) && moveButton(id, where), act("Correct…", () => editOrder(id)), act("Cancel order", () => cancel([id]))];
}

export function risksView({ parcels }) {
  const line = (status) => {
    const { id, van, on_time: onTime } = status;
    const chance = onTime != null && `${Math.round(100 * onTime)}% to be in time`;
    const details = smallPrint(stateWord(status), van && vanName(van), timeLimitOf(id), expectedText(id) && `Expected ${expectedText(id)}`, chance, doorstepOf(id).phone);
    return row([html("b", {}, id), ` ${addressOf(id)}`, details], offerButton(status), ...(orderButtons(status, "risk") || []));
  };
  const group = ([risk, some]) => folder(`risk ${risk}`, [html("b", {}, `${count(some.length, "parcel")}: `), risk], offersButton(some), html("ul", { class: "rows" }, some.map(line)));
  return byRisk(parcels).length ? byRisk(parcels).map(group) : [html("p", {}, "No parcel is at risk.")];
}

export function registerView({ parcels }, wanted) {
  const truckOf = ({ id }) => facts.parcels.get(id)?.shipment ?? "";
  const vanOf = ({ van, depart_at: at }) => (van ? `${vanName(van)}${at == null ? "" : `, ${clock(at)}`}` : "");
  const found = parcels.filter((status) => [status.id, addressOf(status.id), truckOf(status), vanOf(status)].join("\n").toLowerCase().includes(wanted));
  const line = (status) => {
    const { id, promise, is_promised: isPromised, risk } = status;
    const told = promise && html("b", {}, `${isPromised ? "Promised" : "To promise"} ${spanText(promise)}`);
    const details = smallPrint(stateWord(status), told, vanOf(status), windowOf(id) && `Window ${windowOf(id)}`, truckOf(status), risk);
    return row([html("b", {}, id), ` ${addressOf(id)}`, details], ...(orderButtons(status, "register") || []));
  };
  const rest = found.length > MOST_ROWS && html("p", { class: "note" }, `${found.length - MOST_ROWS} more are not shown. Use Find to narrow the list.`);
  return [found.length ? html("ul", { class: "rows" }, found.slice(0, MOST_ROWS).map(line)) : html("p", {}, "No parcel fits."), rest];
}
