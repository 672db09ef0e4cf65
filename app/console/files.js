// @ts-check
// Saving a file, and choosing one.

import { html } from "../../simulator/report/assets/dom.js";
import { tellUser } from "./dialogs.js";

// Chromium lets only a few kinds of file through from a page that is neither https nor localhost.
const HELD_BACK = /\.(html|gpx|geojson)$/;
let hasWarned = false;

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  html("a", { href: URL.createObjectURL(blob), download: name }).click();
  if (isSecureContext || hasWarned || !HELD_BACK.test(name)) return;
  hasWarned = true;
  tellUser("The browser may hold this file back", `This page came by plain http, so the browser may call ${name} an insecure download. Choose Keep in its list of downloads.`, "That stops once the service is run behind https.");
}

/** @param {unknown} value @param {string} name */
export const saveJson = (value, name) => save(new Blob([JSON.stringify(value)], { type: "application/json" }), name);

// `onFile` gets the file that the user then chooses.
/** @param {string} label @param {string} accept @param {(file: File) => unknown} onFile */
export function fileButton(label, accept, onFile) {
  const onchange = () => {
    const [file] = input.files;
    if (file) Promise.resolve(onFile(file)).finally(() => (input.value = ""));
  };
  const input = html("input", { type: "file", accept, hidden: "", onchange });
  input.addEventListener("change", (/** @type {Event} */ event) => event.stopPropagation());
  return html("span", {}, html("button", { type: "button", onclick: () => input.click() }, label), input);
}
