// The answer first: how many parcels each policy delivers.

function headline({ plans, day }) {
  const runs = plans.filter((plan) => plan.policy !== "hindsight").toSorted((a, b) => b.served - a.served);
  const best = runs[0];
  const baseline = runs.findLast((run) => run.policy.startsWith("myopic") && run !== best) ?? runs.at(-1);
  const lead = `“${best.name}” delivers ${best.served} of ${count(day.parcels.length, "parcel")}`;
  if (baseline === best) return `${lead}.`;
  const gain = best.served - baseline.served;
  return gain ? `${lead}: ${gain} more than “${baseline.name}”.` : `${lead}, as many as “${baseline.name}”.`;
}

function summaryView(story) {
  const { result, plans, day } = story;
  const warnings = new Map(result.runs.flatMap((run) => run.warnings).map((each) => [each.code, each.message]));
  const detail = (plan) => {
    if (plan.policy !== "hindsight") return `${plan.policy} · ${count(plan.trips.length, "trip")}`;
    return plan.proven ? "proven best" : `best found; no plan beats ${plan.upper_bound}`;
  };
  const bar = (plan) =>
    html(
      "div",
      { class: "score", "data-policy": plan.policy },
      html("span", {}, plan.name, html("small", {}, detail(plan))),
      html("span", { class: "track" }, html("i", { style: `width:${(100 * plan.served) / (day.parcels.length || 1)}%` })),
      html("b", {}, String(plan.served)),
    );
  return html(
    "section",
    { class: "card" },
    html("h3", {}, result.name),
    html("h2", { tabindex: -1 }, headline(story)),
    plans.map(bar),
    [...result.notes, ...warnings.values()].map((note) => html("p", { class: "note" }, note)),
  );
}
