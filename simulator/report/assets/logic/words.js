// @ts-check
// Numbers and amounts, as every view writes them.

/** @param {number} number @param {string} noun */
export const count = (number, noun, nouns = `${noun}s`) => `${number} ${number === 1 ? noun : nouns}`;

/** @param {number | null} value */
export const figure = (value, decimals = 0) =>
  value == null ? "" : value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

// A code or a word stands apart from the figure, and a sign does not.
/** @param {string | number} amount @param {string} [currency] */
export const withCurrency = (amount, currency) => `${currency ?? ""}${/[\p{L}\p{N}.]$/u.test(currency ?? "") ? " " : ""}${amount}`;

/** @param {string} title @param {string} [unit] */
export const titled = (title, unit) => (unit ? `${title}, ${unit}` : title);

/** @param {number | null} value */
export const signed = (value) => (value == null ? "" : `${Math.round(value) > 0 ? "+" : ""}${figure(Math.round(value) || 0)}`);
