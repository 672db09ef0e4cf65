// @ts-check
// Phone numbers, as people write them.

// The first number in the cell, as digits alone. After a country's code, "(0)" is not dialled. No number is longer than 15 digits.
/** @param {string} phone */
export function dialled(phone) {
  const [text = ""] = /\+?[(\d][\d\s()./-]*/.exec(phone.split(/\s\/\s(?=[0+])/)[0]) ?? [];
  const digits = text.replace(/^(\+\d+\s*)\(0\)/, "$1").replace(/[^+\d]/g, "");
  return /^\+?\d{5,15}$/.test(digits) && digits;
}
