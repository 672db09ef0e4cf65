// The fleet, van by van. It edits a field whose text is the service's `van` settings, with semicolons between.

import { html } from "../../simulator/report/assets/dom.js";
import { VAN_TERMS, vanAsText, vanFromText } from "./logic/van-text.js";

// Whoever sets the field's value fires `change` on it, and the rows follow.
export function vansEditor(field, host) {
  const rows = html("div");
  const valuesOf = (row) => Object.fromEntries([...row.querySelectorAll("input")].map((input) => [input.dataset.term, input.type === "checkbox" && !input.checked ? "" : input.value.trim()]));
  const write = () => (field.value = [...rows.children].map(valuesOf).map(vanAsText).filter(Boolean).join(";"));

  function rowFor(van) {
    const input = (term, [label, placeholder], more = {}) => html("label", {}, label, html("input", { "data-term": term, value: van[term] ?? "", placeholder, ...more }));
    const kinds = { capacity: {}, hours: {}, one_way: { type: "checkbox", value: "yes", checked: van.one_way === "yes" && "" } };
    const remove = () => {
      row.remove();
      rows.dispatchEvent(new Event("change", { bubbles: true }));
    };
    const row = html(
      "div",
      { class: "settings van" },
      input("name", ["Name", "as in the sheet"], { pattern: "[^:;=]*", title: "A name has no colon, semicolon or equals sign" }),
      Object.entries(VAN_TERMS).map(([term, words]) => input(term, words, kinds[term] ?? { type: "number", min: 0, step: "any" })),
      html("button", { type: "button", onclick: remove }, "Remove this van"),
    );
    return row;
  }

  const read = () => rows.replaceChildren(...field.value.split(";").filter(Boolean).map(vanFromText).map(rowFor));
  const add = () => rows.appendChild(rowFor({})).querySelector("input").focus();
  for (const type of ["input", "change"]) rows.addEventListener(type, write);
  field.addEventListener("change", read);
  read();
  host.append(
    html("p", { class: "note" }, "Describe only what differs. A name that the sheet does not have is one more van."),
    rows,
    html("p", {}, html("button", { type: "button", onclick: add }, "Describe a van")),
  );
}
