// One day's own figures and notes.

function summaryView(story, isAlone) {
  const { result } = story;
  const warnings = new Map(result.runs.flatMap((run) => run.warnings).map((each) => [each.code, inPlainNames(each.message, (name) => `“${name}”`)]));
  const notes = [...result.notes, ...warnings.values()];
  if (isAlone) return notes.length > 0 && card("Notes", ...noteList(notes));
  const rows = runsOf(result).map((run) => ({
    ...run,
    name: POLICY_NAMES[run.policy] ?? run.policy,
    trips: run.trips.length,
    km: run.distance_km,
    driving_hours: run.driving_time == null ? null : run.driving_time / 60,
    hours_out: run.travel_time / 60,
  }));
  return card(`${dayLabel(result)}: ${count(result.parcels, "parcel")}`, totalsTable("Way of dispatching", rows, result.parcels, (row) => ({ "data-day-policy": row.policy })), ...noteList(notes));
}
