// @ts-check
// The form's fields, and the settings that they give a sheet.

import { byId } from "../../simulator/report/assets/dom.js";
import { inFormTerms, withLabels } from "./logic/wording.js";

/** @type {Record<string, HTMLInputElement>} */
export const fields = byId("form").elements;

const SETTINGS = ["depot", "shift", "vehicles", "speed_kmh", "capacity", "loading_time", "service", "parking", "break", "variation", "max_overtime", "departures", "slot_minutes", "travel", "decimal", "dates", "times", "xy", "encoding"];

export const COSTS = ["missed_parcel", "duty_hour", "driving_hour", "standing_hour", "km", "trip", "held_hour", "change", "late_parcel", "late_hour", "overtime_hour", "day", "currency"];

/** @param {File} [file] */
export const isJson = (file) => /\.json$/i.test(file?.name);

/** @param {string} name */
export function sheetQuery(name) {
  const filled = (/** @type {string[]} */ names) => names.map((each) => [each, fields[each].value.trim()]).filter(([, value]) => value);
  return [
    ["name", name],
    ...filled(SETTINGS),
    ...filled(COSTS).map((pair) => ["cost", pair.join("=")]),
    ...["skill", "van"].flatMap((name) => fields[name].value.split(";").filter((each) => each.trim()).map((each) => [name, each])),
  ];
}

export const settingFields = () => [...byId("sheet-settings").elements].filter((field) => field.name);

export const isOwnFile = () => fields.source.value === "file";

/** @param {HTMLInputElement} field @param {string} value */
export function setField(field, value) {
  field.value = value;
  field.dispatchEvent(new Event("change"));
}

/** @param {string} name */
export const labelOf = (name) => fields[name].parentNode.firstChild.textContent.trim();

/** @param {Error & {status?: number}} error */
export function showError(error) {
  if (error.name === "AbortError") return;
  const needsKey = error.status === 401;
  byId("error").textContent = needsKey ? "This service needs a valid API key. Enter it and try again." : inFormTerms(withLabels(error.message, new Map([...SETTINGS, ...COSTS].map((name) => [name, labelOf(name)]))));
  byId("error").scrollIntoView({ block: "nearest" });
  if (needsKey) {
    byId("key").hidden = false;
    fields.key.focus();
  }
}
