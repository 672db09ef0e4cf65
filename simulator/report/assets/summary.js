// One day's own figures and notes.

import { dayLabel, runsOf } from "./by-day.js";
import { totalsTable } from "./case.js";
import { card } from "./dom.js";
import { inPlainNames, noteList } from "./figures.js";
import { count } from "./logic/words.js";
import { POLICY_NAMES } from "./service.js";

export function summaryView(story, isAlone) {
  const { result } = story;
  // The reasoning counts the decisions that were cut short.
  const warnings = new Map(result.runs.flatMap((run) => run.warnings).filter(({ code }) => code !== "cut_short").map((each) => [each.code, inPlainNames(each.message, (name) => `“${name}”`)]));
  const notes = [...result.notes, ...warnings.values()];
  if (isAlone) return notes.length > 0 && card("Notes", ...noteList(notes));
  const hours = (time) => (time == null ? null : time / 60);
  const rows = runsOf(result).map((run) => ({
    ...run,
    name: POLICY_NAMES[run.policy] ?? run.policy,
    trips: run.trips.length,
    km: run.distance_km,
    driving_hours: hours(run.driving_time),
    hours_out: hours(run.travel_time),
    paid_hours: hours(run.duty_time),
    held_hours: hours(run.held_time),
  }));
  return card(`${dayLabel(result)}: ${count(result.parcels, "parcel")}`, totalsTable("Way of dispatching", rows, result.parcels, (row) => ({ "data-day-policy": row.policy })), ...noteList(notes));
}
