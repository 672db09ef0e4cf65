// One decision: what was known, what was chosen, what else was weighed, and its request.

const REASONS = {
  later_trip: "kept for a later trip",
  no_time: "no time left",
  no_vehicle: "no van for them",
  too_far: "too far",
  too_big: "too big",
  window_missed: "window missed",
  no_road: "no road",
};

const listed = (ids) => ids.slice(0, 24).join(", ") + (ids.length > 24 ? ` and ${ids.length - 24} more` : "");

function weighedTable(answer) {
  const chosen = { parcels: sentBy(answer), score: answer.solver.objective, expected_deliveries: answer.expected_deliveries };
  const row = (option) =>
    html(
      "tr",
      { class: option === chosen && "chosen" },
      html("td", { title: listed(option.parcels) }, option.parcels.length ? `Send ${option.parcels.length}` : "Wait", option === chosen && " (chosen)"),
      html("td", {}, option.expected_deliveries?.toFixed(1) ?? ""),
      html("td", {}, option.score.toFixed(2), option.standard_error ? ` ± ${option.standard_error.toFixed(2)}` : ""),
    );
  const head = html("tr", {}, ["Option", "Expected deliveries", "Score"].map((title) => html("th", {}, title)));
  return html("table", {}, head, [chosen, ...answer.alternatives].map(row));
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
  const held = [...Map.groupBy(answer.held, (each) => each.reason)];
  return [
    html("h4", {}, `${story.clock(now)}: ${answer.routes.length ? `send ${count(sentBy(answer).length, "parcel")}` : "wait"}`),
    html(
      "dl",
      {},
      fact("Known", `${count(request.known.length, "parcel")} at the depot, ${request.inbound.length} on the way`),
      answer.routes.map((route) =>
        fact(`Van ${route.vehicle}`, `${listed(route.stops.map((stop) => stop.id))}; back at ${story.clock(route.return_at)}`),
      ),
      held.map(([reason, each]) => fact("Held", `${listed(each.map((one) => one.id))}: ${REASONS[reason] ?? reason}`)),
    ),
    weighedTable(answer),
    requestPanel(request),
  ];
}

function inspectorView(story, select) {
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

  function update(plan, time, chosen) {
    const index = chosen ?? Math.max(plan.decisions.findLastIndex((each) => minutes(each.now) <= time + 1e-3), 0);
    if (shown.plan === plan && shown.index === index) return;
    shown = { plan, index };
    position.textContent = plan.decisions.length ? `${index + 1} of ${plan.decisions.length}` : "";
    const none = [html("p", {}, "This plan has no decisions to show.")];
    details.replaceChildren(...(plan.decisions.length ? decisionDetails(story, plan, index) : none));
  }
  const steps = html("div", { class: "controls" }, stepper("Previous", -1), position, stepper("Next", 1));
  return { node: card("Decision", steps, details), update };
}
