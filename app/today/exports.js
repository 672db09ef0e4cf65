// The files of the whole day: the times to promise, and at its end the day itself.

import { html } from "../../simulator/report/assets/dom.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { button, openDialog } from "../console/dialogs.js";
import { showError } from "../console/fields.js";
import { save, saveJson } from "../console/files.js";
import { withoutNulls } from "../console/logic/json.js";
import { rememberDays } from "../console/memory.js";
import { asked, isCurrent } from "./asking.js";
import { doorstepOf, tallyOf } from "./facts.js";
import { byRisk, isLeft } from "./logic/board.js";
import { clock } from "./logic/clock.js";
import { csvOf } from "./logic/csv.js";
import { tickBox } from "./parts.js";
import { changeRecord, IS_PRACTICE, kept } from "./record.js";

export function savePromises() {
  const { now, parcels } = asked.answer.board;
  const time = (value) => (value == null ? "" : clock(value));
  const columns = {
    parcel: ({ id }) => id,
    recipient: ({ id }) => doorstepOf(id).recipient,
    address: ({ id }) => doorstepOf(id).address,
    state: (status) => (isLeft(status) ? (status.van ? "planned" : "held") : status.state),
    van: ({ van }) => van,
    expected: (status) => time(status.expected_at),
    promise_from: ({ promise }) => time(promise?.[0]),
    promise_until: ({ promise }) => time(promise?.[1]),
    promised: (status) => (status.is_promised ? "yes" : ""),
    on_time: (status) => (status.on_time == null ? "" : `${Math.round(100 * status.on_time)}%`),
    reason: ({ risk }) => risk,
    phone: ({ id }) => doorstepOf(id).phone,
    offer_from: ({ offer }) => time(offer?.[0]),
    offer_until: ({ offer }) => time(offer?.[1]),
  };
  const rows = [Object.keys(columns), ...parcels.map((status) => Object.values(columns).map((cell) => cell(status)))];
  save(new Blob([csvOf(rows)], { type: "text/csv" }), `times-${kept.record.date}-${clock(now).replace(":", "")}.csv`);
}

export function endDay() {
  const board = asked.answer && isCurrent(asked.answer) && asked.answer.board;
  const close = () => changeRecord((record) => (record.closed = true));
  if (!board) {
    const content = [html("p", {}, "The service has not answered for the last steps, so there is no day file yet. You can reopen the day until you start another.")];
    return openDialog("End the day", { content, choices: [["End it with no day file", close]] });
  }
  const { date } = kept.record;
  const left = board.parcels.filter((status) => isLeft(status) || status.state === "stranded").map((status) => ({ risk: isLeft(status) && status.van ? "Planned, but not sent yet" : status.risk }));
  const out = board.trips.filter((trip) => !trip.is_over).map(({ route }) => vanName(route.vehicle));
  // A day that is ended early would teach that its last trucks never came.
  const isWhole = !board.trucks.some(({ state }) => state === "due");
  const finish = ({ learn }) => {
    saveJson(withoutNulls({ ...board.day, date }), `day-${date}.json`);
    if (learn?.checked) rememberDays([{ date, day: board.day }]).catch(showError);
    close();
  };
  const content = [
    html("p", {}, tallyOf(board)),
    html("ul", {}, byRisk(left).map(([risk, some]) => html("li", {}, `${count(some.length, "parcel")}: ${risk}`))),
    out.length > 0 && html("p", {}, `Not reported back: ${out.join(", ")}.`),
    html("p", {}, "The day file holds what really happened, and the replay console opens it. The list has every parcel's fate."),
    board.vans.some((van) => !van.in_service) && html("p", { class: "warning" }, "A replay of this day is no fair comparison: its policies know from the start when a van goes out of service, and you did not."),
    html("p", {}, button("Save the list (CSV)", savePromises)),
    !IS_PRACTICE && tickBox("Learn from today's trucks and orders", "learn", isWhole),
  ];
  openDialog("End the day", { content, choices: [["Save the day file and end", finish]] });
}
