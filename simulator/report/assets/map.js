// The routes so far, and where each parcel stands, at one moment.

const MAP = { width: 600, height: 440, margin: 18 };

// Fits the depot and whatever any plan delivers; a stray point is pinned to the edge.
function projection({ day, plans, parcels }) {
  const flat = ({ x, y, lat, lon }) => (lat == null ? [x, y] : [lon * Math.cos((day.depot.lat * Math.PI) / 180), lat]);
  const reached = plans.flatMap((plan) => plan.trips.flatMap((trip) => trip.stops.map((stop) => parcels.get(stop.id))));
  const depot = flat(day.depot);
  const away = (point) => Math.hypot(point[0] - depot[0], point[1] - depot[1]);
  const radius = 5 * reached.reduce((far, parcel) => Math.max(far, away(flat(parcel.location))), 0) || Infinity;
  const points = [depot, ...day.parcels.map((parcel) => flat(parcel.location)).filter((point) => away(point) <= radius)];
  const [[west, east], [south, north]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((extreme) => extreme(...points.map((point) => point[axis]))),
  );
  const scale = 1 / (Math.max((east - west) / (MAP.width - 2 * MAP.margin), (north - south) / (MAP.height - 2 * MAP.margin)) || 1);
  const within = (value, size) => Math.min(Math.max(size / 2 + scale * value, 5), size - 5);
  return (location) => {
    const [x, y] = flat(location);
    return [within(x - (west + east) / 2, MAP.width), within((south + north) / 2 - y, MAP.height)];
  };
}

function mapView(story) {
  const { day } = story;
  const key = day.depot.lat == null ? "x" : "lat";
  if ([day.depot, ...day.parcels.map((parcel) => parcel.location)].some((location) => location[key] == null)) {
    return { node: card("Map", html("p", {}, "This day has travel times but no coordinates to draw.")), update() {} };
  }
  const place = projection(story);
  const [depotX, depotY] = place(day.depot);
  const routes = svg("g");
  const dots = new Map(
    day.parcels.map(({ id, location }) => {
      const [cx, cy] = place(location);
      return [id, svg("circle", { cx, cy, r: day.parcels.length > 150 ? 2.8 : 5 }, svg("title", {}, id))];
    }),
  );
  const depot = svg("rect", { class: "depot", x: depotX - 7, y: depotY - 7, width: 14, height: 14, rx: 2 });
  const picture = { viewBox: `0 0 ${MAP.width} ${MAP.height}`, class: "map", role: "img", "aria-label": "Routes and parcels" };

  function update(plan, time) {
    const started = plan.trips.filter((trip) => minutes(trip.depart_at) - day.loading_time <= time + 1e-3);
    const taken = new Set(started.flatMap((trip) => trip.stops.map((stop) => stop.id)));
    routes.replaceChildren(
      ...started.map((trip) => {
        const stops = [day.depot, ...trip.stops.map((stop) => story.parcels.get(stop.id).location)];
        const isOut = minutes(trip.return_at) > time + 1e-3 || time >= story.end;
        return svg("polygon", { points: stops.map(place).join(" "), class: isOut ? "out" : "done" });
      }),
    );
    for (const { id, arrival } of day.parcels) {
      const here = arrival != null && minutes(arrival) <= time + 1e-3;
      dots.get(id).setAttribute("class", taken.has(id) ? "sent" : here ? "left" : "coming");
    }
  }
  const keys = legend(["depot", "Depot"], ["sent", "Sent"], ["left", "Left at the depot"], ["coming", "Not arrived"]);
  return { node: card("Map", svg("svg", picture, routes, [...dots.values()], depot), keys), update };
}
