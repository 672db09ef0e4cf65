// The map that every view draws on. It pans and zooms, and has streets if the page knows of tiles.

import { html } from "./dom.js";
import { L } from "./leaflet.js";
import { isOnGlobe, pointOf } from "./logic/places.js";
import { TILES } from "./service.js";

const STRAY_TIMES_AS_FAR = 5;
export const CLOSEST_FIT = 17;

// Leaflet takes a string for markup, so a user's text goes in as an element.
const asText = (text) => html("span", {}, text);

// x and y have no unit that the scale could name.
const GridScale = L.Control.Scale.extend({
  _updateMetric(most) {
    const power = 10 ** Math.floor(Math.log10(most));
    const length = [5, 2, 1].map((step) => step * power).find((each) => each <= most);
    this._updateScale(this._mScale, Number(length.toPrecision(1)), length / most);
  },
});

// OpenStreetMap's tile policy requires a Referer, and a page that was opened as a file sends none.
const mayLoadTiles = () => TILES && (location.protocol !== "file:" || !/^https?:\/\/([^/]*\.)?(openstreetmap|osm)\.org\//.test(TILES.url));

// With no depot, it is on the globe.
export function baseMap(label, depot) {
  const onGlobe = !depot || isOnGlobe(depot);
  const node = html("div", { class: "map", role: "group", "aria-label": label });
  const system = onGlobe ? { minZoom: 1, maxZoom: 19 } : { crs: L.CRS.Simple, minZoom: -30, maxZoom: 30 };
  const tiles = onGlobe && mayLoadTiles() && L.tileLayer(TILES.url, { maxZoom: 19, attribution: asText(TILES.credit).innerHTML });
  const map = L.map(node, { ...system, zoomSnap: 0.25, fadeAnimation: false, trackResize: false, scrollWheelZoom: false, attributionControl: Boolean(tiles) });
  map.setView(depot ? pointOf(depot) : [0, 0], 1);
  map.attributionControl?.setPrefix(false);
  map.createPane("trips").style.zIndex = 390;
  new (onGlobe ? L.Control.Scale : GridScale)({ imperial: false }).addTo(map);
  if (depot) L.marker(pointOf(depot), { icon: L.divIcon({ className: "depot", iconSize: [14, 14] }), title: "Depot", keyboard: false, interactive: false }).addTo(map);
  const drawing = L.layerGroup().addTo(map);
  const view = { points: [], isUsers: false, wasShown: false };

  const fit = (points) => points.length && map.fitBounds(points, { padding: [24, 24], maxZoom: onGlobe ? CLOSEST_FIT : 10, animate: false });
  const strays = html("button", { type: "button", hidden: "" });
  Object.assign(L.control({ position: "topright" }), { onAdd: () => strays }).addTo(map);
  L.DomEvent.disableClickPropagation(strays);

  // The wheel scrolls the page until the map is clicked, and the view is the user's once they have touched it.
  map.on({ focus: () => map.scrollWheelZoom.enable(), blur: () => map.scrollWheelZoom.disable() });
  for (const type of ["pointerdown", "keydown"]) node.addEventListener(type, () => (view.isUsers = true), true);
  new ResizeObserver((_, observer) => {
    if (!node.isConnected && view.wasShown) {
      observer.disconnect();
      map.remove();
    } else if (node.clientWidth) {
      view.wasShown = true;
      map.invalidateSize({ animate: false });
      if (!view.isUsers) fit(view.points);
      if (tiles) tiles.addTo(map);
    }
  }).observe(node);

  // Shows the depot and the points near it. A button brings in the strays, which would shrink all else.
  function frame(locations, withDepot = true) {
    const all = [...(depot && withDepot ? [depot] : []), ...locations].map(pointOf);
    const away = all.map((point) => map.distance(all[0], point));
    const reach = STRAY_TIMES_AS_FAR * away.toSorted((a, b) => a - b)[Math.floor(0.8 * (all.length - 1))] || Infinity;
    view.points = all.filter((_, at) => away[at] <= reach);
    Object.assign(strays, { hidden: view.points.length === all.length, textContent: `Show ${all.length - view.points.length} far away`, onclick: () => fit(all) });
    if (view.wasShown && !view.isUsers) fit(view.points);
  }

  function dot(location, kind, { text, onClick, radius = 4.5 } = {}) {
    const mark = L.circleMarker(pointOf(location), { radius, weight: 1, fillOpacity: 1, className: `stop ${kind}` }).addTo(drawing);
    if (onClick) mark.on("click", onClick);
    return text ? mark.bindTooltip(() => asText(text)) : mark;
  }

  return { node, map, drawing, frame, dot };
}
