// Taking in a sheet: the morning's, and a fresh export while the day runs.

import { count } from "../../simulator/report/assets/logic/words.js";
import { lookUpSheet } from "../console/lookup.js";
import { daysIn, isDated, previewOf } from "../console/sheets.js";
import { asked, currentTime } from "./asking.js";
import { statusesLeft } from "./facts.js";
import { clock, dateOf, minutesSince, spelledDate } from "./logic/clock.js";
import { sheetStep } from "./logic/listings.js";
import { cancelOrders } from "./orders.js";
import { changeRecord, isRunning, kept } from "./record.js";

export const NEEDS_CLOCK = "Today needs times of day, such as 08:00, and this sheet has plain minutes.";

export const nowQuery = () => [["now", `${dateOf(new Date())}T${clock(isRunning() ? currentTime() : minutesSince(dateOf(new Date())))}`]];

export const tallyNow = async (file, query, { date }) => (await previewOf(file, [...query, ...nowQuery(), ...(date ? [["date", date]] : [])])).tally;

// An export leaves out cancelled orders, but it may also hold only the new ones. So the dispatcher is asked.
export async function mergeExport(file) {
  const { query, date, sheet_date: sheetDate } = kept.record;
  await lookUpSheet(file, query);
  const days = await daysIn(file, query);
  const sheet = days.find((each) => each.date === date) ?? days.find((each) => each.date === sheetDate) ?? (days.length === 1 && !isDated(days[0]) && days[0]);
  if (!sheet) throw new Error(`It has no rows for ${spelledDate(date)}.`);
  if (!sheet.clock) throw new Error(NEEDS_CLOCK);
  const tally = await tallyNow(file, query, sheet);
  const [ids, known] = [sheet.day.parcels, asked.answer.board.parcels].map((parcels) => new Set(parcels.map(({ id }) => id)));
  const missing = statusesLeft().map(({ id }) => id).filter((id) => !ids.has(id));
  const text = `${file.name} merged, with ${count([...ids].filter((id) => !known.has(id)).length, "new parcel")}`;
  changeRecord(({ steps }) => steps.push(sheetStep(currentTime(), text, sheet, tally, steps)));
  if (missing.length) cancelOrders(`The export lacks ${count(missing.length, "parcel")}. Were any cancelled?`, missing, "Keep them all");
}
