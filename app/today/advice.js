// The advice: one sentence, the loads that should leave, and whether it can still be trusted.

import { byId, html } from "../../simulator/report/assets/dom.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { button, labelled, row } from "../console/dialogs.js";
import { fields } from "../console/fields.js";
import { save } from "../console/files.js";
import { ask, asked, clearChanges, currentTime, isCurrent, isUpdating, practiceWaits, saveCopy } from "./asking.js";
import { printList } from "./driver.js";
import { endDay } from "./exports.js";
import { addressOf, doorstepOf, statusesLeft, timeLimitOf } from "./facts.js";
import { idsOn } from "./logic/board.js";
import { clock, spelledDate } from "./logic/clock.js";
import { folder, smallPrint, swatch } from "./parts.js";
import { loadView } from "./picker.js";
import { IS_PRACTICE, isRunning, kept, loadRecord, storedDay } from "./record.js";
import { sendAsAdvised, sendWithOthers } from "./reports.js";
import { settleStranded, strandedOn } from "./road.js";
import { recordChanged, viewChanged } from "./signals.js";
import { editTerms, hasUncheckedTerms } from "./terms.js";
import { issuing, noteTold, printState, showTrip, untoldOn } from "./trips.js";

// A day that is this many minutes past its shift was probably just not ended.
const LONG_OVER = 6 * 60;
const MOST_LOADS_SPELLED = 2;

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function drawHeadline() {
  const [board, now] = [asked.answer?.board, currentTime()];
  const isStale = Boolean(board && (asked.failure || !kept.isSaved || now > (board.ask_at ?? Infinity) + 2));
  const sentence = board?.advice.sentence ?? (asked.failure ? "There is no advice yet." : "Planning the day…");
  const next = IS_PRACTICE ? (practiceWaits() ? "Practice: the clock waits" : "Practice: a fast clock") : board?.ask_at != null && `Next advice by ${clock(Math.ceil(board.ask_at))}`;
  setText(byId("sentence"), isStale ? `Stale, from ${clock(board.now)}: ${sentence}` : sentence);
  setText(byId("clock"), clock(now));
  setText(byId("freshness"), asked.failure ? "Not up to date" : asked.open && !IS_PRACTICE ? "Updating…" : next || "");
  byId("headline").className = isStale || !board ? "stale" : board.send.length ? "go" : "wait";
  byId("dispatch").ariaBusy = String(isUpdating());
}

// The ids of many loads would push everything else off the screen, so those are folded.
function loadRow(route, _, routes) {
  const [van, ids, trip] = [route.vehicle, idsOn(route), { ...route, number: 0 }];
  const free = new Set(statusesLeft().map(({ id }) => id));
  const disabled = (isUpdating() || !ids.every((id) => free.has(id))) && "";
  const times = smallPrint(asked.answer.board.terms.loading_time > 0 && `Leaves at ${clock(route.depart_at)}`, `Back at about ${clock(route.return_at)}`, loadView(van, ids), printState(route, ids));
  const listed = html("small", { class: "ids" }, ids.map((id) => html("span", {}, id)));
  const size = count(ids.length, "parcel");
  const node = row(
    [swatch(van), html("b", {}, vanName(van)), " ", routes.length > MOST_LOADS_SPELLED ? folder(`load ${van}`, size, listed) : size, times],
    button(`Send ${vanName(van)}`, () => sendAsAdvised([route]), { class: "primary", disabled }),
    button("Other parcels…", () => sendWithOthers(van), { key: `other ${van}`, "aria-label": `Other parcels for ${vanName(van)}` }),
    button("Print list", issuing(trip, printList), { key: `print ${van}`, "aria-label": `Print list for ${vanName(van)}`, disabled }),
    button("Open", () => showTrip(trip), { key: `open ${van}`, "aria-label": `Open the trip of ${vanName(van)}`, disabled }),
  );
  if (routes.length <= MOST_LOADS_SPELLED) node.append(listed);
  return node;
}

const warningOf = (text, ...actions) => html("div", { class: "warning controls" }, html("span", { class: "grow" }, text), actions);

function untoldWarning(trip) {
  const [van, ids] = [vanName(trip.route.vehicle), untoldOn(trip)];
  const lines = ids.map((id) => html("div", {}, html("b", {}, id), ` ${[addressOf(id), timeLimitOf(id), doorstepOf(id).phone, doorstepOf(id).notes].filter(Boolean).join(", ")}`));
  const text = [html("b", {}, `Tell the driver of ${van}: the list is out of date.`), ids.length > MOST_LOADS_SPELLED ? folder(`untold ${van}`, count(ids.length, "stop"), lines) : lines];
  return warningOf(text.flat(), button("Told", () => noteTold(trip), { key: `told ${van}`, "aria-label": `The driver of ${van} is told` }));
}

// What needs the dispatcher stands right under the headline, since the cards may be off the screen.
function warningsView({ notes, broken_limits: brokenLimits, vans, trips, parcels }) {
  const stranded = vans.filter(({ id }) => strandedOn(id).length).map(({ id }) => {
    const text = `${vanName(id)} has broken down with ${count(strandedOn(id).length, "parcel")} aboard.`;
    return warningOf(html("b", {}, text), button("Its parcels…", () => settleStranded(id), { key: `stranded ${id}`, "aria-label": `The parcels on ${vanName(id)}` }));
  });
  const risks = parcels.filter(({ risk }) => risk).length;
  return [
    stranded,
    trips.filter((trip) => untoldOn(trip).length).map(untoldWarning),
    risks > 0 && warningOf(`${count(risks, "parcel is", "parcels are")} at risk.`, button("Show", () => byId("risks").parentNode.scrollIntoView(), { class: "link", "aria-label": "Show what is at risk" })),
    [...brokenLimits, ...notes].map((text) => warningOf(text)),
    hasUncheckedTerms() && warningOf("This day runs on typical prices or times, which may not be yours.", button("Check them…", editTerms, { class: "link" })),
  ].flat();
}

export function changesView(changes) {
  const lines = changes.map(({ at, text }) => html("li", {}, html("b", {}, clock(at)), ` ${text}`));
  return changes.length > 0 && [html("div", { class: "controls" }, html("h2", { class: "grow" }, "The service changed the plan"), button("Seen", clearChanges)), html("ul", {}, lines)];
}

export function adviceView(board) {
  const { advice, send, terms } = board;
  const hint = send.length > 0 && terms.loading_time > 0 && html("small", {}, "Press Send as the loading starts.");
  const lines = [...[advice.otherwise, advice.detail].filter(Boolean).map((line) => html("p", {}, line)), hint];
  const all = send.length > 1 && button(`Send all ${send.length}`, () => sendAsAdvised(send), { key: "all", class: "primary", disabled: !isCurrent(asked.answer) && "" });
  const pause = IS_PRACTICE && !send.length && button(asked.practice.isPaused ? "Run the clock" : "Pause the clock", togglePause, { key: "pause" });
  return [
    warningsView(board),
    html("div", { class: "controls" }, html("div", { class: "grow" }, lines), all, pause),
    html("ul", { class: "rows" }, send.map(loadRow)),
  ];
}

function togglePause() {
  asked.practice.isPaused = !asked.practice.isPaused;
  viewChanged.send();
}

const alertOf = (text, ...actions) => html("div", { class: "error controls" }, html("span", { class: "grow" }, text), actions);

function faultAlert({ message, text, isLater }) {
  const discard = () => {
    storedDay.discard();
    loadRecord();
    recordChanged.send();
  };
  return alertOf(
    `The day in this browser ${message}, so it cannot be opened here. It has been left as it is.`,
    button("Save it as a file", () => save(new Blob([text]), "today-unread.json")),
    !isLater && button("Discard it", discard),
  );
}

function failureAlert({ error }) {
  if (error.status === 401) {
    const onsubmit = (event) => {
      event.preventDefault();
      fields.key.value = event.target.elements.key.value;
      ask();
    };
    const key = labelled("API key ", { type: "password", name: "key", autocomplete: "off", "data-key": "key" });
    return alertOf("This service needs a valid API key.", html("form", { class: "controls", onsubmit }, key, html("button", {}, "Use this key")));
  }
  if ([413, 422].includes(error.status)) return alertOf(`The service refuses the day as it stands. Undo the step that caused this: ${error.message}`);
  const cause = error.status ? `The service gives no advice: ${error.message}.` : "The service cannot be reached.";
  return alertOf(`${cause} Go on reporting what happens. The page notes it, and keeps trying.`, button("Try now", ask));
}

export function alertsView() {
  const isOver = isRunning() && currentTime() > kept.record.day.deadline + LONG_OVER;
  return [
    kept.fault && faultAlert(kept.fault),
    !kept.isSaved && alertOf("This browser cannot store the day. Closing or reloading this tab would lose it.", button("Save a copy", saveCopy, { key: "rescue" })),
    isRunning() && asked.failure && failureAlert(asked.failure),
    isOver && alertOf(`This is still ${spelledDate(kept.record.date)}. End that day to start a new one.`, button("End that day…", endDay)),
  ].filter(Boolean);
}
