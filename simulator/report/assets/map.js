// The routes so far, those that are planned, and where each parcel stands, at one moment.

import { baseMap } from "./base-map.js";
import { card, html, legend } from "./dom.js";
import { L } from "./leaflet.js";
import { isOnGlobe } from "./logic/places.js";
import { fetchShape, tripPoints, wayThrough } from "./logic/shapes.js";
import { isPast, minutes, plannedAt, vanName } from "./logic/story.js";

// A `base` that is passed again keeps the user's view. `describe` gives a parcel's {text, isDoubted, onClick}.
export function mapView(story, { base, describe = (id) => ({ text: id }) } = {}) {
  const { day } = story;
  const key = isOnGlobe(day.depot) ? "lat" : "x";
  const locations = day.parcels.map((parcel) => parcel.location);
  if ([day.depot, ...locations].some((location) => location[key] == null)) {
    return { node: card("Map", html("p", {}, "This day has travel times but no coordinates to draw.")), update() {} };
  }
  base ??= baseMap("Routes and parcels", day.depot);
  base.drawing.clearLayers();
  base.frame(locations);
  const routes = L.layerGroup().addTo(base.drawing);
  const dots = new Map(
    day.parcels.map(({ id, location }) => {
      const { isDoubted, ...more } = describe(id);
      const radius = isDoubted ? 7 : day.parcels.length > 150 ? 3.5 : 5;
      return [id, base.dot(location, isDoubted ? "doubted" : "", { ...more, radius }).getElement()];
    }),
  );
  const hidden = new Set();
  let shown;

  function draw(trip, kind) {
    const points = tripPoints(story, trip);
    const line = L.polyline(wayThrough(points), { pane: "trips", className: `trip ${kind}`, color: story.colour(trip.vehicle), interactive: false }).addTo(routes);
    const isShown = () => base.map.hasLayer(line);
    if (key === "lat") fetchShape(points, isShown).then(() => isShown() && line.setLatLngs(wayThrough(points)));
  }

  function update(plan, time, index) {
    shown = [plan, time, index];
    const started = plan.trips.filter((trip) => minutes(trip.depart_at) - day.loading_time <= time + 1e-3);
    const taken = new Map(started.flatMap((trip) => trip.stops.map((stop) => [stop.id, trip.vehicle])));
    const visible = (trip) => !hidden.has(trip.vehicle);
    routes.clearLayers();
    for (const trip of plannedAt(story, plan, time, index).filter(visible)) draw(trip, "planned");
    for (const trip of started.filter(visible)) draw(trip, minutes(trip.return_at) > time + 1e-3 || time >= story.end ? "out" : "done");
    for (const { id, arrival, cancelled_at: cancelledAt } of day.parcels) {
      const here = isPast(arrival, time + 1e-3);
      const { classList, style } = dots.get(id);
      classList.toggle("left", !taken.has(id) && here);
      classList.toggle("coming", !taken.has(id) && !here);
      style.fill = taken.has(id) ? story.colour(taken.get(id)) : "";
      style.display = (taken.has(id) ? hidden.has(taken.get(id)) : isPast(cancelledAt, time + 1e-3)) ? "none" : "";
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
  const doubts = day.parcels.some(({ id }) => describe(id).isDoubted) ? [["doubted", "Place in doubt"]] : [];
  const keys = legend(["depot", "Depot"], ["left", "At the depot"], ["coming", "Not arrived"], ...doubts, ["trip", "Trip, in its van's colour"], ["planned", "Planned"]);
  return { node: card("Map", base.node, vans, keys), base, update };
}
