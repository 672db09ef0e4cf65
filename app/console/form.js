// The form: choosing days, and the preview of a sheet.

import { byId } from "../../simulator/report/assets/dom.js";
import { afterPress, refocus } from "./dialogs.js";
import { fields, isJson, sheetQuery, showError } from "./fields.js";
import { geocodesPart } from "./geocodes.js";
import { lookup } from "./lookup.js";
import { previewView } from "./preview.js";
import { prefersOwnDepot, settle } from "./questions.js";
import { knownReadings, readAsRemembered } from "./readings.js";
import { vansEditor } from "./vans.js";

const EXAMPLE_SETTINGS = { missed_parcel: "15", duty_hour: "25", km: "0.4", trip: "5", currency: "EUR" };
// A page that runs a day adds the time at which the preview counts its parcels.
export const previewOptions = { query: () => [] };
let previewing = null;
let showsExample = false;

export function showSettings() {
  const source = fields.source.value;
  byId("recipe").hidden = source !== "generate";
  byId("sheet-settings").hidden = source === "generate" || (source === "file" && isJson(fields.file.files[0]));
  // The example's prices are invented, so they must not pass to the user's own file unnoticed.
  if (showsExample !== (source === "example")) {
    showsExample = !showsExample;
    for (const [name, value] of Object.entries(EXAMPLE_SETTINGS)) {
      if (fields[name].value === (showsExample ? "" : value)) fields[name].value = showsExample ? value : "";
    }
  }
}

export async function showPreview() {
  previewing?.abort();
  const { signal } = (previewing = new AbortController());
  const [file] = fields.file.files;
  if (fields.source.value !== "file" || !file || isJson(file)) return byId("preview").replaceChildren();
  byId("preview").ariaBusy = "true";
  const { preview, readings } = await readAsRemembered(file, sheetQuery(file.name), previewOptions.query(), signal);
  await new Promise(afterPress);
  signal.throwIfAborted();
  const measures = [...fields.capacity.value.matchAll(/([^,=]+)=/g), ...fields.van.value.matchAll(/capacity\.([^,=]+)=/g)].map(([, name]) => name.trim());
  const focused = document.activeElement;
  byId("preview").replaceChildren(...previewView(preview, readings, measures, () => showPreview().catch(showError)));
  if (!focused.isConnected) refocus(focused.dataset.key);
  byId("preview").ariaBusy = "false";
  if (/“(Decimal mark|Dates|Times as numbers|x and y|Encoding)”/.test(byId("preview").textContent)) byId("more").open = true;
}

// The form's own preview follows, and shows the answers and what is in doubt.
export async function settleInForm(file, query, signal) {
  const learned = () => JSON.stringify([knownReadings(), geocodesPart()]);
  const before = learned();
  try {
    if (!(await prefersOwnDepot(file, query, signal))) return await settle(file, query, signal);
    fields.depot.value = "";
    fields.depot.dispatchEvent(new Event("change", { bubbles: true }));
    return await settle(file, query.filter(([name]) => name !== "depot"), signal);
  } finally {
    if (learned() !== before) showPreview().catch(showError);
  }
}

byId("form").addEventListener("change", (event) => {
  if (event.target === fields.file) fields.source.value = "file";
  showSettings();
  byId("error").textContent = "";
  showPreview().catch(showError);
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
byId("preview").after(lookup.node);
vansEditor(fields.van, byId("vans"));
showSettings();
