// The two ways that the headline compares, day by day. Each day is a button that opens it.

import { card, html, legend } from "./dom.js";
import { figure, titled } from "./logic/words.js";
import { POLICY_NAMES } from "./service.js";

export const runsOf = (result) => [...(result.actual ? [result.actual] : []), ...result.runs];

export function dayLabel({ date, name }) {
  const day = /^\d{4}-\d\d-\d\d$/.test(date) && new Date(`${date}T12:00Z`);
  return day ? day.toLocaleDateString("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" }) : (date ?? name);
}

export function byDayView({ review, results }, open) {
  const policies = [review.baseline, review.best].filter(Boolean);
  const kind = (policy) => (policy === review.best ? "sent" : "before");
  const bars = html("div", { class: "by-day" });
  const measures = { "Parcels delivered": (run) => run.served, Kilometres: (run) => run.distance_km };
  measures[titled("Cost", review.totals[0].currency)] = (run) => run.cost;
  measures["Paid hours"] = (run) => run.duty_time && run.duty_time / 60;
  if (review.totals.some((row) => row.late)) measures["Late stops"] = (run) => run.late;
  const offered = Object.keys(measures).filter((name) => results.every((result) => measures[name](result.runs[0]) != null));
  const picker = html("select", { "aria-label": "What the chart shows", onchange: draw }, offered.map((name) => html("option", {}, name)));
  let opened = 0;

  function draw() {
    const values = results.map((result) =>
      policies.map((policy) => runsOf(result).filter((run) => run.policy === policy).map(measures[picker.value])[0]),
    );
    const most = Math.max(...values.flat().map((value) => value ?? 0)) || 1;
    const column = (value, at) => html("i", { class: kind(policies[at]), style: `height:${(100 * (value ?? 0)) / most}%` }, html("small", {}, figure(value)));
    bars.replaceChildren(
      ...results.map((result, number) =>
        html("button", { onclick: () => open(number) }, html("span", {}, values[number].map(column)), dayLabel(result)),
      ),
    );
    update(opened);
  }

  function update(number) {
    opened = number;
    for (const [at, button] of [...bars.children].entries()) button.setAttribute("aria-pressed", at === number);
  }

  draw();
  const keys = legend(...policies.map((policy) => [kind(policy), POLICY_NAMES[policy] ?? policy]));
  return { node: card("By day: choose one to open it below", picker, bars, keys), update };
}
