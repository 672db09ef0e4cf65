// How the sheet is read: its columns, each of which can be corrected, its first rows, and its points on a map.

import { baseMap } from "../../simulator/report/assets/base-map.js";
import { html, legend } from "../../simulator/report/assets/dom.js";
import { noteList } from "../../simulator/report/assets/figures.js";
import { locationAt, pointOf } from "../../simulator/report/assets/logic/places.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { button } from "./dialogs.js";
import { queryOfChoice } from "./logic/reading.js";
import { FIELD_NAMES, inFormTerms } from "./logic/wording.js";
import { lookUp, unaskedIn } from "./lookup.js";
import { askForPlace, doubtsList } from "./placing.js";
import { questionView } from "./questions.js";
import { amendReading, rememberReading } from "./readings.js";

const MOST_ADDRESSES_DRAWN = 1500;

// The form hears of each correction by its `change`, and reads the sheet again.
function columnsTable({ headers, columns, guessed, first_rows: rows }, measures) {
  const correct = (...choice) => amendReading(headers, queryOfChoice(...choice));
  const names = { ...FIELD_NAMES, ...Object.fromEntries(measures.map((name) => [`size.${name}`, `Size in ${name}`])) };
  const fieldOf = (header) => Object.keys(columns).find((field) => columns[field] === header) ?? "";
  const kind = (header) => ({ class: !fieldOf(header) && "ignored" });
  const picker = (header) =>
    html(
      "select",
      { ...kind(header), "aria-label": `Read “${header}” as`, onchange: ({ target }) => correct(header, target.value, fieldOf(header)) },
      [["", "Ignore"], ...Object.entries(names)].map(([value, name]) => html("option", { value, selected: value === fieldOf(header) && "" }, name)),
    );
  const guess = () => html("span", { class: "tag is-guess" }, "a guess");
  const samples = (at) => rows.map((row) => html("td", {}, row[at]));
  const line = (header, at) => html("tr", kind(header), html("th", { scope: "row" }, header), html("td", {}, picker(header), guessed.includes(fieldOf(header)) && guess()), samples(at));
  const head = html("tr", {}, html("th", {}, "Column"), html("th", {}, "Read as"), html("th", { colspan: rows.length }, "First rows"));
  const confirm = ({ target }) => {
    for (const field of guessed) correct(columns[field], field);
    target.dispatchEvent(new Event("change", { bubbles: true }));
  };
  const table = html("div", { class: "scroll" }, html("table", { class: "columns" }, head, headers.map(line)));
  return html("div", {}, table, guessed.length > 0 && html("p", {}, button("The guesses are right", confirm)));
}

// The depot and where parcels go. A click on an address that was looked up calls `onAddress`.
function previewMap({ layout, depot, points }, onAddress) {
  const found = layout.addresses.filter(({ geocode, is_depot: isDepot }) => geocode?.lat != null && !isDepot);
  const shown = found.toSorted((a, b) => Boolean(a.doubt) - Boolean(b.doubt)).slice(-MOST_ADDRESSES_DRAWN);
  const drawn = new Set(shown.map(({ point }) => String(point)));
  const others = points.filter((location) => !drawn.has(String(pointOf(location))));
  if (!shown.length && !others.length) return null;
  const base = baseMap("The depot and the addresses", depot ?? (layout.depot && locationAt(layout.depot)));
  for (const location of others) base.dot(location, "sent");
  for (const entry of shown) base.dot(entry.geocode, entry.doubt ? "sent doubted" : "sent", { text: entry.address, onClick: () => onAddress(entry), radius: entry.doubt ? 7 : 4.5 });
  base.frame([...others, ...shown.map(({ geocode }) => geocode)]);
  return [base.node, shown.length > 0 && legend(["depot", "Depot"], ["sent", "Address: click to move it"], ["doubted", "In doubt"])];
}

function addressesView(layout, near, onChange) {
  const { addresses } = layout;
  const unasked = unaskedIn(layout);
  const doubts = addresses.filter(({ doubt, geocode }) => doubt || !(geocode || unasked.length));
  const counts = [[addresses.length - doubts.length - unasked.length, "placed"], [doubts.length, "to check"], [unasked.length, "new"]];
  const ask = () => lookUp(unasked, { depot: near.depot }).then(onChange);
  return html(
    "section",
    { "aria-label": "Addresses" },
    html(
      "p",
      { class: "controls" },
      html("span", {}, html("b", {}, `${count(addresses.length, "address", "addresses")}: `), `${counts.filter(([number]) => number).map((part) => part.join(" ")).join(", ")}.`),
      unasked.length > 0 && button(`Look up ${count(unasked.length, "address", "addresses")}`, ask, { key: "look up", class: "primary" }),
    ),
    doubtsList(doubts, near, onChange),
  );
}

function readingsView(readings, onChange) {
  const forget = () => {
    for (const { headers } of readings) rememberReading({ headers, query: [] });
    onChange();
  };
  return html("p", { class: "controls note" }, "It is read with your answers and corrections for these headers.", button("Forget them", forget));
}

// `onChange` is called when a question has been answered, or addresses have been looked up or placed.
export function previewView(preview, readings, measures, onChange) {
  const { layout, tally, notes, days, points } = preview;
  const dates = days.length > 1 ? `From ${days[0].date} to ${days.at(-1).date}, with` : "With";
  const outline = tally && html("p", { class: "tally" }, html("b", {}, tally), ` ${dates} ${count(Math.max(...days.map((day) => day.vans)), "van")}.`);
  const faults = [...preview.faults, ...(unaskedIn(layout).length ? [] : preview.address_faults)];
  const near = { depot: layout?.depot, others: points.length ? points.map(pointOf) : layout?.addresses.map(({ point }) => point).filter(Boolean) };
  const map = layout && previewMap(preview, (entry) => askForPlace(entry, near).then((point) => point && onChange()));
  return [
    html("h3", {}, "How the sheet is read. Correct a column with the list beside it"),
    layout?.questions.length > 0 && questionView(layout, onChange),
    outline,
    html("div", { class: "pair" }, layout?.headers.length > 0 && columnsTable(layout, measures), html("div", {}, map)),
    readings.length > 0 && readingsView(readings, onChange),
    faults.length > 0 && html("p", { class: "error" }, faults.map(inFormTerms).join("\n")),
    html("div", {}, ...noteList(notes.map(inFormTerms))),
    layout?.addresses.length > 0 && addressesView(layout, near, onChange),
  ].filter(Boolean);
}
