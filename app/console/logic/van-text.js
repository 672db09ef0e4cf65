// @ts-check
// A van's own terms, as the text of the service's setting `van`.

export const VAN_TERMS = {
  capacity: ["Holds", "12, or kg=80"],
  hours: ["Works", "08:00-12:00"],
  pace: ["Pace: 1.2 is slower", "1"],
  max_trip: ["Longest trip, minutes", "no limit"],
  one_way: ["One trip, with no return"],
  day: ["Cost of its day", "as the others"],
  duty_hour: ["Wage, an hour", "as the others"],
  km: ["Cost, kilometre", "as the others"],
  driving_hour: ["Cost, hour driving", "as the others"],
  standing_hour: ["Cost, hour standing", "as the others"],
  overtime_hour: ["Cost, hour of overtime", "as the others"],
  trip: ["Cost of its trip", "as the others"],
};

/** @param {string} text @returns {Record<string, string>} */
export function vanFromText(text) {
  const [name, terms = ""] = text.split(/:(.*)/);
  const pairs = terms.split(",").map((term) => term.split("="));
  const named = pairs.filter(([term]) => term.startsWith("capacity.")).map(([term, most]) => `${term.slice("capacity.".length)}=${most}`);
  return { capacity: named.join(","), ...Object.fromEntries(pairs), name };
}

/** @param {Record<string, string>} van */
export function vanAsText(van) {
  const termsOf = (/** @type {string} */ term) =>
    term === "capacity" && van.capacity.includes("=") ? van.capacity.split(",").map((measure) => `capacity.${measure.trim()}`) : `${term}=${van[term]}`;
  const terms = Object.keys(VAN_TERMS).filter((term) => van[term]).flatMap(termsOf);
  return van.name || terms.length ? `${van.name}:${terms.join(",")}` : "";
}
