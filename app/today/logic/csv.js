// @ts-check
// Tables, as a spreadsheet opens them.

// A spreadsheet would run text that starts like a formula.
/** @param {unknown} value */
const csvCell = (value) => `"${String(value ?? "").replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"`;

// The mark tells a spreadsheet that the text is UTF-8.
/** @param {unknown[][]} rows */
export const csvOf = (rows) => `\ufeff${rows.map((cells) => `${cells.map(csvCell).join(",")}\r\n`).join("")}`;
