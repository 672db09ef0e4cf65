// @ts-check
// Phone numbers, as people write them.

// The first number in the cell, as digits alone. No number is longer than 15 digits.
/** @param {string} phone */
export function dialled(phone) {
  const plain = phone.normalize("NFKC").replace(/[\p{Pd}−·]/gu, "-").replace(/\p{Cf}/gu, "").replace(/\(\s*((?:\+|00)\s*\d+)\s*\)/, "$1 ");
  const [text = ""] = /(?:\+\s*)?[(\d][\d\s()./-]*/.exec(plain.split(/\s\/\s(?=[0+])/)[0]) ?? [];
  // After a country's code, a 0 in brackets is not dialled. Only Italy's area codes keep theirs.
  const digits = text.replace(/^((?:\+|00)\s*\d+[\s.-]*)\((?:0\)|(?<!39[\s.-]*\()0)/, "$1").replace(/[^+\d]/g, "");
  return /^(\+|00)?\d{5,15}$/.test(digits) && digits;
}
