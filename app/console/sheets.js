// @ts-check
// Having the service read a sheet.

import { bodyOf, post } from "./client.js";
import { fields } from "./fields.js";
import { geocodesPart } from "./geocodes.js";

/** @param {string} path @param {Blob} sheet @param {string[][]} query @param {{key: string, signal?: AbortSignal}} call @param {string | false} [past] */
export const postSheet = (path, sheet, query, call, past) => post(`${path}?${new URLSearchParams(query)}`, bodyOf({ sheet, geocodes: geocodesPart(), past }), { ...call, type: "text/csv" });

/** @param {Blob} file @param {string[][]} query @param {AbortSignal} [signal] */
export const previewOf = async (file, query, signal) => (await postSheet("preview", file, query, { key: fields.key.value, signal })).json();

// Each with what the answer says of the whole file.
/** @param {Blob} file @param {string[][]} query @returns {Promise<any[]>} */
export async function daysIn(file, query) {
  const { days, headers, columns, guessed, cancelled } = await (await postSheet("days", file, query, { key: fields.key.value })).json();
  return days.map((/** @type {object} */ day) => ({ ...day, headers, columns, guessed, cancelled }));
}

/** @param {{date: string | null, clock: boolean}} day */
export const isDated = ({ date, clock }) => clock && /^\d{4}-\d\d-\d\d$/.test(date);
