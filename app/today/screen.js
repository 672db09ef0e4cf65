// Drawing the page anew, without taking away the keyboard's focus or folding what is open.

import { byId, html } from "../../simulator/report/assets/dom.js";
import { afterPress, button, press, refocus, row, tellUser, withKey } from "../console/dialogs.js";
import { fileButton } from "../console/files.js";
import { inFormTerms } from "../console/logic/wording.js";
import { lookup } from "../console/lookup.js";
import { drawAddresses } from "./addresses.js";
import { adviceView, alertsView, changesView, drawHeadline } from "./advice.js";
import { asked, saveCopy } from "./asking.js";
import { endDay } from "./exports.js";
import { gatherFacts, tallyOf } from "./facts.js";
import { picturesView, trucksView, vanRow } from "./fleet.js";
import { clock, spelledDate } from "./logic/clock.js";
import { costOf, harmsOf } from "./logic/planned.js";
import { mergeExport } from "./merging.js";
import { cancelOrders, editOrder } from "./orders.js";
import { registerView, risksView } from "./parcels.js";
import { fill } from "./parts.js";
import { promisesView } from "./promises.js";
import { changeRecord, IS_PRACTICE, isRunning, kept, liveSteps, setUndone } from "./record.js";
import { editTerms, editVan } from "./terms.js";
import { plannedView, sentTripRow } from "./trips.js";

// The pictures keep their filters until there is a new board.
const pictured = new WeakSet();
// The bar names the step that was undone last, until there is a new one.
const undoing = { id: null, latest: null };

function undo(step) {
  Object.assign(undoing, { id: step.id, latest: kept.record.steps.at(-1).id });
  setUndone(step.id, true);
}

function stepRow(step, number) {
  const text = [html("b", {}, clock(step.at)), " ", step.undone ? [html("s", {}, step.text), " (undone)"] : step.text];
  const label = step.undone ? "Redo" : "Undo";
  return row(text, number > 0 && button(label, () => (step.undone ? setUndone(step.id, false) : undo(step)), { key: step.id, "aria-label": `${label}: ${step.text}` }));
}

function lastStepView() {
  const step = liveSteps().slice(1).at(-1);
  const undone = kept.record.steps.at(-1).id === undoing.latest && kept.record.steps.find(({ id, undone }) => id === undoing.id && undone);
  if (!step && !undone) return [];
  const verdict = step && asked.comparison?.step === step.id && html("p", {}, html("b", {}, costOf(asked.comparison)), harmsOf(asked.comparison).map((text) => ` ${text}`));
  const lines = [undone && html("p", {}, `Undone: ${undone.text}`), step && [html("b", {}, clock(step.at)), ` ${step.text}`], verdict];
  return [html("div", { role: "status" }, lines), step && button("Undo", () => undo(step))];
}

const drawRegister = () => fill("parcels", byId("register").open && asked.answer && registerView(asked.answer.board, byId("search").value.trim().toLowerCase()));

function drawBoard(board) {
  fill("counsel", adviceView(board));
  fill("changes", changesView(asked.answer.changes));
  fill("fleet", board.vans.map(vanRow));
  fill("planned", plannedView());
  fill("promises", promisesView(board));
  fill("inbound", trucksView(board));
  fill("tally", tallyOf(board));
  const listed = liveSteps().findLast((step) => step.tally);
  fill("listed", listed && `The sheet at ${clock(listed.at)}: ${listed.tally}`);
  drawAddresses();
  fill("risks", risksView(board));
  fill("trips", board.trips.length ? board.trips.map(sentTripRow).reverse() : row(["No van has left yet."]));
  if (!pictured.has(board)) fill("pictures", picturesView(board));
  pictured.add(board);
  drawRegister();
}

function drawDay() {
  const board = asked.answer?.board;
  gatherFacts();
  drawHeadline();
  byId("dispatch").classList.toggle("blank", !board);
  if (board) drawBoard(board);
  fill("steps", kept.record.steps.map(stepRow).reverse());
  fill("last", lastStepView());
  fill(
    "papers",
    html("span", { class: "grow note" }, `${spelledDate(kept.record.date)}. The day lives in this browser alone.`),
    board && button("Prices and times…", editTerms),
    button("Save a copy", saveCopy),
    button("End the day…", endDay),
  );
}

export function draw() {
  if (press.isHeld && isRunning()) {
    // What the press goes on to open is made from the new board.
    gatherFacts();
    return afterPress(draw);
  }
  const focused = document.activeElement;
  const unfolded = [...document.querySelectorAll("details[data-key][open]")].map((node) => node.dataset.key);
  const alerts = html("div", {}, alertsView());
  // An alert that stays is not read out again, and keeps what was typed into it.
  if (alerts.textContent !== byId("alerts").textContent) fill("alerts", [...alerts.children]);
  byId("dispatch").hidden = !isRunning();
  byId("form").hidden = isRunning() || IS_PRACTICE || kept.fault !== null;
  const host = isRunning() ? byId("orders") : byId("preview");
  if (host.nextSibling !== lookup.node) host.after(lookup.node);
  if (isRunning()) drawDay();
  else drawStart();
  for (const key of unfolded) withKey(key, "details")?.setAttribute("open", "");
  if (!focused.isConnected) refocus(focused.dataset.key);
}

fill(
  "orders",
  button("New order…", () => editOrder()),
  button("Cancel orders…", cancelOrders),
  fileButton("Merge a fresh export…", ".xlsx,.csv,.tsv,.txt", (file) => mergeExport(file).catch((error) => error.name === "AbortError" || tellUser("The export was not merged", inFormTerms(error.message)))),
);
fill("hire", button("Add or hire a van…", () => editVan()));
byId("register").addEventListener("toggle", drawRegister);
byId("search").addEventListener("input", drawRegister);

export const earlierDay = html("div", { class: "controls" });

function drawStart() {
  if (IS_PRACTICE && kept.record) return location.assign("today");
  const reopen = () => changeRecord((record) => (record.closed = false));
  earlierDay.replaceChildren(...(kept.record ? [`${spelledDate(kept.record.date)} has ended.`, button("Reopen it", reopen)] : []));
}
