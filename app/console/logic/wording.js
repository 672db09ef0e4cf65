// @ts-check
// The service's names and messages, in the form's own words.

export const FIELD_NAMES = {
  id: "Parcel id",
  date: "Date",
  lat: "Latitude",
  lon: "Longitude",
  coordinates: "Latitude, longitude",
  x: "x",
  y: "y",
  arrival: "Reached the depot",
  eta: "ETA at the depot",
  eta_sd: "ETA spread",
  shipment: "Inbound truck",
  source: "Supplier",
  size: "Size",
  value: "Value",
  service: "Time at the door",
  parking: "Parking time",
  needs: "Needs",
  earliest: "Window from",
  latest: "Window until",
  window: "Window",
  van: "Van that took it",
  departed: "Van departed",
  delivered: "Delivered at",
  cancelled_at: "Cancelled at",
  status: "Status",
  kind: "Marks the depot's row",
  pickup: "Marks a pickup",
  recipient: "Recipient",
  address: "Address",
  house: "House number",
  postcode: "Postcode",
  town: "Town",
  phone: "Phone",
  notes: "Notes for the driver",
  match: "How closely it was found",
};

// The service ends a note or a fault with the setting that answers it. Here those are fields of the form.
/** @type {Record<string, string>} */
const FORM_FIELDS = {
  depot: "Depot",
  shift: "Shift",
  vehicles: "Vans",
  capacity: "Capacity",
  break: "Break",
  departures: "Departures",
  skill: "Vans for each need",
  van: "Van by van",
  cost: "Cost of a missed parcel",
  travel: "Travel",
  decimal: "Decimal mark",
  dates: "Dates",
  times: "Times as numbers",
  xy: "x and y",
  encoding: "Encoding",
};

/** @param {string} text */
export const inFormTerms = (text) =>
  text.replace(/\(set with (\w+)=.*\)(?=\.?$)/gm, (_, name) => `(set with ${name === "column" ? "the list beside each column" : `the field “${FORM_FIELDS[name]}”`})`);

/** @param {string} text */
export const asSentence = (text) => `${text[0].toUpperCase()}${text.slice(1).replace(/\.$/, "")}.`;

/** @param {number} seconds */
export const timeLeft = (seconds) => (seconds < 90 ? `${5 * Math.ceil(seconds / 5)} seconds` : `${Math.round(seconds / 60)} minutes`);

// A refused setting begins its line, as in "cost missed_parcel is required".
/** @param {string} text @param {Map<string, string>} labels */
export const withLabels = (text, labels) =>
  text
    .replace(/^cost missed_parcel is required/gm, "$& once any other price is given")
    .replace(/^(?:cost )?(\w+)(?= )/gm, (start, name) => (labels.has(name) ? `“${labels.get(name)}”` : start));
