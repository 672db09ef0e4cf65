// The fleet, the prices and the times: what a new depot starts with, and changing them while the day runs.

import { html } from "../../simulator/report/assets/dom.js";
import { isOnGlobe } from "../../simulator/report/assets/logic/places.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { labelled, openDialog } from "../console/dialogs.js";
import { COSTS, fields, labelOf } from "../console/fields.js";
import { rememberDepot, settingsInForm } from "../console/memory.js";
import { asked, currentTime, report, unanswered } from "./asking.js";
import { vanStatus } from "./facts.js";
import { clock } from "./logic/clock.js";
import { AMOUNT, loadFields, skillFields, timeField, timeIn } from "./orders.js";
import { tickBox } from "./parts.js";
import { IS_PRACTICE, kept, liveSteps } from "./record.js";

const TYPICAL_TIMES = { service: 4, loading_time: 10, slot_minutes: 60 };
// An hour of driving stands for fuel and wear, since a sheet with x and y has no kilometres.
const TYPICAL_PRICES = { missed_parcel: 60, duty_hour: 20, driving_hour: 10, trip: 5, held_hour: 0.5, late_parcel: 15, late_hour: 20 };
const PRICES = COSTS.filter((name) => name !== "day" && name !== "currency");

// Typical prices make sense only together, so a depot that has prices of its own gets none of them.
export function typicalSettings() {
  const isEmpty = (name) => !fields[name].value.trim();
  return Object.entries({ ...TYPICAL_TIMES, ...([...PRICES, "day"].every(isEmpty) && TYPICAL_PRICES) }).filter(([name]) => isEmpty(name));
}

// Real roads vary, and times that are promised as if they did not would not hold.
export function typicalQuery() {
  const settings = typicalSettings().map(([name, value]) => (PRICES.includes(name) ? ["cost", `${name}=${value}`] : [name, String(value)]));
  return [...settings, ...(fields.variation.value.trim() ? [] : [["variation", "typical"]])];
}

export function showTypical() {
  const typical = new Map(typicalSettings());
  for (const name of Object.keys({ ...TYPICAL_TIMES, ...TYPICAL_PRICES })) {
    fields[name].dataset.placeholder ??= fields[name].placeholder;
    fields[name].placeholder = typical.has(name) ? `typical: ${typical.get(name)}` : fields[name].dataset.placeholder;
  }
}

// To correct one typical price is not to do without the others.
export function adoptTypicalPrices({ target }) {
  const others = Object.keys(TYPICAL_PRICES).filter((name) => name !== target.name && fields[name].placeholder.startsWith("typical"));
  if (target.value && [...PRICES, "day"].includes(target.name)) for (const name of others) fields[name].value = TYPICAL_PRICES[name];
  showTypical();
}

// The length of a slot is a choice, and no fact of the depot.
export const hasUncheckedTerms = () => kept.record.typical?.some((name) => name !== "slot_minutes") && !liveSteps().some(({ events }) => events.some(({ terms }) => terms?.loading_time != null));

export function editTerms() {
  const { terms } = asked.answer.board;
  const field = (name, value, more) => labelled(labelOf(name), { ...AMOUNT, name, value, ...more });
  const costs = terms.costs ?? {};
  const [usual, rare] = [true, false].map((wanted) => PRICES.filter((name) => (name in TYPICAL_PRICES || Boolean(costs[name])) === wanted));
  const prices = (names) => names.map((name) => field(name, costs[name]));
  const confirm = (form) => {
    const typed = (names) => Object.fromEntries(names.filter((name) => form[name].value).map((name) => [name, Number(form[name].value)]));
    const [given, times, currency] = [typed(PRICES), typed(["service", "loading_time"]), form.currency.value.trim()];
    const hasPrices = Boolean(terms.costs) || Object.keys(given).length > 0;
    if (hasPrices && !given.missed_parcel) throw new Error("A missed parcel needs a cost above 0.");
    if (given.km && !isOnGlobe(kept.record.day.depot)) throw new Error("A sheet with x and y has no kilometres. Give the cost of an hour driving.");
    if (form.remember?.checked) rememberSettings([...PRICES, "service", "loading_time", "currency"].map((name) => [name, form[name].value.trim()]));
    report("Prices and times set", [{ type: "terms_set", terms: { ...times, costs: hasPrices ? { ...given, currency: currency || null } : null } }]);
  };
  const times = [field("service", terms.service ?? 0, { required: "" }), field("loading_time", terms.loading_time, { required: "" })];
  openDialog("Prices and times", {
    content: [
      html("p", { class: "note" }, "They hold from now on. An order with a time at the door of its own keeps it."),
      html("div", { class: "settings" }, times, prices(usual), labelled("Currency", { name: "currency", value: costs.currency, maxlength: 8, placeholder: "such as EUR" })),
      html("details", {}, html("summary", {}, "Other prices"), html("div", { class: "settings" }, prices(rare))),
      !IS_PRACTICE && html("div", { class: "controls" }, tickBox("Use them on later days too", "remember", hasUncheckedTerms())),
    ],
    choices: [["Use these", confirm]],
  });
}

function rememberSettings(settings) {
  for (const [name, value] of settings) fields[name].value = value;
  rememberDepot({ settings: settingsInForm() });
  showTypical();
}

// With no id it is one more van, which starts out like the first.
export function editVan(known) {
  const { vans, day, terms } = asked.answer.board;
  const ids = [...vans.map(({ id }) => id), ...unanswered().flatMap(({ vehicle }) => vehicle?.id ?? [])];
  const { capacity, break: pause } = vans[0].vehicle;
  const van = known ? vanStatus(known).vehicle : { capacity, break: pause?.latest > currentTime() ? pause : null, available_at: Math.max(currentTime(), day.start) };
  const [holds, skills] = [loadFields("Holds", van.capacity), skillFields("Has", van.skills)];
  const confirm = (form) => {
    const id = known ?? form.van.value.trim();
    const [from, until] = [form.from, form.until].map(timeIn);
    if (!known && (!id || ids.some((each) => vanName(each) === vanName(id)))) throw new Error(id ? `There is already a ${vanName(id)}.` : "The van needs a name.");
    if (!known && ids.length >= Number(fields.vehicles.max)) throw new Error(`A day has at most ${fields.vehicles.max} vans.`);
    if ((until ?? day.deadline) <= (from ?? day.start)) throw new Error("Its hours must end after they start.");
    const price = form.price?.value ? Number(form.price.value) : null;
    const costs = van.costs || price !== null ? { ...van.costs, day: price } : null;
    const vehicle = { ...van, id, capacity: holds.read(), skills: skills.read(), available_at: from, deadline: until, costs, one_way: form.one_way.checked };
    report(`${vanName(id)} ${known ? "changed" : price ? "hired" : "added"}: ${clock(from ?? day.start)}–${clock(until ?? day.deadline)}`, [{ type: "van_set", vehicle }]);
  };
  const nextNumber = Array.from({ length: ids.length + 1 }, (_, at) => String(at + 1)).find((id) => !ids.includes(id));
  const inputs = [
    !known && labelled("Name", { name: "van", value: nextNumber, maxlength: 200, required: "", autocomplete: "off" }),
    holds.nodes,
    timeField("Works from", "from", van.available_at ?? day.start),
    timeField("Until", "until", Math.min(van.deadline ?? Infinity, known ? day.deadline : kept.record.day.deadline)),
    terms.costs && labelled("Price of its hire, if it goes out", { ...AMOUNT, name: "price", value: van.costs?.day, placeholder: "none" }),
  ];
  openDialog(known ? `Change ${vanName(known)}` : "Add or hire a van", {
    content: [html("div", { class: "settings" }, inputs), html("div", { class: "controls" }, tickBox("One trip, with no return", "one_way", van.one_way), skills.nodes)],
    choices: [[known ? "Change the van" : "Add the van", confirm]],
  });
}
