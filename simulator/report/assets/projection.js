// From locations to a picture, with a scale.

const MAP = { width: 600, height: 440, margin: 22 };
const KM_PER_DEGREE = 111.2;

// Fits the depot and the points near it; a stray one is pinned to the edge.
function projection(depot, locations) {
  const onGlobe = depot.lat != null;
  const shrink = Math.cos(((depot.lat ?? 0) * Math.PI) / 180);
  const flat = ({ x, y, lat, lon }) => (onGlobe ? [lon * shrink * KM_PER_DEGREE, lat * KM_PER_DEGREE] : [x, y]);
  const centre = flat(depot);
  const away = (point) => Math.hypot(point[0] - centre[0], point[1] - centre[1]);
  const all = locations.map(flat);
  const radius = 5 * all.map(away).sort((a, b) => a - b)[Math.floor(0.8 * (all.length - 1))] || Infinity;
  const points = [centre, ...all.filter((point) => away(point) <= radius)];
  const [[west, east], [south, north]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((extreme) => extreme(...points.map((point) => point[axis]))),
  );
  const perPixel = Math.max((east - west) / (MAP.width - 2 * MAP.margin), (north - south) / (MAP.height - 2 * MAP.margin)) || 1;
  const within = (value, size) => Math.min(Math.max(size / 2 + value / perPixel, 5), size - 5);
  function place(location) {
    const [x, y] = flat(location);
    return [within(x - (west + east) / 2, MAP.width), within((south + north) / 2 - y, MAP.height)];
  }
  const [x, y] = place(depot);
  const marks = [svg("rect", { class: "depot", x: x - 7, y: y - 7, width: 14, height: 14, rx: 2 }), scaleBar(perPixel, onGlobe ? " km" : "")];
  const frame = { viewBox: `0 0 ${MAP.width} ${MAP.height}`, class: "map", role: "img" };
  return { place, picture: (label, ...layers) => svg("svg", { ...frame, "aria-label": label }, ...layers, marks) };
}

function scaleBar(perPixel, unit) {
  const most = 120 * perPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = [5, 2, 1].map((step) => step * power).find((each) => each <= most);
  const y = MAP.height - 10;
  return svg(
    "g",
    { class: "scale" },
    svg("path", { d: `M12 ${y - 5}v5h${length / perPixel}v-5` }),
    svg("text", { x: 17, y: y - 5 }, `${Number(length.toPrecision(1))}${unit}`),
  );
}
