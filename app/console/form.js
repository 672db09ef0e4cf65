// The form: choosing a day and policies, progress, errors and downloads.

const byId = (id) => document.getElementById(id);
const fields = byId("form").elements;
const CHECKED_AT_FIRST = ["lookahead", "myopic-exact"];
let running = null;

for (const [value, name] of Object.entries(POLICY_NAMES).filter(([policy]) => policy !== "hindsight")) {
  const box = html("input", { type: "checkbox", name: "policy", value, checked: CHECKED_AT_FIRST.includes(value) && "" });
  byId("policies").append(html("label", {}, box, ` ${name}`));
}

const isJson = (file) => /\.json$/i.test(file?.name);

function showSettings() {
  const source = fields.source.value;
  byId("recipe").hidden = source !== "generate";
  byId("csv-settings").hidden = source === "generate" || (source === "file" && isJson(fields.file.files[0]));
}

async function chosenSource() {
  if (fields.source.value === "generate") {
    return { generate: { layout: fields.layout.value, customers: Number(fields.customers.value), seed: Number(fields.seed.value) } };
  }
  const query = { vehicles: fields.vehicles.value, speed_kmh: fields.speed_kmh.value };
  if (fields.source.value === "example") {
    return { csv: await (await fetch("example.csv")).blob(), query: { ...query, name: "An invented day in Utrecht" } };
  }
  const [file] = fields.file.files;
  if (!file) throw new Error("Choose a file first.");
  return isJson(file) ? { json: await file.text() } : { csv: file, query: { ...query, name: file.name } };
}

function showError(error) {
  if (error.name === "AbortError") return;
  const needsKey = error.status === 401;
  byId("error").textContent = needsKey ? "This service needs a valid API key. Enter it and try again." : error.message;
  byId("error").scrollIntoView({ block: "nearest" });
  if (needsKey) {
    byId("key").hidden = false;
    fields.key.focus();
  }
}

function downloads(result) {
  const button = (label, name) =>
    html("button", {
      onclick: () =>
        post(`export/${name}`, JSON.stringify(result), { key: fields.key.value })
          .then(async (reply) => html("a", { href: URL.createObjectURL(await reply.blob()), download: name }).click())
          .catch(showError),
    }, label);
  const geojson = result.day.depot.lat != null && button("Trips as GeoJSON", "trips.geojson");
  return html("div", { class: "card controls" }, "Download", button("This report", "report.html"), button("Trips as CSV", "trips.csv"), geojson);
}

async function run() {
  const policies = new FormData(byId("form")).getAll("policy");
  if (!policies.length) throw new Error("Tick at least one way of dispatching.");
  const call = { key: fields.key.value, signal: running.signal };
  const result = await replayAll(await chosenSource(), policies, call, (step, policy) => {
    byId("progress").value = (step + 0.5) / policies.length;
    const hindsight = step + 1 === policies.length ? ", then hindsight" : "";
    byId("status").textContent = `Replaying ${step + 1} of ${policies.length}: ${POLICY_NAMES[policy]}${hindsight}`;
  });
  byId("result").replaceChildren(resultView(result), downloads(result));
  byId("result").scrollIntoView();
  byId("result").querySelector("h2").focus();
}

function setRunning(controller) {
  running = controller;
  byId("cancel").hidden = byId("progress").hidden = !controller;
  byId("status").textContent = "";
}

byId("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  if (running) return;
  byId("error").textContent = "";
  byId("result").replaceChildren();
  setRunning(new AbortController());
  await run().catch(showError);
  setRunning(null);
});
byId("cancel").addEventListener("click", () => running?.abort());
byId("form").addEventListener("change", (event) => {
  if (event.target === fields.file) fields.source.value = "file";
  showSettings();
});
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop" && event.dataTransfer.files.length) {
      fields.file.files = event.dataTransfer.files;
      fields.file.dispatchEvent(new Event("change", { bubbles: true }));
    }
  });
}
showSettings();
