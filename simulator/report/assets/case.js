// The business case over all the days: the headline and its figures first, and then the reasoning.

import { card, html } from "./dom.js";
import { noteList, table } from "./figures.js";
import { HINDSIGHT_NAME } from "./logic/story.js";
import { count, figure, signed, titled, withCurrency } from "./logic/words.js";
import { POLICY_NAMES } from "./service.js";
import { waitRows, waitsChart } from "./waits.js";

export function totalsTable(heading, rows, parcels, rowAttributes, hasWindows = false) {
  const weighs = rows.some((row) => row.value != null && row.value !== row.served);
  const ifAny = (name) => (row) => (rows.some((each) => Math.round(each[name] ?? 0)) ? figure(row[name]) : "");
  const bar = (row) => html("span", { class: "track" }, html("i", { style: `width:${(100 * row.served) / (parcels || 1)}%` }));
  const columns = [
    [heading, (row) => [row.name, row.remark && html("small", {}, row.remark)]],
    ["Delivered", (row) => html("span", { class: "delivered" }, bar(row), html("b", {}, figure(row.served)))],
    ["Value", (row) => (weighs ? figure(row.value) : "")],
    ["Late", hasWindows ? (row) => figure(row.late) : ifAny("late")],
    ["Trips", (row) => figure(row.trips)],
    ["km", (row) => figure(row.km)],
    ["Hours driving", (row) => figure(row.driving_hours, 1)],
    ["Hours out", (row) => figure(row.hours_out, 1)],
    ["Paid hours", (row) => figure(row.paid_hours, 1)],
    ["Parcel hours held", (row) => figure(row.held_hours)],
    ["Overtime, minutes", ifAny("overtime")],
    ["Changes of van", ifAny("changes")],
    ["Promises kept", (row) => (row.promises == null ? "" : `${figure(row.promises_kept)} of ${figure(row.promises)}`)],
    [titled("Cost", rows[0].currency), (row) => figure(row.cost)],
  ];
  return html("div", { class: "stacks" }, table(rows, columns, rowAttributes));
}

// With costs, the cheapest plan is the one to compare with. A bound of every parcel says nothing.
function hindsightRow(results, parcels) {
  if (!results.every((result) => result.hindsight)) return [];
  const sum = (part) => results.reduce((total, { hindsight }) => total + part(hindsight), 0);
  const knowing = `knowing every arrival${results.some(({ day }) => day.variation) ? " and planning on exact times" : ""}`;
  const row = { policy: "hindsight", name: HINDSIGHT_NAME };
  if (results.every(({ hindsight }) => hindsight.cheapest)) {
    const [served, trips, cost] = [(plan) => plan.served, (plan) => plan.trips.length, (plan) => plan.cost].map((part) => sum((each) => part(each.cheapest)));
    return [{ ...row, served, trips, cost, remark: `the cheapest plan found, ${knowing}` }];
  }
  const [served, bound] = [sum((each) => each.served), sum((each) => each.upper_bound)];
  const limit = bound < parcels ? `; no plan beats ${bound}` : "";
  const remark = served === bound ? `proven best, ${knowing}` : `the best plan found, ${knowing}${limit}`;
  return [{ ...row, served, trips: sum((each) => each.trips.length), remark }];
}

const STANDINGS = { level: "No difference", unsure: "May be chance", better: "Better, beyond chance", worse: "Worse, beyond chance" };

// `change` is {total, share, margin}, where the margin is half its 95% range. `sign` is 1 if more is better.
function tile(title, { total, share, margin }, { sign = -1, unit = "", decimals = 0, currency, detail }) {
  const isLevel = (value) => Number(value.toFixed(decimals)) === 0;
  const amount = (value, label) => `${isLevel(value) ? "" : value > 0 ? "+" : "−"}${withCurrency(figure(Math.abs(value), decimals), label)}`;
  const standing = isLevel(total) ? "level" : margin == null || margin >= Math.abs(total) ? "unsure" : total * sign > 0 ? "better" : "worse";
  return html(
    "div",
    { class: `tile ${standing}` },
    html("h4", {}, title),
    html("p", {}, html("b", {}, amount(total, currency), unit), !isLevel(total) && share != null && ` ${figure(100 * Math.abs(share), Math.abs(share) < 0.01 ? 1 : 0)}%`),
    html("span", {}, STANDINGS[standing]),
    detail && html("small", {}, detail),
    margin > 0 && html("small", {}, `95% range: ${amount(total - margin)} to ${amount(total + margin)}`),
  );
}

// The figures of the two ways that the headline compares.
function gainTiles({ differences: changes, delay, totals, baseline, best }) {
  if (!changes.served) return null;
  const [before, after] = [baseline, best].map((policy) => totals.find((row) => row.policy === policy));
  const days = Math.min(before.days, after.days);

  function of(title, name, form = {}) {
    if (!changes[name]) return null;
    const { ci95, currency } = changes[name];
    const detail = before.days === after.days && `From ${figure(before[name], form.decimals)} to ${figure(after[name], form.decimals)}`;
    return tile(title, { ...changes[name], margin: ci95 == null ? null : days * ci95 }, { ...form, currency, detail });
  }

  return html(
    "div",
    { class: "tiles" },
    of("Cost, at your prices", "cost"),
    delay && tile("Customers' wait", { total: delay.minutes, margin: delay.ci95 }, { unit: " min", detail: "On average, at the door" }),
    of("Paid hours", "paid_hours", { unit: " h", decimals: 1 }),
    of("Parcels delivered", "served", { sign: 1 }),
    changes.km ? of("Driving", "km", { unit: " km" }) : of("Driving", "driving_hours", { unit: " h", decimals: 1 }),
    totals.some((row) => row.late) && of("Late deliveries", "late"),
  );
}

const findingsView = (findings) =>
  html("div", { class: "findings" }, findings.map(({ question, answer }) => html("div", { class: "finding" }, html("h4", {}, question), html("p", {}, answer))));

export function caseView({ review, results }) {
  const doubts = review.doubts.join(" ");
  const claim = review.headline.slice(0, review.headline.length - doubts.length);
  return html(
    "section",
    { class: "card" },
    html("h3", {}, results.length > 1 ? `${results[0].name} to ${results.at(-1).date ?? results.at(-1).name}` : results[0].name),
    html("h2", { tabindex: -1 }, claim, doubts && html("span", { class: "doubt" }, doubts)),
    html("div", { class: "case" }, gainTiles(review), review.waits && waitsChart(review.waits)),
  );
}

export function reasoningView({ review, results }) {
  const partly = (row) => (row.days < results.length ? `on ${row.days} of ${results.length} days` : null);
  const withReordered = (row) => (row.policy === "actual" && review.reordered ? [row, { ...review.reordered, policy: "reordered" }] : [row]);
  const rows = [...review.totals.flatMap(withReordered).map((row) => ({ ...row, remark: partly(row) })), ...hindsightRow(results, review.parcels)];
  const hurried = review.totals
    .filter((row) => row.cut_short)
    .map((row) => html("p", { class: "warning" }, `The time limit ended ${count(row.cut_short, "decision")} of “${row.name}”, so its result may not repeat.`));
  const causes = [html("b", {}, "Before you rely on this gain, check its likeliest causes"), html("ol", {}, review.causes.map((cause) => html("li", {}, cause)))];
  const hasWindows = results.some(({ day }) => day.parcels.some((parcel) => parcel.window?.latest != null));
  return card(
    "The reasoning",
    findingsView(review.findings),
    review.checks.length > 0 && findingsView(review.checks),
    review.causes.length > 0 && html("div", { class: "warning" }, causes),
    totalsTable("Way of dispatching", rows, review.parcels, (row) => ({ "data-policy": row.policy }), hasWindows),
    review.waits?.points.length > 1 && totalsTable(`Price on waiting, with “${POLICY_NAMES[review.waits.points[0].totals.policy]}”`, waitRows(review.waits), review.parcels, undefined, hasWindows),
    review.fleets.length > 0 && totalsTable(`Fleet, with “${POLICY_NAMES[review.fleets[0].policy]}”`, review.fleets, review.parcels, undefined, hasWindows),
    hurried,
  );
}

export function groundsView({ assumptions, left_out: leftOut, baseline }) {
  const ORIGINS = { given: "Given", measured: "Measured", default: "Default" };
  const line = ({ name, value, origin, doubt }) =>
    html(
      "div",
      { class: "assumption" },
      html("b", {}, name),
      html("span", { class: `origin ${origin}` }, ORIGINS[origin]),
      html("span", {}, value[0].toUpperCase() + value.slice(1), baseline === "actual" && doubt && html("small", {}, doubt)),
    );
  const suspects = leftOut.map(({ id, why }) => `${id}: ${why}.`);
  return (
    assumptions.length > 0 &&
    card(
      "What this rests on",
      html("p", { class: "note" }, "Given means that it comes from your file or settings. Measured means that it comes from what the depot really did. Nobody has confirmed a default."),
      html("div", { class: "assumptions" }, assumptions.map(line)),
      suspects.length > 0 && [html("h4", {}, "Rows left out of both sides"), ...noteList(suspects).flat()],
    )
  );
}

export function sourcesView({ sources }) {
  const columns = [
    ["Supplier", (row) => row.source ?? "(not named)"],
    ["Trucks", (row) => figure(row.trucks)],
    ["Typically late", (row) => signed(row.typical_error)],
    ["Nine in ten", (row) => (row.error_low == null ? "" : `${signed(row.error_low)} to ${signed(row.error_high)}`)],
    ["Never came", (row) => figure(row.never_came)],
  ];
  return card("How trucks kept their ETA, in minutes", html("div", { class: "tall" }, table(sources, columns)));
}
