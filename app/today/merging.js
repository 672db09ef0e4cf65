// @ts-check
// Taking in a sheet: the morning's, and a fresh export while the day runs.

import { html } from "../../simulator/report/assets/dom.js";
import { placeText } from "../../simulator/report/assets/logic/places.js";
import { isPast } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { button, openDialog } from "../console/dialogs.js";
import { areSameHeaders, headerIn, overruled } from "../console/logic/reading.js";
import { settle } from "../console/questions.js";
import { readAsRemembered } from "../console/readings.js";
import { daysIn, isDated, previewOf } from "../console/sheets.js";
import { currentTime } from "./asking.js";
import { facts, isOpenOrder, statusesLeft } from "./facts.js";
import { clock, dateOf, minutesSince, spelledDate } from "./logic/clock.js";
import { differences } from "./logic/differences.js";
import { idQuestions, lacksIds, withIds } from "./logic/ids.js";
import { sheetStep, unpacked } from "./logic/listings.js";
import { aboardText, cancellationOf, fleetMeasures } from "./orders.js";
import { choiceOf } from "./parts.js";
import { parcelPicker } from "./picker.js";
import { changeRecord, isRunning, kept, liveSteps } from "./record.js";

/** @import { IdQuestion } from "./logic/ids.js" */
/** @import { SheetDay } from "./logic/types.js" */

export const NEEDS_CLOCK = "Today needs times of day, such as 08:00, and this sheet has plain minutes.";
const MOST_UNFOLDED = 8;

export const nowQuery = () => [["now", `${dateOf(new Date())}T${clock(isRunning() ? currentTime() : minutesSince(dateOf(new Date())))}`]];

/** @param {Blob} file @param {string[][]} query @param {{date: string | null}} sheet */
export const tallyNow = async (file, query, { date }) => (await previewOf(file, [...query, ...nowQuery(), ...(date ? [["date", date]] : [])])).tally;

// The day's settings, with its depot and shift for an export that lacks their row. The morning's answers hold for
// the morning's headers. With other headers, only what was said of a column that is still there holds.
/** @param {File} file */
async function queryFor(file) {
  const { query, day, steps } = kept.record;
  const settings = overruled([["depot", placeText(day.depot)], ["shift", `${clock(day.start)}-${clock(day.deadline)}`]], query);
  const plain = settings.filter(([name]) => !["column", "ignore", "worksheet", "at_depot"].includes(name));
  const [asMorning, morning] = [(await previewOf(file, settings)).layout, steps[0].sheet?.headers];
  if (asMorning && morning && areSameHeaders(asMorning.headers, morning)) return settings;
  const { preview: { layout } } = await readAsRemembered(file, plain, []);
  const choices = settings.filter((pair) => headerIn(pair) && layout?.headers.includes(headerIn(pair)));
  // The reader would refuse an export that lacks a measure of the vans.
  const absent = fleetMeasures().filter((name) => !layout?.columns[`size.${name}`]).map((name) => ["column", `size.${name}=`]);
  return overruled([...plain, ...absent], choices);
}

/** @param {File} file @returns {Promise<SheetDay>} */
async function todayIn(file) {
  const { date, sheet_date: sheetDate } = kept.record;
  const { query } = await settle(file, await queryFor(file));
  const days = await daysIn(file, query);
  const sheet = days.find((each) => each.date === date) ?? days.find((each) => each.date === sheetDate) ?? (days.length === 1 && !isDated(days[0]) && days[0]);
  if (!sheet) throw new Error(`It has no rows for ${spelledDate(date)}.`);
  if (!sheet.clock) throw new Error(NEEDS_CLOCK);
  return { ...sheet, tally: await tallyNow(file, query, sheet) };
}

/** @param {IdQuestion[]} questions @returns {Promise<[string, string | null][] | null>} */
function askWhichOrders(questions) {
  const lists = questions.map(({ text, answers }, at) => choiceOf(text, `row ${at}`, [["", "Choose…"], ...answers.map(({ label }, number) => [number, label])]));
  const takeFirst = () => lists.forEach((list) => (list.lastChild.value ||= "0"));
  return new Promise((resolve) => {
    const confirm = () => {
      if (lists.some((list) => !list.lastChild.value)) throw new Error("Choose an answer for each row.");
      /** @type {[string, string | null][]} */
      const chosen = questions.map(({ id, answers }, at) => [id, answers[lists[at].lastChild.value].id]);
      const twice = chosen.map(([, order]) => order).find((order, at, all) => order !== null && all.indexOf(order) < at);
      if (twice) throw new Error(`Two rows cannot both be ${twice}.`);
      resolve(chosen);
    };
    const content = [questions.length > 1 && button("Fill in the first answer for each", takeFirst), lists];
    openDialog("Which orders are these rows?", { content, choices: [["Go on", confirm]], onClose: () => resolve(null) });
  });
}

/** @param {string} heading @param {string[][]} lines */
function section(heading, lines) {
  const items = lines.map(([id, text]) => html("li", {}, html("b", {}, id), text && `: ${text}`));
  return lines.length > 0 && html("details", { open: lines.length <= MOST_UNFOLDED && "" }, html("summary", {}, heading), html("ul", {}, items));
}

// An export leaves out cancelled orders, but it may also hold only the new ones. So the dispatcher is asked.
/** @param {string} name @param {SheetDay} sheet */
function confirmMerge(name, sheet) {
  const { steps, day } = kept.record;
  const { added, changed, leftOut, unchanged } = differences(steps, sheetStep(currentTime(), "", sheet, steps), day.parcels, facts.statuses);
  const isOpen = (/** @type {string} */ id) => facts.statuses.has(id) && isOpenOrder(facts.statuses.get(id));
  const dated = sheet.day.parcels.filter((row) => isPast(row.cancelled_at, currentTime()) && !leftOut.some(([id]) => id === row.id));
  const [cancelled, named] = [[...sheet.cancelled, ...dated.map(({ id }) => id)].filter(isOpen), new Set([...sheet.day.parcels.map(({ id }) => id), ...sheet.cancelled])];
  const missing = statusesLeft().map(({ id }) => id).filter((id) => !named.has(id));
  const picker = parcelPicker(missing, []);
  const merge = () => {
    const { text, events } = cancellationOf([...cancelled, ...picker.ticked()]);
    const summary = `${name} merged, with ${count(added.length, "new parcel")}${leftOut.length ? `, ${count(leftOut.length, "row")} not taken` : ""}${events.length ? ` and ${text}` : ""}`;
    changeRecord((/** @type {typeof kept.record} */ record) => {
      const step = sheetStep(currentTime(), summary, sheet, record.steps);
      record.steps.push({ ...step, events: [...step.events, ...events.map((event) => ({ at: step.at, ...event }))] });
    });
  };
  const content = html(
    "div",
    { class: "merge" },
    html("p", {}, `It adds ${count(added.length, "parcel")}, changes ${changed.length} and cancels ${cancelled.length}. One Undo takes it all back.`),
    unchanged.length > 0 && html("p", { class: "warning" }, `It has no ${unchanged.join(", ")}. The day's parcels keep theirs${added.length ? ", and new ones get none" : ""}.`),
    leftOut.length > 0 && html("div", { class: "warning" }, section(`${count(leftOut.length, "row")} not taken: such an order stays as it is`, leftOut)),
    section(`${added.length} to add`, added),
    section(`${changed.length} to change`, changed),
    section(`${cancelled.length} to cancel`, cancelled.map((id) => [id, aboardText(id)])),
    missing.length > 0 && html("details", { open: missing.length <= MOST_UNFOLDED && "" }, html("summary", {}, `The export lacks ${count(missing.length, "parcel")}. Tick any that were cancelled`), picker.node),
  );
  openDialog(`Merge ${name}?`, { content, choices: [["Merge", merge]] });
}

/** @param {File} file */
export async function mergeExport(file) {
  const sheet = await todayIn(file);
  const [{ orders }, sheets] = [unpacked(kept.record.steps, kept.record.day.parcels), liveSteps().map((step) => step.sheet).filter(Boolean)];
  const header = sheets.at(-1)?.columns?.id;
  if (lacksIds(sheet, orders, header)) throw new Error(`It has no column with the day's ids${header ? `, such as “${header}”` : ""}, so its rows cannot be matched with the day's parcels.`);
  const { questions, settled } = idQuestions(sheet, orders, new Map(sheets.flatMap(({ aliases = [] }) => aliases)));
  const answers = questions.length ? await askWhichOrders(questions) : [];
  if (answers) confirmMerge(file.name, withIds(sheet, new Map([...settled, ...answers])));
}
