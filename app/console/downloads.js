// The report, and the open day's trips, as files.

const save = (blob, name) => html("a", { href: URL.createObjectURL(blob), download: name }).click();

async function saveReport(report) {
  const empty = await (await fetch("report.html")).text();
  // With no "<" in it, no text of a user's can end the element that holds it.
  const data = JSON.stringify(report).replaceAll("<", "\\u003c");
  save(new Blob([empty.replace('id="results">null', () => `id="results">${data}`)], { type: "text/html" }), "report.html");
}

async function saveTrips(result, name, key) {
  const withoutDecisions = JSON.stringify(result, (field, value) => (field === "decisions" ? [] : value));
  save(await (await post(`export/${name}`, withoutDecisions, { key })).blob(), name);
}

function downloadsView(report, result, key, onError) {
  const button = (label, action) => html("button", { onclick: () => action().catch(onError) }, label);
  return html(
    "div",
    { class: "card controls" },
    "Download",
    button("This report", () => saveReport(report)),
    button("Trips as CSV", () => saveTrips(result, "trips.csv", key)),
    result.day.depot.lat != null && button("Trips as GeoJSON", () => saveTrips(result, "trips.geojson", key)),
  );
}
