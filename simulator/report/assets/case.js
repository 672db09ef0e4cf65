// The answers first: the gain, its cost and the fleet, over all the days.

function totalsTable(heading, rows, parcels, rowAttributes) {
  const weighs = rows.some((row) => row.value != null && row.value !== row.served);
  const ifAny = (name) => (row) => (rows.some((each) => Math.round(each[name] ?? 0)) ? figure(row[name]) : "");
  const bar = (row) => html("span", { class: "track" }, html("i", { style: `width:${(100 * row.served) / (parcels || 1)}%` }));
  const columns = [
    [heading, (row) => [row.name, row.detail && html("small", {}, row.detail)]],
    ["Delivered", (row) => html("span", { class: "delivered" }, bar(row), html("b", {}, figure(row.served)))],
    ["Value", (row) => (weighs ? figure(row.value) : "")],
    ["Late", ifAny("late")],
    ["Trips", (row) => figure(row.trips)],
    ["km", (row) => figure(row.km)],
    ["Hours driving", (row) => figure(row.driving_hours, 1)],
    ["Hours out", (row) => figure(row.hours_out, 1)],
    ["Overtime, minutes", ifAny("overtime")],
    ["Cost", (row) => figure(row.cost)],
  ];
  return table(rows, columns, rowAttributes);
}

// With costs, the cheapest plan is the one to compare with. A bound of every parcel says nothing.
function hindsightRow(results, parcels) {
  if (!results.every((result) => result.hindsight)) return [];
  const sum = (part) => results.reduce((total, { hindsight }) => total + part(hindsight), 0);
  const knowing = `knowing every arrival${results.some(({ day }) => day.variation) ? " and planning on exact times" : ""}`;
  const row = { policy: "hindsight", name: HINDSIGHT_NAME };
  if (results.every(({ hindsight }) => hindsight.cheapest)) {
    const [served, trips, cost] = [(plan) => plan.served, (plan) => plan.trips.length, (plan) => plan.cost].map((part) => sum((each) => part(each.cheapest)));
    return [{ ...row, served, trips, cost, detail: `the cheapest plan found, ${knowing}` }];
  }
  const [served, bound] = [sum((each) => each.served), sum((each) => each.upper_bound)];
  const limit = bound < parcels ? `; no plan beats ${bound}` : "";
  const detail = served === bound ? `proven best, ${knowing}` : `the best plan found, ${knowing}${limit}`;
  return [{ ...row, served, trips: sum((each) => each.trips.length), detail }];
}

function caseView({ review, results }) {
  const partly = (row) => (row.days < results.length ? `on ${row.days} of ${results.length} days` : null);
  const rows = [...review.totals.map((row) => ({ ...row, detail: partly(row) })), ...hindsightRow(results, review.parcels)];
  const hurried = review.totals
    .filter((row) => row.cut_short)
    .map((row) => html("p", { class: "warning" }, `The time limit ended ${count(row.cut_short, "decision")} of “${row.name}”, so its result may not repeat.`));
  const findings = review.findings.map(({ question, answer }) => html("div", { class: "finding" }, html("h4", {}, question), html("p", {}, answer)));
  return html(
    "section",
    { class: "card" },
    html("h3", {}, results.length > 1 ? `${results[0].name} to ${results.at(-1).date ?? results.at(-1).name}` : results[0].name),
    html("h2", { tabindex: -1 }, review.headline),
    html("div", { class: "findings" }, findings),
    totalsTable("Way of dispatching", rows, review.parcels, (row) => ({ "data-policy": row.policy })),
    review.fleets.length > 0 && totalsTable(`Fleet, with “${POLICY_NAMES[review.fleets[0].policy]}”`, review.fleets, review.parcels),
    hurried,
  );
}

function sourcesView({ sources }) {
  const columns = [
    ["Supplier", (row) => row.source ?? "(not named)"],
    ["Trucks", (row) => figure(row.trucks)],
    ["Typically late", (row) => signed(row.typical_error)],
    ["Nine in ten", (row) => (row.error_low == null ? "" : `${signed(row.error_low)} to ${signed(row.error_high)}`)],
    ["Never came", (row) => figure(row.never_came)],
  ];
  return card("How trucks kept their ETA, in minutes", html("div", { class: "tall" }, table(sources, columns)));
}
