// The trips' ways along the roads. A report holds them, and a page of the service asks for them.

import { pointOf } from "./places.js";

const SHAPE_RETRY_MS = 60_000;

export const shapes = {
  // By a trip's points, as JSON: its encoded polylines.
  known: new Map(),
  // From points to their lines, where there is a service with OSRM.
  ask: null,
  // One request at a time, so that none that matters waits for a connection.
  queue: Promise.resolve(),
  failedAt: -Infinity,
};

export function tripPoints({ day, parcels }, { vehicle, stops }) {
  const comesBack = !day.vehicles?.find(({ id }) => id === vehicle)?.one_way;
  return [day.depot, ...stops.map(({ id }) => parcels.get(id).location), ...(comesBack ? [day.depot] : [])].map(pointOf);
}

// Each character holds five bits of a step from the last point, in hundred-thousandths of a degree.
export function decodedLine(line) {
  const [points, at] = [[], [0, 0]];
  let [axis, bits, shift] = [0, 0, 0];
  for (const character of line) {
    const code = character.charCodeAt(0) - 63;
    bits |= (code & 31) << shift;
    shift += 5;
    if (code >= 32) continue;
    at[axis] += bits & 1 ? ~(bits >> 1) : bits >> 1;
    if (axis) points.push(at.map((value) => value / 1e5));
    [axis, bits, shift] = [1 - axis, 0, 0];
  }
  return points;
}

// Straight from stop to stop, unless the roads are known.
export function wayThrough(points) {
  const lines = shapes.known.get(JSON.stringify(points));
  return lines?.length ? lines.flatMap(decodedLine) : points;
}

// It never fails: without the roads, a trip stays straight.
export function fetchShape(points, isWanted = () => true) {
  const key = JSON.stringify(points);
  const ask = async () => {
    if (!shapes.ask || shapes.known.has(key) || !isWanted() || Date.now() < shapes.failedAt + SHAPE_RETRY_MS) return;
    shapes.known.set(key, await shapes.ask(points));
  };
  return (shapes.queue = shapes.queue.then(ask).catch(() => (shapes.failedAt = Date.now())));
}
