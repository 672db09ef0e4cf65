// Numbers, tables and long lists, as every view shows them.

import { html } from "./dom.js";
import { count } from "./logic/words.js";
import { POLICY_NAMES } from "./service.js";

const FOLD_AFTER = 5;

export const inPlainNames = (text, write = (name) => name) =>
  text.replace(/[\w-]+/g, (word) => (word !== "actual" && Object.hasOwn(POLICY_NAMES, word) ? write(POLICY_NAMES[word]) : word));

// Each column is [title, cell of a row]. One that is empty throughout is left out.
export function table(rows, columns, rowAttributes = () => ({})) {
  const cells = rows.map((row) => columns.map(([, cell]) => cell(row)));
  const used = (_, at) => cells.some((row) => row[at] !== "" && row[at] != null);
  const titles = columns.filter(used).map(([title]) => title);
  const head = html("tr", {}, titles.map((title) => html("th", { scope: "col" }, title)));
  const body = cells.map((row, at) => html("tr", rowAttributes(rows[at]), row.filter(used).map((cell, place) => html("td", { "data-title": titles[place] }, cell))));
  return html("div", { class: "scroll" }, html("table", { class: "figures" }, head, body));
}

export const folded = (ids, noun = "parcel") =>
  ids.length > FOLD_AFTER ? html("details", {}, html("summary", {}, count(ids.length, noun)), ids.join(", ")) : ids.join(", ");

export function noteList(notes) {
  const lines = notes.map((note) => html("p", { class: "note" }, note));
  const rest = lines.slice(4);
  return [lines.slice(0, 4), rest.length > 0 && html("details", { class: "note" }, html("summary", {}, count(rest.length, "more note")), rest)];
}
