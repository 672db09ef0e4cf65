// The day as the browser keeps it: the depot as it was read, and each step that the dispatcher reported.

import { storedAs } from "../console/storage.js";
import { unpacked } from "./logic/listings.js";
import { recordChanged } from "./signals.js";

export const IS_PRACTICE = new URLSearchParams(location.search).has("practice");
export const SLOT = IS_PRACTICE ? "practice" : "today";

export const storedDay = storedAs(SLOT, ({ id, date, day, query, steps }) => id && Date.parse(date) && day.depot && query.length >= 0 && steps.every((step) => step.id && step.events.length >= 0));

export const kept = {
  /** @type {{steps: import("./logic/types.js").Step[], [part: string]: any}} */
  record: null,
  isSaved: true,
  // The error, if what is stored cannot be read.
  fault: null,
};

export const liveSteps = () => kept.record.steps.filter((step) => !step.undone);

// Another tab may have added steps. Those that only this tab has, for want of storage, stay.
export function loadRecord() {
  try {
    const [stored, own] = [storedDay.read(), kept.record];
    kept.fault = null;
    if (kept.isSaved || !own) kept.record = stored;
    else if (stored?.id === own.id) {
      const news = stored.steps.filter(({ id }) => !own.steps.some((step) => step.id === id));
      own.steps = [...own.steps, ...news].sort((a, b) => a.at - b.at);
    }
  } catch (error) {
    kept.fault = error;
    if (kept.isSaved) kept.record = null;
  }
}

export function storeRecord(record) {
  kept.record = record;
  kept.isSaved = storedDay.write(record);
  recordChanged.send();
}

export function changeRecord(change) {
  const { id } = kept.record;
  loadRecord();
  if (kept.record?.id !== id) return recordChanged.send();
  change(kept.record);
  storeRecord(kept.record);
}

export const setUndone = (id, undone) => changeRecord(({ steps }) => (steps.find((step) => step.id === id).undone = undone));

export const wholeSteps = () => unpacked(kept.record.steps, kept.record.day.parcels).whole;

export const isRunning = () => kept.record !== null && !kept.record.closed;
