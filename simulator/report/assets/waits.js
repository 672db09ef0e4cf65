// Cost against the customers' wait: one policy at a few prices on waiting, beside what it is compared with.

import { build, html } from "./dom.js";
import { figure, titled, withCurrency } from "./logic/words.js";
import { POLICY_NAMES } from "./service.js";

const SVG = "http://www.w3.org/2000/svg";

const laterBy = (time, level = "No later") => (Math.round(time) ? `${figure(Math.abs(time))} min ${time > 0 ? "later" : "sooner"}` : level);

export const waitRows = ({ points }) => points.map(({ totals, delay }) => ({ ...totals, remark: laterBy(delay.minutes) }));

// About `wanted` round steps over the values, which span at least `least`. `at` gives a place on it, in percent.
function roundScale(values, wanted, least) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const span = Math.max(high - low, least);
  const rough = span / wanted;
  const step = [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(rough))).find((each) => each >= rough);
  // Room is left at each end for the points' labels.
  const [first, last] = [-0.68, 0.68].map((side) => (low + high) / 2 + side * span);
  const ticks = [];
  for (let number = Math.ceil(first / step); number * step <= last; number++) ticks.push(number * step);
  return { ticks, at: (value) => (100 * (value - first)) / (last - first) };
}

function lineThrough(places) {
  const line = build(document.createElementNS(SVG, "polyline"), { points: places.join(" ") }, []);
  return build(document.createElementNS(SVG, "svg"), { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, [line]);
}

export function waitsChart({ question, answer, reference, points, chosen }) {
  const { currency } = reference;
  const { policy } = points[0].totals;
  const hasBaseline = reference.policy !== policy;
  const delays = points.map(({ delay }) => delay.minutes);
  const waits = roundScale([0, ...delays], 4, 10);
  const costs = roundScale([reference.cost, ...points.map(({ totals }) => totals.cost)], 4, Math.max(4, reference.cost / 10));
  const [left, top] = [waits.at, (cost) => 100 - costs.at(cost)];

  function mark(kind, label, time, { name, cost }) {
    const title = `${name}: ${withCurrency(figure(cost), currency)}, ${laterBy(time).toLowerCase()}`;
    return html("span", { class: `point ${kind}`, style: `left:${left(time)}%;top:${top(cost)}%`, title }, html("i"), html("b", {}, label));
  }

  // Points that all but coincide have only the label of the one that matters most.
  const byWeight = [...new Set([points[chosen], points.find((each) => each.held_hour == null), ...points])].filter(Boolean);
  const covers = (one, other) => Math.abs(left(one.delay.minutes) - left(other.delay.minutes)) < 2 && Math.abs(top(one.totals.cost) - top(other.totals.cost)) < 4;
  const labelled = points.filter((point) => byWeight.find((other) => covers(point, other)) === point).sort((a, b) => b.totals.cost - a.totals.cost);
  const marks = points.map((point, at) => {
    const price = point.held_hour?.toLocaleString("en", { maximumSignificantDigits: 3 });
    const label = labelled.includes(point) ? (price ? withCurrency(price, currency) : "Your prices") : null;
    // Neighbours in cost are labelled on opposite sides of the line, so that close ones stay readable.
    return mark(`${labelled.indexOf(point) % 2 ? "below" : "above"} ${at === chosen ? "chosen" : ""}`, label, point.delay.minutes, point.totals);
  });
  const plot = html(
    "div",
    { class: "plot", role: "img", "aria-label": "A chart of cost against the customers' wait. A table under the reasoning has its figures." },
    html("span", { class: "in-time", style: `width:${left(0)}%` }),
    costs.ticks.filter((cost) => cost >= 0).map((cost) => html("span", { class: "cost-tick", style: `top:${top(cost)}%` }, html("small", {}, figure(cost)))),
    waits.ticks.map((time) => html("small", { class: "wait-tick", style: `left:${left(time)}%` }, laterBy(time, reference.policy === "actual" ? "As now" : "As soon").replace(" min ", " min\n"))),
    lineThrough(points.map(({ delay, totals }) => [left(delay.minutes), top(totals.cost)])),
    hasBaseline && mark(`reference ${left(0) < 50 ? "right-of" : "left-of"}`, reference.name, 0, reference),
    marks,
  );
  return html(
    "figure",
    { class: "waits" },
    html("figcaption", {}, html("h4", {}, question), html("p", {}, answer)),
    html("small", {}, `${titled("Cost", currency)}, against when parcels reach the door`),
    plot,
    html("small", {}, `Each blue point is “${POLICY_NAMES[policy]}”, planning as if an hour of a parcel's wait cost that much. All are charged at your prices. Those in the green are no later.`),
  );
}
