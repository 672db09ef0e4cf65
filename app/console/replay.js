// The console's replay: its policies, its progress and its report.

import { byId, html } from "../../simulator/report/assets/dom.js";
import { inPlainNames } from "../../simulator/report/assets/figures.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { reportView } from "../../simulator/report/assets/result.js";
import { POLICY_NAMES } from "../../simulator/report/assets/service.js";
import { bodyOf, linesOf, post, refusal } from "./client.js";
import { afterPress, askUser } from "./dialogs.js";
import { downloadsView } from "./downloads.js";
import { fields, isJson, sheetQuery, showError } from "./fields.js";
import { settleInForm } from "./form.js";
import { timeLeft } from "./logic/wording.js";
import { pastPart } from "./memory.js";
import { postSheet } from "./sheets.js";

const CHECKED_AT_FIRST = ["lookahead", "myopic-exact"];

const POLICY_LINES = {
  lookahead: "Plans the fleet's whole day, and allows for late trucks. Recommended.",
  "myopic-exact": "Never waits: a van leaves with the most that fits.",
  "oprd-pe": "Plans the whole day too, but takes each ETA as certain.",
  "vfa-2s": "The published method: weighs leaving now against later batches.",
  "vfa-cf": "The same, by a vote among possible futures.",
  "oprd-sto": "Plans in the morning, and never again.",
  "myopic-heuristic": "Never waits, and always drives to the nearest address.",
};

let running = null;

async function chosenSource() {
  if (fields.source.value === "generate") {
    return { generate: { layout: fields.layout.value, customers: Number(fields.customers.value), seed: Number(fields.seed.value) } };
  }
  if (fields.source.value === "example") {
    return { sheet: await (await fetch("example.csv")).blob(), query: sheetQuery("An invented week in Utrecht,") };
  }
  const [file] = fields.file.files;
  if (!file) throw new Error("Choose a file first.");
  return isJson(file) ? { json: await file.text() } : { sheet: file, query: sheetQuery(file.name) };
}

// `source` is {sheet, query}, {json} or {generate}. `wishes` are the policies, and what else to replay.
// `onNews` hears {progress}, each {day} as it ends, and the {first} answer, which lacks the checks.
async function replayAll(source, wishes, call, onNews) {
  const { policies, ...flags } = wishes;
  const past = pastPart();
  let reply;
  if (source.sheet) {
    const query = [...source.query, ...policies.map((policy) => ["policy", policy]), ...Object.entries(flags), ["trace", true]];
    reply = await postSheet("review", source.sheet, query, call, past);
  } else {
    // A file's JSON is passed on unparsed, so that the service can say what is wrong with it.
    const day = source.generate ? `"generate": ${JSON.stringify(source.generate)}` : `"day": ${source.json}`;
    reply = await post("review", bodyOf({ request: `${JSON.stringify({ ...wishes, trace: true }).slice(0, -1)}, ${day}}`, past }), call);
  }
  for await (const { problem, report, ...news } of linesOf(reply)) {
    if (problem) throw refusal(problem);
    if (report) return report;
    onNews(news);
  }
  throw new Error("The service stopped before the replay was done.");
}

async function run() {
  const policies = new FormData(byId("form")).getAll("policy");
  if (!policies.length) throw new Error("Tick at least one way of dispatching.");
  const wishes = { policies, bound: fields.bound.checked, compare_fleets: fields.compare_fleets.checked, compare_waits: true, slower_roads: true };
  const call = { key: fields.key.value, signal: running.signal };
  let opened = null;

  // The whole report takes the first answer's place, and leaves the reader where they are.
  function show(report, isWhole) {
    const downloads = html("div");
    const [isFirst, scrolled] = [opened === null, scrollY];
    const offer = (result, number) => {
      opened = number;
      downloads.replaceChildren(downloadsView(report, result, call.key, showError));
    };
    byId("result").replaceChildren(reportView(report, offer, opened ?? 0), downloads);
    if (!isFirst) return scrollTo(0, scrolled);
    byId(isWhole ? "result" : "running").scrollIntoView();
    byId("result").querySelector("h2").focus({ preventScroll: true });
  }

  const source = await chosenSource();
  if (fields.source.value === "file" && source.sheet) {
    const { query, unasked } = await settleInForm(source.sheet, source.query, call.signal);
    const text = `The lookup stopped with ${count(unasked, "address", "addresses")} to go. Those parcels have no place, and no way of dispatching can deliver them.`;
    if (unasked && !(await askUser("Replay without them?", text, [["Replay without them", true]]))) return;
    source.query = query;
  }
  const report = await replayAll(source, wishes, call, ({ progress, day, first }) => {
    if (progress) showProgress(progress, opened === null ? "until the first answer" : "until the checks are in");
    if (day) byId("days").append(html("li", {}, day));
    if (first) {
      byId("days").replaceChildren();
      show(first, false);
    }
  });
  await new Promise(afterPress);
  show(report, true);
}

function showProgress({ done, doing, seconds_left: seconds }, until) {
  byId("progress").value = done;
  byId("status").textContent = `${seconds ? `About ${timeLeft(seconds)} ${until}` : `${Math.floor(100 * done)}%`}: ${inPlainNames(doing)}`;
}

function setRunning(controller) {
  running = controller;
  byId("running").hidden = !controller;
  byId("progress").removeAttribute("value");
  byId("status").textContent = "";
  byId("days").replaceChildren();
}

for (const [value, line] of Object.entries(POLICY_LINES)) {
  const box = html("input", { type: "checkbox", name: "policy", value, checked: CHECKED_AT_FIRST.includes(value) && "" });
  byId("policies").append(html("label", {}, box, ` ${POLICY_NAMES[value]}`, html("small", {}, line)));
}

byId("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  if (running) return;
  byId("error").textContent = "";
  byId("result").replaceChildren();
  setRunning(new AbortController());
  await run().catch(showError);
  setRunning(null);
});
byId("cancel").addEventListener("click", () => running?.abort());
