// Truck arrivals, and every vehicle's trips and waits, on one time axis.

function timelineView(story, select) {
  const { start, end, clock } = story;
  const at = (time) => (100 * (Math.min(Math.max(minutes(time), start), end) - start)) / (end - start || 1);
  const cursor = html("i", { class: "cursor" });
  const row = (label, kind, marks) =>
    html("div", { class: "row" }, html("span", {}, label), html("div", { class: `lane ${kind}` }, marks));

  // Arrivals that fall in one hundredth of the day share a mark, so that a large day stays readable.
  const arrived = story.day.parcels.filter((parcel) => parcel.arrival != null && minutes(parcel.arrival) <= end);
  const groups = [...Map.groupBy(arrived, (parcel) => Math.round(at(parcel.arrival)))];
  const most = Math.max(...groups.map(([, parcels]) => parcels.length));
  const arrivals = groups.map(([left, parcels]) =>
    html("i", {
      style: `left:${left}%;height:${15 + (85 * parcels.length) / most}%`,
      title: `${clock(parcels[0].arrival)}: ${count(parcels.length, "parcel")}`,
    }),
  );

  const tripMark = (plan, trip) => {
    const label = `${plan.name}, ${clock(trip.depart_at)} to ${clock(trip.return_at)}: ${count(trip.stops.length, "parcel")}`;
    const style = `left:${at(trip.depart_at)}%;width:${at(trip.return_at) - at(trip.depart_at)}%`;
    const onclick = () => select(plan, minutes(trip.depart_at));
    return html("button", { style, title: label, "aria-label": label, onclick }, String(trip.stops.length));
  };
  const lanes = story.plans.flatMap((plan) =>
    story.vehicles.map((id) =>
      row(
        story.vehicles.length > 1 ? `${plan.name} · ${id}` : plan.name,
        plan.policy === "hindsight" ? "trips ideal" : "trips",
        plan.trips.filter((trip) => trip.vehicle === id).map((trip) => tripMark(plan, trip)),
      ),
    ),
  );

  const step = 60 * Math.ceil((end - start) / 360 || 1);
  const ticks = [];
  for (let time = Math.ceil((start + story.offset) / step) * step - story.offset; time <= end; time += step) {
    ticks.push(html("small", { style: `left:${at(time)}%` }, clock(time)));
  }
  return {
    node: card(
      "The day",
      row("Parcels arriving", "arrivals", arrivals),
      lanes,
      row("", "axis", [ticks, cursor]),
      legend(["sent", "Out on a trip, with its number of parcels"], ["idle", "Waiting at the depot"]),
    ),
    update: (_, time) => (cursor.style.left = `${at(time)}%`),
  };
}
