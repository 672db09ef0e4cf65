// @ts-check
// Which order each of an export's rows is. Where its id leaves that in doubt, the dispatcher is asked.

import { placeText } from "../../../simulator/report/assets/logic/places.js";
import { asSentence } from "../../console/logic/wording.js";

/** @import { Order, SheetDay } from "./types.js" */
/** @typedef {{id: string, text: string, answers: {label: string, id: string | null}[]}} IdQuestion An answer's null leaves the row out. */

const MOST_CANDIDATES = 20;
const LEFT_OUT = /** @type {IdQuestion["answers"][0]} */ ({ label: "Leave this row out", id: null });

// The same for `007`, `7` and `7.0`, and for `N-1` and `n1`.
/** @param {string} id */
export function gistOf(id) {
  const plain = id.normalize("NFKD").replace(/\p{M}|\p{Cf}|(?<=^\d+)[.,]0$/gu, "").toLowerCase();
  const parts = (plain.match(/\d+|\D+/g) ?? []).map((part) => part.replace(/^0+(?=\d)|[\s_.,#/'\p{Pd}]/gu, ""));
  return parts.filter(Boolean).join(" ") || id;
}

// Another column of unique values may have been taken for the ids, and every parcel would then be added again.
/** @param {SheetDay} sheet @param {Map<string, Order>} orders @param {string} [headerBefore] */
export function lacksIds({ columns, guessed, day }, orders, headerBefore) {
  if (!columns.id) return true;
  if (columns.id === headerBefore || !orders.size) return false;
  const [known, places] = [new Set([...orders.keys()].map(gistOf)), new Set([...orders.values()].map(({ row }) => placeText(row.location)))];
  const strangers = day.parcels.filter(({ id, location }) => !known.has(gistOf(id)) && (guessed.includes("id") || places.has(placeText(location))));
  return 2 * strangers.length > day.parcels.length;
}

// `settled` maps the rows that need no question to their orders, as the `aliases` of earlier answers do.
/** @param {SheetDay} sheet @param {Map<string, Order>} orders @param {Map<string, string>} aliases */
export function idQuestions({ day, doorsteps, renamed, cancelled }, orders, aliases) {
  const [rows, written] = [new Map(day.parcels.map((row) => [row.id, row])), new Map(Object.entries(renamed))];
  const ids = [...rows.keys(), ...cancelled];
  const own = new Set(ids.filter((id) => written.get(id) !== ""));
  const settled = new Map([...aliases].filter(([id, order]) => own.has(id) && !orders.has(id) && orders.has(order) && !own.has(order)));
  const absent = new Set([...orders.keys()].filter((id) => !own.has(id)));
  for (const order of settled.values()) absent.delete(order);
  const byGist = new Map([...orders.keys()].map((id) => [gistOf(id), id]));
  const described = (/** @type {string} */ id) => [id, orders.get(id).doorstep.address].filter(Boolean).join(", ");

  /** @param {string} id @returns {IdQuestion[]} */
  function ofBlank(id) {
    const { address = "", recipient = "" } = doorsteps[id] ?? {};
    const isAtDoor = (/** @type {Order} */ { row, doorstep }) => placeText(row.location) === placeText(rows.get(id).location) && [[doorstep.address, address], [doorstep.recipient, recipient]].every(([old, now]) => !old || !now || old === now);
    const atDoor = [...absent].filter((each) => isAtDoor(orders.get(each)));
    // An order that never had an id is named after a row too, which may have moved since.
    if (atDoor.length === 1 && /^row \d/.test(atDoor[0])) {
      settled.set(id, atDoor[0]);
      absent.delete(atDoor[0]);
      return [];
    }
    let name = id;
    for (let number = 2; orders.has(name); number++) name = `${id} (${number})`;
    const [likely, others] = [atDoor, [...absent].filter((each) => !atDoor.includes(each))].map((some) => some.slice(0, MOST_CANDIDATES).map((each) => ({ label: `It is ${described(each)}`, id: each })));
    return [{ id, text: `${asSentence(`${id} has no id`)} ${[recipient, address].filter(Boolean).join(", ")}`.trim(), answers: [...likely, { label: "It is a new parcel", id: name }, ...others, LEFT_OUT] }];
  }

  /** @param {string} id @returns {IdQuestion[]} */
  function of(id) {
    if (written.get(id) === "") return ofBlank(id);
    if (orders.has(id) || settled.has(id)) return [];
    const twin = written.get(id) ?? byGist.get(gistOf(id));
    if (twin === undefined) {
      if (rows.has(id)) byGist.set(gistOf(id), id);
      return [];
    }
    const another = { label: "It is another parcel", id };
    if (!rows.has(id)) return own.has(twin) ? [] : [{ id, text: `${id} is cancelled, and the day has ${twin}.`, answers: [{ label: `Cancel ${described(twin)}`, id: twin }, LEFT_OUT] }];
    if (!own.has(twin)) return [{ id, text: `The export has ${id}, and the day has ${twin}.`, answers: [{ label: `It is ${described(twin)}`, id: twin }, another, LEFT_OUT] }];
    const text = written.has(id) ? `${twin} is in the export more than once.` : `The export has both ${twin} and ${id}.`;
    return [{ id, text, answers: [{ label: `Keep the ${written.has(id) ? "first row" : `row of ${twin}`}`, id: null }, { label: `Take ${written.has(id) ? "the later row" : `the row of ${id}`} in its place`, id: twin }, another] }];
  }

  return { questions: ids.flatMap(of), settled };
}

// The sheet under the day's ids. A row that is given another row's id takes its place.
/** @param {SheetDay} sheet @param {Map<string, string | null>} answers @returns {SheetDay} */
export function withIds(sheet, answers) {
  const { day, renamed } = sheet;
  const isBlank = (/** @type {string} */ id) => Object.hasOwn(renamed, id) && renamed[id] === "";
  const answered = (/** @type {string} */ id) => (answers.has(id) ? answers.get(id) : id);
  // The row whose place it takes may itself stand for another id.
  const idOf = (/** @type {string} */ id) => (isBlank(id) ? answered(id) : answered(answered(id)));
  const ids = day.parcels.map(({ id }) => id);
  const rowOfOrder = new Map([...ids, ...ids.filter((id) => answers.has(id))].map((id) => [idOf(id), id]));
  const taken = new Map([...rowOfOrder].filter(([order]) => order !== null).map(([order, id]) => [id, order]));
  /** @template T @param {Record<string, T>} byId */
  const rekeyed = (byId) => Object.fromEntries(Object.entries(byId).filter(([id]) => taken.has(id)).map(([id, value]) => [taken.get(id), value]));
  return {
    ...sheet,
    day: { ...day, parcels: day.parcels.filter(({ id }) => taken.has(id)).map((row) => ({ ...row, id: taken.get(row.id) })) },
    doorsteps: rekeyed(sheet.doorsteps),
    suspects: rekeyed(sheet.suspects),
    unreadable: rekeyed(sheet.unreadable),
    unplaced: Object.fromEntries(Object.entries(rekeyed(sheet.unplaced)).map(([id, row]) => [id, { ...row, id }])),
    delivered: sheet.delivered.filter((id) => taken.has(id)).map((id) => taken.get(id)),
    cancelled: sheet.cancelled.map(idOf).filter((id) => id !== null && !rowOfOrder.has(id)),
    aliases: [...answers].filter(([id, order]) => order !== null && order !== id && !Object.hasOwn(renamed, id)),
  };
}
