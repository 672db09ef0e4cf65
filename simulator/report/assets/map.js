// The routes so far, those that are planned, and where each parcel stands, at one moment.

function mapView(story) {
  const { day } = story;
  const key = day.depot.lat == null ? "x" : "lat";
  const locations = day.parcels.map((parcel) => parcel.location);
  if ([day.depot, ...locations].some((location) => location[key] == null)) {
    return { node: card("Map", html("p", {}, "This day has travel times but no coordinates to draw.")), update() {} };
  }
  const { place, picture } = projection(day.depot, locations);
  const routes = svg("g");
  const dots = new Map(
    day.parcels.map(({ id, location }) => {
      const [cx, cy] = place(location);
      return [id, svg("circle", { cx, cy, r: day.parcels.length > 150 ? 2.8 : 4.5 }, svg("title", {}, id))];
    }),
  );
  const hidden = new Set();
  let shown;

  function update(plan, time, index) {
    shown = [plan, time, index];
    const started = plan.trips.filter((trip) => minutes(trip.depart_at) - day.loading_time <= time + 1e-3);
    const taken = new Map(started.flatMap((trip) => trip.stops.map((stop) => [stop.id, trip.vehicle])));
    const line = (trip, kind) => {
      const stops = [day.depot, ...trip.stops.map((stop) => story.parcels.get(stop.id).location)];
      return svg("polygon", { points: stops.map(place).join(" "), class: kind, stroke: story.colour(trip.vehicle) });
    };
    const visible = (trip) => !hidden.has(trip.vehicle);
    routes.replaceChildren(
      ...plannedAt(story, plan, time, index).filter(visible).map((trip) => line(trip, "planned")),
      ...started.filter(visible).map((trip) => line(trip, minutes(trip.return_at) > time + 1e-3 || time >= story.end ? "out" : "done")),
    );
    for (const { id, arrival } of day.parcels) {
      const here = arrival != null && minutes(arrival) <= time + 1e-3;
      dots.get(id).setAttribute("class", taken.has(id) ? "sent" : here ? "left" : "coming");
      dots.get(id).style.fill = taken.has(id) ? story.colour(taken.get(id)) : "";
      dots.get(id).style.display = hidden.has(taken.get(id)) ? "none" : "";
    }
  }

  const filter = (id) => {
    const onchange = ({ target }) => {
      hidden[target.checked ? "delete" : "add"](id);
      update(...shown);
    };
    return html("label", {}, html("input", { type: "checkbox", checked: "", style: `accent-color:${story.colour(id)}`, onchange }), vanName(id));
  };
  const vans = story.vehicles.length > 1 && html("p", { class: "legend vans" }, story.vehicles.map(filter));
  const keys = legend(["depot", "Depot"], ["left", "At the depot"], ["coming", "Not arrived"], ["trip", "Trip, in its van's colour"], ["planned", "Planned"]);
  return { node: card("Map", picture("Routes and parcels", routes, [...dots.values()]), vans, keys), update };
}
