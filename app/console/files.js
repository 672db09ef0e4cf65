// @ts-check
// Saving a file, and choosing one.

import { html } from "../../simulator/report/assets/dom.js";

/** @param {Blob} blob @param {string} name */
export const save = (blob, name) => html("a", { href: URL.createObjectURL(blob), download: name }).click();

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
