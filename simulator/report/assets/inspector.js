// One decision: what was known, what was chosen, what else was weighed, and its request.

import { card, html } from "./dom.js";
import { folded, table } from "./figures.js";
import { minutes, mishaps, requestOf, sentBy, vanName } from "./logic/story.js";
import { count, figure, titled } from "./logic/words.js";

const REASONS = {
  later_trip: "kept for a later trip",
  no_time: "no time left",
  no_vehicle: "no van for them",
  too_far: "no van gets there and back before the shift ends",
  too_big: "too big",
  window_missed: "window missed",
  no_road: "no road",
  no_skill: "no van may take them",
  not_worth_it: "not worth the drive",
};

function weighedTable(answer, currency) {
  const chosen = { ...answer, parcels: sentBy(answer) };
  const action = (option) => `${option.parcels.length ? `Send ${option.parcels.length}` : "Wait"}${option === chosen ? " (chosen)" : ""}`;
  const columns = [
    ["Weighed", action],
    ["Deliveries to come", (option) => figure(option.expected_deliveries, 1)],
    [titled("Cost to come", currency), (option) => figure(option.expected_cost)],
  ];
  return table([chosen, ...answer.alternatives], columns, (option) => ({ class: option === chosen && "chosen" }));
}

// For each van that stays at the depot: which truck it waits for, and until when.
function waits(story, step, request) {
  const { now, answer } = step;
  const leaving = new Set(answer.routes.map((route) => route.vehicle));
  const gone = new Set(request.vehicles.filter((van) => van.one_way && van.on_duty).map((van) => van.id));
  const staying = story.fleet.filter((id, at) => !leaving.has(id) && !gone.has(id) && !step.away.includes(id) && minutes(step.available_at[at]) <= minutes(now) + 1e-3);
  const due = ({ release }) => minutes(release.at ?? release.mean ?? release.mode ?? release.low ?? release.values[0]);
  const [next] = request.inbound.toSorted((a, b) => due(a) - due(b));
  const reason = (id) => {
    const trip = answer.plan?.find((each) => each.vehicle === id);
    if (!trip) return answer.plan || !next ? "has no trip planned" : `waits; next is ${next.shipment ?? next.id}, due at ${story.clock(due(next))}`;
    const more = trip.waits_for.length > 3 ? ` and ${trip.waits_for.length - 3} more` : "";
    const why = trip.waits_for.length ? `waits for ${trip.waits_for.slice(0, 3).join(", ")}${more}` : "waits at the depot";
    return `${why}, to leave at about ${story.clock(trip.depart_at)} with ${count(trip.stops.length, "parcel")}`;
  };
  return [...Map.groupBy(staying, reason)].map(([text, ids]) => [ids.length > 2 ? count(ids.length, "van") : ids.map(vanName).join(", "), text]);
}

function requestPanel(request) {
  const text = html("textarea", { readonly: "", rows: 6, "aria-label": "The /decide request" });
  const copy = html("button", {}, "Copy");
  copy.addEventListener("click", async () => {
    text.select();
    // The clipboard interface exists only on HTTPS and localhost.
    const copied = await navigator.clipboard?.writeText(text.value).then(() => true, () => false);
    copy.textContent = copied ? "Copied" : "Selected: press Ctrl+C";
  });
  const ontoggle = () => (text.value = JSON.stringify(request, (_, value) => value ?? undefined));
  return html("details", { ontoggle }, html("summary", {}, "The /decide request"), text, copy);
}

function decisionDetails(story, plan, index) {
  const { now, answer } = plan.decisions[index];
  const request = requestOf(story, plan, index);
  const fact = (term, text) => [html("dt", {}, term), html("dd", {}, text)];
  const overdue = request.vehicles.filter((van) => van.away && !van.one_way && minutes(van.available_at) < minutes(now));
  const ends = (route) => (story.couriers.has(route.vehicle) ? "done" : "back");
  const outcome = (route) => {
    const trip = plan.trips.find((each) => each.stops[0].id === route.stops[0].id);
    const back = trip?.planned_return_at != null && `${ends(route)} at ${story.clock(trip.return_at)}`;
    const facts = trip ? [back, ...mishaps(trip)].filter(Boolean) : [];
    return facts.length > 0 && html("small", {}, ` As driven: ${facts.join(", ")}.`);
  };
  const held = [...Map.groupBy(answer.held, (each) => each.reason)];
  return [
    html("h4", {}, `${story.clock(now)}: ${answer.routes.length ? `send ${count(sentBy(answer).length, "parcel")}` : "wait"}`),
    html(
      "dl",
      {},
      fact("Known", `${count(request.known.length, "parcel")} at the depot, ${request.inbound.length} on the way`),
      answer.routes.map((route) =>
        fact(vanName(route.vehicle), [`leaves, ${ends(route)} at ${story.clock(route.return_at)}: `, folded(route.stops.map((stop) => stop.id)), outcome(route)]),
      ),
      overdue.map((van) => fact(vanName(van.id), `is still out, and was due back at ${story.clock(van.available_at)}`)),
      waits(story, plan.decisions[index], request).map(([vans, text]) => fact(vans, text)),
      held.map(([reason, each]) => fact("Held", [`${REASONS[reason] ?? reason}: `, folded(each.map((one) => one.id))])),
      answer.changes.length > 0 && fact("Changed van", folded(answer.changes.map(({ id, from, to }) => `${id} from ${vanName(from)} to ${vanName(to)}`))),
      answer.next_decision_at != null && fact("Ask again", `at ${story.clock(answer.next_decision_at)}, or when a truck or van is in`),
    ),
    weighedTable(answer, story.day.costs?.currency),
    requestPanel(request),
  ];
}

export function inspectorView(story, select) {
  const details = html("div", { class: "decision" });
  const position = html("span");
  let shown = {};
  const stepper = (label, by) =>
    html("button", {
      onclick() {
        const index = Math.min(Math.max(shown.index + by, 0), shown.plan.decisions.length - 1);
        if (index >= 0) select(shown.plan, minutes(shown.plan.decisions[index].now), index);
      },
    }, label);

  function update(plan, _, index) {
    if (shown.plan === plan && shown.index === index) return;
    shown = { plan, index };
    position.textContent = plan.decisions.length ? `${index + 1} of ${plan.decisions.length}` : "";
    const none = [html("p", {}, "There are no decisions to show for this plan. In a long report, later days keep only their trips.")];
    details.replaceChildren(...(plan.decisions.length ? decisionDetails(story, plan, index) : none));
  }
  const steps = html("div", { class: "controls" }, stepper("Previous", -1), position, stepper("Next", 1));
  return { node: card("Decision", steps, details), update };
}
