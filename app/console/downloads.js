// The report, and the open day's trips, as files.

import { html } from "../../simulator/report/assets/dom.js";
import { isOnGlobe } from "../../simulator/report/assets/logic/places.js";
import { fetchShape, shapes, tripPoints } from "../../simulator/report/assets/logic/shapes.js";
import { tell } from "../../simulator/report/assets/logic/story.js";
import { post } from "./client.js";
import { button } from "./dialogs.js";
import { save } from "./files.js";

const MOST_SAVED_SHAPES = 500;

async function saveReport(report) {
  const empty = await (await fetch("report.html")).text();
  const stories = report.results.map((result) => tell(result)).filter(({ day }) => isOnGlobe(day.depot));
  const trips = stories.flatMap((story) => story.plans.flatMap((plan) => plan.trips.map((trip) => tripPoints(story, trip))));
  const different = [...new Map(trips.map((points) => [JSON.stringify(points), points]))].slice(0, MOST_SAVED_SHAPES);
  await Promise.all(different.map(([, points]) => fetchShape(points)));
  const ways = different.filter(([key]) => shapes.known.has(key)).map(([key, points]) => ({ points, lines: shapes.known.get(key) }));
  // With no "<" in it, no text of a user's can end the element that holds it.
  const data = JSON.stringify({ ...report, shapes: ways }).replaceAll("<", "\\u003c");
  save(new Blob([empty.replace('id="results">null', () => `id="results">${data}`)], { type: "text/html" }), "report.html");
}

async function saveTrips(result, name, key) {
  const withoutDecisions = JSON.stringify(result, (field, value) => (field === "decisions" ? [] : value));
  save(await (await post(`export/${name}`, withoutDecisions, { key })).blob(), name);
}

export function downloadsView(report, result, key, onError) {
  const download = (label, action) => button(label, () => action().catch(onError));
  return html(
    "div",
    { class: "card controls" },
    "Download",
    download("This report", () => saveReport(report)),
    download("Trips as CSV", () => saveTrips(result, "trips.csv", key)),
    result.day.depot.lat != null && download("Trips as GeoJSON", () => saveTrips(result, "trips.geojson", key)),
  );
}
