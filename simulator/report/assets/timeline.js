// Truck arrivals, and every vehicle's trips and waits, on one time axis.

import { card, html, legend } from "./dom.js";
import { isPast, minutes, mishaps, plannedAt, vanName } from "./logic/story.js";
import { count } from "./logic/words.js";

export function timelineView(story, select) {
  const { start, end, clock } = story;
  const at = (time) => (100 * (Math.min(Math.max(minutes(time), start), end) - start)) / (end - start || 1);
  const cursor = html("i", { class: "cursor" });
  const row = (label, kind, marks) =>
    html("div", { class: "row" }, html("span", {}, label), html("div", { class: `lane ${kind}` }, marks));

  // Arrivals that fall in one hundredth of the day share a mark, so that a large day stays readable.
  const arrived = story.day.parcels.filter((parcel) => parcel.arrival != null && minutes(parcel.arrival) <= end && !isPast(parcel.cancelled_at, minutes(parcel.arrival)));
  const waves = [...Map.groupBy(arrived, (parcel) => Math.round(at(parcel.arrival)))];
  const most = Math.max(...waves.map(([, parcels]) => parcels.length));
  const arrivals = waves.map(([left, parcels]) =>
    html("i", {
      style: `left:${left}%;height:${15 + (85 * parcels.length) / most}%`,
      title: `${clock(parcels[0].arrival)}: ${count(parcels.length, "parcel")}${parcels[0].shipment ? ` on ${parcels[0].shipment}` : ""}`,
    }),
  );

  const span = (trip) => `left:${at(trip.depart_at)}%;width:${at(trip.return_at) - at(trip.depart_at)}%;--van:${story.colour(trip.vehicle)}`;
  const times = (trip) => `${clock(trip.depart_at)} to ${clock(trip.return_at)}: ${[count(trip.stops.length, "parcel"), ...mishaps(trip)].join(", ")}`;
  const tripMark = (plan, trip) => {
    const label = `${plan.name}, ${vanName(trip.vehicle)}, ${times(trip)}`;
    const onclick = () => select(plan, minutes(trip.depart_at));
    return html("button", { style: span(trip), title: label, "aria-label": label, onclick }, `${trip.stops.length}${mishaps(trip).length ? "!" : ""}`);
  };
  const groups = story.plans.map((plan) => {
    const vans = story.vehicles.filter((id) => (plan.policy !== "actual" && story.fleet.includes(id)) || plan.trips.some((trip) => trip.vehicle === id));
    const strips = new Map(vans.map((id) => [id, html("span", { class: "strip" })]));
    const lane = (id) =>
      row(story.vehicles.length > 1 ? vanName(id) : plan.name, "trips", [plan.trips.filter((trip) => trip.vehicle === id).map((trip) => tripMark(plan, trip)), strips.get(id)]);
    const lanes = vans.map(lane);
    const node = story.vehicles.length > 1 ? html("details", { class: "plan" }, html("summary", {}, plan.name), lanes) : html("div", {}, lanes);
    // A large fleet shows only the plan that is followed, until another is unfolded.
    node.open = story.vehicles.length * story.plans.length <= 12;
    return { plan, node, strips };
  });

  function update(followed, time, index) {
    cursor.style.left = `${at(time)}%`;
    for (const { plan, node, strips } of groups) {
      const planned = plan === followed ? plannedAt(story, plan, time, index) : [];
      node.open ||= plan === followed;
      for (const [id, strip] of strips) {
        strip.replaceChildren(...planned.filter((trip) => trip.vehicle === id).map((trip) => html("i", { class: "planned", style: span(trip), title: `Planned: ${times(trip)}` })));
      }
    }
  }

  const hasMishaps = story.plans.some((plan) => plan.trips.some((trip) => mishaps(trip).length));
  const step = 60 * Math.ceil((end - start) / 360 || 1);
  const ticks = [];
  for (let time = Math.ceil((start + story.offset) / step) * step - story.offset; time <= end; time += step) {
    ticks.push(html("small", { style: `left:${at(time)}%` }, clock(time).replace(" (", "\n(")));
  }
  return {
    node: card(
      "The day",
      row("Parcels arriving", "arrivals", arrivals),
      groups.map((group) => group.node),
      row("", "axis", [ticks, cursor]),
      legend(["trip", `A trip, with its number of parcels${hasMishaps ? ", and ! if it ran late or missed one" : ""}`], ["planned", "As planned at this moment"], ["idle", "Waiting at the depot"]),
    ),
    update,
  };
}
